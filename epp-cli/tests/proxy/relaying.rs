//! What goes to the registry, what comes back, and what the proxy answers itself.

use std::time::Duration;

use epp_client::epp::ResultCode;
use epp_client::profile::Endpoint;
use epp_client::{Error, domain, registry};
use epp_sandbox::{Direction, Fault, Flavour, PASSWORD, Sandbox, Verb};

use crate::support::*;

fn last_frame(proxy: &Proxy, direction: Direction) -> Vec<u8> {
    proxy.sandbox.record().frames.into_iter().rfind(|it| it.direction == direction).unwrap().xml
}

#[tokio::test]
async fn frames_pass_byte_for_byte_while_the_log_and_the_audit_trail_hide_secrets() {
    let proxy = Proxy::with("--audit audit.jsonl");
    let mut peer = proxy.logged_in().await;
    let odd = create("a.example", "ID-1").replace("<command>", "\r\n<!-- ü -->\t<command >");
    // The registry quotes the bad name, which repeats the transfer code.
    let echoed = create(&format!("{CODE}_.example"), "");
    for (sent, code) in [(odd, 1000), (echoed, 2005)] {
        let reply = peer.ask(&sent).await;
        assert_eq!(reply.code(), code);
        assert_eq!(last_frame(&proxy, Direction::FromClient), sent.as_bytes());
        assert_eq!(last_frame(&proxy, Direction::ToClient), reply.frame());
    }
    assert!(String::from_utf8(last_frame(&proxy, Direction::ToClient)).unwrap().contains(CODE));

    let log = proxy.read("log");
    let line = r#"command="domain:create" object="a.example" cl_trid="ID-1" code=1000 sv_trid="#;
    assert!(log.contains(line) && log.lines().count() == 3, "{log}");
    let audit = proxy.read("audit.jsonl");
    let lines: Vec<serde_json::Value> = audit.lines().map(|it| it.parse().unwrap()).collect();
    let ways: Vec<_> = lines.iter().map(|line| line["direction"].as_str().unwrap()).collect();
    assert_eq!(ways, ["received", "sent", "received", "sent", "received", "sent", "received"]);
    assert!(lines[3]["xml"].as_str().unwrap().contains("a.example</name><authInfo><pw>********<"));
    assert!(!lines[6].to_string().contains(CODE));
    let upstream = format!(
        "{:?}",
        proxy
            .sandbox
            .record()
            .frames
            .iter()
            .map(|it| String::from_utf8_lossy(&it.xml))
            .collect::<Vec<_>>()
    );
    assert!(upstream.contains(PASSWORD) && !upstream.contains(LOCAL_PASSWORD));
    assert!([PASSWORD, LOCAL_PASSWORD].iter().all(|it| !log.contains(it) && !audit.contains(it)));
}

#[tokio::test]
async fn hello_login_and_logout_stay_with_the_proxy() {
    let proxy = Proxy::with("");
    let client = proxy.client(registry::rfc()).connect().await.unwrap();
    let greeting = client.hello().await.unwrap();
    client.shutdown().await;
    let direct = proxy.sandbox.client(registry::rfc()).credentials("ClientY", PASSWORD);
    let direct = direct.connect().await.unwrap();
    assert_eq!((&*greeting.sv_id, &greeting.dcp), ("epp-sandbox", &direct.greeting().dcp));
    // The registry offers a balance, which the login didn't name.
    let offers = |menu: &epp_client::epp::SvcMenu, uri: &str| {
        menu.svc_extension.as_ref().unwrap().ext_uri.iter().any(|it| it.contains(uri))
    };
    assert!(offers(&direct.greeting().svc_menu, "balance"));
    assert!(!offers(&greeting.svc_menu, "balance") && offers(&greeting.svc_menu, "secDNS"));

    let mut peer = proxy.logged_in().await;
    let again = login("ClientX", LOCAL_PASSWORD);
    assert_eq!(peer.ask(&again).await.code(), 2002);
    for broken in [&again.replace("<clID>ClientX</clID>", ""), &again[..100], "\0", "", "<a/>"] {
        let reply = peer.ask(broken).await;
        assert!(matches!(reply.code().0, 2001 | 2002), "{broken}: {reply:?}");
    }
    peer.queue(&command("<logout/>", "OUT-1"));
    peer.ends_with(1500, "ending session").await;
    let verbs: Vec<_> = proxy.sandbox.record().commands.iter().map(|entry| entry.verb).collect();
    assert_eq!(verbs, [Verb::Login; 2]);
}

#[tokio::test]
async fn pipelined_commands_keep_their_order_whatever_their_ids() {
    let proxy = Proxy::with("--sessions 3");
    proxy.sandbox.fail_randomly(1, 0.5, [Fault::Stall(Duration::from_millis(10))]);
    let run = async |client: &str, id: &str| {
        let mut peer = proxy.logged_in().await;
        let names: Vec<_> = (0..10).map(|n| format!("{client}{n}.example")).collect();
        for name in &names {
            peer.queue(&create(name, id));
            peer.queue(&check(name, id));
        }
        for name in &names {
            let created = peer.reply().await.unwrap();
            assert_eq!(&created.find::<domain::CreData>().unwrap().name, name);
            let checked = peer.reply().await.unwrap();
            let found = &checked.find::<domain::ChkData>().unwrap().cd[0].name;
            assert_eq!((&found.value, found.avail), (name, false));
        }
    };
    tokio::join!(run("a", "SAME"), run("b", "SAME"), run("c", ""), run("d", ""));
}

#[tokio::test]
async fn a_lost_query_is_asked_again_and_a_lost_change_closes_the_connection() {
    let proxy = Proxy::with("");
    let (mut peer, mut other) = (proxy.logged_in().await, proxy.logged_in().await);
    proxy.sandbox.fail_next(Fault::CutBeforeReply);
    assert_eq!(peer.ask(&check("a.example", "ID-1")).await.code(), 1000);
    proxy.sandbox.fail_next(Fault::CutBeforeReply);
    peer.queue(&create("a.example", "ID-2"));
    peer.queue(&create("b.example", "ID-3"));
    assert_eq!(peer.frame().await, None);
    assert_eq!(other.ask(&create("a.example", "ID-4")).await.code(), 2302);
    assert_eq!((proxy.count(Verb::Check), proxy.count(Verb::Create)), (2, 2));
    assert!(proxy.read("log").contains("outcome unknown"));

    let client = proxy.client(registry::rfc()).connect().await.unwrap();
    proxy.sandbox.fail_next(Fault::Garbage);
    let error = client.send(domain::Create::new("c.example", CODE)).await.unwrap_err();
    assert!(matches!(error, Error::OutcomeUnknown { .. }), "{error}");
}

#[tokio::test]
async fn a_reply_that_ends_the_session_comes_back_unchanged_and_ends_that_clients_alone() {
    let mut proxy = Proxy::before(Sandbox::builder().keep_frames(true));
    let profile = "format = 1\nname = 'closing'\nextends = 'rfc'\n[results.closing]\n2308 = 2400\n";
    std::fs::write(proxy.path("closing.toml"), profile).unwrap();
    proxy.start("--profile closing.toml");
    let mut other = proxy.logged_in().await;
    for code in [2500, 2308] {
        let mut peer = proxy.logged_in().await;
        proxy.sandbox.fail_next(Fault::Refuse(ResultCode(code)));
        let reply = peer.ask(&create("a.example", "ID-1")).await;
        assert_eq!((reply.code().0, peer.frame().await), (code, None));
        assert!(proxy.sandbox.record().frames.iter().any(|frame| frame.xml == reply.frame()));
        assert_eq!(other.ask(&check("a.example", "ID-2")).await.code(), 1000);
    }
}

#[tokio::test]
async fn without_a_session_a_command_is_not_sent() {
    let proxy = Proxy::with("");
    let mut peer = proxy.logged_in().await;
    proxy.sandbox.fail_next_of(Verb::Login, Fault::Refuse(ResultCode(2200)));
    proxy.sandbox.fail_next(Fault::CutAfterReply);
    assert_eq!(peer.ask(&check("a.example", "ID-1")).await.code(), 1000);
    proxy.until(|proxy| proxy.count(Verb::Login) == 2).await;
    let reply = peer.ask(&create("a.example", "ID-2")).await;
    assert_eq!((reply.code().0, reply.cl_trid()), (2400, Some("ID-2")));
    assert!(reply.message().contains("not sent") && reply.message().contains("2200"), "{reply:?}");
    assert_eq!((proxy.count(Verb::Create), proxy.count(Verb::Login)), (0, 2));
}

#[tokio::test]
async fn it_works_before_https_in_the_registrys_own_uris() {
    let mut proxy = Proxy::before(Sandbox::builder().flavour(Flavour::Nask));
    proxy.start("--registry nask");
    let profile = registry::nask().with_endpoint(Endpoint::tls(proxy.port));
    let client = proxy.client(profile).connect().await.unwrap();
    let reply = client.send(domain::Check::new(["a.pl"])).await.unwrap();
    assert!(reply.data().unwrap().cd[0].is_available());
    let own = client.login_reply().unwrap();
    assert!(String::from_utf8_lossy(own.frame()).contains("nask-epp-schema/epp-2.1"));
}

#[tokio::test]
async fn it_reads_an_envelope_that_only_the_profile_knows() {
    let text = "format = 1\nname = 'own'\nextends = 'rfc'\n[aliases]\n\
                'https://registry.example/epp.xsd' = 'urn:ietf:params:xml:ns:epp-1.0'\n";
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("own.toml");
    std::fs::write(&file, text).unwrap();
    let profile = epp_client::Profile::from_file(&file).unwrap();
    let mut proxy = Proxy::before(Sandbox::builder().profile(profile.clone()));
    std::fs::copy(file, proxy.path("own.toml")).unwrap();
    proxy.start("--profile own.toml");
    let client = proxy.client(profile).query_retries(0).connect().await.unwrap();
    proxy.sandbox.fail_next(Fault::CutBefore);
    client.send(domain::Check::new(["a.example"])).await.unwrap();
    assert_eq!(proxy.count(Verb::Check), 2);
}

/// AFNIC delays a third check of a name within four seconds, and the profile waits to avoid that.
#[tokio::test]
async fn pacing_sees_the_commands_of_all_clients() {
    let mut proxy = Proxy::before(Sandbox::builder().flavour(Flavour::Afnic));
    proxy.start("--registry afnic --skip-rule login-pause");
    let mut peers = [proxy.logged_in().await, proxy.logged_in().await, proxy.logged_in().await];
    let began = std::time::Instant::now();
    for peer in &mut peers {
        assert_eq!(peer.ask(&check("a.fr", "ID-1")).await.code(), 1000);
    }
    assert!(began.elapsed() >= Duration::from_secs(4));
}
