use epp_client::epp::ResultCode;
use epp_client::{Command, domain, host, punktum_dkhm, registry};

use super::{DOMAIN, connect, greeting, sent};
use crate::scripted::response;

fn dkhm(version: &str) -> String {
    format!("urn:dkhm:params:xml:ns:dkhm-{version}")
}

#[tokio::test]
async fn it_speaks_the_newest_dkhm_on_offer() {
    for (older, newer) in [("4.4", "4.5"), ("4.0", "4.3")] {
        let (older, newer) = (dkhm(older), dkhm(newer));
        let offer = greeting(&[DOMAIN], &[&older, &newer]);
        let (script, client) = connect(registry::punktum(), offer).await;
        let login = sent(&script, "<login>");
        assert!(login.contains(&newer) && !login.contains(&older), "{login}");

        let tracking =
            format!("<extension><trackingNo xmlns='{newer}'>17</trackingNo></extension>");
        script.reply("<create", response(1001, &tracking));
        let accepted = punktum_dkhm::OrderConfirmationToken::new("1778071433");
        let create = domain::Create::new("a.dk", "").with_extension(accepted);
        let reply = client.send(create).await.unwrap();
        assert_eq!(reply.find::<punktum_dkhm::TrackingNo>().unwrap().value, "17");
        assert!(sent(&script, "1778071433").contains(&newer));
    }
}

#[tokio::test]
async fn a_withdrawal_is_a_command_of_its_own() {
    let (script, client) = connect(registry::punktum(), greeting(&[DOMAIN], &[&dkhm("4.5")])).await;
    let domain = punktum_dkhm::DomainWithdraw::new("æble.dk");
    client.send(punktum_dkhm::Command::new(punktum_dkhm::Withdraw::domain(domain))).await.unwrap();
    let frame = sent(&script, "<dkhm:withdraw><dkhm:withdraw>");
    assert!(frame.contains(">xn--ble-xla.dk<") && frame.contains("<dkhm:clTRID>"), "{frame}");
}

#[tokio::test]
async fn a_parting_code_keeps_its_meaning_and_ends_the_session() {
    for (parting, meant) in [(1500, 1000), (1501, 1001), (2503, 2303)] {
        let (script, client) = connect(registry::punktum(), greeting(&[DOMAIN], &[])).await;
        // The script removes a plain `<clTRID>`, and without one this could be a mere farewell.
        let id = "<trID><clTRID xmlns='urn:ietf:params:xml:ns:epp-1.0'>MINE-1</clTRID>";
        script.reply("<delete", response(parting, "").replace("<trID>", id));
        let delete = host::Delete::new("ns1.a.dk").into_request().with_cl_trid("MINE-1");
        let code = match client.send(delete).await {
            Ok(reply) => Some(reply.code()),
            Err(error) => error.code(),
        };
        assert_eq!(code, Some(ResultCode(meant)));
        client.send(domain::Check::new(["a.dk"])).await.unwrap();
        assert_eq!((script.received("<login>").len(), script.received("<delete").len()), (2, 1));
    }
}
