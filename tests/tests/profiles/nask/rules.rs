use epp_client::{
    Command, Profile, contact, domain, epp::TransferOp, future, registry, registry::nask,
};

use crate::stage::{is_rule, refused_examples, send_dry};

fn profiles() -> [Profile; 2] {
    ["nask", "nask-1.0"].map(|name| registry::by_name(name).unwrap())
}

#[test]
fn the_manuals_commands_pass() {
    for profile in profiles() {
        assert_eq!(refused_examples(&profile, "nask/"), (vec![], 19));
    }
}

#[test]
fn the_transfer_of_a_future_takes_no_period() {
    let plain = future::Transfer::new("example.pl", future::AuthInfo::new("code"));
    let with_period = plain.clone().with_period(domain::Period::new(1, domain::PeriodUnit::Years));
    let [plain, with_period] =
        [plain, with_period].map(|it| it.op(TransferOp::Request).expecting());
    for profile in profiles() {
        let rule = "future-transfer-period";
        send_dry(&profile, plain.clone()).unwrap();
        assert!(is_rule(&send_dry(&profile, with_period.clone()), rule));
        send_dry(&profile.without_rule(rule).unwrap(), with_period.clone()).unwrap();
    }
}

#[test]
fn an_update_must_change_something() {
    for profile in profiles() {
        let without = profile.clone().without_rule("empty-update").unwrap();
        let domain = domain::Update::new("example.pl");
        for empty in [domain.clone().into_request(), contact::Update::new("k13").into_request()] {
            assert!(is_rule(&send_dry(&profile, empty.clone()), "empty-update"));
            send_dry(&without, empty).unwrap();
        }
        let change = domain.with_chg(domain::Chg::new().with_registrant("k13"));
        send_dry(&profile, change.into_request()).unwrap();
        send_dry(&profile, nask::consent("k13", true)).unwrap();
    }
}

#[test]
fn name_servers_are_host_objects_written_as_text() {
    let create =
        |ns| domain::Create::new("example.pl", "code").with_ns(ns).into_request().expecting();
    for profile in profiles() {
        let objects = send_dry(&profile, create(domain::Ns::host_obj(["NS1.example.pl"])));
        assert!(objects.unwrap().contains("<domain:ns>ns1.example.pl</domain:ns>"));
        let attributes = create(domain::HostAttr::new("ns1.example.pl").into());
        assert!(is_rule(&send_dry(&profile, attributes.clone()), "host-objects"));
        let without = profile.without_rule("host-objects").unwrap();
        assert!(send_dry(&without, attributes).unwrap().contains("hostAttr"));
    }
}

#[test]
fn version_1_0_has_no_asynchronous_reports() {
    let [new, old] = profiles();
    let cancel = || nask::cancel_report("id-1");
    assert!(is_rule(&send_dry(&old, cancel()), "report-kinds"));
    for profile in [new, old.without_rule("report-kinds").unwrap()] {
        assert!(send_dry(&profile, cancel()).unwrap().contains("<extreport:cancel>"));
    }
}
