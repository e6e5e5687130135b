//! The state that the 26 steps of SWITCH's test procedure start from.

use epp_types::Decimal;
use epp_types::contact::{self, Addr, PostalForm, PostalInfo};
use epp_types::domain::{self, ContactRole, HostAttr};

use crate::registry::{Host, Kind, Refusal, Registry, months_after};
use crate::{Message, PASSWORD};

const CANDIDATE: &str = "test-registrar-a";
const FORMER_REGISTRAR: &str = "test-registrar-b";
pub(super) const DOMAIN: &str = "test-registrar-a-domain-1.ch";
const TRANSFER_CODE: &str = "my&p$w#d22.";
const CONTACT: &str = "TEST-HOLDER-B";

pub(super) fn prepare(registry: &mut Registry, balance: Decimal) -> Result<(), Refusal> {
    for account in [CANDIDATE, FORMER_REGISTRAR] {
        if registry.account(account).is_err() {
            registry.open_account(account, PASSWORD, balance);
        }
    }
    registry.notify(CANDIDATE, Message::new("The test procedure has begun"));

    let address = Addr::new("Bern", "CH").with_street("Teststrasse 1");
    let postal_info = PostalInfo::new(PostalForm::Loc, "Test Holder", address);
    let contact = contact::Create::new(CONTACT, [postal_info], "holder@example.ch", "");
    registry.add_contact(FORMER_REGISTRAR, &contact)?;

    let mut domain = registry.new_domain(DOMAIN, FORMER_REGISTRAR);
    TRANSFER_CODE.clone_into(&mut domain.common.code);
    domain.expires = months_after(registry.now, 12);
    domain.registrant = Some(CONTACT.to_owned());
    domain.contacts.push(domain::Contact::new(CONTACT).with_type(ContactRole::Tech));
    for number in [1, 2] {
        let name = format!("ns{number}.{DOMAIN}");
        let common = registry.new_common(Kind::HOST, &name, FORMER_REGISTRAR);
        domain.name_servers.push(HostAttr::new(&name));
        registry.hosts.insert(name, Host { common, addresses: vec![[192, 0, 2, number].into()] });
    }
    registry.store(domain);
    Ok(())
}
