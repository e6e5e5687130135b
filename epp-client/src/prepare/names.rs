//! Domain and host names as people type them, to the form that registries take.

use epp_types::xml::AnyElement;
use epp_types::{Request, domain, host};

use crate::{Error, Profile};

/// A name in any case or script as it goes on the wire: lower-case A-labels without a final dot.
///
/// The mapping is that of UTS 46 for IDNA2008, which keeps `ß` and `ς`. A name that isn't ASCII
/// needs the feature `idna`, and one with an empty label is refused. The client does this to each
/// name in a domain or host command.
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
    if is_ready(name) {
        return Ok(());
    }
    let refuse = |rule| Error::invalid("name", rule, Some(name.clone()));
    if name.starts_with('.') || name.as_bytes().windows(2).any(|pair| pair == b"..") {
        return Err(refuse("has an empty label"));
    } else if name.is_ascii() {
        name.make_ascii_lowercase();
    } else {
        *name = a_labels(name).map_err(refuse)?;
    }
    if name.ends_with('.') {
        name.pop();
    }
    Ok(())
}

/// Whether a name of eight bytes or more is lower-case ASCII, with each dot between two labels.
///
/// It tests eight bytes at a time, and each byte's top bit holds its answer.
fn is_ready(name: &str) -> bool {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    // Only a byte that isn't ASCII can carry into the next, and that is a flaw by itself.
    let from = |block: u64, lowest: u8| block.wrapping_add(each(0x80 - lowest));
    let dots = |block: u64| !from(block ^ each(b'.'), 1);
    let flaws = |block: u64, dots_before: u64| {
        let capitals = from(block, b'A') & !from(block, b'Z' + 1);
        block | capitals | (dots(block) & ((dots(block) << 8) | (dots_before >> 56)))
    };
    let Some(&last) = name.as_bytes().last_chunk() else { return false };
    let last = u64::from_le_bytes(last);
    // The last block overlaps the others. The name counts as having a dot before and after it.
    let (mut found, mut dots_before) = (flaws(last, 0) | (dots(last) >> 56), u64::MAX);
    for block in name.as_bytes().as_chunks().0.iter().copied().map(u64::from_le_bytes) {
        found |= flaws(block, dots_before);
        dots_before = dots(block);
    }
    found & each(0x80) == 0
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
