//! One connection: frames out, frames in, and whether a frame answers a command.

use std::sync::Arc;

use epp_types::epp::{Action, Epp, Greeting};
use epp_types::xml::{Dialect, Encoder, mask_with};
use epp_types::{Reply, Request};
use tokio::time::timeout;

use super::dialect;
use super::echo::Secrets;
use crate::config::Config;
use crate::prepare::Outgoing;
use crate::transport::{Connection, Connector, Transport};
use crate::{AuditRecord, Cause, Direction, Error};

pub(crate) enum Answer {
    Reply(Reply),
    Greeting(Box<Greeting>),
}

/// What a server said of itself, and how to write to it.
#[derive(Clone)]
pub(crate) struct Server {
    pub(crate) greeting: Arc<Greeting>,
    pub(crate) encoder: Arc<Encoder>,
}

pub(crate) struct Link {
    pub(crate) number: u64,
    pub(crate) server: Server,
    pub(crate) transport: Box<dyn Transport>,
    config: Arc<Config>,
}

/// Why an exchange gave no answer.
pub(crate) struct Lost {
    pub(crate) cause: Cause,
    pub(crate) written: bool,
}

impl Link {
    pub(crate) async fn open(
        config: &Arc<Config>,
        connector: &dyn Connector,
        number: u64,
    ) -> Result<Self, Error> {
        let Connection { greeting: mut frame, mut transport } =
            connector.connect().await.map_err(Error::unopened)?;
        audit(config, Direction::Received, number, &frame, []);
        if let Some(spoken) = other_envelope(config, &frame) {
            let hello = Outgoing::hello(&config.encoder(spoken))?.xml;
            audit(config, Direction::Sent, number, &hello, []);
            transport.queue(&hello).map_err(Error::unopened)?;
            // Without a second answer, the first is the one to report.
            if let Ok(Ok(Some(again))) =
                timeout(config.limits.connect_timeout, transport.receive()).await
            {
                audit(config, Direction::Received, number, &again, []);
                frame = again;
            }
        }
        let (greeting, spoken) = read_greeting(config, &frame).map_err(|cause| {
            Error::NotSent(Reply::decode(&config.decoder, frame).map_or(cause, Cause::SessionEnded))
        })?;
        let encoder = config.encoder(dialect::choose(config, &greeting, &spoken));
        let server = Server { greeting: Arc::new(greeting), encoder };
        Ok(Self { number, server, transport, config: config.clone() })
    }

    /// Hands a frame to the transport, which writes it while it is waited on.
    pub(crate) fn queue(&mut self, outgoing: &Outgoing) -> Result<(), Cause> {
        audit(&self.config, Direction::Sent, self.number, &outgoing.xml, []);
        Ok(self.transport.queue(&outgoing.xml)?)
    }

    /// Writes what is queued and gives the next frame. Cancelling loses nothing.
    pub(crate) async fn receive(&mut self) -> Result<Vec<u8>, Cause> {
        self.transport.receive().await?.ok_or(Cause::Closed)
    }

    /// Reads `frame` as the answer to the oldest of the `waiting`. After an error the connection
    /// is out of step, and must be dropped.
    pub(crate) fn read_answer<'a>(
        &self,
        frame: Vec<u8>,
        mut waiting: impl ExactSizeIterator<Item = &'a Outgoing> + Clone,
    ) -> Result<Answer, Cause> {
        let config = &self.config;
        let commands = waiting.clone().map(|outgoing| &*outgoing.xml);
        audit(config, Direction::Received, self.number, &frame, commands.clone());
        let any_written = waiting.len() > self.transport.unsent();
        let oldest = waiting.next().filter(|_| any_written);
        if oldest.is_some_and(|outgoing| outgoing.request.is_none())
            && let Ok((greeting, _)) = read_greeting(config, &frame)
        {
            return Ok(Answer::Greeting(Box::new(greeting)));
        }

        let mut reply = Reply::decode(&config.decoder, frame)?;
        let action =
            oldest.and_then(|outgoing| outgoing.request.as_ref()).and_then(Request::action);
        // A successful check is the one reply that comes in bulk, and has no secret to repeat.
        if !(reply.code().is_success() && matches!(action, Some(Action::Check(_)))) {
            let secrets = Secrets::of(commands, &config.namespaces);
            reply = secrets.hide_in_results(reply, &config.decoder);
        }
        if oldest.is_some_and(|outgoing| !outgoing.is_query) && !is_clear(&reply) {
            return Err(Cause::UnclearResult(reply));
        }
        let code = reply.code();
        let is_poll_answer = matches!(code.0, 1300 | 1301);
        match (oldest, reply.cl_trid().filter(|id| !id.is_empty())) {
            (Some(outgoing), Some(id)) if outgoing.has_id(id) => Ok(Answer::Reply(reply)),
            // Whatever its id, this refuses the login, whose password must not be tried again.
            _ if matches!(action, Some(Action::Login(_)))
                && !(code.is_success() || code.ends_session()) =>
            {
                Ok(Answer::Reply(reply))
            }
            // A farewell may have crossed our command, so it says nothing of what became of it.
            _ if code.ends_session() => Err(Cause::SessionEnded(reply)),
            (None, _) => Err(Cause::Unexpected("a reply that nothing asked for")),
            (Some(_), Some(id)) => Err(Cause::WrongClTrid(id.to_owned())),
            (Some(_), None)
                if is_poll_answer && !matches!(action, None | Some(Action::Poll(_))) =>
            {
                Err(Cause::Unexpected("the answer to a poll that nothing asked for"))
            }
            (Some(_), None) => Ok(Answer::Reply(reply)),
        }
    }

    /// Sends a frame on a connection that has nothing in flight, and waits for its answer.
    pub(crate) async fn exchange(&mut self, outgoing: &Outgoing) -> Result<Answer, Lost> {
        self.queue(outgoing).map_err(|cause| Lost { cause, written: false })?;
        let limit = self.config.limits.reply_timeout;
        let frame = timeout(limit, self.receive()).await.unwrap_or(Err(Cause::ReplyTimeout(limit)));
        let answer = frame.and_then(|frame| self.read_answer(frame, [outgoing].into_iter()));
        answer.map_err(|cause| Lost { cause, written: self.transport.unsent() == 0 })
    }

    /// Like [`exchange`](Self::exchange), for a command of the session's own.
    pub(crate) async fn ask(&mut self, request: Request) -> Result<Reply, Cause> {
        let outgoing = Outgoing::typed(request, &self.server.encoder, &self.config.ids.next());
        let outgoing = outgoing.map_err(|error| Cause::NoSession(Box::new(error)))?;
        self.exchange(&outgoing).await.map_err(|lost| lost.cause)?.into_reply()
    }

    pub(crate) async fn log_out(mut self) {
        match self.ask(Request::new(Action::Logout)).await {
            Ok(_) | Err(Cause::SessionEnded(_)) => self.close().await,
            Err(cause) => tracing::debug!(%cause, "the logout got no answer"),
        }
    }

    pub(crate) async fn close(self) {
        if let Err(error) = self.transport.close().await {
            tracing::debug!(%error, "the connection didn't close in good order");
        }
    }
}

impl Answer {
    pub(crate) fn into_reply(self) -> Result<Reply, Cause> {
        match self {
            Self::Reply(reply) => Ok(reply),
            Self::Greeting(_) => Err(Cause::Unexpected("a greeting in place of a reply")),
        }
    }

    pub(crate) fn into_greeting(self) -> Result<Greeting, Cause> {
        match self {
            Self::Greeting(greeting) => Ok(*greeting),
            Self::Reply(_) => Err(NOT_A_GREETING),
        }
    }
}

const NOT_A_GREETING: Cause = Cause::Unexpected("another frame in place of a greeting");

/// Whether the results agree on success or on failure. Only then is a failure known to be one.
fn is_clear(reply: &Reply) -> bool {
    let are_all = |class| reply.results().iter().all(|result| result.code.0 / 1000 == class);
    are_all(1) || are_all(2)
}

/// The dialect of a server that greets only on a hello, and refused ours for its namespace.
fn other_envelope(config: &Config, frame: &[u8]) -> Option<Dialect> {
    let reply = Reply::<()>::decode(&config.decoder, frame).ok()?;
    let envelope = |dialect: &Dialect| dialect.uri_of(&epp_types::epp::NAMESPACE);
    let differs = envelope(reply.dialect()) != envelope(&config.profile.dialect);
    (differs && !reply.code().ends_session()).then(|| reply.dialect().clone())
}

fn read_greeting(config: &Config, frame: &[u8]) -> Result<(Greeting, Dialect), Cause> {
    let decoded = config.decoder.decode::<Epp>(frame)?;
    match decoded.value {
        Epp::Greeting(greeting) => Ok((greeting, decoded.dialect)),
        _ => Err(NOT_A_GREETING),
    }
}

fn audit<'a>(
    config: &Config,
    direction: Direction,
    connection: u64,
    frame: &[u8],
    commands: impl IntoIterator<Item = &'a [u8]>,
) {
    if let Some(hook) = &config.audit {
        let masked = mask_with(frame, &config.namespaces);
        let xml = Secrets::of(commands, &config.namespaces).hide_in_frame(&masked);
        hook(&AuditRecord { direction, connection, xml: &xml });
    }
}
