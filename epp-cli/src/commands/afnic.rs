//! What is AFNIC's own: recovering a domain, and the details of transfers and contacts.

use epp_client::Date;
use epp_client::frnic::{self, Ext, IdStatusValue, LegalStatusValue, Media};
use epp_client::xml::AnyElement;

use super::parts::{Code, Roles, one_of, unless};
use crate::failure::{Result, usage};
use crate::session::Session;

/// Neither choice is safe to assume: the wrong one takes a signed domain off the air.
#[derive(clap::Args)]
struct Ds {
    /// Keep the DS records
    #[arg(long)]
    keep_ds: bool,
    /// Remove the DS records
    #[arg(long, conflicts_with = "keep_ds")]
    drop_ds: bool,
}

impl Ds {
    fn keep(&self) -> Result<bool> {
        match self.keep_ds || self.drop_ds {
            true => Ok(self.keep_ds),
            false => Err(usage("AFNIC needs --keep-ds or --drop-ds")),
        }
    }
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  epp domain recover example.fr --code - --registrant AB1 --admin AB1 --tech CD2 --keep-ds"
)]
pub(crate) struct Recover {
    /// The domain
    name: String,
    /// The new holder, for whom the code was issued
    #[arg(long, value_name = "ID")]
    registrant: String,
    #[command(flatten)]
    code: Code,
    #[command(flatten)]
    roles: Roles,
    #[command(flatten)]
    ds: Ds,
}

impl Recover {
    pub(crate) fn run(self, session: &mut Session) -> Result {
        let (name, keep_ds) = (epp_client::to_ascii(&self.name)?, self.ds.keep()?);
        let (code, contacts) = (self.code.required()?, self.roles.contacts());
        let domain = frnic::RecoverDomain::new(keep_ds, name, code, self.registrant, contacts);
        let recover = frnic::Recover::new(frnic::RecoverOp::Request, domain);
        session.change(&self.name, frnic::Command::new(frnic::Action::Recover(recover)))
    }
}

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "AFNIC")]
pub(crate) struct Transfer {
    #[command(flatten)]
    roles: Roles,
    #[command(flatten)]
    ds: Ds,
}

impl Transfer {
    pub(crate) fn extension(self, session: &Session, is_request: bool) -> Result<Option<Ext>> {
        let contacts = self.roles.contacts();
        let is_due = is_request
            && session.profile.has_service(&frnic::NAMESPACE)
            && session.extensions.is_empty();
        if !is_due && contacts.is_empty() && self.ds.keep().is_err() {
            return Ok(None);
        }
        let domain = frnic::TransferDomain::new(self.ds.keep()?, contacts);
        Ok(Some(Ext::Transfer(frnic::Transfer::new(domain))))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "AFNIC")]
pub(crate) struct NewContact {
    /// A person's first name. --name is then the last name
    #[arg(long, value_name = "NAME")]
    first_name: Option<String>,
    /// Keep a person's data out of the whois
    #[arg(long, requires = "first_name")]
    restricted: bool,
    /// A person's date of birth
    #[arg(long, value_name = "DATE", requires_all = ["first_name", "birth_country"])]
    birth_date: Option<Date>,
    /// The city of birth
    #[arg(long, value_name = "CITY", requires = "birth_date")]
    birth_city: Option<String>,
    /// Its postcode
    #[arg(long, value_name = "POSTCODE", requires = "birth_date")]
    birth_postcode: Option<String>,
    /// The country of birth
    #[arg(long, value_name = "CC", requires = "birth_date")]
    birth_country: Option<String>,
    /// A legal entity's kind: company, association, or any other in words
    #[arg(long, value_name = "KIND", conflicts_with = "first_name")]
    legal_status: Option<String>,
    /// Its SIREN number
    #[arg(long, value_name = "NUMBER", requires = "legal_status")]
    siren: Option<String>,
    /// Its VAT number
    #[arg(long, value_name = "NUMBER", requires = "legal_status")]
    vat: Option<String>,
    /// Its trademark's number
    #[arg(long, value_name = "NUMBER", requires = "legal_status")]
    trademark: Option<String>,
    /// An association's Waldec number
    #[arg(long, value_name = "NUMBER", requires = "legal_status")]
    waldec: Option<String>,
    /// The day on which an association without a Waldec number was announced in the Journal officiel
    #[arg(long, value_name = "DATE", requires_all = ["legal_status", "journal_page"])]
    #[arg(conflicts_with = "waldec")]
    journal_date: Option<Date>,
    /// The page of that announcement
    #[arg(long, value_name = "NUMBER", requires = "journal_date")]
    journal_page: Option<u64>,
    /// The number of that announcement
    #[arg(long, value_name = "NUMBER", requires = "journal_date")]
    journal_number: Option<u64>,
    /// The day on which the association was declared at the prefecture
    #[arg(long, value_name = "DATE", requires = "journal_date")]
    declared: Option<Date>,
    /// Its DUNS number
    #[arg(long, value_name = "NUMBER", requires = "legal_status")]
    duns: Option<String>,
    /// Its number in a local register
    #[arg(long, value_name = "NUMBER", requires = "legal_status")]
    local_id: Option<String>,
    #[command(flatten)]
    verified: Verified,
}

/// What the registrar has checked about a contact.
#[derive(clap::Args)]
struct Verified {
    /// Declare that you have verified the contact's eligibility
    #[arg(long)]
    eligible: bool,
    /// Declare that you have reached the contact in this way
    #[arg(long, value_name = "MEDIUM", value_parser = one_of::<Media>(Media::VALUES))]
    reachable: Option<Media>,
}

impl Verified {
    fn into_parts(self) -> (Option<frnic::IdStatus>, Option<frnic::Reachable>) {
        let status = self.eligible.then(|| frnic::IdStatus::new(IdStatusValue::Ok));
        (status, self.reachable.map(|by| frnic::Reachable::new(true).with_media(by)))
    }
}

const RESTRICTED: &str = "restrictedPublication";

impl NewContact {
    pub(crate) fn extension(self) -> Result<Option<AnyElement>> {
        let (id_status, reachable) = self.verified.into_parts();
        let person = if let Some(first_name) = self.first_name {
            let mut person = frnic::NewIndividual::new(first_name);
            person.list = self.restricted.then(|| RESTRICTED.to_owned());
            let mut infos = frnic::IndividualInfos::new();
            infos.id_status = id_status;
            if let Some((date, country)) = self.birth_date.zip(self.birth_country) {
                let mut birth = frnic::Birth::new(date, country.to_uppercase());
                (birth.birth_city, birth.birth_pc) = (self.birth_city, self.birth_postcode);
                infos.birth = Some(birth);
            }
            person.individual_infos = unless(frnic::IndividualInfos::new(), infos);
            frnic::NewPerson::Individual(person)
        } else if let Some(kind) = self.legal_status {
            let mut entity = frnic::LegalEntity::new(legal_status(kind));
            (entity.siren, entity.vat, entity.trademark) = (self.siren, self.vat, self.trademark);
            (entity.duns, entity.local) = (self.duns, self.local_id);
            entity.asso = self.waldec.map(frnic::Association::Waldec);
            if let Some((date, page)) = self.journal_date.zip(self.journal_page) {
                let mut declared = frnic::Declared::new(frnic::Publication::new(date, page));
                (declared.decl, declared.publ.announce) = (self.declared, self.journal_number);
                entity.asso = Some(frnic::Association::Declared(declared));
            }
            entity.id_status = id_status;
            frnic::NewPerson::LegalEntity(entity)
        } else if id_status.is_some() || reachable.is_some() {
            return Err(usage("--eligible and --reachable need --first-name or --legal-status"));
        } else {
            return Ok(None);
        };
        let mut contact = frnic::CreateContact::new(person);
        contact.reachable = reachable;
        Ok(Some(Ext::Create(frnic::Create::new(contact)).into()))
    }
}

fn legal_status(kind: String) -> frnic::LegalStatus {
    match LegalStatusValue::from(&*kind.to_lowercase()) {
        LegalStatusValue::Other(_) => {
            let mut status = frnic::LegalStatus::new(LegalStatusValue::OtherKind);
            status.value = kind;
            status
        }
        listed => frnic::LegalStatus::new(listed),
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "AFNIC")]
pub(crate) struct ContactChange {
    /// Keep a person's data out of the whois
    #[arg(long)]
    restricted: bool,
    /// Publish a person's data again
    #[arg(long, conflicts_with_all = ["restricted", "eligible", "reachable"])]
    unrestricted: bool,
    #[command(flatten)]
    verified: Verified,
}

impl ContactChange {
    pub(crate) fn extension(self) -> Option<AnyElement> {
        let mut change = frnic::ContactChange::new();
        change.list = (self.restricted || self.unrestricted).then(|| RESTRICTED.to_owned());
        (change.id_status, change.reachable) = self.verified.into_parts();
        let way =
            if self.unrestricted { frnic::UpdateContact::Rem } else { frnic::UpdateContact::Add };
        let change = unless(frnic::ContactChange::new(), change).map(way);
        change.map(|change| Ext::Update(frnic::Update::new(change)).into())
    }
}
