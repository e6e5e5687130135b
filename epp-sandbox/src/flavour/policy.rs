//! The hooks through which a flavour departs from the RFCs, and helpers that flavours share.

use std::time::Duration;

use epp_types::contact::{self, Addr, Disclose, PostalForm};
use epp_types::epp::ResultCode as Code;
use epp_types::{Decimal, domain, sec_dns};

use crate::Change;
use crate::das::Restriction;
use crate::engine::Services;
use crate::registry::{Answer, Call, Event, Outcome, Refusal, Registry, Rules};

/// The code for a rule that a manual states without one.
pub(super) const POLICY: Code = Code::PARAMETER_POLICY_ERROR;

/// Where a command stands in its session.
pub(crate) struct Turn {
    /// 1 for the first after the login.
    pub(crate) position: u64,
    pub(crate) since_last: Duration,
    pub(crate) refusal: Option<Code>,
}

/// Where a registry departs from the RFCs in ways that [`Rules`] can't say.
pub(crate) trait Policy: Send {
    /// Sets up what is there from the start, given the accounts' starting balance.
    fn prepare(&mut self, _registry: &mut Registry, _balance: Decimal) -> Result<(), Refusal> {
        Ok(())
    }

    /// May refuse a login whose password is right.
    fn login(
        &mut self,
        _registry: &Registry,
        _account: &str,
        _services: &Services,
        _new_password: Option<&str>,
    ) -> Result<(), Refusal> {
        Ok(())
    }

    /// Carries out a command other than login and logout.
    fn command(&mut self, registry: &mut Registry, call: &mut Call) -> Outcome {
        registry.carry_out(call)
    }

    /// How long the reply to a command is held back, if pacing is on.
    fn delay(&mut self, _registry: &Registry, _call: &Call, _turn: &Turn) -> Duration {
        Duration::ZERO
    }

    /// Follows up on something that happened, usually with poll messages.
    fn react(&mut self, registry: &mut Registry, event: Event) {
        registry.announce(event);
    }

    /// Carries out a change on the registry's side.
    fn change(
        &mut self,
        registry: &mut Registry,
        name: &str,
        change: &Change,
    ) -> Result<(), Refusal> {
        registry.change_domain(name, change)
    }

    /// What the availability service says of a lower-case name, apart from whether it is registered.
    fn restriction(&self, registry: &Registry, name: &str) -> Option<Restriction> {
        registry.registrable(name).is_err().then_some(Restriction::Invalid)
    }

    /// Words a refusal.
    fn explain(&self, rules: &Rules, refusal: Refusal) -> Answer {
        refusal.into_answer(rules)
    }
}

pub(super) struct Plain;

impl Policy for Plain {}

/// A `<postalInfo>` of a contact create or update.
pub(super) struct Postal<'a> {
    pub(super) form: &'a PostalForm,
    pub(super) name: Option<&'a str>,
    pub(super) org: Option<&'a str>,
    pub(super) addr: Option<&'a Addr>,
}

/// What a create and an update give alike, so that one check serves both.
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

pub(super) fn hex_digest(algorithm: &'static ring::digest::Algorithm, bytes: &[u8]) -> String {
    let digest = ring::digest::digest(algorithm, bytes);
    digest.as_ref().iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Whether a password has a lower-case letter, an upper-case letter and a digit.
pub(super) fn is_mixed(password: &str) -> bool {
    let classes = [u8::is_ascii_lowercase, u8::is_ascii_uppercase, u8::is_ascii_digit];
    classes.iter().all(|class| password.as_bytes().iter().any(class))
}
