//! AFNIC's rules for contacts.

use epp_types::Request;
use epp_types::contact::{self, PostalForm};
use epp_types::frnic::{self, LegalStatusValue, NewPerson};

use crate::profile::Rule;
use crate::registry::checks::{
    Checked, ContactData, count, ensure, length, on_contact, street_lines,
};

pub(super) fn all() -> Vec<Rule> {
    let kind = "a new contact is an individual or a legal entity";
    let entity = "a company has no association data, and only the legal status `other` has a text";
    let lengths = "a name or organisation has up to 128 characters, and a first name or city 64";
    let address = "an email address has 6 to 256 characters, up to 64 before the @ and 191 after \
                   it, and its domain in A-labels";
    vec![
        Rule::on("contact-kind", kind, |_: &contact::Create, request| {
            let advice = "extend it with `afnic::individual` or `afnic::legal_entity`";
            ensure(person(request).is_some(), || advice.to_owned())
        }),
        Rule::new("legal-entity", entity, legal_entity),
        on_contact("contact-address", "a contact has one postal info, of type `loc`", postal_info),
        on_contact("contact-street", "an address has a street and a postcode", street),
        on_contact("contact-lengths", lengths, field_lengths),
        Rule::new("contact-lengths", lengths, |request| match person(request) {
            Some(NewPerson::Individual(it)) => length("the first name", &it.first_name, 1..=64),
            _ => Ok(()),
        }),
        on_contact("contact-email", address, email),
        on_contact("contact-disclose", "AFNIC takes no `disclose`", |data| {
            ensure(data.disclose.is_none(), || "use `afnic::restrict_publication`".to_owned())
        }),
    ]
}

fn person(request: &Request) -> Option<&NewPerson> {
    Some(&request.extension::<frnic::Ext>()?.as_create()?.contact.person)
}

fn legal_entity(request: &Request) -> Checked {
    let Some(NewPerson::LegalEntity(entity)) = person(request) else { return Ok(()) };
    let status = &entity.legal_status;
    let is_company = status.s == LegalStatusValue::Company;
    ensure(!is_company || entity.asso.is_none(), || "`asso` is given".to_owned())?;
    let may_have_text = status.s == LegalStatusValue::OtherKind;
    ensure(may_have_text || status.value.is_empty(), || format!("the text is {:?}", status.value))
}

fn postal_info(data: &ContactData<'_>) -> Checked {
    count("postal infos", data.postal_info.len(), 0..=1)?;
    let is_local = data.postal_info.iter().all(|info| info.r#type == PostalForm::Loc);
    ensure(is_local, || "another type is given".to_owned())
}

fn street(data: &ContactData<'_>) -> Checked {
    data.postal_info.iter().flat_map(|info| &info.addr).try_for_each(|addr| {
        ensure(street_lines(addr) > 0, || "the street is missing".to_owned())?;
        let has_postcode = addr.pc.as_ref().is_some_and(|code| !code.is_empty());
        ensure(has_postcode, || "the postcode is missing".to_owned())
    })
}

/// The guide's other lengths are the schema's own.
fn field_lengths(data: &ContactData<'_>) -> Checked {
    data.postal_info.iter().try_for_each(|info| {
        info.name.iter().try_for_each(|name| length("the name", name, 1..=128))?;
        info.org.iter().try_for_each(|org| length("the organisation", org, 0..=128))?;
        info.addr.iter().try_for_each(|addr| length("the city", &addr.city, 1..=64))
    })
}

fn email(data: &ContactData<'_>) -> Checked {
    let Some(email) = data.email else { return Ok(()) };
    length("it", email, 6..=256)?;
    let (mailbox, domain) = email.rsplit_once('@').ok_or("it has no @")?;
    length("the part before the @", mailbox, 1..=64)?;
    length("the part after the @", domain, 1..=191)?;
    ensure(domain.is_ascii(), || format!("convert {domain} with `to_ascii`"))
}
