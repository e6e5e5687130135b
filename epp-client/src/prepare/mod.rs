//! From what the caller wrote to checked frames. There is no I/O here.

pub(crate) mod batch;
mod names;
mod outgoing;
mod raw;

use std::sync::Arc;

use epp_types::epp::Action;
use epp_types::xml::{Dialect, Encoder};
use epp_types::{Encoded, Request};
pub use names::to_ascii;
pub(crate) use outgoing::Outgoing;
pub use raw::RawFrame;

use crate::config::Config;
use crate::{Error, Profile};

/// The frame of a caller's command, and for a long check those of its further batches.
pub(crate) fn frames(
    config: &Config,
    encoder: &Arc<Encoder>,
    request: Request,
) -> Result<(Outgoing, Vec<Outgoing>), Error> {
    let (first, further) = requests(&config.profile, encoder.dialect(), request)?;
    let write = |request| Outgoing::typed(request, encoder, &config.ids.next());
    Ok((write(first)?, further.into_iter().map(write).collect::<Result<_, _>>()?))
}

/// What [`frames`] would send, for the caller to look at.
pub(crate) fn dry_run(
    config: &Config,
    encoder: &Encoder,
    request: Request,
) -> Result<Vec<Encoded>, Error> {
    let (first, further) = requests(&config.profile, encoder.dialect(), request)?;
    let mut frames = Vec::with_capacity(1 + further.len());
    for request in [&first].into_iter().chain(&further) {
        frames.push(request.encode(encoder, Some(&config.ids.next()))?);
    }
    Ok(frames)
}

/// Takes a caller's command through the profile, up to the schema's checks.
fn requests(
    profile: &Profile,
    dialect: &Dialect,
    mut request: Request,
) -> Result<(Request, Vec<Request>), Error> {
    if let Some(Action::Login(_) | Action::Logout) = request.action() {
        return Err(session_command());
    }
    names::convert_all(profile, &mut request)?;
    let mut request = adjust(profile, request);
    if profile.hooks.queries.iter().any(|is_query| is_query(&request)) {
        request = request.declared_query();
    }
    let further = profile.check_batch.map(|size| batch::split_off(&mut request, size));
    let finish = |request| {
        let request = extend(profile, request);
        check_rules(profile, dialect, &request).map(|()| request)
    };
    Ok((finish(request)?, further.into_iter().flatten().map(finish).collect::<Result<_, _>>()?))
}

/// Adds the profile's standing extensions.
fn extend(profile: &Profile, request: Request) -> Request {
    if profile.extensions.is_empty() {
        return request;
    }
    let names = request.payload().map(|payload| payload.texts_at("name").concat());
    let name = names.iter().flatten().next().map_or("", String::as_str);
    let chosen = profile.extensions_for(&request, name).into_iter();
    request.with_each_extension(chosen.map(|position| profile.extensions[position].element.clone()))
}

pub(crate) fn adjust(profile: &Profile, request: Request) -> Request {
    profile.hooks.adjustments.iter().fold(request, |request, (_, adjust)| adjust(request))
}

pub(crate) fn check_rules(
    profile: &Profile,
    dialect: &Dialect,
    request: &Request,
) -> Result<(), Error> {
    profile.rules.iter().try_for_each(|rule| rule.check(request, dialect))
}

/// A caller's login or logout would leave one connection of the pool in an unknown state.
fn session_command() -> Error {
    let rule = "the client logs in and out by itself: see `change_password` and `shutdown`";
    Error::invalid("/epp/command", rule, None)
}
