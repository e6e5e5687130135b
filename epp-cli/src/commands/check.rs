//! Checks of any object, batch by batch.

use epp_client::registry::nask::ReasonCode;
use epp_client::xml::AnyElement;
use epp_client::{Command, Reply, Request, contact, domain, eppcom, frnic, future, host};
use serde::Serialize;

use crate::failure::{Failure, Result, Status};
use crate::input::list::{Entry, List};
use crate::output::progress::Progress;
use crate::output::{GOOD, NOTABLE, harmless, outline, paint};
use crate::session::Session;

/// For a registry whose limit isn't known.
const MODEST_BATCH: usize = 10;

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Domain,
    Host,
    Contact,
    Future,
}

#[derive(Clone, Serialize)]
struct Answer {
    /// The name as the registry spells it.
    checked: String,
    available: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    /// AFNIC calls a name available although creating it takes an authorisation code.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    reserved: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    forbidden: bool,
}

impl Kind {
    fn request(self, names: &[&str]) -> Request {
        let names = names.iter().copied();
        match self {
            Self::Domain => domain::Check::new(names).into_request().expecting(),
            Self::Host => host::Check::new(names).into_request().expecting(),
            Self::Contact => contact::Check::new(names).into_request().expecting(),
            Self::Future => future::Check::new(names).into_request().expecting(),
        }
    }

    fn answers(self, reply: &Reply) -> Result<Vec<Answer>> {
        macro_rules! rows {
            ($data:ty, $key:ident) => {
                (reply.find::<$data>()?.cd.iter())
                    .map(|row| Answer {
                        checked: row.$key.value.clone(),
                        available: row.$key.avail,
                        reason: row.reason.as_ref().map(in_words),
                        reserved: false,
                        forbidden: false,
                    })
                    .collect()
            };
        }
        let mut answers: Vec<Answer> = match self {
            Self::Domain => rows!(domain::ChkData, name),
            Self::Host => rows!(host::ChkData, name),
            Self::Contact => rows!(contact::ChkData, id),
            Self::Future => rows!(future::ChkData, name),
        };
        for row in reply.elements().filter_map(afnic_rows).flatten() {
            if let Some(answer) = answers.iter_mut().find(|it| it.checked == row.name.value) {
                (answer.reserved, answer.forbidden) = (row.name.reserved, row.name.forbidden);
                let reason = row.fbd_reason.as_ref().or(row.rsv_reason.as_ref());
                answer.reason = reason.map(|reason| reason.value.clone()).or(answer.reason.take());
            }
        }
        Ok(answers)
    }
}

/// NASK gives a number for a reason.
fn in_words(reason: &eppcom::Reason) -> String {
    match ReasonCode::of_check(reason).and_then(ReasonCode::meaning) {
        Some(meaning) => format!("{}: {meaning}", reason.value),
        None => reason.value.clone(),
    }
}

fn afnic_rows(element: &AnyElement) -> Option<&[frnic::CheckResult]> {
    Some(&element.get::<frnic::Ext>()?.as_res_data()?.as_chk_data()?.domain.cd)
}

impl Answer {
    fn print(&self, entry: &Entry, progress: &Progress) -> Result {
        let verdict = match self.available {
            true => paint(GOOD, "available"),
            false => paint(NOTABLE, "unavailable"),
        };
        let flags = [(self.reserved, "reserved"), (self.forbidden, "forbidden")];
        let flags = flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag));
        let why = flags.chain(self.reason.as_deref()).collect::<Vec<_>>().join(": ");
        let why = if why.is_empty() { why } else { harmless(format!(" ({why})")) };
        progress.answer(entry, &format!("{verdict}{why}"), self)
    }
}

pub(crate) fn run(session: &mut Session, kind: Kind, list: List) -> Result {
    let entries = list.entries()?;
    let size = session.profile.check_batch.unwrap_or(MODEST_BATCH).max(1);
    let mut check = Check { progress: Progress::new(session.output, entries.len()), session, kind };
    check.ask_all(&entries, size).map_err(|failure| check.progress.cut_short(failure, &entries))?;
    check.progress.finish()
}

/// An entry, with the name to send or why there is none.
type Item<'a> = (&'a Entry, Result<String, String>);

struct Check<'a> {
    session: &'a mut Session,
    kind: Kind,
    progress: Progress,
}

impl Check<'_> {
    fn ask_all(&mut self, entries: &[Entry], size: usize) -> Result {
        let (mut batch, mut names) = (Vec::new(), 0);
        for entry in entries {
            let name = self.name(entry);
            names += usize::from(name.is_ok());
            batch.push((entry, name));
            if names % size == 0 {
                self.ask(&std::mem::take(&mut batch))?;
            }
        }
        self.ask(&batch)
    }

    /// The name to send, unless it would get its whole batch refused.
    fn name(&self, entry: &Entry) -> Result<String, String> {
        let name = match self.kind {
            Kind::Contact => entry.intact()?.to_owned(),
            _ => entry.domain_name()?,
        };
        let vetted = self.session.vet(self.kind.request(&[&name]));
        vetted.map(|_| name).map_err(|error| error.to_string())
    }

    fn ask(&mut self, batch: &[Item<'_>]) -> Result {
        let mut names = Vec::new();
        for name in batch.iter().filter_map(|(_, name)| name.as_deref().ok()) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        let request = self.session.extended(self.kind.request(&names));
        if names.is_empty() || self.session.output.dry_run {
            for (entry, cause) in
                batch.iter().filter_map(|(it, name)| Some((it, name.as_ref().err()?)))
            {
                self.progress.problem(entry, Status::Refused, cause)?;
            }
            let frames = if names.is_empty() { Vec::new() } else { self.session.vet(request)? };
            return frames.iter().try_for_each(|it| self.session.output.unsent(it.xml.as_bytes()));
        }
        // A prompt must not be drawn over, and a refused login is no fault of a name.
        self.progress.aside(|_| self.session.ready_for(&request))?;
        match (self.session.send(request), batch) {
            (Ok(reply), _) => self.print(batch, &reply),
            (Err(failure), [(entry, _)]) if blames_a_name(&failure) => {
                self.progress.problem(entry, Status::Refused, &failure.message)
            }
            (Err(failure), _) if blames_a_name(&failure) => {
                batch.chunks(1).try_for_each(|one| self.ask(one))
            }
            (Err(failure), _) => Err(failure),
        }
    }

    fn print(&mut self, batch: &[Item<'_>], reply: &Reply) -> Result {
        let answers = self.kind.answers(reply)?;
        let to = |name: &str| {
            let is_respelled = |answer: &&Answer| {
                answer.checked.eq_ignore_ascii_case(name)
                    || epp_client::to_ascii(&answer.checked).is_ok_and(|checked| checked == name)
            };
            let mut rows: Vec<_> = answers.iter().filter(|it| it.checked == name).collect();
            if rows.is_empty() {
                rows.extend(answers.iter().filter(is_respelled));
            }
            match rows[..] {
                [] => Err("the reply leaves it out"),
                [first, ..] if rows.iter().all(|row| row.available == first.available) => Ok(first),
                _ => Err("the reply calls it both available and unavailable"),
            }
        };
        for (entry, name) in batch {
            match name.as_deref().map(to) {
                Ok(Ok(answer)) => answer.print(entry, &self.progress),
                Ok(Err(cause)) => self.progress.problem(entry, Status::NoAnswer, cause),
                Err(cause) => self.progress.problem(entry, Status::Refused, cause),
            }?;
        }
        let further = reply.elements().filter(|element| {
            afnic_rows(element).is_none()
                && reply.response().res_data.iter().all(|data| !data.items.contains(element))
        });
        let further: Vec<_> = further.collect();
        self.progress.aside(|output| match (further.is_empty(), output.json) {
            (true, _) => Ok(()),
            (false, true) => output.json_line(&serde_json::json!({ "extension": further })),
            (false, false) => output.line(outline(&further).join("\n")),
        })
    }
}

/// Whether the registry may have refused a whole check for one name in it.
fn blames_a_name(failure: &Failure) -> bool {
    let code = failure.reply.as_ref().map(|reply| reply.code().0);
    matches!(code, Some(2001 | 2004 | 2005 | 2306))
}
