//! Tables of rule cases, and the sandbox, for the registries that speak TLS over TCP.

use std::collections::BTreeSet;
use std::time::Duration;

use epp_client::contact::{self, Addr, PostalForm, PostalInfo};
use epp_client::domain::{self, AddRem, ContactRole, HostAttr, Ns, Period, PeriodUnit};
use epp_client::epp::{Action, Epp, TransferOp};
use epp_client::poll::{Event, Message, Subject};
use epp_client::xml::Decoder;
use epp_client::{Builder, Client, Command, Error, Identity, Profile, Request, Secret, Trust};
use epp_client::{host, registry};
use epp_sandbox::{PASSWORD, Sandbox};
use epp_tests::{Example, workspace_root};

/// Runs a profile's rules without a connection, and notes which it has seen refuse.
pub(crate) struct Cases {
    profile: Profile,
    seen: BTreeSet<&'static str>,
}

impl Cases {
    pub(crate) fn of(profile: Profile) -> Self {
        Self { profile, seen: BTreeSet::new() }
    }

    #[track_caller]
    pub(crate) fn passes(&self, command: impl Command) {
        Client::builder(self.profile.clone()).dry_run(command).unwrap();
    }

    /// `bad` breaks this rule alone, with these words in the error. `good` is its nearest neighbour.
    #[track_caller]
    pub(crate) fn rule(
        &mut self,
        rule: &'static str,
        words: &str,
        good: impl Command,
        bad: impl Command,
    ) {
        self.passes(good);
        let bad = bad.into_request();
        let error = Client::builder(self.profile.clone()).dry_run(bad.clone()).unwrap_err();
        assert_eq!(rule_of(&error), rule);
        assert!(error.to_string().contains(words), "{error}");
        Self::of(self.profile.clone().without_rule(rule).unwrap()).passes(bad);
        self.seen.insert(rule);
    }

    /// Each rule has had a case, here or `elsewhere`, and has a row in the registry's page.
    #[track_caller]
    pub(crate) fn are_all(mut self, page: &str, elsewhere: &[&'static str]) {
        self.seen.extend(elsewhere);
        assert_eq!(Vec::from_iter(self.seen), self.profile.rule_names());
        let page = workspace_root().join("docs/registries").join(page);
        let page = std::fs::read_to_string(page).unwrap();
        for rule in self.profile.rule_names() {
            assert!(page.contains(&format!("| `{rule}` |")), "the page lacks {rule}");
        }
    }
}

#[track_caller]
pub(crate) fn rule_of(error: &Error) -> &'static str {
    match error {
        Error::Rule { name, .. } => name,
        other => panic!("no rule refused it: {other}"),
    }
}

/// How many of a manual's commands pass a profile, and what refuses the others. The client writes
/// its own login and logout.
pub(crate) fn manual_commands(folder: &str, profile: Profile) -> (usize, Vec<String>) {
    let (builder, mut passed, mut refused) = (Client::builder(profile), 0, Vec::new());
    for example in Example::all() {
        if !example.name.starts_with(&format!("{folder}/")) || example.kind != "command" {
            continue;
        }
        let frame = Decoder::new().decode::<Epp>(example.xml().as_bytes()).unwrap().value;
        let request = Request::try_from(frame).unwrap();
        if matches!(request.action(), Some(Action::Login(_) | Action::Logout)) {
            continue;
        }
        match builder.dry_run(request) {
            Ok(_) => passed += 1,
            Err(error) => {
                refused.push(format!("{} {}", &example.name[..folder.len() + 4], rule_of(&error)))
            }
        }
    }
    (passed, refused)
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
        Client::builder(self.profile.clone())
            .host(self.sandbox.address().ip().to_string())
            .port(self.sandbox.address().port())
            .trust(Trust::ca(self.sandbox.ca_pem()).unwrap())
            .identity(Identity::from_pem(self.sandbox.client_pem()).unwrap())
            .credentials(account, PASSWORD)
    }

    pub(crate) async fn login(&self, account: &str) -> Client {
        self.builder(account).connect().await.unwrap()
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

pub(crate) fn person(id: &str, form: PostalForm) -> contact::Create {
    let address = Addr::new("Example City", "CH").with_street("1 Example Street");
    let postal_info = PostalInfo::new(form, "Example Holder", address);
    contact::Create::new(id, [postal_info], "holder@example.org", "").with_voice("+41.440000000")
}

pub(crate) fn changed<T>(mut value: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut value);
    value
}

pub(crate) fn role(role: ContactRole, id: &str) -> domain::Contact {
    domain::Contact::new(id).with_type(role)
}

pub(crate) fn years(count: u16) -> Period {
    Period::new(count, PeriodUnit::Years)
}

pub(crate) fn months(count: u16) -> Period {
    Period::new(count, PeriodUnit::Months)
}

pub(crate) fn host_objects(count: usize) -> Ns {
    Ns::host_obj((0..count).map(|number| format!("ns{number}.example.org")))
}

pub(crate) fn host_attributes(count: usize) -> Ns {
    Ns::host_attr((0..count).map(|number| HostAttr::new(format!("ns{number}.example.org"))))
}

pub(crate) fn addresses(count: usize) -> Vec<host::Addr> {
    (0..count).map(|number| host::Addr::new(format!("192.0.2.{number}"))).collect()
}

pub(crate) fn add(name: &str, list: AddRem) -> domain::Update {
    domain::Update::new(name).with_add(list)
}

pub(crate) fn set_code(name: &str, code: impl Into<Secret>) -> domain::Update {
    domain::Update::new(name).with_chg(domain::Chg::new().with_auth_info(code.into()))
}

pub(crate) fn request(name: &str, code: impl Into<Secret>) -> Request<domain::TrnData> {
    domain::Transfer::new(name).with_auth_info(code.into()).op(TransferOp::Request)
}

pub(crate) fn transfer(name: &str, op: TransferOp) -> Request<domain::TrnData> {
    domain::Transfer::new(name).op(op)
}

/// The rules of a registry that carries out a transfer at once.
pub(crate) fn immediate_transfers(cases: &mut Cases, name: &str) {
    let good = || request(name, "abcdef");
    for op in [TransferOp::Query, TransferOp::Approve, TransferOp::Reject, TransferOp::Cancel] {
        cases.rule("transfer-operations", &format!("transfer {op}"), good(), transfer(name, op));
    }
    cases.rule("transfer-request", "needs", good(), transfer(name, TransferOp::Request));
    let contact = contact::Transfer::new("HOLDER-1").op(TransferOp::Request);
    cases.rule("contact-transfer", "contact:transfer", good(), contact);
}
