//! `--csv`.

use epp_client::{domain, sec_dns};
use epp_sandbox::Flavour;

use super::{info, portfolio};
use crate::support::{CODE, DIGEST, Desk};

#[test]
fn each_table_has_its_columns() {
    let (mut desk, sandbox, _) = portfolio(1);
    desk.expect(0, &[
        "contact create C-1 --name '=HYPERLINK(\"x\")' --org 'Müller, Söhne;@SUM(1)' --street A --street B \
         --city Bern --country CH --phone +41.441234567x12 --email a@example.net --csv",
        "host create ns1.d0.example --addr 192.0.2.1,2001:db8::1",
    ]);
    let create = domain::Create::new("full.example", CODE)
        .with_registrant("C-1")
        .with_contact(domain::Contact::new("C-1").with_type(domain::ContactRole::Tech))
        .with_ns(domain::Ns::host_obj(["ns1.d0.example"]))
        .with_extension(sec_dns::Create::new(sec_dns::DsData::new(1, 13, 2, DIGEST)));
    sandbox.execute("ClientX", create).unwrap();
    desk.write("names.txt", "full.example\nfree.example\n=1+1");
    desk.expect(1, &["domain check --from names.txt --csv", "domain info --from names.txt --csv"]);
    desk.expect(
        0,
        &[
            "contact info C-1 --csv",
            "host info ns1.d0.example --csv",
            "domain renew d0.example --csv",
        ],
    );
    desk.write("names.txt", "full.example\nfree.example");
    desk.expect(1, &["domain renew --from names.txt --journal journal --csv"; 2]);
    desk.expect(2, &["poll --csv", "decode --csv", "--json domain info d0.example --csv"]);
    desk.snapshot("csv");
}

#[test]
fn what_is_printed_is_read_back_as_it_was() {
    let (mut desk, sandbox, _) = portfolio(0);
    let codes = ["=Secret-1;+2", "'-Secret,\"2\"", "'Secret-3"];
    for (number, code) in codes.iter().enumerate() {
        sandbox
            .execute("ClientX", domain::Create::new(format!("d{number}.example"), *code))
            .unwrap();
    }
    desk.write("names.txt", "d0.example\nd1.example\nd2.example");
    let export = desk.run("domain info --from names.txt --csv --show-secrets").out;
    assert!(
        export.starts_with("\u{FEFF}name,") && export.contains(",'=Secret-1;'+2,\r\n"),
        "{export}"
    );
    desk.write("export.csv", export);
    desk.expect(0, &[&format!("domain update --from names.txt --code {CODE} --journal one")]);
    let results = desk.run("domain update --from export.csv --journal two --csv").out;
    for (number, code) in codes.iter().enumerate() {
        let now = info(&sandbox, &format!("d{number}.example")).auth_info;
        assert_eq!(now, Some(epp_client::Secret::from(*code).into()));
    }
    let checked = desk.run("domain check --from names.txt --csv").out;
    for table in [results, checked] {
        assert_eq!(desk.feed("domain info --from -", table).err, "3 answered\n");
    }
}

#[test]
fn a_report_is_a_list_for_the_next_command() {
    let (mut desk, sandbox) = Desk::at(Flavour::Nask);
    desk.expect(0, &[
        "contact create holder1 --name Ann --street Piotrkowska --postcode 90-001 --city Łódź --country PL --email a@example.pl --individual no",
        "domain create a.pl --registrant holder1",
    ]);
    let data = info(&sandbox, "a.pl");
    let report = desk.run("report domains --csv").out;
    let row = format!(
        "\u{FEFF}name,expires,status,registry-id\r\na.pl,{},",
        data.ex_date.unwrap().date()
    );
    assert!(
        report.starts_with(&row) && report.ends_with(&format!(",{}\r\n", data.roid.unwrap())),
        "{report}"
    );
    assert_eq!(desk.feed("domain renew --from - --journal journal", report).status, 0);
    let contacts = desk.run("report contacts --csv").out;
    assert!(
        desk.feed("contact info --from - --csv", contacts)
            .out
            .contains("holder1,Ann,,Piotrkowska,90-001,Łódź")
    );
}
