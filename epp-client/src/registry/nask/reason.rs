//! The numbers by which NASK says why.

use std::fmt;

use epp_types::epp::ResultDetail;
use epp_types::{Reply, eppcom};

/// Why NASK refused a command, or why a name isn't available. It is finer than a result code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ReasonCode(pub u32);

impl ReasonCode {
    /// Each code in a reply's results, in order.
    pub fn all_in<R>(reply: &Reply<R>) -> Vec<Self> {
        let details = reply.results().iter().flat_map(|result| &result.details);
        let values = details.filter_map(ResultDetail::as_ext_value).map(|both| &both.value.content);
        let codes = values.flat_map(|value| value.elements());
        let codes = codes.filter(|element| element.local_name() == "reasonCode");
        codes.filter_map(|code| code.text().trim().parse().ok().map(Self)).collect()
    }

    /// The code that a check gives as its reason, unless that is in words.
    pub fn of_check(reason: &eppcom::Reason) -> Option<Self> {
        reason.value.trim().parse().ok().map(Self)
    }

    /// What the code means, if it occurs in the recorded traffic that this list was drawn from.
    pub fn meaning(self) -> Option<&'static str> {
        Some(match self.0 {
            4001 => "there is no such future",
            4002 => "the name has a future already",
            4007 => "the future's transfer code is needed",
            4012 => "a future needs an existing domain",
            4027 | 8038 | 9095 => "this transfer code is in use already",
            6001 => "the account may not do this",
            6005 => "the id or the password is wrong",
            7005 => "the host exists already",
            7017 => "the host's creation is pending",
            8006 | 9039 => "the update is empty",
            8046 => "the contact has these data already",
            9002 => "the domain's transfer code is wrong",
            9006 => "the current expiry date is wrong",
            9011 => "there is no such contact",
            9012 => "the domain would have too few name servers",
            9017 => "the zone is not NASK's",
            9020 => "the domain was renewed in this period already",
            9028 => "the domain exists already",
            9037 => "hosts under the domain prevent its deletion",
            9041 => "the domain is booked",
            9055 => "the domain has this status already",
            9057 => "the domain has this name server already",
            9073 => "the domain is blocked after its deletion",
            9076 => "the domain is registered",
            _ => return None,
        })
    }
}

/// The number, and its [meaning](Self::meaning) where known.
impl fmt::Display for ReasonCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.meaning() {
            Some(meaning) => write!(f, "{}: {meaning}", self.0),
            None => write!(f, "{}", self.0),
        }
    }
}
