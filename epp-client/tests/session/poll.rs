//! The message queue.

use std::collections::VecDeque;
use std::sync::Mutex;

use epp_client::poll::{Event, Subject};
use epp_client::{Error, domain, registry};

use crate::support::*;

/// A server with a message for each payload, whose ids are `id 0`, `id 1` and so on.
fn queue(payloads: impl IntoIterator<Item = String>) -> Server {
    let queue = Mutex::new(payloads.into_iter().enumerate().collect::<VecDeque<_>>());
    Server::new(move |seen| {
        let mut queue = queue.lock().unwrap();
        match (seen.verb, queue.front()) {
            ("poll", Some((id, payload))) => {
                let head =
                    format!(r#"<msgQ count="{}" id="id {id}"><msg>News</msg></msgQ>"#, queue.len());
                return Act::Send(seen.reply(1301, &(head + payload)));
            }
            ("ack", Some((id, _))) if seen.xml.contains(&format!(r#"msgID="id {id}""#)) => {
                queue.pop_front();
            }
            _ => {}
        }
        Act::Usual
    })
}

fn data(element: &str, content: &str) -> String {
    format!(r#"<resData><{element} xmlns="{DOMAIN}">{content}</{element}></resData>"#)
}

#[tokio::test(start_paused = true)]
async fn the_stream_gives_each_message_with_its_event() {
    let subject = || Subject::Domain("a.example".into());
    let transfer =
        |status| data("trnData", &format!("<name>a.example</name><trStatus>{status}</trStatus>"));
    let pending = |result| {
        data("panData", &format!(r#"<name paResult="{result}">a.example</name><paTRID/>"#))
    };
    let info = data("infData", "<name>a.example</name>");
    let change = r#"<extension><changeData xmlns="urn:ietf:params:xml:ns:changePoll-1.0">
        <operation>update</operation><svTRID>SV-0</svTRID><who>Staff</who></changeData></extension>"#;
    let cases = [
        (transfer("pending"), Some(Event::TransferRequested(subject()))),
        (transfer("serverApproved"), Some(Event::TransferApproved(subject()))),
        (transfer("clientRejected"), Some(Event::TransferRejected(subject()))),
        (transfer("clientCancelled"), Some(Event::TransferCancelled(subject()))),
        (transfer("novel"), None),
        (pending(1), Some(Event::PendingActionSucceeded(subject()))),
        (pending(0), Some(Event::PendingActionFailed(subject()))),
        (info.clone() + change, Some(Event::ChangedByRegistry(subject()))),
        (info, None),
        (data("renData", "<name>a.example</name>"), Some(Event::Dispute(subject()))),
        ("<resData>not & XML</resData>".to_owned(), None),
        ("<resData>an open <!-- comment</resData>".to_owned(), None),
        ("<resData>a stray <resData></resData>".to_owned(), None),
    ];
    let server = queue(cases.iter().map(|(payload, _)| payload.clone()));
    let profile = registry::rfc().with_events(|reply| {
        Some(Event::Dispute(Subject::Domain(reply.extension::<domain::RenData>()?.name.clone())))
    });
    let client = server.builder_for(profile).connect().await.unwrap();
    let mut messages = client.messages();
    for (acknowledged, (_, event)) in cases.iter().enumerate() {
        let message = messages.next().await.unwrap().unwrap();
        assert_eq!((message.event(), message.text().as_str()), (event.as_ref(), "News"));
        assert_eq!(server.seen("ack").len(), acknowledged);
        client.ack(message.id()).await.unwrap();
    }
    assert!(messages.next().await.is_none());
}

#[tokio::test(start_paused = true)]
async fn a_message_stays_until_it_is_acknowledged() {
    let server = queue([String::new()]);
    let client = server.client().await;
    let mut messages = client.messages();
    assert_eq!(messages.next().await.unwrap().unwrap().count(), Some(1));
    assert_matches!(messages.next().await, Some(Err(Error::Invalid(_))));
    assert!(messages.next().await.is_none());
    assert_eq!(client.poll().await.unwrap().unwrap().id(), "id 0");
    assert_eq!(server.verbs(), "login poll poll poll");
}

#[tokio::test(start_paused = true)]
async fn a_repeated_id_is_a_new_message_only_if_the_queue_has_shrunk() {
    let counts = Mutex::new([3, 2, 4].into_iter());
    let server = Server::new(move |seen| match seen.verb {
        "poll" => {
            let count = counts.lock().unwrap().next().unwrap();
            Act::Send(seen.reply(1301, &format!(r#"<msgQ count="{count}" id="same"/>"#)))
        }
        _ => Act::Usual,
    });
    let mut messages = server.client().await.messages();
    for count in [3, 2] {
        assert_eq!(messages.next().await.unwrap().unwrap().count(), Some(count));
    }
    assert_matches!(messages.next().await, Some(Err(Error::Invalid(_))));
}

#[tokio::test(start_paused = true)]
async fn following_pauses_between_tries_and_ends_with_the_client() {
    let server = queue([String::new()]);
    let client = server.client().await;
    let mut messages = client.messages().follow(secs(60));
    for _ in 0..2 {
        assert_eq!(messages.next().await.unwrap().unwrap().id(), "id 0");
    }
    client.ack("id 0").await.unwrap();
    assert!(tokio::time::timeout(secs(130), messages.next()).await.is_err());
    assert_eq!(server.seconds("poll"), [0, 0, 60, 60, 120, 180]);
    client.shutdown().await;
    assert!(messages.next().await.is_none());
}

#[tokio::test(start_paused = true)]
async fn a_message_without_an_id_is_not_taken_for_an_empty_queue() {
    let server = Server::on("poll", |seen| seen.answer(1301));
    assert_matches!(server.client().await.poll().await, Err(Error::NoAnswer(_)));
}
