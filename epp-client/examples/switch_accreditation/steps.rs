//! The steps of section 5.2.2 of SWITCH's EPP manual.

use std::error::Error;
use std::sync::{Arc, OnceLock};

use epp_client::contact::{self, Addr, ChgPostalInfo, PostalForm, PostalInfo};
use epp_client::domain::{self, AddRem, Chg, ContactRole, Ns};
use epp_client::epp::{ResultCode, TransferOp};
use epp_client::registry::switch;
use epp_client::sec_dns::{self, DsData};
use epp_client::xml::Decoder;
use epp_client::{Client, Command, Direction, Reply, host};

use super::settings::Settings;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const FIRST_DIGEST: &str = "CAFFEEBABE00D87A0147EFE9877AB7335206ABFF6FA730BD6239D65CBAC7E768";
const SECOND_DIGEST: &str = "AABBCCBABE00D87A0147EFE9877AB7335206ABFF6FA730BD6239D65CBAC7E768";

/// Reports a line for each step, and stops at the first whose result isn't the expected one.
pub(crate) async fn run(settings: &Settings, report: &mut dyn FnMut(String)) -> Outcome {
    // `shutdown` doesn't give the answer to its logout, but the audit hook sees it.
    let logged_out = Arc::new(OnceLock::new());
    let seen = logged_out.clone();
    let builder = settings.builder.clone().audit(move |record| {
        if record.direction == Direction::Received
            && let Ok(reply) = Reply::<()>::decode(&Decoder::new(), record.xml)
            && reply.code() == 1500
        {
            seen.get_or_init(|| ());
        }
    });
    let client = builder.connect().await.map_err(|error| format!("step 1 failed: {error}"))?;
    let mut run = Run { client, settings, report, step: 1 };
    run.passed("log in and change the password");

    let outcome = run.steps().await;
    run.client.shutdown().await;
    let step = run.step;
    outcome
        .map_err(|error| format!("step {step} failed: {error}\nThe new password is in force."))?;
    logged_out.get().ok_or("step 26 failed: the logout wasn't answered with 1500")?;
    run.passed("log out");
    Ok(())
}

struct Run<'a> {
    client: Client,
    settings: &'a Settings,
    report: &'a mut dyn FnMut(String),
    /// The one that is under way.
    step: u8,
}

impl Run<'_> {
    async fn steps(&mut self) -> Outcome {
        self.take_over_domain().await?;
        self.change_holder().await?;
        self.register_domain().await?;
        if self.settings.dnssec {
            return self.sign_domain().await;
        }
        (self.report)("steps 23 to 25 skipped: no DNSSEC".to_owned());
        self.step = 26;
        Ok(())
    }

    /// Steps 2 to 10.
    async fn take_over_domain(&mut self) -> Outcome {
        let name = &self.settings.domains[0];
        let message = self.client.poll().await?.ok_or("the poll queue is empty")?;
        self.passed("poll");
        let transfer = domain::Transfer::new(name).with_auth_info(&self.settings.transfer_code);
        self.step("transfer domain 1", transfer.op(TransferOp::Request)).await?;
        self.client.ack(message.id()).await?;
        self.passed("acknowledge the message");

        let check = self.send(contact::Check::new([self.id(1)])).await?.into_data()?;
        check.cd.first().filter(|row| row.id.avail).ok_or("contact 1 is not available")?;
        self.passed("check contact 1");
        let street = ["Testabteilung", "Teststrasse 999"];
        self.step("create contact 1", self.contact(1, street)).await?;
        self.step("create name server 1", name_server(3, name)).await?;

        let info = self.send(domain::Info::new(name)).await?.into_data()?;
        let tech = info.contact.iter().find(|contact| contact.r#type == Some(ContactRole::Tech));
        let tech = tech.ok_or("domain 1 has no technical contact")?;
        self.passed("read domain 1");
        self.step("read its technical contact", contact::Info::new(&tech.value)).await?;

        // The manual allows contact 1 here, or a new one. Step 15 can't delete a contact in use.
        self.send(self.contact(3, street)).await?;
        let tech = domain::Contact::new(self.id(3)).with_type(ContactRole::Tech);
        let update = domain::Update::new(name)
            .with_add(servers(3, name).with_contact(tech))
            .with_rem(servers(1, name))
            .with_chg(Chg::new().with_registrant(self.id(1)));
        self.step("complete the transfer", update).await
    }

    /// Steps 11 to 16.
    async fn change_holder(&mut self) -> Outcome {
        let name = &self.settings.domains[0];
        self.step("create contact 2", self.contact(2, ["Testdivision", "Teststreet 999"])).await?;
        self.step("delete domain 1", domain::Delete::new(name)).await?;
        self.step("restore domain 1", switch::restore(name)).await?;
        let holder = Chg::new().with_registrant(self.id(2));
        self.step("change its holder", domain::Update::new(name).with_chg(holder)).await?;
        self.step("delete contact 1", contact::Delete::new(self.id(1))).await?;
        self.step("delete the old name server", host::Delete::new(format!("ns1.{name}"))).await
    }

    /// Steps 17 to 22.
    async fn register_domain(&mut self) -> Outcome {
        let [first, second] = &self.settings.domains;
        let check = self.send(domain::Check::new([second])).await?.into_data()?;
        check.cd.first().filter(|row| row.name.avail).ok_or("domain 2 is not available")?;
        self.passed("check domain 2");
        let create = domain::Create::new(second, "")
            .with_ns(Ns::host_obj([format!("ns3.{first}")]))
            .with_registrant(self.id(2));
        self.step("create domain 2", create).await?;
        self.step("create name server 2", name_server(1, second)).await?;
        let update = domain::Update::new(first).with_add(servers(1, second));
        self.step("add it to domain 1", update).await?;

        // An address changes only as a whole, and an empty organisation removes it.
        let moved = address(["New Division", "Teststreet 999"]);
        let postal_info = ChgPostalInfo::new(PostalForm::Loc).with_org("").with_addr(moved);
        let change = contact::Chg::new().with_postal_info(postal_info);
        self.step("update contact 2", contact::Update::new(self.id(2)).with_chg(change)).await?;
        let update = domain::Update::new(second).with_chg(Chg::new().with_auth_info("2BARfoo"));
        self.step("set the transfer code of domain 2", update).await
    }

    /// Steps 23 to 25.
    async fn sign_domain(&mut self) -> Outcome {
        let name = &self.settings.domains[0];
        let update = |change: sec_dns::Update| domain::Update::new(name).with_extension(change);
        let add = |ds: DsData| sec_dns::Update::new().with_add(sec_dns::Add::new(ds));
        let first = DsData::new(12346, 13, 2, FIRST_DIGEST);
        self.step("add a DS record", update(add(first.clone()))).await?;

        let info = self.send(domain::Info::new(name)).await?;
        let records = info.find::<sec_dns::InfData>()?.records.as_ds_data();
        let added = records.into_iter().flatten().find(|ds| ds.key_tag == first.key_tag);
        added.ok_or("domain 1 lacks the DS record")?;
        self.passed("read the DS record");

        let replace = add(DsData::new(44475, 14, 2, SECOND_DIGEST)).with_rem(first);
        self.step("replace the DS record", update(replace)).await
    }

    async fn step(&mut self, title: &str, command: impl Command) -> Outcome {
        self.send(command).await?;
        self.passed(title);
        Ok(())
    }

    async fn send<C: Command>(&self, command: C) -> Outcome<Reply<C::Response>> {
        let reply = self.client.send(command).await?;
        match reply.code() {
            ResultCode::SUCCESS => Ok(reply),
            code => Err(format!("the result is {code}, and not 1000").into()),
        }
    }

    fn passed(&mut self, title: &str) {
        (self.report)(format!("step {} passed: {title}", self.step));
        self.step += 1;
    }

    fn id(&self, number: u8) -> String {
        format!("{}{number}", self.settings.contact_prefix)
    }

    fn contact(&self, number: u8, street: [&str; 2]) -> contact::Create {
        let suffix = if number == 1 { String::new() } else { number.to_string() };
        let name = format!("Lastname{suffix} Firstname{suffix}");
        let postal_info = PostalInfo::new(PostalForm::Loc, name, address(street))
            .with_org(format!("Organisation{suffix}"));
        let email = format!("test{number}@{}", self.settings.mail_domain);
        contact::Create::new(self.id(number), [postal_info], email, "").with_voice("+41.335555555")
    }
}

fn address([first, second]: [&str; 2]) -> Addr {
    Addr::new("Bern", "CH").with_street(first).with_street(second).with_pc("3001")
}

fn name_server(number: u8, domain: &str) -> host::Create {
    let address = host::Addr::new("240.1.1.1").with_ip(host::IpVersion::V4);
    host::Create::new(format!("ns{number}.{domain}")).with_addr(address)
}

fn servers(number: u8, domain: &str) -> AddRem {
    AddRem::new().with_ns(Ns::host_obj([format!("ns{number}.{domain}")]))
}
