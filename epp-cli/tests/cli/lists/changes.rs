//! Running a list of changes.

use std::time::Duration;

use epp_client::domain;
use epp_client::epp::ResultCode;
use epp_sandbox::{Fault, Flavour, Verb};

use super::{expiry, info, outcomes, portfolio, received};
use crate::support::{CODE, Desk, count};

const RENEW: &str = "domain renew --from names.txt --journal journal --period 1y --json";

#[test]
fn the_walk_through() {
    let (mut desk, sandbox, _) = portfolio(3);
    let year = expiry(&sandbox, "d0.example").year();
    desk.expect(0, &["host create ns1.example.net", "host create ns2.example.net"]);
    desk.write("names.txt", "d0.example\nd1.example\ngone.example\nd2.example");
    let export = desk.run("domain info --from names.txt --csv --sessions 3").out;
    let due: Vec<_> = export.lines().filter(|row| !row.starts_with("d1")).collect();
    desk.write("due.csv", due.join("\n"));
    desk.expect(2, &["domain renew --from due.csv --period 2y"]);
    desk.expect(1, &["domain renew --from due.csv --period 2y --journal renewal.journal"; 2]);
    desk.write("export.csv", export.replace("gone.example", "# gone.example"));
    let servers = "--add-ns ns1.example.net --add-ns ns2.example.net";
    desk.expect(0, &[&format!("domain update --from export.csv {servers} --journal move.journal")]);
    desk.snapshot("walk-through");
    let gained =
        ["d0.example", "d1.example", "d2.example"].map(|it| expiry(&sandbox, it).year() - year);
    assert_eq!(gained, [2, 0, 2]);
    let moved = domain::Ns::host_obj(["ns1.example.net", "ns2.example.net"]);
    assert_eq!(info(&sandbox, "d1.example").ns, Some(moved));
}

#[test]
fn each_command_takes_a_list() {
    let (mut desk, sandbox, _) = portfolio(0);
    desk.write("names.txt", "a.example\nb.example");
    desk.write("ids.txt", "C-1\nC-2");
    desk.write("hosts.txt", "ns1.example.net\nns2.example.net");
    for number in 1..=2 {
        let details = "--name Ann --city Bern --country CH --email a@example.net";
        desk.expect(
            0,
            &[
                &format!("contact create C-{number} {details}"),
                &format!("host create ns{number}.example.net"),
            ],
        );
    }
    desk.expect(
        0,
        &[
            "domain create --from names.txt --journal create",
            "domain create --from names.txt --journal create",
        ],
    );
    let codes = desk.run("domain info --from names.txt --csv --show-secrets").out;
    desk.write("codes.csv", &codes);
    let journal = std::fs::read_to_string(desk.path("create")).unwrap();
    for name in ["a.example", "b.example"] {
        let Some(domain::AuthInfo::Pw(code)) = info(&sandbox, name).auth_info else { panic!() };
        assert!(!journal.contains(code.value.expose()), "a made-up code is in {journal}");
    }
    sandbox.advance(Duration::from_secs(70 * 24 * 3600)).unwrap();
    for (number, line) in [
        "domain transfer request --from codes.csv --user ClientY",
        "domain transfer reject --from names.txt",
        "domain update --from names.txt --add-status clientHold",
        "domain delete --from names.txt",
        "domain restore --from names.txt",
        "contact delete --from ids.txt",
        "host delete --from hosts.txt",
    ]
    .iter()
    .enumerate()
    {
        if number == 5 {
            for line in [
                "contact info --from ids.txt",
                "host info --from hosts.txt",
                "domain transfer query --from names.txt",
            ] {
                let run = desk.run(&format!("{line} --json"));
                let codes: Vec<_> =
                    run.json_lines().iter().map(|row| row["code"].as_u64()).collect();
                assert_eq!((run.status, &codes[..]), (0, &[Some(1000); 2][..]), "{line}: {run:?}");
            }
        }
        let before = sandbox.record().commands.len();
        let run = desk.run(&format!("{line} --journal {number} --json"));
        let new = sandbox.record().commands.split_off(before);
        let changed = new.iter().filter(|it| it.carried_out && it.object.is_some()).count();
        assert_eq!((run.status, outcomes(&run).len(), changed), (0, 2, 2), "{line}: {run:?}");
    }
    assert_eq!(received(&sandbox, Verb::Create).iter().filter(|it| *it == "a.example").count(), 1);
}

#[test]
fn one_bad_row_keeps_all_from_being_sent() {
    let (mut desk, sandbox, _) = portfolio(2);
    desk.write("names.txt", "name,period\nd0.example,1\nd1.example,100");
    let run = desk.run(RENEW);
    assert!(
        run.status == 1 && run.err.contains("1 of 2 rows can't be sent, so none was"),
        "{run:?}"
    );
    assert_eq!(count(&sandbox, Verb::Login), 0);
}

#[test]
fn so_does_one_that_breaks_a_rule_of_the_version_in_the_greeting() {
    let (mut desk, sandbox) = Desk::at(Flavour::Afnic);
    desk.write("names.txt", "name,add-status\na.fr,clientHold\nb.fr,clientDeleteProhibited");
    let run = desk.run("domain update --from names.txt --journal journal");
    assert!(run.status == 1 && run.err.contains("1 of 2 rows can't be sent"), "{run:?}");
    assert_eq!((count(&sandbox, Verb::Login), count(&sandbox, Verb::Update)), (1, 0));
}

#[test]
fn a_price_limit_holds_for_each_row_and_may_be_raised() {
    let (mut desk, sandbox, _) = portfolio(2);
    desk.write("names.txt", "name,period\nd0.example,1\nd1.example,3");
    let run = desk.run(&format!("{RENEW} --max-price 20 --sessions 2"));
    assert_eq!(outcomes(&run), ["done", "refused"], "{run:?}");
    assert_eq!(received(&sandbox, Verb::Renew), ["d0.example"]);
    desk.expect(0, &[&format!("{RENEW} --max-price 40")]);
    assert_eq!(received(&sandbox, Verb::Renew), ["d0.example", "d1.example"]);
}

#[test]
fn a_run_of_refusals_stops_a_list_and_the_next_run_goes_on_after_them() {
    let (mut desk, sandbox, names) = portfolio(13);
    (0..10).for_each(|_| sandbox.fail_next_of(Verb::Renew, Fault::Refuse(ResultCode(2304))));
    let run = desk.run(RENEW);
    assert_eq!(outcomes(&run), [["refused"; 10].as_slice(), &["unsent"; 3]].concat());
    assert!(run.status == 1 && run.err.contains("10 rows in a row have failed"), "{run:?}");
    let run = desk.run(RENEW);
    assert_eq!((run.status, received(&sandbox, Verb::Renew)), (1, names));
    let run = desk.run(&format!("{RENEW} --resend refused"));
    assert_eq!((run.status, count(&sandbox, Verb::Renew)), (0, 23));
}

#[test]
fn a_row_that_failed_at_its_look_up_is_tried_in_each_run_and_stops_only_one() {
    let (mut desk, sandbox, _) = portfolio(1);
    desk.write("names.txt", "late0.example\nlate1.example\nd0.example");
    let line = format!("{RENEW} --max-failures 2");
    assert_eq!(outcomes(&desk.run(&line)), ["refused", "refused", "unsent"]);
    assert_eq!(outcomes(&desk.run(&line)), ["refused", "refused", "done"]);
    sandbox.execute("ClientX", domain::Create::new("late1.example", CODE)).unwrap();
    assert_eq!(outcomes(&desk.run(&line)), ["refused", "done", "done"]);
}

#[test]
fn missing_names_do_not_stop_an_export_but_a_failing_registry_does() {
    let (mut desk, sandbox, _) = portfolio(0);
    desk.write("names.txt", (0..15).map(|n| format!("gone{n}.example\n")).collect::<String>());
    assert!(desk.run("domain info --from names.txt").err.contains("\n15 refused\n"));
    sandbox.fail_randomly(1, 1.0, [Fault::Refuse(ResultCode(2400))]);
    let run = desk.run("domain info --from names.txt --max-failures 3");
    assert!(run.status == 1 && run.err.contains("3 refused, 12 not asked"), "{run:?}");
}

#[test]
fn missing_funds_stop_a_list_until_there_are_more() {
    let (mut desk, sandbox, _) = portfolio(5);
    sandbox.set_balance("ClientX", 30).unwrap();
    let run = desk.run(RENEW);
    assert_eq!(outcomes(&run), ["done", "done", "refused", "unsent", "unsent"]);
    assert!(run.status == 1 && run.err.contains("missing funds"), "{run:?}");
    sandbox.set_balance("ClientX", 36).unwrap();
    assert_eq!((desk.run(RENEW).status, sandbox.balance("ClientX").unwrap()), (0, 0.into()));
}

#[test]
fn a_refused_login_stops_a_list() {
    let (mut desk, sandbox, _) = portfolio(20);
    sandbox.fail_next_of(Verb::Login, Fault::Refuse(ResultCode(2200)));
    let run = desk.run(&format!("{RENEW} --sessions 3"));
    assert_eq!((run.status, count(&sandbox, Verb::Login), count(&sandbox, Verb::Renew)), (1, 1, 0));

    // And so does one that is refused on the way.
    sandbox.fail_next_of(Verb::Login, Fault::Stall(Duration::ZERO));
    sandbox.fail_next_of(Verb::Renew, Fault::CutAfterReply);
    sandbox.fail_next_of(Verb::Login, Fault::Refuse(ResultCode(2200)));
    let run = desk.run(RENEW);
    assert!(
        run.status != 0 && run.err.contains("2200") && run.err.contains("19 not sent"),
        "{run:?}"
    );
    assert_eq!((count(&sandbox, Verb::Login), count(&sandbox, Verb::Renew)), (3, 1));
}

#[test]
fn a_code_from_standard_input_serves_each_row() {
    let (mut desk, sandbox, names) = portfolio(2);
    sandbox.advance(Duration::from_secs(70 * 24 * 3600)).unwrap();
    let line = "domain transfer request --from names.txt --code - --user ClientY --journal journal";
    assert_eq!((desk.feed(line, CODE).status, received(&sandbox, Verb::Transfer)), (0, names));
}

#[test]
fn a_shell_takes_lists_between_its_commands() {
    let (mut desk, sandbox, _) = portfolio(2);
    let run = desk.feed(
        "shell",
        format!("{RENEW}\ndomain info --from names.txt --csv\ndomain check d0.example"),
    );
    assert!(
        run.status == 0 && run.out.ends_with("\r\nd0.example: unavailable (In use)\n"),
        "{run:?}"
    );
    assert_eq!((count(&sandbox, Verb::Renew), count(&sandbox, Verb::Login)), (2, 1));
}
