//! The SRS's rules for domains: default contacts, the UDAI, and un-cancelling.

use epp_types::domain::{self, ContactRole};
use epp_types::epp::ResultCode as Code;
use epp_types::rgp::StatusValue as Rgp;
use ring::digest::SHA256;

use super::{NzSrs, send, summary};
use crate::flavour::secrets::hex_digest;
use crate::registry::{
    Answer, Call, Domain, Outcome, POLICY, Phase, Refusal, Registry, days_after, ensure, is_within,
    months_after,
};

impl NzSrs {
    pub(super) fn domain_command(&mut self, registry: &mut Registry, call: &Call) -> Outcome {
        if let Some(create) = call.get() {
            return self.create(registry, call, create);
        } else if let Some(update) = call.get() {
            return self.update(registry, call, update);
        } else if let Some(transfer) = call.get::<domain::Transfer>() {
            let domain = registry.domain(&transfer.name)?;
            let is_new =
                registry.now < days_after(domain.common.created, registry.rules.grace_days);
            ensure!(
                !is_new,
                Code::NOT_ELIGIBLE_FOR_TRANSFER,
                "a domain can't move in its first 5 days"
            );
            let mut answer = registry.transfer_even_if_deleted(call, transfer, domain)?;
            if let Some(data) = answer.data_mut::<domain::TrnData>() {
                data.ac_id.clone_from(&data.re_id);
            }
            return Ok(answer);
        } else if let Some(domain::Info { name, auth_info: None, .. }) = call.get() {
            registry.domain(&name.value)?.common.ensure_sponsor(call)?;
        }
        let mut answer = Answer { code: Code::SUCCESS, ..registry.carry_out(call)? };
        if let Some(data) = answer.data_mut::<domain::InfData>() {
            (data.auth_info, data.cr_id) = (None, data.cl_id.clone());
            if data.cl_id.as_ref() != Some(&call.account) {
                (data.registrant, data.contact) = (None, Vec::new());
            }
        }
        Ok(answer)
    }

    fn create(&mut self, registry: &mut Registry, call: &Call, create: &domain::Create) -> Outcome {
        let mut domain = registry.draft_domain(call, create)?;
        let months = registry.months(create.period.as_ref(), registry.rules.default_months)?;
        self.complete(registry, &mut domain)?;
        registry.charge(&call.account, months)?;
        registry.extend(&mut domain, months, Rgp::AddPeriod);
        domain.common.code = new_udai(registry);
        send(registry, &call.account, "Domain Create", registry.domain_data(&domain));
        Ok(registry.register(domain))
    }

    fn update(&mut self, registry: &mut Registry, call: &Call, update: &domain::Update) -> Outcome {
        let before = registry.domain(&update.name)?;
        let wants_udai = call.domain_change().is_some_and(|change| change.auth_info.is_some());
        let is_chosen = call.new_domain_code().is_some_and(|code| !code.is_empty());
        ensure!(!is_chosen, POLICY, "the registry makes the UDAI: send an empty <pw>");
        let mut domain = registry.updated(call, before, update)?;
        self.complete(registry, &mut domain)?;

        let only_udai = wants_udai
            && update.add.is_none()
            && update.rem.is_none()
            && call.request.extensions().is_empty()
            && call.domain_change().is_some_and(|change| change.registrant.is_none());
        if domain.is_deleted() && !only_udai {
            if domain.expires <= registry.now {
                send(registry, &call.account, "Domain Update", summary(registry, &domain));
            }
            // The months that passed meanwhile are billed now.
            while domain.expires <= registry.now {
                registry.credit(&call.account, -1);
                domain.expires = months_after(domain.expires, 1);
            }
            domain.phase = Phase::Active;
        }
        if wants_udai {
            domain.common.code = new_udai(registry);
            let data = summary(registry, &domain).with_auth_info(&domain.common.code);
            send(registry, &call.account, "New UDAI", data);
        }
        registry.store(domain);
        Ok(Answer::done())
    }

    /// Keeps addresses only where they are glue, and fills in the contacts that a domain always has.
    fn complete(&mut self, registry: &mut Registry, domain: &mut Domain) -> Result<(), Refusal> {
        for server in &mut domain.name_servers {
            let name = &server.host_name;
            if !is_within(name, &domain.common.name) {
                server.host_addr.clear();
            } else {
                ensure!(
                    !server.host_addr.is_empty(),
                    Code::PARAMETER_MISSING,
                    "{name} needs an address"
                );
            }
        }
        for role in [ContactRole::Admin, ContactRole::Tech] {
            if domain.contacts.iter().all(|contact| contact.r#type.as_ref() != Some(&role)) {
                let id = match role {
                    ContactRole::Admin => domain.registrant.clone().unwrap_or_default(),
                    _ => self.default_contact(registry, &domain.common.sponsor)?,
                };
                domain.contacts.push(domain::Contact::new(id).with_type(role));
            }
        }
        Ok(())
    }
}

fn new_udai(registry: &mut Registry) -> String {
    let seed = format!("{} {}", registry.next_serial(), jiff::Timestamp::now());
    hex_digest(&SHA256, seed.as_bytes())[..8].to_owned()
}
