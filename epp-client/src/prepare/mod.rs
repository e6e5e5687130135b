//! From what the caller wrote to checked frames. There is no I/O here.

mod batch;
mod names;
mod outgoing;
mod raw;

use std::sync::Arc;

use epp_types::epp::Action;
use epp_types::object::Kind;
use epp_types::xml::{Dialect, Encoder};
use epp_types::{Encoded, Request};
pub use names::{to_ascii, to_unicode};
pub(crate) use outgoing::Outgoing;
pub use raw::RawFrame;

use self::batch::Join;
use crate::config::Config;
use crate::{Error, Profile};

/// The further batches of a check that was split, and what joins their answers.
type Further<T> = Option<(Vec<T>, Join)>;

/// The frame of a caller's command, and for a long check those of its further batches.
pub(crate) fn frames(
    config: &Config,
    encoder: &Arc<Encoder>,
    request: Request,
) -> Result<(Outgoing, Further<Outgoing>), Error> {
    let (first, further) = requests(config, encoder.dialect(), request)?;
    let write = |request| Outgoing::typed(request, encoder, &config.ids.next());
    Ok((write(first)?, map_further(further, write)?))
}

fn map_further<T>(
    further: Further<Request>,
    map: impl Fn(Request) -> Result<T, Error>,
) -> Result<Further<T>, Error> {
    let Some((batches, join)) = further else { return Ok(None) };
    Ok(Some((batches.into_iter().map(map).collect::<Result<_, _>>()?, join)))
}

/// What [`frames`] would send, for the caller to look at.
pub(crate) fn dry_run(
    config: &Config,
    encoder: &Encoder,
    request: Request,
) -> Result<Vec<Encoded>, Error> {
    let (first, further) = requests(config, encoder.dialect(), request)?;
    let further = further.map(|(batches, _)| batches).unwrap_or_default();
    let mut frames = Vec::with_capacity(1 + further.len());
    for request in [&first].into_iter().chain(&further) {
        frames.push(request.encode(encoder, Some(&config.ids.next()))?);
    }
    Ok(frames)
}

/// Takes a caller's command through the profile, up to the schema's checks.
fn requests(
    config: &Config,
    dialect: &Dialect,
    mut request: Request,
) -> Result<(Request, Further<Request>), Error> {
    let profile = &config.profile;
    if let Some(Action::Login(_) | Action::Logout) = request.action() {
        return Err(session_command());
    }
    names::convert_all(profile, &mut request)?;
    let mut request = adjust(profile, request);
    if profile.hooks.queries.iter().any(|is_query| is_query(&request)) {
        request = request.declared_query();
    }
    // Names that need different standing extensions can't share a check.
    let key = |check: &Request, id: &str| profile.extensions_for(check, zoned(check, id));
    let key = (!profile.extensions.is_empty()).then_some(key);
    let size = profile.check_batch.unwrap_or(usize::MAX);
    let further = batch::split_off(&mut request, &config.namespaces, size, key);
    let finish = |request| {
        let request = extend(profile, request);
        check_rules(profile, dialect, &request).map(|()| request)
    };
    Ok((finish(request)?, map_further(further, finish)?))
}

/// Adds the profile's standing extensions.
fn extend(profile: &Profile, request: Request) -> Request {
    if profile.extensions.is_empty() {
        return request;
    }
    let ids = request.payload().and_then(|payload| Some(payload.object()?.ids()));
    let name = zoned(&request, ids.iter().flatten().next().unwrap_or(&""));
    let chosen = profile.extensions_for(&request, name).into_iter();
    request.with_each_extension(chosen.map(|position| profile.extensions[position].element.clone()))
}

/// The name whose zone counts for an object of this id. A contact is in no zone.
fn zoned<'a>(request: &Request, id: &'a str) -> &'a str {
    let kind = request.payload().and_then(|payload| Some(payload.object()?.kind()));
    if kind == Some(Kind::Contact) { "" } else { id }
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
