//! Each mail format of AFNIC's guide. The keys and subjects are AFNIC's; the prose is made up.

use epp_client::registry::afnic::mail::{Kind, Notice, Status, Verdict, parse};

const HOLDER: &str = "HOLDER=ET1323-FRNIC";
const PORTFOLIO: &str = "HOLDER=ET1323-FRNIC\n\nSTATUS=problem\n\nDOMAIN=un.fr\n\nDOMAIN=été.re";
const UNBLOCKED: &str = "FR-NIC, un.fr: Fini/Completed [NIC000012345678]";
const FREEZE: &str = "Gel de portefeuille de domaines";

fn qualification(status: &str) -> String {
    format!("[Q12345] AFNIC - Qualification ET1323-FRNIC - STATUS={status}")
}

fn justification(french: &str, english: &str) -> String {
    format!(
        "[Q12345] AFNIC - Justification ET1323-FRNIC - {french} / \
         Substantiation ET1323-FRNIC - {english} domain name portfolio"
    )
}

/// The notice, which must be the same however the mail was passed on.
#[track_caller]
fn notice(subject: &str, lines: &str) -> Notice {
    let body = format!(
        "Bonjour,\n\nA line with STATUS=other in it is prose.\n\n{lines}\n\n\
         See https://example.test/?DOMAIN=no.fr\n=====\nThe registry\n"
    );
    let plain = parse(subject, &body).unwrap().unwrap();
    let quoted: String = body.lines().map(|line| format!("> > {line} \r\n")).collect();
    for (subject, body) in [
        (subject.to_owned(), body.replace('\n', "\r\n")),
        (subject.replace(' ', "\r\n\t"), body.clone()),
        (
            format!("Fwd: [Queue] TR: {subject}"),
            format!("For you.\r\n> Subject: {subject}\r\n{quoted}"),
        ),
        (format!("Re: {subject}"), format!("{body}{quoted}")),
    ] {
        assert_eq!(parse(&subject, &body), Ok(Some(plain.clone())), "{subject}\n{body}");
    }
    plain
}

#[test]
fn qualification_starts_or_meets_a_problem() {
    for (word, status) in [("start", Status::Start), ("problem", Status::Problem)] {
        let notice = notice(&qualification(word), &format!("{HOLDER}\n\nSTATUS={word}"));
        assert_eq!((notice.kind, notice.status), (Kind::Qualification, status));
        assert_eq!(notice.holder.unwrap(), "ET1323-FRNIC");
        assert_eq!(notice.ticket.unwrap(), "Q12345");
        assert_eq!((notice.eligibility, notice.reachability), (None, None));
        assert!(notice.domains.is_empty() && notice.other.is_empty());
    }
}

#[test]
fn qualification_finishes() {
    let lines = format!("{HOLDER}\n\nSTATUS= finished\n\nELIG=Ok\n\nREACH=Ko");
    let notice = notice(&qualification("finished"), &lines);
    assert_eq!(notice.status, Status::Finished);
    assert_eq!(notice.eligibility, Some(Verdict::Passed));
    assert_eq!(notice.reachability, Some(Verdict::Failed));
}

#[test]
fn a_portfolio_is_suspended_blocked_or_deleted() {
    for (kind, french, english) in [
        (Kind::Suspension, FREEZE, "Suspension of"),
        (Kind::Blocking, "Blocage de portefeuille de noms de domaine", "Blocking of"),
        (Kind::Deletion, "Suppression de portefeuille de domaines", "Deletion of a"),
    ] {
        let notice = notice(&justification(french, english), PORTFOLIO);
        assert_eq!((notice.kind, notice.status), (kind, Status::Problem));
        assert_eq!(notice.holder.unwrap(), "ET1323-FRNIC");
        assert_eq!(notice.domains, ["un.fr", "été.re"]);
    }
}

#[test]
fn a_domain_is_unblocked() {
    let lines = "DOMAIN/DOMAIN=un.fr\nOPERATION/OPERATION=Deblocage/Unblock\n\
                 ETAT/STATUS=Fini/Completed\n\nTICKET/TICKET=NIC000012345678/654321";
    let notice = notice(UNBLOCKED, lines);
    assert_eq!(
        (notice.kind, notice.status, notice.holder),
        (Kind::Unblocking, Status::Finished, None)
    );
    assert_eq!(notice.domains, ["un.fr"]);
    assert_eq!(notice.ticket.unwrap(), "NIC000012345678/654321");
    assert!(notice.other.is_empty());
}

#[test]
fn unknown_keys_and_values_are_kept() {
    let body = format!("{HOLDER}\nSTATUS=paused\nELIG=Pending\nUNTIL=May");
    let notice = parse(&qualification("paused"), &body).unwrap().unwrap();
    assert_eq!(notice.status, Status::Other("paused".into()));
    assert_eq!(notice.eligibility, Some(Verdict::Other("Pending".into())));
    assert_eq!(notice.other, [("UNTIL".into(), "May".into())]);
}

#[test]
fn other_mails_are_not_notices() {
    for (subject, body) in [
        ("", ""),
        ("Backup report", "STATUS=finished\nDOMAIN=un.fr"),
        ("Deletion of old accounts", "Done."),
        ("AFNIC - Qualification workshop", "Do come."),
        ("[Q12345] AFNIC - Justification ET1323-FRNIC", "Please send the papers."),
        (UNBLOCKED, "DOMAIN/DOMAIN=un.fr\nOPERATION/OPERATION=Blocage/Block\nETAT/STATUS=Fini"),
    ] {
        assert_eq!(parse(subject, body), Ok(None), "{subject}");
    }
}

#[test]
fn a_damaged_notice_is_an_error_and_not_silence() {
    let (start, frozen) = (qualification("start"), justification(FREEZE, "Suspension of"));
    let reversed = justification("Deblocage de portefeuille", "Unblocking of");
    for (subject, body, words) in [
        (&*start, HOLDER, "no `STATUS=` line"),
        (&start, "STATUS=start", "no `HOLDER=` line"),
        (&start, "HOLDER=\nSTATUS=start", "`HOLDER=` line is empty"),
        (&start, "HOLDER=3DET1323-FRNIC\nSTATUS=3Dstart", "`3DET1323-FRNIC` in the body"),
        (&start, PORTFOLIO, "`start` in the subject and `problem` in the body"),
        (&start, &format!("STATUS=start\n{PORTFOLIO}"), "both `start` and `problem`"),
        (&frozen, &format!("{HOLDER}\nSTATUS=problem"), "no `DOMAIN=` line"),
        (&frozen, &format!("{PORTFOLIO}\nDOMAIN=a.fr DOMAIN=b.fr"), "is not a domain name"),
        (&reversed, PORTFOLIO, "none of the known ones"),
        ("=?UTF-8?B?QUZOSUM=?=", PORTFOLIO, "is it decoded?"),
    ] {
        let error = parse(subject, body).unwrap_err().to_string();
        assert!(error.contains(words), "`{words}` is not in: {error}");
    }
}
