//! What a client's frame is to the proxy, and the frames that the proxy writes itself.

use std::sync::atomic::{AtomicU64, Ordering};

use epp_client::epp::{self, Action, CommandResult, Epp, Response, ResultCode as Code, TrId};
use epp_client::xml::{Decoder, Dialect, Encoder};
use epp_client::{Client, Error, RawFrame, Request};
use jiff::Timestamp;

/// A frame from a client.
pub(super) enum Incoming {
    Hello,
    Login(Box<Request>),
    Logout,
    /// One for the registry.
    Command(Box<RawFrame>),
    /// What is wrong with it. That may quote the frame, so it isn't logged.
    Unreadable(String),
}

pub(super) struct Replies {
    client: Client,
    decoder: Decoder,
    /// With `count`, it makes an `svTRID` that no other run has made.
    started: i64,
    count: AtomicU64,
}

impl Replies {
    pub(super) fn new(client: Client) -> Self {
        let (decoder, started) = (client.profile().decoder(), Timestamp::now().as_millisecond());
        Self { client, decoder, started, count: AtomicU64::new(1) }
    }

    /// The frame, and its `clTRID`.
    pub(super) fn read(&self, xml: &[u8]) -> (Incoming, Option<String>) {
        // A login or logout never becomes a `RawFrame`, however it is malformed.
        let refusal = match RawFrame::with_decoder(&self.decoder, xml) {
            Ok(frame) => {
                let cl_trid = frame.cl_trid().map(shortened);
                return (Incoming::Command(Box::new(frame)), cl_trid);
            }
            Err(Error::Invalid(refusal)) => refusal.to_string(),
            Err(refusal) => refusal.to_string(),
        };
        let command = match self.decoder.decode::<Epp>(xml).map(|decoded| decoded.value) {
            Ok(Epp::Hello(_)) => return (Incoming::Hello, None),
            Ok(Epp::Command(command)) => command,
            Ok(_) => return (Incoming::Unreadable("the frame holds no command".into()), None),
            Err(error) => return (Incoming::Unreadable(error.to_string()), None),
        };
        let cl_trid = command.cl_trid.as_deref().map(shortened);
        let incoming = match Request::try_from(Epp::Command(command)) {
            Ok(login) if matches!(login.action(), Some(Action::Login(_))) => {
                Incoming::Login(Box::new(login))
            }
            Ok(logout) if matches!(logout.action(), Some(Action::Logout)) => Incoming::Logout,
            _ => Incoming::Unreadable(refusal),
        };
        (incoming, cl_trid)
    }

    /// The registry's latest greeting, with the present time and only what the proxy's login named.
    pub(super) fn greeting(&self) -> Result<String, String> {
        let mut greeting = self.client.greeting();
        greeting.svc_menu = self.client.login_menu();
        let now = Timestamp::from_second(Timestamp::now().as_second());
        greeting.sv_date = now.ok().map(Into::into);
        self.encode(&Epp::Greeting(greeting))
    }

    pub(super) fn result(
        &self,
        code: Code,
        text: &str,
        cl_trid: Option<&str>,
    ) -> Result<String, String> {
        let count = self.count.fetch_add(1, Ordering::Relaxed);
        let mut ids = TrId::new(format!("PROXY-{:x}-{count}", self.started));
        ids.cl_trid = cl_trid.map(printable);
        self.encode(&Epp::Response(Response::new([CommandResult::new(code, printable(text))], ids)))
    }

    /// Writes in the envelope's URI that the registry speaks.
    fn encode(&self, frame: &Epp) -> Result<String, String> {
        let login = self.client.login_reply();
        let spoken = login.as_ref().map_or(&self.client.profile().dialect, |reply| reply.dialect());
        let dialect =
            Dialect::default().with_alias(&epp::NAMESPACE, spoken.uri_of(&epp::NAMESPACE));
        let encoded = Encoder::new().with_checks(false).with_dialect(dialect).encode(frame);
        encoded.map_err(|error| format!("a reply can't be written: {error}"))
    }
}

/// A text may quote a broken frame, and so hold what XML can't.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// An id or a name for the log. A valid one is never this long.
pub(super) fn shortened(text: &str) -> String {
    text.chars().take(255).collect()
}
