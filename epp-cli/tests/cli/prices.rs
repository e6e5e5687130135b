//! `--price` and `--max-price`.

use std::time::Duration;

use epp_client::{domain, registry};
use epp_sandbox::{Direction, Sandbox, Verb};
use serde_json::json;

use crate::support::{CODE, Desk, count};

fn with_premium_name() -> (Desk, Sandbox) {
    let sandbox = Sandbox::builder().premium("gold.example", 900).keep_frames(true);
    let sandbox = sandbox.start_blocking().unwrap();
    (Desk::for_sandbox(&sandbox), sandbox)
}

fn playing(name: &str) -> (Desk, Sandbox) {
    let sandbox = Sandbox::builder().profile(registry::by_name(name).unwrap()).keep_frames(true);
    let sandbox = sandbox.start_blocking().unwrap();
    let mut desk = Desk::for_sandbox(&sandbox);
    desk.options += &format!(" --registry {name}");
    (desk, sandbox)
}

fn sent(sandbox: &Sandbox, verb: &str) -> Vec<String> {
    let frames = sandbox.record().frames.into_iter();
    let frames = frames.filter(|frame| frame.direction == Direction::FromClient);
    let texts = frames.map(|frame| String::from_utf8(frame.xml).unwrap());
    texts.filter(|xml| xml.contains(&format!("<{verb}>"))).collect()
}

#[test]
fn a_check_shows_prices_in_words_json_and_csv() {
    let (mut desk, _sandbox) = with_premium_name();
    desk.expect(
        0,
        &[
            "domain check gold.example plain.example --price",
            "domain check gold.example --price --period 11y",
            "domain check gold.example plain.example --price --period 2y --csv",
        ],
    );
    desk.expect(1, &["domain check gold.example --price --currency USD"]);
    desk.expect(
        2,
        &["domain check a.example --period 2y", "domain check a.example --price --currency $"],
    );
    desk.snapshot("prices");
    let [row] = &desk.run("domain check GOLD.example --price --json").json_lines()[..] else {
        panic!()
    };
    let create =
        json!({ "command": "create", "amount": "900.00", "currency": "EUR", "period": "1y" });
    assert_eq!((&row["premium"], &row["prices"][0]), (&json!(true), &create));
}

#[test]
fn a_change_goes_out_only_within_the_limit() {
    let (mut desk, sandbox) = with_premium_name();
    let run = desk.run("domain create gold.example --max-price 899.99");
    assert!(run.status == 1 && run.err.contains("900.00 EUR"), "{run:?}");
    desk.expect(
        1,
        &[
            "domain create gold.example --period 2y --max-price 900",
            "domain create gold.example --max-price 900USD",
        ],
    );
    desk.expect(2, &["domain create gold.example --max-price 1,000"]);
    desk.expect(0, &["domain create gold.example --max-price 1 --dry-run"]);
    assert_eq!(count(&sandbox, Verb::Create), 0);
    assert_eq!(desk.feed("domain create gold.example --code - --max-price 900EUR", CODE).status, 0);
    assert!(sent(&sandbox, "create")[0].contains("fee>900.00<"));

    desk.expect(1, &["domain renew gold.example --max-price 50"]);
    assert_eq!(count(&sandbox, Verb::Renew), 0);
    let logins = count(&sandbox, Verb::Login);
    desk.expect(0, &["domain renew gold.example --max-price 900"]);
    assert_eq!(count(&sandbox, Verb::Login), logins + 1);

    desk.set("EPP_USER", "ClientY");
    let request = "domain transfer request gold.example --code - --max-price";
    assert_eq!(desk.feed(&format!("{request} 50"), CODE).status, 1);
    desk.expect(2, &["domain transfer cancel gold.example --max-price 50"]);
    assert_eq!(count(&sandbox, Verb::Transfer), 0);
    assert_eq!(desk.feed(&format!("{request} 900"), CODE).status, 0);
}

#[test]
fn a_restore_agrees_to_its_price() {
    let (mut desk, sandbox) = with_premium_name();
    let pass_days = |days: u64| sandbox.advance(Duration::from_secs(days * 86_400)).unwrap();
    sandbox.execute("ClientX", domain::Create::new("old.example", CODE)).unwrap();
    pass_days(360);
    sandbox.execute("ClientX", domain::Delete::new("old.example")).unwrap();
    pass_days(10);
    desk.expect(1, &["domain restore old.example --max-price 11"]);
    desk.expect(0, &["domain restore old.example --max-price 12"]);
    let [restore] = &sent(&sandbox, "update")[..] else { panic!() };
    assert!(restore.contains("<fee:update") && restore.contains("fee>12.00<"), "{restore}");
}

#[test]
fn a_limit_holds_for_each_row_of_a_list_and_for_one_command_of_a_shell() {
    let (mut desk, sandbox) = with_premium_name();
    desk.write("names.csv", "name,max-price\na.example,12\ngold.example,50\nb.example,11.99\n");
    let run = desk
        .run("domain create --from names.csv --yes --journal names.journal --sessions 2 --json");
    assert_eq!((run.status, run.json_lines().len()), (1, 3), "{run:?}");
    let [create] = &sent(&sandbox, "create")[..] else { panic!("{run:?}") };
    assert!(create.contains(">a.example<") && create.contains("fee>12.00<"), "{create}");

    let lines = "domain create c.example --max-price 12\ndomain delete c.example --yes\n";
    assert_eq!(desk.feed("shell", lines).status, 0);
}

#[test]
fn a_registry_without_prices_gets_no_change_with_a_limit() {
    let (mut desk, sandbox) = playing("rfc");
    for line in ["domain check a.example --price", "domain create a.example --max-price 50"] {
        let run = desk.run(line);
        assert!(run.status == 1 && run.err.contains("offers no price extension"), "{run:?}");
    }
    assert_eq!(count(&sandbox, Verb::Create), 0);
}

#[test]
fn verisign_gets_each_names_product() {
    let (mut desk, sandbox) = playing("verisign");
    let run = desk.run("domain check a.com b.net c.com");
    assert_eq!(run.out, "a.com: available\nb.net: available\nc.com: available\n");
    desk.expect(0, &["domain create a.net", "domain renew a.net", "host create ns1.example.org"]);
    desk.expect(1, &["domain create b.com --registrant HOLDER-1", "contact check HOLDER-1"]);
    let products = |verb| -> Vec<_> {
        let product = |xml: &String| xml.split("subProduct>").nth(1).map(|it| it[..6].to_owned());
        sent(&sandbox, verb).iter().map(|xml| product(xml).expect(xml)).collect()
    };
    assert_eq!(products("check"), ["dotCOM", "dotNET"]);
    assert!(!sent(&sandbox, "check")[0].contains("b.net"));
    assert_eq!(products("create"), ["dotNET", "dotCOM"]);
    assert_eq!([products("info"), products("renew")], [["dotNET"]; 2]);
}
