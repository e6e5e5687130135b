//! A bare client, and the commands that most tests need.

use std::time::Duration;

use epp_client::transport::{
    Connection, Connector, HttpsConnector, Identity, TlsConnector, TlsOptions, Trust,
};
use epp_sandbox::{Builder, Flavour, PASSWORD, Sandbox};
use epp_types::contact::{self, Addr, PostalForm, PostalInfo};
use epp_types::domain::{self, AddRem, Chg, ContactRole, Ns, Period, PeriodUnit};
use epp_types::epp::{
    self, Epp, Greeting, Login, LoginOptions, LoginServices, Poll, PollOp, TransferOp, Version,
};
use epp_types::xml::{Decoder, Dialect, Encoder};
use epp_types::{Command, Reply, Request, rgp, sec_dns};

/// Sends each command from a peer, and compares its result code.
macro_rules! codes {
    ($($peer:expr, $command:expr => $code:literal;)+) => {
        $(let reply = $peer.send($command).await;
        assert_eq!(reply.code(), $code, "{}: {:?}", stringify!($command), reply.results());)+
    };
}
pub(crate) use codes;

pub(crate) struct Peer {
    pub(crate) connection: Connection,
    pub(crate) greeting: Greeting,
    pub(crate) encoder: Encoder,
    sent: usize,
}

/// A sandbox, with `ClientX` and `ClientY` logged in.
pub(crate) async fn start(builder: Builder) -> (Sandbox, Peer, Peer) {
    let sandbox = builder.start().await.unwrap();
    let (x, y) =
        (Peer::logged_in(&sandbox, "ClientX").await, Peer::logged_in(&sandbox, "ClientY").await);
    (sandbox, x, y)
}

pub(crate) fn playing(flavour: Flavour) -> Builder {
    Sandbox::builder().flavour(flavour).start_time("2030-05-08T12:00:00Z".parse().unwrap())
}

pub(crate) fn anonymous(sandbox: &Sandbox) -> TlsOptions {
    TlsOptions::new().trust(Trust::ca(sandbox.ca_pem()).unwrap())
}

impl Peer {
    /// Speaks the dialect that the greeting does.
    pub(crate) async fn connect(sandbox: &Sandbox) -> Self {
        let options =
            anonymous(sandbox).identity(Identity::from_pem(sandbox.client_pem()).unwrap());
        let port = sandbox.address().port();
        if !sandbox.is_https() {
            return Self::over(TlsConnector::new("127.0.0.1", port, &options).unwrap(), &[]).await;
        }
        for root in [epp::NAMESPACE.uri()].iter().chain(epp::NAMESPACE.aliases()) {
            let hello = format!(r#"<epp xmlns="{root}"><hello/></epp>"#);
            let connector =
                HttpsConnector::new("127.0.0.1", port, "/registry/epp", hello, &options).unwrap();
            if String::from_utf8(connector.connect().await.unwrap().greeting)
                .unwrap()
                .contains("<greeting>")
            {
                let report = root.replace("/epp-", "/extreport-");
                return Self::over(connector, &[root, &report, "ns-as-text"]).await;
            }
        }
        panic!("no hello got a greeting");
    }

    async fn over(connector: impl Connector, spellings: &[&str]) -> Self {
        let connection = connector.connect().await.unwrap();
        let greeting = Decoder::new().decode::<Epp>(&connection.greeting).unwrap().value;
        let greeting = greeting.as_greeting().unwrap().clone();
        let menu = &greeting.svc_menu;
        let offered =
            menu.obj_uri.iter().chain(menu.svc_extension.iter().flat_map(|it| &it.ext_uri));
        let known = offered.map(String::as_str).filter(|uri| Dialect::new([uri]).is_ok());
        let dialect = Dialect::new(known.chain(spellings.iter().copied())).unwrap();
        let encoder = Encoder::new().with_checks(false).with_dialect(dialect);
        Self { connection, greeting, encoder, sent: 0 }
    }

    pub(crate) async fn logged_in(sandbox: &Sandbox, account: &str) -> Self {
        let mut peer = Self::connect(sandbox).await;
        let login = peer.login(account);
        codes! { peer, request(login) => 1000; }
        peer
    }

    /// A login with all that the greeting offers.
    pub(crate) fn login(&self, account: &str) -> Login {
        let menu = &self.greeting.svc_menu;
        let objects = menu.obj_uri.iter().map(|uri| uri.replace("ns:epp:", "ns:"));
        let mut services = LoginServices::new(objects);
        services.svc_extension = menu.svc_extension.clone();
        Login::new(account, PASSWORD, LoginOptions::new(Version::V1_0, "en"), services)
    }

    pub(crate) fn queue(&mut self, command: impl Command) {
        self.sent += 1;
        let id = format!("TEST-{}", self.sent);
        let frame = command.into_request().encode(&self.encoder, Some(&id)).unwrap();
        self.connection.transport.queue(frame.xml.as_bytes()).unwrap();
    }

    /// The next frame, or `None` if the connection has ended.
    pub(crate) async fn receive(&mut self) -> Option<Vec<u8>> {
        let frame =
            tokio::time::timeout(Duration::from_secs(60), self.connection.transport.receive());
        frame.await.expect("the sandbox hangs").ok().flatten()
    }

    pub(crate) async fn reply<R>(&mut self) -> Reply<R> {
        Reply::decode(&Decoder::new(), self.receive().await.expect("the connection ended")).unwrap()
    }

    pub(crate) async fn send<C: Command>(&mut self, command: C) -> Reply<C::Response> {
        self.queue(command);
        self.reply().await
    }

    pub(crate) async fn send_raw(&mut self, xml: &str) -> Reply {
        self.connection.transport.queue(xml.as_bytes()).unwrap();
        self.reply().await
    }

    pub(crate) async fn domain(&mut self, name: &str) -> domain::InfData {
        self.send(domain::Info::new(name)).await.into_data().unwrap()
    }

    pub(crate) async fn statuses(&mut self, name: &str) -> Vec<String> {
        self.domain(name).await.status.iter().map(|status| status.s.to_string()).collect()
    }

    pub(crate) async fn expiry(&mut self, name: &str) -> String {
        self.domain(name).await.ex_date.unwrap().date().to_string()
    }

    pub(crate) async fn drain(&mut self) -> Vec<Reply> {
        let mut messages = Vec::new();
        loop {
            let reply = self.send(Poll::new(PollOp::Req)).await;
            if reply.code() == 1300 {
                return messages;
            }
            codes! { self, Poll::new(PollOp::Ack).with_msg_id(&reply.msg_q().unwrap().id) => 1000; }
            messages.push(reply);
        }
    }

    pub(crate) async fn drain_texts(&mut self) -> Vec<String> {
        self.drain().await.iter().map(text_of).collect()
    }
}

pub(crate) fn text_of(message: &Reply) -> String {
    message.msg_q().unwrap().msg.as_ref().map(|msg| msg.content.to_string()).unwrap_or_default()
}

pub(crate) fn frame_of<R>(reply: &Reply<R>) -> &str {
    std::str::from_utf8(reply.frame()).unwrap()
}

pub(crate) fn request(action: impl Into<epp::Action>) -> Request {
    Request::new(action)
}

pub(crate) fn days(days: u64) -> Duration {
    Duration::from_secs(days * 24 * 3600)
}

pub(crate) fn years(years: u16) -> Period {
    Period::new(years, PeriodUnit::Years)
}

pub(crate) fn new_contact(id: &str, form: PostalForm) -> contact::Create {
    let address = Addr::new("Bern", "CH").with_street("Teststrasse 999").with_pc("3001");
    let info = PostalInfo::new(form, "Test Holder", address);
    contact::Create::new(id, [info], "holder@example.org", format!("code-{id}"))
        .with_voice("+41.335555555")
}

pub(crate) fn linked(role: &str, id: &str) -> domain::Contact {
    domain::Contact::new(id).with_type(ContactRole::from(role))
}

pub(crate) fn hosts(names: &[&str]) -> Ns {
    Ns::HostObj(names.iter().map(ToString::to_string).collect())
}

pub(crate) fn add(name: &str, part: AddRem) -> domain::Update {
    domain::Update::new(name).with_add(part)
}

pub(crate) fn remove(name: &str, part: AddRem) -> domain::Update {
    domain::Update::new(name).with_rem(part)
}

pub(crate) fn status(name: &str) -> AddRem {
    AddRem::new().with_status(domain::StatusValue::from(name))
}

pub(crate) fn set_code(name: &str, code: &str) -> domain::Update {
    domain::Update::new(name).with_chg(Chg::new().with_auth_info(code))
}

pub(crate) fn renew(name: &str, expiry: &str, period: Period) -> domain::Renew {
    domain::Renew::new(name, expiry.parse::<epp_types::Date>().unwrap()).with_period(period)
}

pub(crate) fn transfer(name: &str, code: &str) -> Request<domain::TrnData> {
    domain::Transfer::new(name).with_auth_info(code).op(TransferOp::Request)
}

pub(crate) fn decide(name: &str, op: TransferOp) -> Request<domain::TrnData> {
    domain::Transfer::new(name).op(op)
}

pub(crate) fn restore(name: &str) -> Request {
    domain::Update::new(name)
        .with_extension(rgp::Update::new(rgp::Restore::new(rgp::RestoreOp::Request)))
}

pub(crate) fn ds(key_tag: u16, alg: u8) -> sec_dns::DsData {
    sec_dns::DsData::new(key_tag, alg, 2, "CAFE".repeat(16))
}

pub(crate) fn sign(name: &str, ds: sec_dns::DsData) -> Request {
    domain::Update::new(name).with_extension(sec_dns::Update::new().with_add(sec_dns::Add::new(ds)))
}
