//! Domains, contacts and hosts from creation to deletion.

use epp_sandbox::{Flavour, PASSWORD, Verb};

use crate::support::{CODE, DIGEST, Desk, count};

const HOLDER: &str = "contact create HOLDER-1 --name 'Example AG' --street 'Example Street 1' \
    --postcode 8004 --city Zürich --country ch --email holder@example.net";

#[test]
fn a_domain() {
    let (mut desk, _sandbox) = Desk::at(Flavour::Rfc);
    desk.expect(0, &[
        HOLDER,
        "host create ns1.example.net",
        "host create ns2.example.net",
        &format!(
            "domain create Zürich.example --period 2y --registrant HOLDER-1 --tech HOLDER-1 \
             --ns ns1.example.net. --ds '1 13 2 {DIGEST}'"
        ),
        "domain info zürich.example",
        &format!(
            "domain update zürich.example --add-ns '@ IN NS ns2.example.net.' --rem-ns ns1.example.net \
             --add-admin HOLDER-1 --rem-tech HOLDER-1 --add-status clienthold --code {CODE} \
             --rem-all-ds --add-ds 'xn--zrich-kva.example. 3600 IN DS 2 13 2 ( {} {} ) ; new'",
            &DIGEST[..32], &DIGEST[32..]
        ),
        "domain info zürich.example --show-secrets",
        "domain renew zürich.example --period 6m",
    ]);
    let request = desk.feed("domain transfer request zürich.example --code - --user ClientY", CODE);
    assert_eq!(request.status, 0);
    desk.expect(
        0,
        &[
            "domain transfer query zürich.example",
            "domain transfer reject zürich.example",
            "domain delete zürich.example",
            "domain restore zürich.example",
            "domain restore zürich.example --reason Mistake --deleted 2030-01-01T00:00:00Z \
         --before old --after new --statement One --statement Two",
            "domain info zürich.example --json",
        ],
    );
    desk.snapshot("domain");
}

#[test]
fn a_renewal_looks_up_the_expiry_unless_it_is_given() {
    let (mut desk, sandbox) = Desk::with_domain();
    let expiry = |run: crate::support::Run, data: &str| {
        run.json_lines()[0]["resData"][0][data]["exDate"].as_str().unwrap()[..10].to_owned()
    };
    let year = |date: &str| date[..4].parse::<u16>().unwrap();
    let first = expiry(desk.run("domain info taken.example --json"), "domain:infData");
    let renew = format!("domain renew taken.example --period 2 --expires {first} --json");
    assert_eq!(year(&expiry(desk.run(&renew), "domain:renData")), year(&first) + 2);
    desk.expect(1, &[&renew]);
    assert_eq!(count(&sandbox, Verb::Info), 1);
    let looked_up = expiry(desk.run("domain renew taken.example --json"), "domain:renData");
    assert_eq!(year(&looked_up), year(&first) + 3);
}

#[test]
fn a_contact_and_a_host() {
    let (mut desk, _sandbox) = Desk::with_domain();
    desk.expect(0, &[
        &format!("{HOLDER} --phone +41.441234567x12 --hide phone,email --code {CODE}"),
        "contact check HOLDER-1 HOLDER-2",
        "contact update HOLDER-1 --org Group --city Bern --country CH --add-status clientDeleteProhibited",
        "contact info HOLDER-1",
        "contact update HOLDER-1 --rem-status clientDeleteProhibited",
        &format!("contact transfer request HOLDER-1 --code {CODE} --user ClientY"),
        "contact transfer approve HOLDER-1",
        "contact delete HOLDER-1 --user ClientY",
        "host create ns.taken.example --addr 192.0.2.1,2001:db8::1",
        "host update ns.taken.example --add-addr 192.0.2.2 --rem-addr 192.0.2.1 --rename ns2.taken.example",
        "host check ns.taken.example ns2.taken.example",
        "host info ns2.taken.example",
        "host delete ns2.taken.example",
    ]);
    desk.snapshot("contact_and_host");
}

#[test]
fn mistakes_and_dry_runs_connect_to_nothing() {
    let (mut desk, sandbox) = Desk::with_domain();
    desk.write("token.xml", r#"<allocationToken xmlns="urn:ietf:params:xml:ns:allocationToken-1.0">abc</allocationToken>"#);
    desk.write("own.xml", r#"<lock xmlns="urn:example:lock">7</lock>"#);
    desk.write("idn.json", r#"{"idn:data": {"table": "de"}}"#);
    desk.write(
        "typo.xml",
        r#"<data xmlns="urn:ietf:params:xml:ns:idn-1.0"><table>de</table><uName/></data>"#,
    );
    desk.expect(0, &[
        "domain create a.example --ns ns.a.example=192.0.2.1,::1 --dry-run --ext token.xml --ext own.xml --ext idn.json",
        &format!("domain update a.example --code {CODE} --add-dnskey '257 3 13 AQID BA==' --dry-run --show-secrets"),
        "domain check a.example --dry-run --json",
        "domain delete a.example --dry-run",
        "poll drain --dry-run",
        "hello --dry-run",
    ]);
    desk.expect(
        1,
        &[
            "domain create a.example --period 100y --registrant x",
            "domain create a.example --ext typo.xml",
        ],
    );
    desk.expect(
        2,
        &[
            "domain update a.example",
            "domain update a.example --add-ds '1 13 2 ABCD'",
            &format!("domain update a.example --add-ds 'b.example. IN DS 1 13 2 {DIGEST}'"),
            "domain create a.example --ns ns1.example.net,ns2.example.net",
            "domain renew a.example --dry-run",
            "contact create HOLDER-1 --name A",
            "password --dry-run",
        ],
    );
    assert_eq!(sandbox.record().connections, 0);
    desk.snapshot("unsent");
}

#[test]
fn the_account() {
    let (mut desk, sandbox) = Desk::at(Flavour::Rfc);
    desk.expect(0, &["hello"]);
    assert_eq!(count(&sandbox, Verb::Login), 0);
    desk.expect(0, &["balance"]);
    desk.expect(2, &["password"]);
    desk.write("new.txt", "Another-pw2\r\n");
    desk.expect(0, &["password --new-password-file new.txt"]);
    desk.expect(1, &["balance"]);
    desk.expect(0, &["balance --password-file new.txt"]);
    desk.snapshot("account");

    desk.set("EPP_PASSWORD", "Another-pw2").set("EPP_NEW_PASSWORD", PASSWORD);
    let run = desk.feed(
        "shell -v",
        format!("password\ndomain create a.example --code {CODE}\ndomain info a.example"),
    );
    assert!(run.status == 0 && run.err.contains("<newPW>********<"), "{run:?}");
    for secret in ["Another-pw2", PASSWORD, CODE] {
        assert!(!run.err.contains(secret) && !run.out.contains(secret), "{run:?}");
    }
}

#[test]
fn a_script_runs_in_one_session_and_stops_at_a_failure() {
    let (mut desk, sandbox) = Desk::with_domain();
    let script = "# tidy up\ndomain check a.example --json\n\nepp domain check a.example\n\
                  domain delete absent.example\ndomain delete taken.example\n";
    assert_eq!(desk.feed("shell", script).status, 1);
    assert_eq!([Verb::Login, Verb::Delete, Verb::Logout].map(|verb| count(&sandbox, verb)), [1; 3]);
    assert_eq!(desk.feed("shell", "domain check a.example --host 127.0.0.2").status, 2);
    assert_eq!(desk.feed("shell", "exit\ndomain delete absent.example").status, 0);
    desk.snapshot("script");
}

#[test]
fn an_option_is_not_taken_for_a_missing_code() {
    let (mut desk, sandbox) = Desk::with_domain();
    let update = |code| format!("domain update taken.example --code {code}");
    desk.expect(2, &[&update("--dry-run"), &update("--period=2y"), &update("-v")]);
    assert_eq!(count(&sandbox, Verb::Login), 0);
    desk.expect(0, &[&update("-Secret-Code-1"), &update("--Secret-Code-2")]);
}
