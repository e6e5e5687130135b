//! A passing and a refused case for each of NASK's rules.

use epp_client::epp::TransferOp;
use epp_client::registry::{self, nask};
use epp_client::{contact, domain, extcon, future};
use epp_tests::Example;

use crate::cases::{Cases, send_dry};
use crate::commands::{host_attributes, host_objects, years};
use crate::examples::{manual_commands, parse};

#[test]
fn the_manuals_commands_pass() {
    assert_eq!(manual_commands("nask", registry::nask_1_0()), (19, vec![]));
}

pub(crate) fn all(cases: &mut Cases) {
    let plain = future::Transfer::new("example.pl", future::AuthInfo::new("code"));
    let with_period = plain.clone().with_period(years(1));
    let [plain, with_period] = [plain, with_period].map(|it| it.op(TransferOp::Request));
    if cases.profile.name == "nask" {
        cases.passes(with_period.clone());
    }
    // Without the aliases, version 1.0 is spoken.
    let own = std::mem::take(&mut cases.profile.dialect);
    cases.rule("future-transfer-period", "period", plain, with_period);
    cases.profile.dialect = own;
    super::version_2_1::rules(cases);

    let empty = domain::Update::new("example.pl");
    let change = empty.clone().with_chg(domain::Chg::new().with_registrant("k13"));
    cases.rule("empty-update", "must change", change, empty);
    cases.rule(
        "empty-update",
        "must change",
        contact::Update::new("k13").with_extension(extcon::Update::new().with_individual(true)),
        contact::Update::new("k13"),
    );

    let with = |ns| domain::Create::new("example.pl", "code").with_ns(ns);
    cases.rule("host-objects", "attributes", with(host_objects(1)), with(host_attributes(1)));
    let written = send_dry(&cases.profile, with(domain::Ns::host_obj(["NS1.example.pl"])));
    assert!(written.unwrap().contains("<domain:ns>ns1.example.pl</domain:ns>"));

    let cancel = nask::cancel_report("58ab3bd1-fcce-4c03-b159-8af5f1adb447");
    if cases.profile.name == "nask-1.0" {
        let funds = parse(&Example::find("nask/029").xml());
        cases.rule("report-kinds", "report", funds, cancel);
    } else {
        assert!(send_dry(&cases.profile, cancel).unwrap().contains("<extreport:cancel>"));
    }
}
