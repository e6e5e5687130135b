//! The fields that a create and an update have in common, so that one check serves both.

use epp_types::contact::{self, Addr, Disclose, PostalForm};
use epp_types::{domain, sec_dns};

use crate::registry::Call;

/// A `<postalInfo>` of a contact create or update.
pub(super) struct Postal<'a> {
    pub(super) form: &'a PostalForm,
    pub(super) name: Option<&'a str>,
    pub(super) org: Option<&'a str>,
    pub(super) addr: Option<&'a Addr>,
}

impl Call {
    pub(super) fn postal_info(&self) -> Vec<Postal<'_>> {
        let created = self.get::<contact::Create>().into_iter().flat_map(|it| &it.postal_info);
        let changed = self.contact_change().into_iter().flat_map(|it| &it.postal_info);
        let created = created.map(|it| (&it.r#type, &it.name, &it.org, Some(&it.addr)));
        let changed = changed.map(|it| (&it.r#type, &it.name, &it.org, it.addr.as_ref()));
        let all = created.chain(changed);
        all.map(|(form, name, org, addr)| Postal {
            form,
            name: name.as_deref(),
            org: org.as_deref(),
            addr,
        })
        .collect()
    }

    pub(super) fn disclose(&self) -> Option<&Disclose> {
        let created = self.get::<contact::Create>().and_then(|it| it.disclose.as_ref());
        created.or_else(|| self.contact_change()?.disclose.as_ref())
    }

    pub(super) fn contact_change(&self) -> Option<&contact::Chg> {
        self.get::<contact::Update>()?.chg.as_ref()
    }

    pub(super) fn domain_change(&self) -> Option<&domain::Chg> {
        self.get::<domain::Update>()?.chg.as_ref()
    }

    /// The transfer code that a domain is to get.
    pub(super) fn new_domain_code(&self) -> Option<&str> {
        let created = self.get::<domain::Create>().and_then(|it| it.auth_info.as_pw());
        let code = created.or_else(|| self.domain_change()?.auth_info.as_ref()?.as_pw());
        code.map(|code| code.value.expose())
    }

    pub(super) fn replace_new_domain_code(&mut self, code: &str) {
        if let Some(create) = self.get_mut::<domain::Create>() {
            create.auth_info = code.into();
        } else if let Some(change) = self.get_mut::<domain::Update>().and_then(|it| it.chg.as_mut())
        {
            change.auth_info = Some(code.into());
        }
    }

    pub(super) fn added_contacts(&self) -> &[domain::Contact] {
        self.added(|create| &create.contact, |add| &add.contact).map_or(&[], |it| it)
    }

    pub(super) fn added_name_servers(&self) -> Option<&domain::Ns> {
        self.added(|create| &create.ns, |add| &add.ns)?.as_ref()
    }

    fn added<T>(
        &self,
        created: fn(&domain::Create) -> &T,
        added: fn(&domain::AddRem) -> &T,
    ) -> Option<&T> {
        self.get().map(created).or_else(|| self.get::<domain::Update>()?.add.as_ref().map(added))
    }

    pub(super) fn added_ds(&self) -> &[sec_dns::DsData] {
        let created = self.request.extension::<sec_dns::Create>().map(|it| &it.records);
        let updated = || Some(&self.request.extension::<sec_dns::Update>()?.add.as_ref()?.records);
        match created.or_else(updated) {
            Some(sec_dns::Records::DsData(records)) => records,
            _ => &[],
        }
    }
}
