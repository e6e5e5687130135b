//! What the commands do differently at each registry.

use std::time::Duration;

use epp_sandbox::{Change, Flavour, Sandbox, Variant, Verb};

use crate::support::{CODE, Desk, Run, count};

const PLACE: &str = "--street 'Example Street 1' --postcode 1000 --city City --email a@example.net";

fn new_contact(desk: &mut Desk, options: &str) -> String {
    let run = desk.run(&format!("contact create {options} --name Example {PLACE}"));
    let id = run.out.lines().find_map(|line| line.strip_prefix("id "));
    id.unwrap_or_else(|| panic!("{run:?}")).trim().to_owned()
}

/// Gives the id of the domain's holder.
pub(crate) fn create_at_afnic(desk: &mut Desk, name: &str) -> String {
    let id = new_contact(
        desk,
        "AUTO --country FR --phone +33.100000000 --legal-status company --siren 123456789",
    );
    desk.expect(0, &[&format!("domain create {name} --registrant {id} --admin {id} --tech {id}")]);
    id
}

#[test]
fn switch() {
    let (mut desk, sandbox) = Desk::at(Flavour::Switch);
    new_contact(&mut desk, "HOLDER-WITH-A-LONG-ID --country CH");
    desk.expect(0, &["domain create a.ch --registrant HOLDER-WITH-A-LONG-ID"]);
    desk.expect(1, &["domain renew a.ch --expires 2030-01-01"]);
    assert_eq!(count(&sandbox, Verb::Renew), 0);
    desk.expect(1, &["domain renew a.ch --expires 2030-01-01 --skip-rule renew"]);
    assert_eq!(count(&sandbox, Verb::Renew), 1);
    desk.expect(0, &["domain delete a.ch", "domain restore a.ch", "balance"]);
    desk.snapshot("switch");
}

#[test]
fn afnic() {
    let (mut desk, sandbox) = Desk::at(Flavour::Afnic);
    let ours = create_at_afnic(&mut desk, "a.fr");
    desk.expect(
        0,
        &["domain check a.fr mairie-a.fr forbidden-a.fr", &format!("contact info {ours}")],
    );
    desk.expect(0, &[&format!("domain update a.fr --code {CODE}")]);

    desk.set("EPP_USER", "ClientY");
    let person = "AUTO --country FR --first-name Given --birth-date 1990-01-31 --birth-country fr \
                  --birth-city Paris --birth-postcode 75001 --phone +33.100000000";
    let theirs = new_contact(&mut desk, person);
    let tech = new_contact(&mut desk, "AUTO --country FR --legal-status Foundation");
    let transfer =
        format!("domain transfer request a.fr --code {CODE} --admin {theirs} --tech {tech}");
    desk.expect(2, &[&transfer]);
    desk.expect(
        0,
        &[
            &format!("contact update {theirs} --restricted"),
            &format!("contact update {theirs} --reachable email --eligible"),
            &format!("contact info {theirs}"),
            &format!("{transfer} --keep-ds"),
            "domain transfer approve a.fr --user ClientX",
        ],
    );

    desk.set("EPP_USER", "ClientX");
    sandbox.change("a.fr", Change::authorise(&ours, CODE)).unwrap();
    desk.expect(0, &[&format!("domain recover a.fr --code {CODE} --registrant {ours} --admin {ours} --tech {ours} --drop-ds")]);
    sandbox.advance(Duration::from_secs(10 * 86_400)).unwrap();
    desk.expect(0, &["domain delete a.fr", "domain restore a.fr"]);
    desk.snapshot("afnic");
}

#[test]
fn a_refusal_names_options_in_place_of_the_librarys_helpers() {
    let person = format!("contact create AUTO --name Example --country FR {PLACE}");
    for (registry, line, advice) in [
        ("afnic", &*person, "--first-name or --legal-status"),
        ("afnic", &format!("{person} --first-name A --hide email"), "see --restricted"),
        ("afnic", "contact update AB1 --email a@café.fr", "to A-labels"),
        (
            "afnic",
            "domain transfer request a.fr --keep-ds --admin AB1 --tech AB1",
            "needs the domain's code",
        ),
        ("switch", "domain update a.ch --add-ns ns.a.ch=192.0.2.1", "epp host create"),
        ("niccl", "host info ns.a.cl", "of a domain, not host objects"),
    ] {
        let run = Desk::new().run(&format!("{line} --registry {registry} --dry-run"));
        assert!(run.status == 1 && run.err.contains(advice) && !run.err.contains("::"), "{run:?}");
    }
}

#[test]
fn recover_is_the_same_command_under_both_names() {
    let mut desk = Desk::new();
    desk.write("note.xml", r#"<note xmlns="urn:example">mine</note>"#);
    let line = format!(
        "recover a.fr --code {CODE} --registrant AB1 --admin AB1 --tech AB1 --keep-ds \
         --ext note.xml --registry afnic --dry-run"
    );
    for line in [format!("domain {line}"), line] {
        let run = desk.run(&line);
        assert!(run.out.contains("<frnic:recover") && run.out.contains(">mine<"), "{run:?}");
    }
}

#[test]
fn nask() {
    let (mut desk, sandbox) = Desk::at(Flavour::Nask);
    new_contact(&mut desk, "holder --country PL --individual yes");
    desk.expect(
        0,
        &[
            "contact update holder --individual no",
            "contact info holder",
            &format!("contact info holder --code {CODE} --dry-run"),
            "host create ns1.example.net",
            "domain create żółw.pl --registrant holder --ns ns1.example.net",
            "domain create booked.pl --book",
            "future check żółw.pl absent.pl",
            "future create żółw.pl --registrant holder --period 3y",
            "future renew żółw.pl --period 3y",
            &format!("future update żółw.pl --code {CODE}"),
            "future info żółw.pl",
            "report domains",
            "report domains --state state_reserved --json",
            "report contacts",
            "report hosts",
            "report futures",
            "report payments",
            "report funds",
            "balance",
            &format!("future transfer request żółw.pl --code {CODE} --user ClientY"),
            &format!("future transfer cancel żółw.pl --code {CODE} --user ClientY"),
            "future delete żółw.pl",
            "domain update żółw.pl --add-status clientRenewProhibited",
        ],
    );
    sandbox.advance(Duration::from_secs(385 * 86_400)).unwrap();
    desk.expect(2, &["domain restore żółw.pl"]);
    desk.expect(0, &["domain renew żółw.pl --reactivate"]);
    desk.snapshot("nask");
}

#[test]
fn a_report_goes_past_its_first_page() {
    let (mut desk, sandbox) = Desk::at(Flavour::Nask1_0);
    for number in 0..60 {
        let host = epp_client::host::Create::new(format!("ns{number}.example.net"));
        sandbox.execute("ClientX", host).unwrap();
    }
    assert_eq!(desk.run("report hosts --json").json_lines().len(), 60);
}

#[test]
fn niccl() {
    let (mut desk, _sandbox) = Desk::at(Flavour::NicCl);
    new_contact(&mut desk, "holder --country CL");
    desk.expect(
        0,
        &[
            "domain create a.cl --registrant holder --admin holder --tech holder --billing holder \
         --ns ns.a.cl=192.0.2.1 --ns ns1.example.net",
            "domain info a.cl",
        ],
    );
    desk.snapshot("niccl");
}

#[test]
fn nz_srs_does_not_drain_a_udai_away() {
    let (mut desk, sandbox) = Desk::at(Flavour::NzSrs);
    new_contact(&mut desk, "holder --country NZ --phone +64.41234567");
    desk.expect(0, &["domain create a.nz --registrant holder --period 120m --ns ns1.example.net"]);
    desk.expect(1, &["poll drain"]);
    assert_eq!(count(&sandbox, Verb::Ack), 0);
    let masked = desk.run("poll").out;
    let message = desk.run("poll drain --show-secrets").json_lines().remove(0);
    let udai = message["reply"]["resData"][0]["domain:infData"]["authInfo"]["pw"]["value"]
        .as_str()
        .unwrap();
    assert!(masked.contains("new-transfer-code") && !masked.contains(udai), "{masked}");

    sandbox.advance(Duration::from_secs(6 * 86_400)).unwrap();
    desk.expect(0, &["domain delete a.nz", "domain restore a.nz"]);
    assert!(!desk.run("domain info a.nz").out.contains("pendingDelete"));
    desk.expect(0, &[&format!("domain transfer request a.nz --code {udai} --user ClientY")]);
}

/// The frame of a dry run, without its indentation.
#[track_caller]
fn dry(registry: &str, line: &str) -> String {
    let run = Desk::new().run(&format!("{line} --registry {registry} --dry-run"));
    assert_eq!(run.status, 0, "{run:?}");
    run.out.lines().map(str::trim).collect()
}

#[test]
fn afnic_takes_a_new_contacts_checks_and_an_associations_data() {
    let (mut desk, _sandbox) = Desk::at(Flavour::Afnic);
    let association = "--legal-status association --declared 2020-01-02 --journal-date 2020-02-03 \
                       --journal-page 7 --journal-number 41";
    for (kind, own) in [("--first-name Given", "Given"), (association, "2020-02-03")] {
        let options = format!("AUTO --country FR {kind} --eligible --reachable email");
        let id = new_contact(&mut desk, &options);
        let shown = desk.run(&format!("contact info {id} --json")).out;
        for part in [r#""idStatus":{"value":"ok""#, r#""media":"email""#, own] {
            assert!(shown.contains(part), "{part} in {shown}");
        }
    }
    let create = format!("contact create AUTO --country FR --name Example {PLACE}");
    let xml = dry("afnic", &format!("{create} {association}"));
    assert!(xml.contains(r#"2020-01-02</frnic:decl><frnic:publ announce="41" page="7">"#), "{xml}");
    desk.expect(
        2,
        &[&format!("{create} --eligible"), &format!("{create} {association} --waldec W1")],
    );
}

#[test]
fn switch_shows_another_registrars_contact_for_a_domains_code() {
    let (mut desk, _sandbox) = Desk::at(Flavour::Switch);
    new_contact(&mut desk, "HOLDER --country CH");
    desk.expect(0, &[&format!("domain create a.ch --registrant HOLDER --code {CODE}")]);
    desk.set("EPP_USER", "ClientY");
    let shown = desk.run("domain info a.ch").out;
    let roid = shown.split_whitespace().find(|word| word.ends_with("-SWITCH")).unwrap();
    desk.expect(1, &[&format!("contact info HOLDER --code {CODE}")]);
    desk.expect(2, &[&format!("contact info HOLDER --roid {roid}")]);
    desk.expect(0, &[&format!("contact info HOLDER --code {CODE} --roid {roid}")]);
}

#[test]
fn a_ds_record_goes_with_its_key() {
    // The digest is SHA-256 over a.ch and the key, as openssl reckons it.
    let ds = "'1 13 2 a4914bbd4c617f0f5634ef9d2d1058a894fa5f52272375d994ca2f1a69e46370'";
    let key = "'257 3 13 AQID'";
    for line in [
        format!("domain create a.ch --registrant HOLDER --ds {ds} --dnskey {key}"),
        format!("domain update a.ch --add-ds {ds} --add-dnskey {key}"),
        format!("domain update a.ch --rem-ds {ds} --rem-dnskey {key}"),
    ] {
        assert!(dry("switch", &line).contains("</secDNS:digest><secDNS:keyData>"), "{line}");
    }
    for (keys, status, cause) in [
        (format!("{key} --add-dnskey {key}"), 2, "not 2 for 1"),
        ("'257 3 8 AQID'".into(), 2, "its key 8"),
        ("'257 3 13 AQIE'".into(), 1, "digest"),
    ] {
        let line = format!("domain update a.ch --add-ds {ds} --add-dnskey {keys}");
        let run = Desk::new().run(&format!("{line} --registry switch --dry-run"));
        assert!(run.status == status && run.err.contains(cause), "{run:?}");
    }
}

#[test]
fn nz_sets_privacy_on_the_domain() {
    let (mut desk, _sandbox) = Desk::at(Flavour::Nz);
    new_contact(&mut desk, "holder --country NZ");
    let create =
        "domain create a.nz --registrant holder --admin holder --tech holder --privacy yes";
    for (line, now, not) in
        [(create, "PRIVATE", "PUBLIC"), ("domain update a.nz --privacy no", "PUBLIC", "PRIVATE")]
    {
        desk.expect(0, &[line]);
        let shown = desk.run("domain info a.nz").out;
        assert!(shown.contains(now) && !shown.contains(not), "{shown}");
    }
}

#[test]
fn the_sandbox_speaks_frnic_2_0_on_request() {
    use std::io::{BufRead, BufReader};

    let mut desk = Desk::new();
    let serve = "sandbox --listen 127.0.0.1:0 --certs certs --registry afnic --variant";
    desk.expect(2, &[&format!("{serve} frnic-9"), &format!("{serve} nask-2.0")]);
    let mut server = desk.command(&format!("{serve} frnic-2.0")).spawn().unwrap();
    let line = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let port = line.strip_prefix("listening on 127.0.0.1:").unwrap();
    let hello = desk.run(&format!(
        "hello --host 127.0.0.1 --port {port} --ca certs/ca.pem --cert certs/client.pem"
    ));
    server.kill().and_then(|()| server.wait()).unwrap();
    assert!(hello.out.contains("frnic-2.0") && !hello.out.contains("frnic-1.4"), "{hello:?}");
}

#[test]
fn an_asynchronous_report_is_named_awaited_fetched_and_cancelled() {
    let (mut desk, _) = Desk::at(Flavour::Nask);
    let builder = Sandbox::builder().flavour(Flavour::Nask).variant(Variant::AsyncReports);
    let sandbox = builder.start_blocking().unwrap();
    desk.write("ca.pem", sandbox.ca_pem());
    desk.write("client.pem", sandbox.client_pem());
    desk.options = format!("--host 127.0.0.1 --port {} --registry nask", sandbox.address().port());
    // More than a page.
    for number in 0..60 {
        let host = epp_client::host::Create::new(format!("ns{number}.example.net"));
        sandbox.execute("ClientX", host).unwrap();
    }
    let asked = desk.run("report hosts");
    let id = asked.err.split_whitespace().find(|word| word.len() == 36).unwrap();
    assert_eq!((asked.status, &*asked.out), (3, ""));

    let waiting = desk.command("report hosts --wait --json").spawn().unwrap();
    while count(&sandbox, Verb::Extension) < 3 {
        std::thread::sleep(Duration::from_millis(20));
    }
    sandbox.advance(Duration::from_secs(60)).unwrap();
    let waited = Run::from(waiting.wait_with_output().unwrap());
    assert!(waited.json_lines().len() == 60 && waited.err.contains("waiting for"), "{waited:?}");

    assert_eq!(desk.run(&format!("report hosts --id {id} --json")).json_lines().len(), 60);
    assert!(desk.run("poll --json").out.contains(&format!(r#""object":"{id}""#)));
    desk.expect(2, &[&format!("report domains --id {id} --state STATE_BLOCKED")]);
    desk.expect(0, &[&format!("report cancel {id}")]);
    desk.expect(1, &[&format!("report hosts --id {id} --wait")]);
}
