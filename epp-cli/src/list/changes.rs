//! A list of changes. Each is in the journal before it is sent, and is sent at most once.

use std::sync::{Arc, Mutex, PoisonError};

use epp_client::jiff::Timestamp;
use epp_client::profile::Rule;

use super::Job;
use super::brake::Brake;
use super::evidence::Evidence;
use super::journal::{Account, Journal, Past, Record, State};
use super::plan::{Plan, Step};
use super::report::Report;
use super::settled::{Outcome, Settled};
use super::template::Options;
use crate::failure::{Failure, Result, Status, refused};
use crate::input::list::Entry;
use crate::input::prompt;
use crate::output::harmless;
use crate::output::reply::MASK;
use crate::session::{Row, Session};

pub(super) fn run(session: &mut Session, job: &Job, is_agreed: bool) -> Result {
    let account = Account::of(session, job.template.title());
    let Some(path) = job.list.journal.as_deref().filter(|_| !session.output.dry_run) else {
        let past = Past::peek(job.list.journal.as_deref(), &account)?;
        return Plan::new(session, job, &past)?.dry_run(session, job);
    };
    let (journal, past) = Journal::open(path, &account)?;
    let plan = Plan::new(session, job, &past)?;
    let due = plan.steps.iter().filter(|step| step.may_send()).count();
    if due > 0 && !is_agreed {
        let (title, all) = (job.template.title(), plan.steps.len());
        let names = if due == all { format!("{due}") } else { format!("{due} of {all}") };
        prompt::confirm(&harmless(format!(
            "Send `{title}` for {names} names as {}?",
            session.title()
        )))?;
    }
    let mut stopped = None;
    if plan.steps.iter().any(|step| !matches!(step, Step::Skip(_))) {
        session.use_sessions(job.list.sessions.unwrap_or(1).into());
        match session.client() {
            Err(failure) if failure.status == Status::Usage => return Err(failure),
            Err(failure) => stopped = Some(failure),
            // Only the greeting tells which of these rules hold.
            Ok(_) if session.profile.rules.iter().any(Rule::depends_on_version) => {
                Plan::new(session, job, &past)?;
            }
            Ok(_) => {}
        }
    }

    let run = Run {
        job,
        past: &past,
        journal: Arc::new(journal),
        brake: Brake::new(job.list.max_failures),
    };
    let mut report =
        Report::new(session.output, &job.template, plan.steps.len()).map_err(unprinted)?;
    let mut steps = plan.steps.iter().enumerate();
    if stopped.is_none() {
        let work = |session: &mut Session, (index, step)| (index, run.take(session, index, step));
        let ran = session.in_order(&mut steps, true, work, |(index, (settled, stop))| {
            stopped = stopped.take().or(stop);
            report.print(&job.entries()[index], &settled).map_err(unprinted)
        });
        stopped = stopped.or(ran.err());
    }
    // The output is a whole account of the list, and of all that is unknown.
    let rest = steps.map(|(index, step)| (&job.entries()[index], untouched(step)));
    let strays: Vec<_> = plan.strays.iter().map(|it| Entry::new(it.name.clone())).collect();
    let strays = strays.iter().zip(plan.strays.iter().map(|record| Settled::recorded(record)));
    for (entry, settled) in rest.chain(strays) {
        stopped = stopped.or(report.print(entry, &settled).map_err(unprinted).err());
    }
    report.finish(stopped.or(run.journal.sync().err()), &[])
}

/// A closed pipe must not pass for the end of the list.
fn unprinted(failure: Failure) -> Failure {
    if failure.status == Status::Done {
        refused("stopped, since standard output is closed")
    } else {
        failure
    }
}

fn untouched(step: &Step<'_>) -> Settled {
    match step {
        Step::Send => Settled::new(Outcome::Unsent),
        Step::Skip(record) | Step::Settle { sent: record, .. } => Settled::recorded(record),
    }
}

struct Run<'a> {
    job: &'a Job,
    past: &'a Past,
    journal: Arc<Journal>,
    brake: Brake,
}

impl Run<'_> {
    /// What became of a row, and why the list stops after it, if it does.
    fn take(
        &self,
        session: &mut Session,
        index: usize,
        step: &Step<'_>,
    ) -> (Settled, Option<Failure>) {
        let (settled, stop) = match step {
            Step::Skip(_) => (untouched(step), None),
            Step::Send => self.send(session, index, None),
            Step::Settle { sent, resend } => {
                let (settled, row) = session
                    .run_row(Row::default(), |session| self.settle(session, sent, untouched(step)));
                match settled.outcome {
                    _ if row.is_cut_off.get() => {
                        let stop = self.brake.after(session, &row, settled.failure.as_ref());
                        (settled, stop)
                    }
                    Outcome::Unknown if *resend => match self.send(session, index, Some(sent)) {
                        (again, stop) if again.outcome.changed_nothing() => {
                            let note = again
                                .failure
                                .map(|it| format!("another try failed: {}", it.message));
                            (settled.noting(note), stop)
                        }
                        again => again,
                    },
                    _ => (settled, None),
                }
            }
        };
        let broken = self.journal.failure().inspect(|_| session.stop_list());
        (settled, broken.or(stop))
    }

    /// `earlier` is the try that got no answer, if the user wants another.
    fn send(
        &self,
        session: &mut Session,
        index: usize,
        earlier: Option<&Record>,
    ) -> (Settled, Option<Failure>) {
        let (name, mut options) = match self.job.row(index) {
            Ok(row) => row,
            Err(failure) => return (Settled::of_change(Err(failure), &Row::default()), None),
        };
        let mut blank = Record::new(&name, State::Sent);
        blank.options =
            Some(self.past.fingerprint(&self.job.template, &options, &session.extensions));
        // With the first try's date, the registry can't renew it twice.
        if let Some(Evidence::Renewed { from, .. }) = earlier.and_then(|it| it.evidence.as_ref()) {
            options.insert("expires".into(), vec![from.to_string().into()]);
        }
        let sent = Arc::new(Mutex::new(None));
        let (journal, recorded, first) = (self.journal.clone(), sent.clone(), blank.clone());
        let before_change = move |request: &_, cl_trid: Option<&str>| {
            let record = Record {
                cl_trid: cl_trid.map(Into::into),
                evidence: Evidence::of(request),
                ..first.clone()
            }
            .at(Timestamp::now());
            journal.append(&record).and_then(|()| journal.sync())?;
            *recorded.lock().unwrap_or_else(PoisonError::into_inner) = Some(record);
            Ok(())
        };
        let row = Row { before_change: Some(Arc::new(before_change)), ..Row::default() };
        let (result, row) = self.job.run_row(session, index, &options, row);
        let sent: Option<Record> = sent.lock().unwrap_or_else(PoisonError::into_inner).take();
        if sent.is_none() && self.journal.failure().is_some() {
            return (Settled::new(Outcome::Unsent), None);
        }

        let mut settled = Settled::of_change(result, &row);
        if let (Outcome::Unknown, Some(sent)) = (settled.outcome, &sent) {
            settled = self.settle(session, sent, settled);
        } else if let Some(earlier) = earlier.filter(|_| settled.outcome.changed_nothing()) {
            // The first try is as unknown as it was, and may be why this one was refused.
            let _ = self.journal.append(earlier);
        } else if sent.is_some() || settled.outcome != Outcome::Unsent {
            let mut record = self.without_secrets(settled.record(blank), &options);
            // Every run looks such a row up again, so it must not stop each at the same place.
            if sent.is_none() && settled.outcome == Outcome::Refused {
                record.state = State::Unsent;
                let is_same =
                    |it: &Record| it.state == State::Unsent && it.message == record.message;
                if self.past.rows.get(&name).is_some_and(is_same) && !record.was_about_the_moment()
                {
                    return (settled, None);
                }
            }
            self.note(record);
        }
        let stop = self.brake.after(session, &row, settled.failure.as_ref());
        (settled, stop)
    }

    /// The client masks what it has sent, but a look-up or our own message may name a secret too.
    fn without_secrets(&self, mut record: Record, options: &Options) -> Record {
        let secrets = options.iter().filter(|(option, _)| self.job.template.is_secret(option));
        let secrets = secrets.flat_map(|(_, values)| values).filter_map(|value| value.to_str());
        for secret in secrets.filter(|secret| !secret.is_empty()) {
            record.message = record.message.map(|message| message.replace(secret, MASK));
        }
        record
    }

    /// Asks the registry about a change without an answer. It stays `unknown` unless it shows.
    fn settle(&self, session: &mut Session, sent: &Record, unknown: Settled) -> Settled {
        let Some(evidence) = &sent.evidence else { return unknown };
        match evidence.look(session, self.job.template.names(), &sent.name, sent.time()) {
            Ok(Some(sign)) => {
                let message = format!("{}, as a query shows", sign.what);
                let record = Record {
                    state: State::Done,
                    evidence: None,
                    message: Some(message),
                    expires: sign.expires,
                    is_pending: sign.is_pending,
                    ..sent.clone()
                };
                let settled = Settled { is_earlier: false, ..Settled::recorded(&record) };
                self.note(record);
                settled
            }
            Ok(None) => unknown.noting(Some("a query shows no sign of it".to_owned())),
            Err(failure) if failure.message.is_empty() => unknown,
            Err(failure) => {
                unknown.noting(Some(format!("a query about it failed: {}", failure.message)))
            }
        }
    }

    /// Records a result. The next row's sync covers it, and if it is lost the row is only unknown.
    fn note(&self, record: Record) {
        // The journal remembers a failure, and `take` stops the list for it.
        let _ = self.journal.append(&record.at(Timestamp::now()));
    }
}
