//! Domain and host names as people type them, to the form that registries take.

use epp_types::xml::AnyElement;
use epp_types::{Request, domain, host};

use crate::{Error, Profile};

/// A name in any case or script as it goes on the wire: lower-case A-labels without a final dot.
///
/// The mapping is that of UTS 46 for IDNA2008, which keeps `ß` and `ς`. A name that isn't ASCII
/// needs the feature `idna`. The client does this to each name in a domain or host command.
///
/// ```
/// assert_eq!(epp_client::to_ascii("Straße.CH")?, "xn--strae-oqa.ch");
/// # Ok::<(), epp_client::Error>(())
/// ```
pub fn to_ascii(name: &str) -> Result<String, Error> {
    let mut name = name.to_owned();
    convert(&mut name).map(|()| name)
}

fn convert(name: &mut String) -> Result<(), Error> {
    if is_lower_ascii(name) && !name.ends_with('.') {
        return Ok(());
    }
    if name.is_ascii() {
        name.make_ascii_lowercase();
    } else {
        *name = a_labels(name).map_err(|rule| Error::invalid("name", rule, Some(name.clone())))?;
    }
    if name.ends_with('.') && !name.ends_with("..") {
        name.pop();
    }
    Ok(())
}

/// Tests eight bytes at a time, the last eight overlapping the others.
fn is_lower_ascii(name: &str) -> bool {
    let is_clear = |block: &[u8; 8]| {
        block
            .iter()
            .fold(0, |found, byte| found | u8::from(!byte.is_ascii() | byte.is_ascii_uppercase()))
            == 0
    };
    name.as_bytes().last_chunk().is_some_and(is_clear)
        && name.as_bytes().as_chunks().0.iter().all(is_clear)
}

#[cfg(feature = "idna")]
fn a_labels(name: &str) -> Result<String, &'static str> {
    use idna::uts46::{AsciiDenyList, DnsLength, Hyphens, Uts46};

    let (hyphens, length) = (Hyphens::CheckFirstLast, DnsLength::VerifyAllowRootDot);
    let converted = Uts46::new().to_ascii(name.as_bytes(), AsciiDenyList::STD3, hyphens, length);
    converted.map(Into::into).map_err(|_| {
        "is not an internationalised domain name: a label is empty, too long, or has a \
         character that IDNA doesn't allow there"
    })
}

#[cfg(not(feature = "idna"))]
fn a_labels(_: &str) -> Result<String, &'static str> {
    Err("is not ASCII: give its A-labels, or turn on the feature `idna`")
}

/// Converts each name in a typed domain or host command, and those that the profile finds.
pub(super) fn convert_all(profile: &Profile, request: &mut Request) -> Result<(), Error> {
    let Some(payload) = request.payload_mut() else { return Ok(()) };
    for find in &profile.hooks.names {
        find(payload).into_iter().try_for_each(convert)?;
    }
    convert_payload(payload)
}

fn convert_payload(payload: &mut AnyElement) -> Result<(), Error> {
    macro_rules! names {
        ($($command:ident: $type:ty => $names:expr;)*) => {
            $(if let Some($command) = payload.get_mut::<$type>() {
                return $names.into_iter().try_for_each(convert);
            })*
        };
    }
    names! {
        check: domain::Check => &mut check.name;
        create: domain::Create => servers(&mut create.ns).chain([&mut create.name]);
        info: domain::Info => [&mut info.name.value];
        delete: domain::Delete => [&mut delete.name];
        renew: domain::Renew => [&mut renew.name];
        transfer: domain::Transfer => [&mut transfer.name];
        update: domain::Update => {
            let lists = update.add.iter_mut().chain(&mut update.rem);
            lists.flat_map(|list| servers(&mut list.ns)).chain([&mut update.name])
        };
        check: host::Check => &mut check.name;
        create: host::Create => [&mut create.name];
        info: host::Info => [&mut info.name];
        delete: host::Delete => [&mut delete.name];
        update: host::Update => update.chg.iter_mut().map(|chg| &mut chg.name).chain([&mut update.name]);
    }
    Ok(())
}

fn servers(ns: &mut Option<domain::Ns>) -> impl Iterator<Item = &mut String> {
    let (objects, attributes): (&mut [String], &mut [domain::HostAttr]) = match ns {
        Some(domain::Ns::HostObj(names)) => (names, &mut []),
        Some(domain::Ns::HostAttr(hosts)) => (&mut [], hosts),
        _ => (&mut [], &mut []),
    };
    objects.iter_mut().chain(attributes.iter_mut().map(|host| &mut host.host_name))
}
