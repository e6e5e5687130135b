//! Many names in one call.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Duration;

use crate::server::*;

#[tokio::test]
async fn requests_are_deflated_only_when_they_must_be() {
    let server = Server::truthful().await;
    assert_truth(&server.client(), &names(35)).await;
    assert_eq!(server.name_counts(), [16, 16, 3]);
    let headers: Vec<_> = server.log().iter().map(|asked| asked.bytes[0]).collect();
    assert_eq!(headers, [0x18, 0x18, 0x08]);
}

#[tokio::test]
async fn names_that_compress_badly_still_fit() {
    let noise = |seed: (u8, u8)| {
        let mut hasher = DefaultHasher::new();
        seed.hash(&mut hasher);
        hasher.finish()
    };
    let name = |n| format!("{:x}{:x}{:x}.fr", noise((n, 0)), noise((n, 1)), noise((n, 2)));
    let server = Server::truthful().await;
    assert_truth(&server.client().max_packet(512), &Vec::from_iter((0..32).map(name))).await;
    assert!(server.log().iter().all(|asked| asked.bytes.len() + 8 <= 512));
    assert!((2..16).contains(&server.name_counts()[0]), "{:?}", server.name_counts());
}

#[tokio::test]
async fn a_server_that_cannot_inflate_is_asked_in_plain() {
    let server = Server::start(|asked| match asked.is_deflated() {
        true => vec![asked.other("no-inflation-support-error")],
        false => vec![asked.truth()],
    })
    .await;
    assert_truth(&server.client(), &names(48)).await;
    assert_eq!(server.log().iter().filter(|asked| asked.is_deflated()).count(), 1);
    assert!(server.log().iter().all(|asked| asked.bytes.len() + 8 <= 1460));
}

/// With the root that RFC 4993's example has, and not its schema's.
fn too_large(asked: &Asked) -> Vec<u8> {
    asked.packet(0x22, format!("<responseSize {TRANSPORT}><octets>2000</octets></responseSize>"))
}

#[tokio::test]
async fn a_size_error_halves_this_request_and_the_later_ones() {
    let server = Server::start(|asked| {
        vec![if asked.names().len() > 4 { too_large(asked) } else { asked.truth() }]
    })
    .await;
    assert_truth(&server.client(), &names(24)).await;
    assert_eq!(server.name_counts(), [16, 8, 4, 4, 4, 4, 4, 4]);
}

#[tokio::test]
async fn one_large_answer_is_given_the_largest_packet() {
    let server = Server::start(|asked| {
        vec![if asked.bytes[3..5] == [0x0F, 0xA0] { asked.truth() } else { too_large(asked) }]
    })
    .await;
    assert_truth(&server.client(), &names(1)).await;
    assert_eq!(server.log().len(), 2);
}

#[tokio::test]
async fn replies_that_are_always_cut_short_are_split() {
    let server = Server::start(|asked| vec![asked.truth().into_iter().take(900).collect()]).await;
    assert_truth(&server.hasty_client(), &names(8)).await;
}

#[tokio::test]
async fn concurrency_is_bounded_and_order_is_kept() {
    for (setting, bound) in [(None, 1), (Some(3), 3)] {
        let server = Server::silent().await;
        let das = server.client().names_per_packet(2);
        let das = setting.into_iter().fold(das, |das, count| das.concurrency(count));
        let call = tokio::spawn(async move { assert_truth(&das, &names(4 * bound)).await });
        for round in 1..=2 {
            server.received(round * bound).await;
            tokio::time::sleep(Duration::from_millis(50)).await;
            assert_eq!(server.log().len(), round * bound);
            for asked in server.log().iter().rev().take(bound) {
                server.socket.send_to(&asked.truth(), asked.from).await.unwrap();
            }
        }
        call.await.unwrap();
    }
}

#[tokio::test]
async fn a_bad_name_fails_alone() {
    let server = Server::start(|asked| match asked.xml().contains("poison") {
        true => vec![asked.other("payload-error")],
        false => vec![asked.truth()],
    })
    .await;
    let long = "a".repeat(254);
    let given = ["free.fr", "", "a b.fr", "\0.fr", &long, "\u{301}a.fr", "poison.fr", "taken.fr"];
    let results = server.client().check_all(given).await;
    assert_eq!([shown(&results[0]), shown(&results[7])], ["free", "active"]);
    let causes = ["has 0", "' '", r"'\0'", "has 254", "internationalised", "payload-error"];
    for (result, words) in results[1..].iter().zip(causes) {
        assert_fails(result, false, words);
    }
}
