//! Every command and option at NASK gives a frame that its 2.1 schemas take, or is refused.
//!
//! The commands and options come from `--help`, so a new one is tried without a change here.

use std::collections::BTreeSet;

use epp_tests::{Xmllint, assert_valid, reference_folder};

use crate::support::Desk;

const ADDRESS: &str = "--street S --postcode 00-950 --city W --country PL";
const DIGEST: &str = "49fd46e6c4b45c55d4ac69cbd3cd34ac1afe51de49fd46e6c4b45c55d4ac69cb";
const REPORT: &str = "58ab3bd1-fcce-4c03-b159-8af5f1adb447";

/// The arguments that each option of a command is added to.
fn bases(object: &str, verb: &str) -> Vec<String> {
    let name = if object == "contact" { "abc" } else { "żółw.pl" };
    let person = format!("abc --name N --email a@b.pl {ADDRESS}");
    let steps = ["request", "approve", "reject", "cancel", "query"];
    match (object, verb) {
        ("contact", "create") => {
            let kinds = ["--first-name F", "--legal-status company", "", "--individual yes"];
            kinds.map(|kind| format!("{person} {kind}")).into()
        }
        ("contact", "update") => vec!["abc".into(), format!("abc {ADDRESS}"), person],
        ("contact", "info") => vec!["abc".into(), "abc --code secret".into()],
        (_, "transfer") => {
            let bare = steps.map(|step| format!("{step} {name}"));
            bare.iter().flat_map(|it| [it.clone(), format!("{it} --code secret")]).collect()
        }
        (_, "renew") => vec![format!("{name} --expires 2030-01-01")],
        (_, "recover") => ["--drop-ds", "--keep-ds"]
            .map(|ds| format!("{name} --registrant abc --code secret {ds}"))
            .into(),
        ("future", "create") => vec![format!("{name} --registrant abc --period 3y")],
        ("domain", "create") => vec![name.into(), format!("{name} --ds '1 13 2 {DIGEST}'")],
        ("report", "cancel") => vec!["58ab3bd1".into(), REPORT.into()],
        ("poll", "ack") => vec!["7".into()],
        ("report" | "poll", _) => vec![String::new()],
        _ => vec!["a".repeat(17), "ab".into(), name.into()],
    }
}

/// Values for an option: usual ones, and those at which NASK's schemas and the RFCs' differ.
fn values(option: &str, kind: &str) -> Vec<String> {
    use epp_client::{contact, domain, extreport, host};

    let listed: &[&str] = match kind {
        "STATUS" => {
            &[domain::StatusValue::VALUES, host::StatusValue::VALUES, contact::StatusValue::VALUES]
                .concat()
        }
        "STATE" => extreport::DomainState::VALUES,
        "PERIOD" => &["1y", "99m", "120m", "121m"],
        "SERVER" => &["ns.a.pl", "ns.a.pl=192.0.2.1"],
        "RECORD" if option.ends_with("dnskey") => &["257 3 13 AQID"],
        "RECORD" => &[&format!("1 13 2 {DIGEST}"), &format!("0 13 2 {DIGEST}")],
        "yes|no" => &["yes", "no"],
        "NUMBER" => &["+48.123456789", "+48.123456789x12", "7"],
        "DATE" => &["2030-01-01"],
        "TIME" => &["2030-01-01T00:00:00Z"],
        "IP" => &["192.0.2.1", "2001:db8::1"],
        "FIELD,..." => &["name,email"],
        _ => &["abc", "ab", "PL", "int", "enum", "1-NASK", "60", REPORT],
    };
    let unique: BTreeSet<_> = listed.iter().map(|value| (*value).to_owned()).collect();
    unique.into_iter().chain([0, 17, 129, 256].map(|length| "a".repeat(length))).collect()
}

/// The first words of each line under these headings of a command's help.
fn in_help(command: &str, is_wanted: fn(&str) -> bool) -> Vec<Vec<String>> {
    let (mut heading, mut found) = (String::new(), Vec::new());
    for line in Desk::new().run(&format!("{command} --help")).out.lines() {
        if line.starts_with(char::is_alphabetic) {
            line.clone_into(&mut heading);
        } else if is_wanted(&heading) && !line.is_empty() && !line.starts_with("       ") {
            let words = line.split_whitespace().filter(|word| !word.ends_with(','));
            found.push(words.take(2).map(str::to_owned).collect());
        }
    }
    found
}

/// `base` with the option at this value, in place of any that it has.
fn with_option(base: &str, option: &str, value: Option<&str>) -> String {
    let mut words = shlex::split(base).unwrap();
    if let Some(position) = words.iter().position(|word| word == option) {
        words.drain(position..=position + usize::from(value.is_some()));
    }
    words.extend([option].into_iter().chain(value).map(str::to_owned));
    shlex::try_join(words.iter().map(String::as_str)).unwrap()
}

#[test]
#[ignore = "needs EPP_REFERENCE and xmllint"]
fn each_command_and_option_is_valid_or_refused() {
    let (mut frames, mut refused, mut untried) = (Vec::new(), 0, Vec::new());
    // Whether the line got past the parser.
    let mut attempt = |line: &str| {
        let run = Desk::new().run(&format!("{line} --registry nask --dry-run --show-secrets"));
        match run.status {
            0 => frames.extend(run.out.split("<?xml").skip(1).map(|rest| format!("<?xml{rest}"))),
            1 => refused += 1,
            status => assert_eq!(status, 2, "{line}: {run:?}"),
        }
        run.status != 2
    };
    assert!(attempt("hello") && attempt("balance"));
    for object in ["domain", "contact", "host", "future", "report", "poll"] {
        let verbs = in_help(object, |heading| heading == "Commands:");
        for verb in verbs.iter().map(|words| &words[0]).filter(|verb| *verb != "help") {
            let command = format!("{object} {verb}");
            let lines: Vec<_> =
                bases(object, verb).iter().map(|it| format!("{command} {it}")).collect();
            lines.iter().for_each(|line| _ = attempt(line));
            let own = in_help(&command, |heading| ["Options:", "NASK:"].contains(&heading));
            let is_about_the_frame = |heading: &str| {
                !["Arguments:", "Lists:", "Output:", "Connection:", "Example:"].contains(&heading)
            };
            for words in in_help(&command, is_about_the_frame) {
                let (option, kind) =
                    (&words[0], words.get(1).map(|it| it.trim_matches(['<', '>', '[', ']'])));
                if !option.starts_with("--") || option == "--help" || kind == Some("FILE") {
                    continue;
                }
                let mut was_tried = false;
                let values = kind.map_or(vec![None], |kind| {
                    values(option, kind).into_iter().map(Some).collect()
                });
                for (nth, value) in values.iter().enumerate() {
                    // The first value goes on every line, and the others on the last, the fullest.
                    for line in &lines[if nth == 0 { 0 } else { lines.len() - 1 }..] {
                        was_tried |= attempt(&with_option(line, option, value.as_deref()));
                    }
                }
                if !was_tried && own.contains(&words) {
                    untried.push(format!("{command} {option}"));
                }
            }
        }
    }
    println!("{} frames, {refused} refusals, and no dry run for {untried:?}", frames.len());
    let schemas =
        Xmllint::default().with_schema(reference_folder().join("platforms/nask/xsd/all.xsd"));
    assert_valid(&schemas, &frames);
    assert!(frames.len() > 200 && refused > 200);
    // A price takes a connection, and a column a file.
    let with_price = ["domain check --period", "domain check --currency"];
    untried.retain(|it| !it.ends_with("price") && !with_price.contains(&it.as_str()));
    untried.retain(|it| !it.ends_with("--column"));
    assert_eq!(untried, [""; 0]);
}
