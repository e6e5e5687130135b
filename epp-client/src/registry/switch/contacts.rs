//! SWITCH's rules on contacts.

use epp_types::Request;
use epp_types::contact::{self, ChgPostalInfo, PostalForm};

use super::rules::is_supported;
use crate::profile::Rule;
use crate::registry::checks::{self, Checked, ContactData, alphabet, ensure, on_contact};

pub(super) fn rules() -> Vec<Rule> {
    vec![
        // Only for a new contact: the manual shows older ids of digits alone.
        Rule::on(
            "contact-id",
            "a contact id has the letters A to Z, digits and hyphens, and at least one letter",
            |create: &contact::Create, _| {
                alphabet("it", &create.id, |c| matches!(c, 'A'..='Z' | '0'..='9' | '-'))?;
                let has_letter = create.id.contains(|c: char| c.is_ascii_uppercase());
                ensure(has_letter, || format!("{:?} has no letter", create.id))
            },
        ),
        on_contact("postal-form", "postal data must be given in the form `loc`", |data| {
            ensure(data.postal_info.is_empty() || local(data).is_some(), String::new)
        }),
        on_address("street", "an address needs a street", |addr| {
            ensure(checks::street_lines(addr) > 0, String::new)
        }),
        on_address("city", "a city has at most 30 characters", |addr| {
            checks::length("it", &addr.city, 0..=30)
        }),
        on_contact(
            "characters",
            "text is limited to Basic Latin, Latin-1, Latin Extended-A and €",
            characters,
        ),
        on_contact("disclose", "a contact can't have disclosure settings", |data| {
            ensure(data.disclose.is_none(), String::new)
        }),
        Rule::on(
            "info-code",
            "the code in a contact info needs the `roid` of the domain that it belongs to",
            info_code,
        ),
        checks::no_contact_transfer(),
    ]
}

/// Beside it, SWITCH ignores the form `int`.
fn local<'a>(data: &'a ContactData<'_>) -> Option<&'a ChgPostalInfo> {
    data.postal_info.iter().find(|info| info.r#type == PostalForm::Loc)
}

fn on_address(name: &'static str, statement: &str, check: fn(&contact::Addr) -> Checked) -> Rule {
    on_contact(name, statement, move |data| {
        local(data).and_then(|info| info.addr.as_ref()).map_or(Ok(()), check)
    })
}

fn characters(data: &ContactData<'_>) -> Checked {
    let check = |what, text: Option<&str>| alphabet(what, text.unwrap_or_default(), is_supported);
    check("the e-mail address", data.email)?;
    let Some(info) = local(data) else { return Ok(()) };
    check("the name", info.name.as_deref())?;
    check("the organisation", info.org.as_deref())?;
    let Some(addr) = &info.addr else { return Ok(()) };
    addr.street.iter().try_for_each(|line| check("the street", Some(line)))?;
    check("the city", Some(&addr.city))?;
    check("the province", addr.sp.as_deref())?;
    check("the postal code", addr.pc.as_deref())
}

fn info_code(info: &contact::Info, _: &Request) -> Checked {
    let code = info.auth_info.as_ref().and_then(contact::AuthInfo::as_pw);
    ensure(code.is_none_or(|code| code.roid.is_some()), String::new)
}
