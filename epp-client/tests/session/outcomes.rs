//! What a caller is told when something goes wrong, and what is written again.

use epp_client::xml::RawXml;
use epp_client::{Cause, Command, Error, Request, domain};
use tokio::time::{sleep, timeout};

use crate::support::*;

type Script = fn(&Seen) -> Act;

/// Each way of not answering, with words from the error that it should give.
const NON_ANSWERS: [(Script, &str); 9] = [
    (|_| Act::Close, "closed the connection"),
    (|_| Act::Silence, "no reply came within 30s"),
    (|_| Act::Send("Bad gateway".into()), "can't be read"),
    (|_| Act::Send(greeting(&[DOMAIN], &[])), "not a response"),
    (|_| Act::Send(reply(1000, Some("OTHER-1"), "Done", "")), "another command"),
    (|_| Act::Send(reply(2302, Some("OTHER-1"), "Exists", "")), "another command"),
    (|_| Act::SendAndClose(reply(2500, None, "Going down", "")), "2500 Going down"),
    (|_| Act::SendAndClose(reply(1500, None, "Bye", "")), "1500 Bye"),
    (|_| Act::Send(reply(1301, None, "News", "")), "a poll that nothing asked for"),
];

#[tokio::test(start_paused = true)]
async fn an_unanswered_change_is_written_once_and_its_outcome_is_unknown() {
    for (act, words) in NON_ANSWERS {
        let server = Server::on("create", act);
        let client = server.client().await;
        let error = client.send(create("a.example")).await.unwrap_err();
        let id = server.sent("create", "clTRID").remove(0);
        assert_matches!(&error, Error::OutcomeUnknown { cl_trid: Some(own), .. } if *own == id);
        assert!(error.to_string().contains(words) && error.to_string().contains(&id), "{error}");

        assert_eq!(client.send(info("b.example")).await.unwrap().message(), "b.example");
        assert_eq!(server.verbs(), "login create login info", "{words}");
    }
}

#[tokio::test(start_paused = true)]
async fn an_unanswered_query_is_asked_on_new_connections_a_bounded_number_of_times() {
    for (act, words) in NON_ANSWERS {
        let server =
            Server::on("info", move |seen| if seen.nth < 4 { act(seen) } else { Act::Usual });
        let client = server.client().await;
        let error = client.send(info("a.example")).await.unwrap_err();
        assert_matches!(&error, Error::NoAnswer(cause) if cause.to_string().contains(words));
        assert_eq!(server.seen("info").len(), 3);

        assert_eq!(client.send(info("b.example")).await.unwrap().message(), "b.example");
        let connections: Vec<_> = server.seen("info").iter().map(|seen| seen.connection).collect();
        assert_eq!(connections, [1, 2, 3, 4, 5]);
    }
}

#[tokio::test(start_paused = true)]
async fn a_closing_code_with_our_id_refuses_a_change_and_repeats_a_query() {
    for code in [2500, 2501, 2502] {
        let server = Server::new(move |seen| match (seen.verb, seen.nth) {
            ("create" | "info", 0) => Act::SendAndClose(seen.reply(code, "")),
            _ => Act::Usual,
        });
        let client = server.client().await;
        let refusal = client.send(create("a.example")).await.unwrap_err();
        assert_eq!(refusal.code().map(|code| code.0), Some(code));
        client.send(info("a.example")).await.unwrap();
        assert_eq!(server.verbs(), "login create login info login info");
    }
}

#[tokio::test(start_paused = true)]
async fn a_result_that_is_neither_success_nor_failure_is_no_refusal_of_a_change() {
    let failure = r#"<result code="2400"><msg>Failed</msg></result>"#;
    for (code, rest) in [(0, ""), (200, ""), (3000, ""), (1000, failure)] {
        let server = Server::on("create", move |seen| Act::Send(seen.reply(code, rest)));
        assert_matches!(
            server.client().await.send(create("a.example")).await,
            Err(Error::OutcomeUnknown { cause: Cause::UnclearResult(_), .. })
        );
    }
}

#[tokio::test(start_paused = true)]
async fn sessions_that_end_with_their_login_fail_a_command_before_its_queue_timeout() {
    let server = Server::on("login", |seen| Act::SendAndClose(seen.reply(1000, "")));
    let client = server.builder().backoff(secs(1), secs(4)).connect().await.unwrap();
    let sent = timeout(secs(60), client.send(create("a.example"))).await;
    assert_matches!(sent, Ok(Err(Error::NotSent(Cause::Closed))));
    assert!(server.seen("create").is_empty());
}

#[tokio::test(start_paused = true)]
async fn a_protocol_extension_is_a_change_unless_declared_a_query() {
    let server = Server::on("other", |seen| if seen.nth < 2 { Act::Close } else { Act::Usual });
    let client = server.client().await;
    let report: RawXml = r#"<report xmlns="urn:example:report"/>"#.parse().unwrap();
    let request = Request::<()>::protocol_extension(report);
    assert_matches!(
        client.send(request.clone()).await,
        Err(Error::OutcomeUnknown { cl_trid: None, .. })
    );
    client.send(request.declared_query()).await.unwrap();
    assert_eq!(server.verbs(), "login other login other login other");
}

#[tokio::test(start_paused = true)]
async fn a_frame_that_came_before_a_change_was_written_is_not_its_reply() {
    for stray in [reply(1000, None, "stray", ""), reply(2500, None, "Idle", "")] {
        let server = Server::on("create", move |seen| match seen.nth {
            0 => Act::SendTwo(seen.reply(1000, ""), stray.clone()),
            _ => Act::Usual,
        });
        let client = server.client().await;
        let replies = all_at_once(&client, ["a.example", "b.example"].map(create)).await;
        assert_eq!(replies[1].as_ref().unwrap().message(), "b.example");
        assert_eq!(server.verbs(), "login create login create");
    }
}

#[tokio::test(start_paused = true)]
async fn a_refusal_carries_the_whole_reply() {
    let details = r#"</msg><extValue><value><name xmlns="urn:ietf:params:xml:ns:domain-1.0">a.example</name></value>
        <reason>Reserved</reason></extValue></result><result code="2104"><msg>No funds"#;
    let server = Server::on("create", move |seen| {
        Act::Send(reply(2306, seen.text("clTRID"), &format!("Policy{details}"), ""))
    });
    let error = server.client().await.send(create("a.example")).await.unwrap_err();
    let words = "refused by the registry: 2306 Policy (a.example: Reserved); 2104 No funds";
    assert_eq!(error.to_string(), words);
    assert_eq!(error.reply().unwrap().sv_trid(), Some("SV-1"));
}

#[tokio::test(start_paused = true)]
async fn a_broken_payload_does_not_make_a_create_look_failed() {
    let server =
        Server::on("create", |seen| Act::Send(seen.reply(1000, "<resData>a & b</resData>")));
    let reply = server.client().await.send(create("a.example")).await.unwrap();
    assert!(reply.code().is_success() && reply.data().is_err());
}

#[tokio::test(start_paused = true)]
async fn a_2002_on_a_live_session_is_just_the_answer() {
    let server = Server::new(|seen| match seen.verb {
        "create" | "info" => seen.answer(2002),
        _ => Act::Usual,
    });
    let client = server.client().await;
    assert_eq!(client.send(create("a.example")).await.unwrap_err().code().unwrap().0, 2002);
    assert_eq!(client.send(info("a.example")).await.unwrap_err().code().unwrap().0, 2002);
    assert_eq!(server.verbs(), "login create poll info poll");
}

#[tokio::test(start_paused = true)]
async fn a_forgotten_login_is_renewed_and_only_a_query_is_repeated() {
    let server = Server::new(|seen| match seen.verb {
        "login" => Act::Usual,
        _ if seen.connection < 3 => seen.answer(2002),
        _ => Act::Usual,
    });
    let client = server.client().await;
    assert_eq!(client.send(create("a.example")).await.unwrap_err().code().unwrap().0, 2002);
    client.send(info("a.example")).await.unwrap();
    assert_eq!(server.verbs(), "login create poll logout login info poll logout login info");
}

#[tokio::test(start_paused = true)]
async fn cancelling_skips_a_queued_command_and_leaves_the_stream_in_step() {
    let server = Server::on("create", |_| Act::Late(10));
    let client = server.client().await;
    assert!(timeout(secs(1), client.send(create("written.example"))).await.is_err());
    assert!(timeout(secs(1), client.send(create("queued.example"))).await.is_err());
    assert_eq!(client.send(create("mine.example")).await.unwrap().message(), "mine.example");
    assert_eq!(server.sent("create", "domain:name"), ["written.example", "mine.example"]);
    assert_eq!(server.seen("login").len(), 1);
}

#[tokio::test(start_paused = true)]
async fn a_time_limit_in_the_queue_is_not_sent_and_one_on_the_wire_is_unknown() {
    let server = Server::on("create", |_| Act::Silence);
    let client = server.builder().queue_timeout(secs(5)).connect().await.unwrap();
    let results = all_at_once(&client, ["a.example", "b.example"].map(create)).await;
    assert_matches!(results[0], Err(Error::OutcomeUnknown { cause: Cause::ReplyTimeout(_), .. }));
    assert_matches!(results[1], Err(Error::NotSent(Cause::QueueTimeout(_))));
    sleep(secs(600)).await;
    assert_eq!(server.verbs(), "login create");
}

#[tokio::test(start_paused = true)]
async fn a_broken_pipeline_repeats_its_queries_and_none_of_its_changes() {
    let server = Server::new(|seen| match (seen.verb, seen.connection) {
        ("update", 1) => Act::Close,
        ("create" | "info", 1) => Act::Silence,
        _ => Act::Usual,
    });
    let client = server.builder().pipeline(3).connect().await.unwrap();
    let requests: [Request; 4] = [
        create("a.example").into_request().expecting(),
        info("b.example").into_request().expecting(),
        domain::Update::new("c.example").into_request(),
        create("d.example").into_request().expecting(),
    ];
    let results = all_at_once(&client, requests).await;
    assert_matches!(
        &results[..],
        [Err(Error::OutcomeUnknown { .. }), Ok(_), Err(Error::OutcomeUnknown { .. }), Ok(_)]
    );
    assert_eq!(server.verbs(), "login create info update login info create");
}

#[tokio::test(start_paused = true)]
async fn a_panic_in_a_hook_costs_one_session_and_claims_nothing() {
    let server = Server::healthy();
    let builder = server.builder().audit(|record| assert!(!record.xml.contains("<msg>a.example")));
    let client = builder.connect().await.unwrap();
    assert_matches!(client.send(create("a.example")).await, Err(Error::OutcomeUnknown { .. }));
    client.send(create("b.example")).await.unwrap();
}
