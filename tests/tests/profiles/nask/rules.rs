//! A passing and a refused case for each of NASK's rules.

use epp_client::epp::TransferOp;
use epp_client::registry::{self, nask};
use epp_client::{contact, domain, future};
use epp_tests::Example;

use crate::cases::{Cases, send_dry};
use crate::commands::{host_attributes, host_objects, years};
use crate::examples::{manual_commands, parse};

#[test]
fn the_manuals_commands_pass() {
    for profile in [registry::nask(), registry::nask_1_0()] {
        assert_eq!(manual_commands("nask", profile), (19, vec![]));
    }
}

pub(crate) fn all(cases: &mut Cases) {
    let plain = future::Transfer::new("example.pl", future::AuthInfo::new("code"));
    let with_period = plain.clone().with_period(years(1));
    let [plain, with_period] = [plain, with_period].map(|it| it.op(TransferOp::Request));
    cases.rule("future-transfer-period", "period", plain, with_period);

    let empty = domain::Update::new("example.pl");
    let change = empty.clone().with_chg(domain::Chg::new().with_registrant("k13"));
    cases.rule("empty-update", "must change", change, empty);
    cases.rule(
        "empty-update",
        "must change",
        nask::consent("k13", true),
        contact::Update::new("k13"),
    );

    let with = |ns| domain::Create::new("example.pl", "code").with_ns(ns);
    cases.rule("host-objects", "attributes", with(host_objects(1)), with(host_attributes(1)));
    let written = send_dry(&cases.profile, with(domain::Ns::host_obj(["NS1.example.pl"])));
    assert!(written.unwrap().contains("<domain:ns>ns1.example.pl</domain:ns>"));

    let cancel = nask::cancel_report("id-1");
    if cases.profile.name == "nask-1.0" {
        let funds = parse(&Example::find("nask/029").xml());
        cases.rule("report-kinds", "report", funds, cancel);
    } else {
        assert!(send_dry(&cases.profile, cancel).unwrap().contains("<extreport:cancel>"));
    }
}
