//! A session as the rows of a list use it.
//!
//! A command has one code path, for one name and for a row. What differs is here: a row's command
//! gets a copy of the session that keeps the result instead of printing it, and that either stops
//! short of connecting or shares a client with other threads.

use std::cell::Cell;
use std::sync::Arc;
use std::time::Duration;

use epp_client::{Builder, Client, Error, Reply, Request};
use tokio::sync::watch;

use super::Session;
use crate::failure::{Failure, Result, Status, quietly};
use crate::output::{self, Output};

/// A list waits out a rate limit, however long its period.
const QUEUE_LIMIT: Duration = Duration::from_secs(24 * 3600);

#[derive(Clone, Default)]
pub(super) enum Mode {
    /// It logs in by itself, and takes the signals.
    #[default]
    Own,
    /// A command ends, quietly and as done, where it would connect.
    Rehearsal,
    /// One of several threads.
    Worker(Client, watch::Sender<Halt>),
}

/// How far a list is told to stop.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Halt {
    No,
    /// No further row is begun.
    AfterTheseRows,
    /// Queries are dropped too, and no further change is sent.
    AfterTheseChanges,
    /// Not even a change is waited for.
    Now,
}

/// Is told of a change and its `clTRID` before it is sent, and can forbid that.
type BeforeChange = Arc<dyn Fn(&Request, Option<&str>) -> Result + Send + Sync>;

/// What one row's command did.
#[derive(Clone, Default)]
pub(crate) struct Row {
    pub(crate) before_change: Option<BeforeChange>,
    /// The frames at which a rehearsal ended.
    pub(crate) frames: Vec<String>,
    /// Those frames are a query's.
    pub(crate) asks_first: bool,
    /// The reply that the command would have printed, or else that of its change.
    pub(crate) reply: Option<Reply>,
    /// The registry took its change.
    pub(crate) has_changed: bool,
    /// No session could be had, so the next rows would fare no better.
    pub(crate) is_cut_off: Cell<bool>,
}

impl Session {
    /// Prints a command's result, unless it is a row's.
    pub(crate) fn print(&mut self, heading: Option<&str>, reply: &Reply) -> Result {
        let Some(row) = &mut self.row else { return self.output.reply(heading, reply) };
        row.reply = Some(reply.clone());
        Ok(())
    }

    /// Runs a command without printing its result.
    pub(crate) fn run_row<T>(&mut self, row: Row, run: impl FnOnce(&mut Self) -> T) -> (T, Row) {
        let extensions = self.extensions.clone();
        self.row = Some(row);
        let result = run(self);
        self.extensions = extensions;
        (result, self.row.take().unwrap_or_default())
    }

    /// Runs commands as far as they get without a connection. The login will name what they need.
    pub(crate) fn rehearse<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let usual = self.output;
        (self.mode, self.output) = (Mode::Rehearsal, Output { dry_run: false, ..usual });
        let value = run(self);
        (self.mode, self.output) = (Mode::Own, usual);
        value
    }

    /// The open client, which knows the registry's version, if this is a rehearsal.
    pub(super) fn rehearsing_with(&self) -> Option<Client> {
        self.driver.client().clone().filter(|_| matches!(self.mode, Mode::Rehearsal))
    }

    /// Fails if Ctrl-C was pressed, for a long loop that waits for nothing.
    pub(crate) fn heed_signals(&self) -> Result {
        self.driver.wait(async {})
    }

    /// Sets how many sessions work at once, as far as the profile allows.
    pub(crate) fn use_sessions(&mut self, wanted: usize) {
        let sessions = wanted.min(self.profile.max_sessions.unwrap_or(wanted)).max(1);
        if sessions < wanted {
            let name = &self.profile.name;
            output::warn(format!(
                "the profile {name} allows {sessions} at once, so --sessions is {sessions}"
            ));
        }
        if self.sessions.replace(sessions).unwrap_or(1) != sessions {
            self.driver.log_out();
        }
    }

    pub(super) fn sized(&self, builder: Builder) -> Builder {
        match self.sessions {
            Some(sessions) => builder.sessions(sessions).queue_timeout(QUEUE_LIMIT),
            None => builder,
        }
    }

    /// The client of a session that doesn't log in by itself.
    pub(super) fn lent_client(&self) -> Option<Result<Client>> {
        match &self.mode {
            Mode::Own => None,
            Mode::Rehearsal => Some(Err(quietly(Status::Done))),
            Mode::Worker(client, _) => Some(Ok(client.clone())),
        }
    }

    /// Sends a row's change, under an id that is known beforehand.
    pub(super) fn commit_row(&mut self, client: &Client, request: Request) -> Result<Reply> {
        if self.is_interrupted() {
            return Err(quietly(Status::Interrupted));
        }
        let cl_trid = client.dry_run(request.clone())?.pop().and_then(|frame| frame.cl_trid);
        let request = cl_trid.iter().fold(request, Request::with_cl_trid);
        if let Some(before) = self.row.as_ref().and_then(|row| row.before_change.as_ref()) {
            before(&request, cl_trid.as_deref())?;
        }
        let reply = match self.wait_as_worker(Halt::Now, client.send(request)) {
            Some(result) => result?,
            None => {
                let message = "outcome unknown: the change may have been sent and carried out";
                return Err(Failure { cl_trid, ..Failure::new(Status::OutcomeUnknown, message) });
            }
        };
        if let Some(row) = &mut self.row {
            (row.has_changed, row.reply) = (true, Some(reply.clone()));
        }
        Ok(reply)
    }

    /// Waits until the list is halted this far. Signals are the main thread's.
    pub(super) fn wait_as_worker<T>(
        &self,
        limit: Halt,
        future: impl Future<Output = Result<T, Error>>,
    ) -> Option<Result<T>> {
        let Mode::Worker(_, halt) = &self.mode else { return None };
        let mut halt = halt.subscribe();
        let result = self.driver.block_on(async {
            tokio::select! {
                biased;
                _ = halt.wait_for(|halt| *halt >= limit) => None,
                result = future => Some(result),
            }
        })?;
        if let (Err(Error::NotSent(_)), Some(row)) = (&result, &self.row) {
            row.is_cut_off.set(true);
        }
        Some(result.map_err(Into::into))
    }

    pub(super) fn is_worker(&self) -> bool {
        matches!(self.mode, Mode::Worker(..))
    }

    /// Whether the list was told to send nothing more.
    pub(crate) fn is_interrupted(&self) -> bool {
        matches!(&self.mode, Mode::Worker(_, halt) if *halt.borrow() >= Halt::AfterTheseChanges)
    }

    /// Lets the rows that are under way finish, and has no thread begin another.
    pub(crate) fn stop_list(&self) {
        if let Mode::Worker(_, halt) = &self.mode {
            raise(halt, Halt::AfterTheseRows);
        }
    }
}

pub(super) fn raise(halt: &watch::Sender<Halt>, to: Halt) {
    halt.send_modify(|halt| *halt = to.max(*halt));
}
