//! `epp poll`.

use epp_client::epp::{Poll, PollOp};
use epp_client::poll::{Event, Message, Subject};
use epp_client::{Command, xml};
use serde::Serialize;
use serde_json::json;

use crate::failure::{Failure, Result, Status, refused};
use crate::output::reply::{MASK, Shown};
use crate::output::{self, Output, outline};
use crate::session::Session;

#[derive(clap::Subcommand)]
pub(crate) enum Verb {
    /// Show the oldest message, and leave it in the queue
    #[command(after_help = "Example:\n  epp poll show")]
    Show,
    /// Remove a message from the queue for good
    #[command(after_help = "Example:\n  epp poll ack 12345")]
    Ack {
        /// The message's id
        id: String,
    },
    /// Print each message as a line of JSON, and acknowledge it once it is written
    #[command(after_help = "Example:\n  epp poll drain --show-secrets >> messages.jsonl")]
    Drain,
}

/// A message for scripts. `xml` has whatever the types have no place for.
#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    summary: Summary<'a>,
    reply: &'a Shown,
    xml: &'a str,
}

#[derive(Serialize)]
struct Summary<'a> {
    id: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    date: Option<epp_client::DateTime>,
    text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    event: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    object: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<u64>,
}

/// The name of a message's event, and the object that it is about.
pub(crate) fn event(message: &Message) -> Option<(&'static str, &str)> {
    let (name, subject) = match message.event()? {
        Event::TransferRequested(subject) => ("transfer-requested", subject),
        Event::TransferApproved(subject) => ("transfer-approved", subject),
        Event::TransferRejected(subject) => ("transfer-rejected", subject),
        Event::TransferCancelled(subject) => ("transfer-cancelled", subject),
        Event::PendingActionSucceeded(subject) => ("pending-action-succeeded", subject),
        Event::PendingActionFailed(subject) => ("pending-action-failed", subject),
        Event::ChangedByRegistry(subject) => ("changed-by-registry", subject),
        Event::Dispute(subject) => ("dispute", subject),
        Event::Qualification(subject) => ("qualification", subject),
        Event::NewTransferCode(subject, _) => ("new-transfer-code", subject),
        _ => return None,
    };
    match subject {
        Subject::Domain(it) | Subject::Host(it) | Subject::Contact(it) | Subject::Other(it) => {
            Some((name, it))
        }
        _ => None,
    }
}

impl Verb {
    pub(crate) fn run(self, session: &mut Session) -> Result {
        match self {
            Self::Show => match oldest(session)? {
                Some(message) => print(&message, session.output),
                None if session.output.json => session.output.json_line(&json!({ "count": 0 })),
                None => session.output.line("no messages"),
            },
            Self::Ack { id } => session.change(&format!("message {id}"), ack(&id)),
            Self::Drain => drain(session),
        }
    }
}

fn ack(id: &str) -> Poll {
    Poll::new(PollOp::Ack).with_msg_id(id)
}

fn oldest(session: &mut Session) -> Result<Option<Message>> {
    let client = session.ready_for(&Poll::new(PollOp::Req).into_request())?;
    session.query(client.poll())
}

fn print(message: &Message, output: Output) -> Result {
    let mut shown = Shown::new(message.reply(), output);
    let (event, object) = event(message).unzip();
    if let Some(Event::NewTransferCode(_, code)) = message.event() {
        // A registry may put the code in a sentence, where only its profile can find it.
        shown.hide(code, output);
    }
    let text = shown.queued_text();
    let (id, date, count) = (message.id(), message.date(), message.count());
    let summary = Summary { id, date, text, event, object, count };
    if output.json {
        return output.json_line(&Line { summary, reply: &shown, xml: &shown.xml });
    }
    shown.warn_of_deviations();
    output.line([outline(&summary), shown.data_lines()].concat().join("\n"))
}

fn drain(session: &mut Session) -> Result {
    let output = Output { json: true, ..session.output };
    let mut last = None;
    while let Some(message) = oldest(session)? {
        let id = message.id();
        // Some registries give two messages one id, but the count then differs.
        if last.as_ref() == message.reply().msg_q() {
            let message = format!("the registry gives message {id} again after acknowledging it");
            return Err(Failure::new(Status::NoAnswer, message));
        }
        if !output.show_secrets && matches!(message.event(), Some(Event::NewTransferCode(..))) {
            return Err(refused(format!(
                "message {id} brings a transfer code, which masking would lose"
            ))
            .note("drain with --show-secrets, or drop the message with `poll ack`"));
        }
        print(&message, output)?;
        if !output.show_secrets && xml::mask(message.reply().frame()).contains(MASK) {
            output::warn(format!(
                "message {id} is written with a secret masked; see --show-secrets"
            ));
        }
        output::keeping::make_durable()?;
        session.send(ack(id))?;
        last = message.reply().msg_q().cloned();
    }
    Ok(())
}
