//! Checks a whole list of changes, against itself and its journal, before anything is sent.

use std::collections::HashMap;

use super::Job;
use super::journal::{Fingerprint, Past, Record, State};
use crate::failure::{Failure, Result, Status, refused};
use crate::input::list::Entry;
use crate::output::{self, Output};
use crate::progress::Progress;
use crate::session::Session;

/// More than this many bad rows have a common cause.
const SHOWN_PROBLEMS: usize = 50;

/// What to do with a row.
pub(super) enum Step<'a> {
    Send,
    /// It was done or refused in an earlier run.
    Skip(&'a Record),
    /// It was sent without an answer: ask the registry, and only if the user says so send it again.
    Settle {
        sent: &'a Record,
        resend: bool,
    },
}

pub(super) struct Plan<'a> {
    pub(super) steps: Vec<Step<'a>>,
    /// Rows without an answer that are no longer in the list.
    pub(super) strays: Vec<&'a Record>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(session: &mut Session, job: &Job, past: &'a Past) -> Result<Self> {
        let (mut steps, mut problems, mut lines) = (Vec::new(), Vec::new(), HashMap::new());
        let resent = resent_names(job, past)?;
        for (index, entry) in job.entries().iter().enumerate() {
            session.heed_signals()?;
            let step = job.row(index).and_then(|(name, options)| {
                if let Some(first) = lines.get(&name) {
                    return Err(refused(format!(
                        "it stands on line {first} too, and a list may change a name only once"
                    )));
                }
                lines.insert(name.clone(), entry.line.unwrap_or_default());
                let now = past.fingerprint(&job.template, &options, &session.extensions);
                let step = step(job, past.rows.get(&name), &now, resent.contains(&name))?;
                if step.may_send() {
                    job.rehearse(session, index)?;
                }
                Ok(step)
            });
            match step {
                Ok(step) => steps.push(step),
                Err(failure) => problems.push((entry, failure)),
            }
        }
        if !problems.is_empty() {
            return Err(refusal(session.output, job, &problems));
        }
        let is_stray = |it: &&Record| it.state == State::Sent && !lines.contains_key(&it.name);
        let mut strays: Vec<_> = past.rows.values().filter(is_stray).collect();
        strays.sort_by_key(|record| &record.name);
        Ok(Self { steps, strays })
    }

    /// Prints the first frames of each row that would be sent.
    pub(super) fn dry_run(&self, session: &mut Session, job: &Job) -> Result {
        let (mut changes, mut asks_first) = (0, false);
        for (index, _) in self.steps.iter().enumerate().filter(|(_, step)| step.may_send()) {
            session.heed_signals()?;
            let row = job.rehearse(session, index)?;
            row.frames
                .iter()
                .try_for_each(|frame| session.output.unsent(frame.as_bytes(), &session.profile))?;
            (changes, asks_first) = (changes + 1, asks_first || row.asks_first);
        }
        if asks_first {
            output::remark(
                "where a change depends on an answer, the query that comes first is shown",
            );
        }
        output::remark(format!("{changes} of {} rows would be sent", self.steps.len()));
        Ok(())
    }
}

impl Step<'_> {
    pub(super) fn may_send(&self) -> bool {
        matches!(self, Self::Send | Self::Settle { resend: true, .. })
    }
}

fn step<'a>(
    job: &Job,
    record: Option<&'a Record>,
    now: &Fingerprint,
    is_named: bool,
) -> Result<Step<'a>> {
    let Some(record) = record else { return Ok(Step::Send) };
    let resend = |kind: &str| is_named || job.list.resend.iter().any(|it| it == kind);
    match (record.state, record.changed_option(now)) {
        (State::Unsent, _) | (State::Refused, Some(_)) => Ok(Step::Send),
        (State::Refused, None) if resend("refused") || record.was_about_the_moment() => {
            Ok(Step::Send)
        }
        // Skipping it would lose the new change, and sending it might double the old one.
        (_, Some(option)) => Err(refused(format!(
            "the journal has it as sent with another --{option}; go on with the list and options as they were, or take the row out"
        ))),
        (State::Sent, None) => Ok(Step::Settle { sent: record, resend: resend("unknown") }),
        (State::Done | State::Refused, None) => Ok(Step::Skip(record)),
    }
}

/// The single names of `--resend`.
fn resent_names(job: &Job, past: &Past) -> Result<Vec<String>> {
    let names = job.list.resend.iter().filter(|it| !matches!(it.as_str(), "refused" | "unknown"));
    let known = |given: &String| {
        let name = Entry::new(given.clone()).canonical(job.template.names()).ok();
        name.filter(|name| past.rows.contains_key(name)).ok_or_else(|| {
            crate::failure::usage(format!(
                "--resend takes refused, unknown or a name in the journal, and not `{given}`"
            ))
        })
    };
    names.map(known).collect()
}

fn refusal(output: Output, job: &Job, problems: &[(&Entry, Failure)]) -> Failure {
    let mut progress = Progress::new(output, 0);
    let shown = if output.json { problems.len() } else { SHOWN_PROBLEMS };
    for (entry, failure) in problems.iter().take(shown) {
        // The status must tell of the list, and not of a closed pipe.
        let _ = progress.problem(entry, Status::Refused, &failure.in_one_line());
    }
    let (bad, all) = (problems.len(), job.entries().len());
    let failure =
        refused(format!("{}: {bad} of {all} rows can't be sent, so none was", job.table.source));
    if bad > shown {
        failure.note(format!("the first {shown} are shown, and --json shows all"))
    } else {
        failure
    }
}
