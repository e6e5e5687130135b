//! A domain's DNSSEC data (RFC 5910).

use epp_types::epp::ResultCode as Code;
use epp_types::sec_dns::{self, DsData, KeyData, Records, Rem};

use crate::registry::{Call, POLICY, Refusal, Rules, ensure};

const OPTION: Code = Code::UNIMPLEMENTED_OPTION;

/// At most one of the two lists holds anything.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Dnssec {
    pub(crate) ds: Vec<DsData>,
    keys: Vec<KeyData>,
    max_sig_life: Option<i32>,
}

impl Dnssec {
    pub(crate) fn of(ds: Vec<DsData>) -> Self {
        Self { ds, ..Self::default() }
    }

    pub(crate) fn data(&self) -> Option<sec_dns::InfData> {
        let mut data = match (&self.ds[..], &self.keys[..]) {
            ([], []) => return None,
            (ds, []) => sec_dns::InfData::new(ds.to_vec()),
            (_, keys) => sec_dns::InfData::new(keys.to_vec()),
        };
        data.max_sig_life = self.max_sig_life;
        Some(data)
    }

    /// Applies the secDNS extension of a create or an update, if it has one.
    pub(super) fn apply(&mut self, call: &Call, rules: &Rules) -> Result<(), Refusal> {
        if let Some(create) = call.request.extension::<sec_dns::Create>() {
            self.add(&create.records)?;
            self.max_sig_life = create.max_sig_life;
        }
        if let Some(update) = call.request.extension::<sec_dns::Update>() {
            let empty = update.rem.is_none() && update.add.is_none() && update.chg.is_none();
            ensure!(
                !empty,
                Code::PARAMETER_MISSING,
                "secDNS:update needs a <rem>, an <add> or a <chg>"
            );
            ensure!(
                rules.dnssec_options || update.urgent != Some(true),
                OPTION,
                "urgent isn't served"
            );
            update.rem.iter().try_for_each(|rem| self.remove(rem))?;
            if let Some(add) = &update.add {
                self.add(&add.records)?;
                self.max_sig_life = add.max_sig_life.or(self.max_sig_life);
            }
            self.max_sig_life =
                update.chg.as_ref().and_then(|it| it.max_sig_life).or(self.max_sig_life);
        }
        if !rules.dnssec_options {
            ensure!(self.max_sig_life.is_none(), OPTION, "maxSigLife isn't served");
            ensure!(self.keys.is_empty(), OPTION, "only the DS data interface is served");
        }
        ensure!(
            self.ds.is_empty() || self.keys.is_empty(),
            POLICY,
            "DS data and key data don't mix"
        );
        let limit = rules.max_ds;
        ensure!(
            self.ds.len() + self.keys.len() <= limit,
            POLICY,
            "a domain has at most {limit} DS records"
        );
        Ok(())
    }

    fn add(&mut self, records: &Records) -> Result<(), Refusal> {
        if let Records::DsData(added) = records {
            for ds in added {
                let is_new = !self.ds.iter().any(|held| is_same(held, ds));
                ensure!(is_new, POLICY, "the domain has the DS record {} already", ds.key_tag);
                self.ds.push(ds.clone());
            }
        } else if let Records::KeyData(added) = records {
            for key in added {
                ensure!(!self.keys.contains(key), POLICY, "the domain has this key already");
                self.keys.push(key.clone());
            }
        }
        Ok(())
    }

    fn remove(&mut self, rem: &Rem) -> Result<(), Refusal> {
        match rem {
            Rem::All(true) => (self.ds, self.keys) = (Vec::new(), Vec::new()),
            Rem::DsData(removed) => {
                for ds in removed {
                    let found = self.ds.extract_if(.., |held| is_same(held, ds)).count();
                    ensure!(found > 0, POLICY, "the domain has no such DS record {}", ds.key_tag);
                }
            }
            Rem::KeyData(removed) => {
                for key in removed {
                    let found = self.keys.extract_if(.., |held| held == key).count();
                    ensure!(found > 0, POLICY, "the domain has no such key");
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn is_same(one: &DsData, other: &DsData) -> bool {
    (one.key_tag, one.alg, one.digest_type) == (other.key_tag, other.alg, other.digest_type)
        && one.digest.eq_ignore_ascii_case(&other.digest)
}
