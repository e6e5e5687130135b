//! The sandbox against what others wrote: the published schemas, and Net::EPP.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use epp_sandbox::{Direction, Flavour, Sandbox};
use epp_types::domain;

use crate::objects;
use crate::support::*;

fn run(command: &mut Command) -> String {
    let output = command.output().expect("the tool is missing");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr).replace(" validates\n", "")
    );
    String::from_utf8(output.stdout).unwrap()
}

#[tokio::test]
#[ignore = "needs EPP_REFERENCE and xmllint"]
async fn every_frame_sent_in_plain_mode_is_valid() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let published =
        root.join(env::var_os("EPP_REFERENCE").expect("set EPP_REFERENCE")).join("xsd/ietf");
    let schemas = [
        "eppcom-1.0",
        "epp-1.0",
        "host-1.0",
        "domain-1.0",
        "contact-1.0",
        "secDNS-1.1",
        "rgp-1.0",
        "changePoll-1.0",
    ];
    let schemas = schemas.map(|name| {
        (format!("urn:ietf:params:xml:ns:{name}"), published.join(format!("{name}.xsd")))
    });
    // The balance has no published schema.
    let balance =
        (epp_types::balance::NAMESPACE.uri().to_owned(), root.join("xsd/switch/balance-1.0.xsd"));
    let fee = (epp_types::fee::NAMESPACE.uri().to_owned(), published.join("fee-1.0.xsd"));
    let imports = schemas.into_iter().chain([balance, fee]).map(|(uri, path)| {
        format!(
            r#"<import namespace="{uri}" schemaLocation="{}"/>"#,
            path.canonicalize().unwrap().display()
        )
    });
    let folder = tempfile::tempdir().unwrap();
    let all = format!(
        r#"<schema xmlns="http://www.w3.org/2001/XMLSchema">{}</schema>"#,
        imports.collect::<String>()
    );
    fs::write(folder.path().join("all.xsd"), all).unwrap();

    let mut files = Vec::new();
    for scenario in 0..3 {
        let (sandbox, mut x, mut y) = start(playing(Flavour::Rfc).keep_frames(true)).await;
        match scenario {
            0 => objects::links(&sandbox, &mut x, &mut y).await,
            1 => objects::transfers(&sandbox, &mut x, &mut y).await,
            _ => objects::life(&sandbox, &mut x, &mut y).await,
        }
        assert_eq!(x.send_raw("<epp><clTRID>x</clTRID>").await.code(), 2001);
        for frame in
            sandbox.record().frames.into_iter().filter(|it| it.direction == Direction::ToClient)
        {
            let name = format!("{}.xml", files.len());
            fs::write(folder.path().join(&name), frame.xml).unwrap();
            files.push(name);
        }
    }
    assert!(files.len() > 100);
    run(Command::new("xmllint")
        .args(["--nonet", "--noout", "--schema", "all.xsd"])
        .args(files)
        .current_dir(&folder));
}

const PERL: &str = r#"
use strict;
use Net::EPP::Simple;
sub fail { die "$_[0]: $Net::EPP::Simple::Code $Net::EPP::Simple::Error\n" }
my $epp = Net::EPP::Simple->new(
    host => '127.0.0.1', port => $ARGV[0], user => 'ClientX', pass => 'Sandbox-pw1', load_config => 0,
    verify => 1, ca_file => 'ca.pem', cert => 'client.pem', key => 'client.pem', timeout => 60,
) or fail('login');
$epp->create_contact({
    id => 'holder', email => 'holder@example.org', voice => '+41.335555555', fax => '', authInfo => 'contact-code',
    postalInfo => { int => { name => 'Test Holder', org => 'Example',
        addr => { street => ['Teststrasse 1'], city => 'Bern', sp => 'BE', pc => '3001', cc => 'CH' } } },
}) or fail('contact');
$epp->create_host({ name => 'ns.example.net', addrs => [] }) or fail('host');
$epp->create_domain({
    name => 'perl.example', period => 2, registrant => 'holder', contacts => { tech => 'holder' },
    ns => ['ns.example.net'], authInfo => 'domain-code',
}) or fail('create');
my $info = $epp->domain_info('perl.example') or fail('info');
print join ' ', @$info{qw(name clID registrant authInfo)}, @{$info->{ns}}, $epp->check_domain('perl.example');
$epp->logout or fail('logout');
"#;

#[tokio::test]
#[ignore = "needs perl and Net::EPP::Simple"]
async fn net_epp_creates_a_domain_and_reads_it_back() {
    let (sandbox, folder) = (Sandbox::start().await.unwrap(), tempfile::tempdir().unwrap());
    fs::write(folder.path().join("ca.pem"), sandbox.ca_pem()).unwrap();
    fs::write(folder.path().join("client.pem"), sandbox.client_pem()).unwrap();
    let port = sandbox.address().port().to_string();
    let printed = run(Command::new("perl").args(["-e", PERL, &port]).current_dir(&folder));
    assert_eq!(printed, "perl.example ClientX holder domain-code ns.example.net 0");
    assert!(sandbox.execute("ClientX", domain::Info::new("perl.example")).is_ok());
}
