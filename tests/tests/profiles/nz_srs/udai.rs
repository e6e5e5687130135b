//! Taking a UDAI from the poll queue.

use std::fmt::Debug;
use std::future::ready;
use std::sync::{Arc, Mutex};

use epp_client::poll::Event;
use epp_client::registry::nz_srs;
use epp_client::{Error, domain};
use tracing::span::{Attributes, Id, Record};

use super::{NAME, create, register};
use crate::stage::Stage;

#[tokio::test]
async fn the_new_udai_is_told_from_an_older_one_and_no_message_is_lost() {
    let stage = Stage::new("nz-srs");
    let (x, y) = (stage.login("ClientX").await, stage.login("ClientY").await);
    register(&x, create()).await;
    stage.sandbox.queue("ClientX", epp_sandbox::Message::new("Other news")).unwrap();

    let full = |_| ready(Err(Box::<dyn std::error::Error>::from("the disk is full")));
    let error = nz_srs::fetch_udai(&x, NAME, full).await.unwrap_err();
    assert_eq!(error.to_string(), "the disk is full");

    let mut stored = Vec::new();
    let store = |message| {
        stored.push(message);
        ready(Ok::<_, Error>(()))
    };
    let udai = nz_srs::fetch_udai(&x, "Example.CO.NZ", store).await.unwrap().unwrap();
    let texts: Vec<_> = stored.iter().map(|message| message.text()).collect();
    assert_eq!(texts, ["Domain Create", "Other news", "New UDAI"]);
    assert!(x.poll().await.unwrap().is_none());

    let Some(Event::NewTransferCode(_, older)) = stored[0].event() else { panic!("no first UDAI") };
    let look = |code| y.send(domain::Info::new(NAME).with_auth_info(code));
    look(&udai).await.unwrap();
    assert_eq!(look(older).await.unwrap_err().code().unwrap(), 2202);
}

#[tokio::test]
async fn debug_logs_and_the_audit_hook_dont_show_it() {
    let (logs, audit) = (Log::default(), Log::default());
    tracing::subscriber::set_global_default(logs.clone()).unwrap();
    let (stage, hook) = (Stage::new("nz-srs"), audit.clone());
    let builder = stage.builder("ClientX").audit(move |record| hook.note(record));
    let client = builder.connect().await.unwrap();
    register(&client, create()).await;

    let debug = Log::default();
    let store = |message| {
        debug.note(&message);
        ready(Ok::<_, Error>(()))
    };
    let udai = nz_srs::fetch_udai(&client, NAME, store).await.unwrap().unwrap();
    debug.note(&udai);
    assert_eq!(stage.frames_with(udai.expose()).len(), 1);
    for (log, proof) in [(debug, "New UDAI"), (audit, "New UDAI"), (logs, "nz-srs")] {
        let text = log.0.lock().unwrap();
        assert!(text.contains(proof) && !text.contains(udai.expose()), "{text}");
    }
}

/// Whatever it is shown, as text. As a subscriber it takes every level.
#[derive(Clone, Default)]
struct Log(Arc<Mutex<String>>);

impl Log {
    fn note(&self, value: &impl Debug) {
        self.0.lock().unwrap().push_str(&format!("{value:?}\n"));
    }
}

impl tracing::Subscriber for Log {
    fn enabled(&self, _: &tracing::Metadata<'_>) -> bool {
        true
    }

    fn new_span(&self, span: &Attributes<'_>) -> Id {
        self.note(span.values());
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, values: &Record<'_>) {
        self.note(values);
    }

    fn event(&self, event: &tracing::Event<'_>) {
        self.note(event);
    }

    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}
