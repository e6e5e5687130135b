//! The proxy against what others wrote: Net::EPP, and the published schemas.

use std::process::Command;

use epp_client::domain;
use epp_sandbox::Verb;
use epp_tests::{Xmllint, assert_valid};

use crate::support::*;

const PERL: &str = r#"
use strict;
use Net::EPP::Simple;
my ($port, $password) = @ARGV;
sub must { $_[0] // die "$Net::EPP::Simple::Code $Net::EPP::Simple::Error\n" }
my $epp = must(scalar Net::EPP::Simple->new(
    host => 'localhost', port => $port, user => 'ClientX', pass => $password, timeout => 60,
    verify => 1, ca_file => 'ca.pem', cert => 'client.pem', key => 'client.pem', load_config => 0,
));
my $address = { street => ['Teststrasse 1'], city => 'Bern', sp => 'BE', pc => '3001', cc => 'CH' };
must(scalar $epp->create_contact({
    id => 'owner', authInfo => 'owner-code', email => 'owner@example.org', voice => '+41.335555555',
    fax => '', postalInfo => { int => { name => 'Test Owner', org => 'Example', addr => $address } },
}));
my %domain = (name => 'perl.example', period => 1, registrant => 'owner', authInfo => 'domain-code');
my $before = $epp->check_domain($domain{name});
must(scalar $epp->create_domain({ %domain, contacts => { tech => 'owner' } }));
print join ' ', $before, $epp->check_domain($domain{name}), must(scalar $epp->domain_info($domain{name}))->{clID};
must(scalar $epp->logout);
"#;

#[test]
#[ignore = "needs perl and Net::EPP::Simple"]
fn net_epp_registers_a_domain_through_it() {
    let proxy = Proxy::with("");
    let mut perl = Command::new("perl");
    perl.args(["-e", PERL, &proxy.port.to_string(), LOCAL_PASSWORD])
        .current_dir(proxy.path("certs"));
    let output = perl.output().expect("perl is missing");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(output.stdout, b"1 0 ClientX");
    let info = proxy.sandbox.execute("ClientX", domain::Info::new("perl.example")).unwrap();
    assert_eq!(info.data().unwrap().registrant.as_deref(), Some("owner"));
    assert_eq!((proxy.count(Verb::Login), proxy.count(Verb::Logout)), (1, 0));
}

#[tokio::test]
#[ignore = "needs EPP_REFERENCE and xmllint"]
async fn the_proxys_own_frames_are_valid() {
    let proxy = Proxy::with("");
    let mut peer = proxy.connect().await;
    let mut frames = vec![peer.0.greeting.clone()];
    let (good, logout) = (login("ClientX", LOCAL_PASSWORD), command("<logout/>", "OUT-1"));
    for xml in [&logout, "<epp>\u{1}&", &login("ClientX", "Wrong-pw1"), &good, &good, &logout] {
        frames.push(peer.ask(xml).await.frame().to_vec());
    }
    let frames: Vec<_> = frames.into_iter().map(|xml| String::from_utf8(xml).unwrap()).collect();
    assert_valid(&Xmllint::published(), &frames);
}
