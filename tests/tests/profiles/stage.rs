//! A profile's client against the sandbox, over TLS.

use std::time::Duration;

use epp_client::poll::{Event, Message, Subject};
use epp_client::{Builder, Client, Profile, domain, registry};
use epp_sandbox::{PASSWORD, Sandbox};
use epp_tests::Example;

fn builder(sandbox: &Sandbox, profile: Profile, account: &str) -> Builder {
    sandbox.client(profile).credentials(account, PASSWORD)
}

pub(crate) async fn log_in(sandbox: &Sandbox, profile: Profile, account: &str) -> Client {
    builder(sandbox, profile, account).connect().await.unwrap()
}

/// A sandbox that plays one registry, and that registry's profile pointed at it.
pub(crate) struct Stage {
    pub(crate) sandbox: Sandbox,
    pub(crate) profile: Profile,
}

impl Stage {
    pub(crate) fn new(name: &str) -> Self {
        let sandbox = Sandbox::builder().flavour(name.parse().unwrap()).keep_frames(true);
        Self {
            sandbox: sandbox.start_blocking().unwrap(),
            profile: registry::by_name(name).unwrap(),
        }
    }

    pub(crate) fn builder(&self, account: &str) -> Builder {
        builder(&self.sandbox, self.profile.clone(), account)
    }

    pub(crate) async fn login(&self, account: &str) -> Client {
        log_in(&self.sandbox, self.profile.clone(), account).await
    }

    pub(crate) fn wait_days(&self, days: u64) {
        self.sandbox.advance(Duration::from_secs(days * 86_400)).unwrap();
    }

    /// The frames that have crossed the wire and hold this text.
    pub(crate) fn frames_with(&self, text: &str) -> Vec<String> {
        let frames = self.sandbox.record().frames.into_iter();
        let frames = frames.map(|frame| String::from_utf8(frame.xml).unwrap());
        frames.filter(|xml| xml.contains(text)).collect()
    }

    /// The events of these examples of a manual, each delivered under its own id and acknowledged.
    pub(crate) async fn events_of(&self, examples: &[&str]) -> Vec<Event> {
        let (client, mut events) = (self.login("ClientX").await, Vec::new());
        for example in examples {
            let xml = Example::find(example).xml();
            let id = xml.split(" id=\"").nth(1).and_then(|rest| rest.split('"').next()).unwrap();
            let message = epp_sandbox::Message::from_frame(xml.clone()).unwrap().with_id(id);
            self.sandbox.queue("ClientX", message).unwrap();
            let message = take(&client).await;
            assert_eq!(message.id(), id);
            events.push(message.event().unwrap_or_else(|| panic!("{example}: no event")).clone());
        }
        assert!(client.poll().await.unwrap().is_none());
        events
    }
}

/// The next message, acknowledged.
pub(crate) async fn take(client: &Client) -> Message {
    let message = client.poll().await.unwrap().expect("a message");
    client.ack(message.id()).await.unwrap();
    message
}

pub(crate) async fn info(client: &Client, name: &str) -> domain::InfData {
    client.send(domain::Info::new(name)).await.unwrap().into_data().unwrap()
}

pub(crate) fn about(name: &str) -> Subject {
    Subject::Domain(name.to_owned())
}

/// Empties the queue.
pub(crate) async fn events(client: &Client) -> Vec<Event> {
    let mut events = Vec::new();
    while let Some(message) = client.poll().await.unwrap() {
        events.extend(message.event().cloned());
        client.ack(message.id()).await.unwrap();
    }
    events
}
