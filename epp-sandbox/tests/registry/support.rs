//! A bare client, and the objects that most tests need.

use std::time::Duration;

use epp_client::transport::{Connection, Connector, Identity, TlsConnector, TlsOptions, Trust};
use epp_sandbox::{PASSWORD, Sandbox};
use epp_types::epp::{self, Epp, Greeting, Login, LoginOptions, LoginServices, Version};
use epp_types::xml::{Decoder, Encoder};
use epp_types::{Command, Reply, Request};

pub(crate) fn options(sandbox: &Sandbox) -> TlsOptions {
    let identity = Identity::from_pem(sandbox.client_pem()).unwrap();
    TlsOptions::new().trust(Trust::ca(sandbox.ca_pem()).unwrap()).identity(identity)
}

pub(crate) struct Peer {
    pub(crate) connection: Connection,
    pub(crate) greeting: Greeting,
    encoder: Encoder,
    sent: usize,
}

impl Peer {
    pub(crate) async fn connect(sandbox: &Sandbox) -> Self {
        let port = sandbox.address().port();
        Self::over(TlsConnector::new("127.0.0.1", port, &options(sandbox)).unwrap()).await
    }

    pub(crate) async fn over(connector: impl Connector) -> Self {
        let connection = connector.connect().await.unwrap();
        let decoded = Decoder::new().decode::<Epp>(&connection.greeting).unwrap();
        let greeting = decoded.value.as_greeting().unwrap().clone();
        Self { connection, greeting, encoder: Encoder::new().with_checks(false), sent: 0 }
    }

    /// Logs in with all that the greeting offers.
    pub(crate) async fn logged_in(sandbox: &Sandbox, account: &str) -> Self {
        let mut peer = Self::connect(sandbox).await;
        assert_eq!(peer.code(Request::<()>::new(peer.login(account))).await, 1000);
        peer
    }

    pub(crate) fn login(&self, account: &str) -> Login {
        let menu = &self.greeting.svc_menu;
        let mut services = LoginServices::new(&menu.obj_uri);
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

    pub(crate) async fn code(&mut self, command: impl Command) -> u16 {
        self.send(command).await.code().into()
    }
}

pub(crate) fn logout() -> Request {
    Request::new(epp::Action::Logout)
}
