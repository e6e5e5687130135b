//! All that is printed. Results go to standard output, and remarks about them to standard error.

pub(crate) mod csv;
pub(crate) mod keeping;
mod outline;
pub(crate) mod progress;
pub(crate) mod reply;

use std::fmt::{Display, Write as _};
use std::io::{self, ErrorKind, IsTerminal, Write};

use anstyle::{AnsiColor, Style};
use epp_client::{AuditRecord, Direction, Frame, xml};
pub(crate) use outline::{columns, outline};
use serde::Serialize;

use crate::failure::{Failure, Result, Status, quietly, refused};
use crate::input::{Source, marked_as_utf8};

pub(crate) const GOOD: Style = AnsiColor::Green.on_default();
pub(crate) const NOTABLE: Style = AnsiColor::Yellow.on_default();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const LABEL: Style = AnsiColor::Cyan.on_default();

#[derive(Clone, Copy, clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Output {
    /// Print JSON, one object a line
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// Print a table for a spreadsheet: of checks, infos, reports or the results of changes
    #[arg(long, global = true, conflicts_with = "json")]
    pub(crate) csv: bool,
    /// Print transfer codes, which are otherwise masked
    #[arg(long, global = true)]
    pub(crate) show_secrets: bool,
    /// Print the checked frame, and connect to nothing
    #[arg(long, global = true)]
    pub(crate) dry_run: bool,
}

impl Output {
    /// Prints lines whose foreign text has been through [`harmless`] or [`paint`].
    pub(crate) fn line(self, styled: impl Display) -> Result {
        write_line(anstream::stdout().lock(), styled)
    }

    /// Prints a document that a program may read, so only a terminal gets it made harmless.
    pub(crate) fn verbatim(self, text: &str) -> Result {
        let stdout = io::stdout().lock();
        match stdout.is_terminal() {
            true => write_line(stdout, harmless_lines(text)),
            false => write_line(stdout, text),
        }
    }

    pub(crate) fn json_line(self, value: &impl Serialize) -> Result {
        self.json_text(serde_json::to_string(value))
    }

    /// Escapes the control characters that JSON allows in a string, which changes no value.
    pub(crate) fn json_text(self, json: serde_json::Result<String>) -> Result {
        let json = json.map_err(|error| refused(format!("can't write JSON: {error}")))?;
        write_line(io::stdout().lock(), escape(&json, "\n"))
    }

    /// A frame as text, masked unless secrets are asked for.
    pub(crate) fn frame_text(self, frame: &[u8]) -> String {
        let text = if !self.show_secrets {
            xml::mask(frame)
        } else if str::from_utf8(frame).is_err()
            // Only the XML reader knows the legacy encodings.
            && let Ok(root) = xml::RawXml::parse(frame)
        {
            root.as_str().to_owned()
        } else {
            Source { name: String::new(), bytes: frame.into() }.lossy_text()
        };
        without_other_encoding(text)
    }

    /// Prints a frame that would be sent.
    pub(crate) fn unsent(self, frame: &[u8]) -> Result {
        let xml = self.frame_text(frame);
        match self.json {
            true => self.json_line(&serde_json::json!({ "xml": xml })),
            false => self.verbatim(laid_out(xml).trim_end()),
        }
    }

    /// Reports how a command ended.
    pub(crate) fn conclude(self, result: Result) -> Status {
        let Err(failure) = result else { return Status::Done };
        if !failure.message.is_empty() {
            if self.json {
                // The status must tell of the failure, and not of a closed pipe.
                let _ = self.json_line(&FailureJson::new(&failure, self));
            }
            complain(&failure.message);
            failure.notes.iter().for_each(|note| remark(format!("  {note}")));
        }
        failure.status
    }
}

#[derive(Serialize)]
struct FailureJson<'a> {
    error: &'a str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
    status: u8,
    #[serde(rename = "clTRID", skip_serializing_if = "Option::is_none")]
    cl_trid: Option<&'a str>,
    #[serde(flatten)]
    reply: Option<reply::Shown>,
}

impl<'a> FailureJson<'a> {
    fn new(failure: &'a Failure, output: Output) -> Self {
        Self {
            error: &failure.message,
            notes: &failure.notes,
            status: failure.status as u8,
            cl_trid: failure.cl_trid.as_deref(),
            reply: failure.reply.as_ref().map(|reply| reply::Shown::new(reply, output)),
        }
    }
}

/// What is printed is UTF-8, so a declaration that says otherwise would garble it for its reader.
fn without_other_encoding(frame: String) -> String {
    match frame.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split_once("?>")) {
        Some((declared, rest))
            if declared.contains("encoding") && !declared.to_uppercase().contains("UTF-8") =>
        {
            rest.trim_start().to_owned()
        }
        _ => frame,
    }
}

/// A frame with an element on each line, if a terminal is to show it and nothing would be left out.
fn laid_out(frame: String) -> String {
    let decoded = io::stdout().is_terminal().then(|| Frame::decode(marked_as_utf8(&frame)).ok());
    let whole = decoded.flatten().filter(|decoded| decoded.deviations.is_empty());
    let encoder = xml::Encoder::new().with_checks(false).with_indentation(true);
    whole.and_then(|decoded| decoded.value.encode_with(&encoder).ok()).unwrap_or(frame)
}

/// A closed pipe ends the command quietly.
fn write_line(mut stream: impl Write, line: impl Display) -> Result {
    let written = stream.write_all(format!("{line}\n").as_bytes()).and_then(|()| stream.flush());
    written.map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => quietly(Status::Done),
        _ => refused(format!("can't write to standard output: {error}")),
    })
}

fn to_stderr(styled: impl Display) {
    // There is nowhere left to report that this failed.
    let _ = write_line(anstream::stderr().lock(), styled);
}

pub(crate) fn remark(text: impl Display) {
    to_stderr(harmless(text));
}

pub(crate) fn warn(text: impl Display) {
    to_stderr(format!("{} {}", paint(NOTABLE, "warning:"), harmless(text)));
}

pub(crate) fn complain(text: impl Display) {
    to_stderr(format!("{} {}", paint(BAD, "error:"), harmless(text)));
}

/// The hook for `-v`. The client has masked the frame.
pub(crate) fn trace(record: &AuditRecord<'_>) {
    let way = if record.direction == Direction::Sent { ">>> sent" } else { "<<< received" };
    let heading = paint(LABEL, format!("{way} on connection {}", record.connection));
    to_stderr(format!("{heading}\n{}", harmless_lines(record.xml.trim_end())));
}

pub(crate) fn paint(style: Style, text: impl Display) -> String {
    format!("{style}{}{style:#}", harmless(text))
}

/// Text for one line, in which nothing can move the cursor, forge a line or reorder what is read.
pub(crate) fn harmless(text: impl Display) -> String {
    escape(&text.to_string(), "")
}

pub(crate) fn harmless_lines(text: &str) -> String {
    escape(&text.replace("\r\n", "\n"), "\n\t")
}

fn escape(text: &str, allowed: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        let is_layout = matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if (c.is_control() || is_layout) && !allowed.contains(c) {
            let _ = write!(out, "\\u{:04x}", u32::from(c));
        } else {
            out.push(c);
        }
    }
    out
}
