//! The SRS's rules for contacts, and the contacts that it makes and removes itself.

use std::collections::HashSet;

use epp_types::contact::{self, Addr, Disclose, PostalForm, PostalInfo, StatusValue};
use epp_types::epp::ResultCode as Code;

use super::NzSrs;
use crate::Message;
use crate::registry::{
    Alarm, Call, Domain, Outcome, POLICY, Refusal, Registry, days_after, ensure,
};

const AUTOMATIC: &str = "nzrs_auto";
const UNUSED_DAYS: i64 = 7;

fn automatic_id(number: u64) -> String {
    format!("{AUTOMATIC}_{number:06}")
}

pub(super) fn command(registry: &mut Registry, call: &mut Call) -> Outcome {
    check(call)?;
    let (id, private) = (call.object(), call.disclose().map(|disclose| !disclose.flag));
    let is_create = call.get::<contact::Create>().is_some();
    if is_create || call.get::<contact::Update>().is_some() {
        ensure!(
            !id.starts_with(AUTOMATIC),
            POLICY,
            "only the registry makes and changes {AUTOMATIC} contacts"
        );
    }
    let mut answer = registry.carry_out(call)?;
    if let Some(data) = answer.data_mut::<contact::InfData>() {
        data.status = vec![StatusValue::Ok.into()];
    } else if let Some(contact) = registry.contacts.get_mut(&id) {
        contact.common.code.clear();
        if let Some(private) = private {
            // Privacy is all or nothing, whichever parts were named.
            let mut hidden =
                Disclose::new(false).with_addr(PostalForm::Int).with_addr(PostalForm::Loc);
            (hidden.voice, hidden.fax) = (true, true);
            contact.disclose = private.then_some(hidden);
        }
    }
    Ok(answer)
}

fn check(call: &Call) -> Result<(), Refusal> {
    for info in call.postal_info() {
        ensure!(
            *info.form == PostalForm::Int,
            POLICY,
            "a contact has one <postalInfo>, of type int"
        );
        ensure!(info.org.is_none_or(str::is_empty), POLICY, "<org> isn't served");
        ensure!(
            info.addr.is_none_or(|it| it.street.len() <= 2),
            POLICY,
            "an address has at most 2 street lines"
        );
    }
    let created = call.get::<contact::Create>().and_then(|create| create.voice.as_ref());
    if let Some(voice) = created.or_else(|| call.contact_change()?.voice.as_ref()) {
        ensure!(!voice.value.is_empty(), Code::PARAMETER_MISSING, "a contact needs a <voice>");
    }
    if let Some(create) = call.get::<contact::Create>() {
        let has_street = create.postal_info.iter().all(|info| !info.addr.street.is_empty());
        ensure!(
            has_street && create.voice.is_some(),
            Code::PARAMETER_MISSING,
            "a contact needs a street and a <voice>"
        );
    }
    if let Some(update) = call.get::<contact::Update>() {
        ensure!(
            update.add.is_none() && update.rem.is_none(),
            POLICY,
            "a contact's status can't be changed"
        );
    }
    if let Some(hidden) = call.disclose().filter(|disclose| !disclose.flag) {
        let hides_public = hidden.email || !hidden.name.is_empty() || !hidden.org.is_empty();
        ensure!(
            !hides_public,
            Code::DATA_POLICY_VIOLATION,
            "the name and the mail address can't be hidden"
        );
    }
    Ok(())
}

impl NzSrs {
    pub(super) fn default_contact(
        &mut self,
        registry: &mut Registry,
        account: &str,
    ) -> Result<String, Refusal> {
        if let Some(id) =
            self.default_contacts.get(account).filter(|id| registry.contacts.contains_key(*id))
        {
            return Ok(id.clone());
        }
        let id = registry.free_contact_id(automatic_id);
        let address = Addr::new("Wellington", "NZ").with_street("1 Example Street");
        let info = PostalInfo::new(PostalForm::Int, "Default Technical Contact", address);
        let contact = contact::Create::new(&id, [info], "tech@registrar.example", "");
        registry.add_contact(account, &contact.with_voice("+64.40000000"))?;
        self.default_contacts.insert(account.to_owned(), id.clone());
        Ok(id)
    }

    /// Gives a transferred domain copies of its contacts, and removes the originals that are left unused.
    pub(super) fn copy_contacts(&self, registry: &mut Registry, mut domain: Domain) {
        let originals = registry.copy_contacts(&mut domain, automatic_id);
        registry.store(domain);
        for original in &originals {
            if !registry.is_contact_linked(original) {
                registry.contacts.remove(original);
            }
        }
    }

    /// The daily job that removes old contacts which no domain uses.
    pub(super) fn sweep_contacts(&self, registry: &mut Registry) {
        let used = registry.domains.values().flat_map(Domain::contact_ids);
        let used: HashSet<_> = used.chain(self.default_contacts.values()).collect();
        let unused = registry.contacts.values().map(|contact| &contact.common).filter(|common| {
            !used.contains(&common.name) && days_after(common.created, UNUSED_DAYS) < registry.now
        });
        for common in unused.cloned().collect::<Vec<_>>() {
            registry.contacts.remove(&common.name);
            let id = format!("{:04}Handle Delete {}", registry.next_serial(), common.name);
            registry.notify(&common.sponsor, Message::default().with_id(id));
        }
        registry.set_alarm(days_after(registry.now, 1), Alarm::Flavour("sweep"), "");
    }
}
