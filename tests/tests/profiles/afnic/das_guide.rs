//! The DAS examples of AFNIC's guide give the results that it prints.

use epp_client::das::{Answer, Das};
use epp_tests::{assert_same, files_under, workspace_root};
use tokio::net::UdpSocket;

const ACE: &str = "xn--ceci-est-un-domaine-avec-un-accent--9dd.fr";
const IDN: &str = "ceci-est-un-domaine-avec-un-accent-é.fr";

fn example(name: &str) -> String {
    let files = files_under(&workspace_root().join("tests/manuals/afnic"), "xml");
    let ending = format!("-dchk-{name}.xml");
    let file = files.iter().find(|file| file.to_string_lossy().ends_with(&ending));
    std::fs::read_to_string(file.unwrap_or_else(|| panic!("no example ends in {ending}"))).unwrap()
}

/// The request's XML, and what the client makes of the example's response.
async fn replay(name: &str, domains: &[&str]) -> (String, Vec<Answer>) {
    let response = example(&format!("{name}-response"));
    let socket = UdpSocket::bind("127.0.0.1:0").await.unwrap();
    let das = Das::at("127.0.0.1", socket.local_addr().unwrap().port());
    let server = tokio::spawn(async move {
        let mut packet = [0; 4000];
        let (length, client) = socket.recv_from(&mut packet).await.unwrap();
        let reply = [&[0x20], &packet[1..3], response.as_bytes()].concat();
        socket.send_to(&reply, client).await.unwrap();
        (String::from_utf8(packet[8..length].to_vec()).unwrap(), socket)
    });
    let answers = das.check_all(domains).await.into_iter().map(Result::unwrap).collect();
    (server.await.unwrap().0, answers)
}

/// The guide adds the date of the last change, where there is one.
fn printed(answer: &Answer) -> String {
    let date = answer.updated.map(|date| date.strftime(" [%Y-%m-%dT%H:%M:%S]").to_string());
    format!("{}: {}{}", answer.name, answer.status, date.unwrap_or_default())
}

#[tokio::test]
async fn each_request_and_result_is_the_guides() {
    for (name, domain, result) in [
        ("free", "nom-de-domaine-qui-n-existe-pas.fr", "free"),
        ("reserved", "mairie-xxxxxxxx.fr", "reserved"),
        ("invalid-name", "domaine@incorrect.fr", "invalid"),
        ("active", "test.fr", "active [2017-06-28T14:29:34]"),
        ("inactive", "test-zzzzz.fr", "inactive [2019-03-07T15:07:43]"),
        ("redemption", "test-zzzzz.fr", "redemptionPeriod [2019-09-24T14:13:21]"),
        ("idn-ace", ACE, "inactive [2019-09-24T14:32:03]"),
        ("idn-unicode", IDN, "inactive [2019-09-24T14:32:03]"),
    ] {
        let (request, answers) = replay(name, &[domain]).await;
        assert_same(&request, &example(&format!("{name}-request")));
        assert_eq!(printed(&answers[0]), format!("{domain}: {result}"));
    }
}

#[tokio::test]
async fn several_names_are_answered_in_order() {
    let expected = [
        "test-zzzzz.fr: redemptionPeriod [2019-09-24T14:13:21]",
        "afnic.fr: active [2018-08-02T21:54:41]",
        "nazi.fr: policyNoncompliant",
        "non-ouvert.asso.fr: policyNoncompliant",
        "test-domaine-libre.re: free",
    ];
    let domains = expected.map(|line| line.split_once(':').unwrap().0);
    let (_, answers) = replay("several-names", &domains).await;
    assert_eq!(answers.iter().map(printed).collect::<Vec<_>>(), expected);
    assert_eq!(answers[3].sub_status.as_deref(), Some("zoneNotOpen"));
    assert_eq!(answers[3].description.as_deref(), Some("Zone Not Open"));
}
