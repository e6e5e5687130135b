//! Reads what a command asks or agrees to, in any price extension.

use epp_types::domain::Period;
use epp_types::xml::AnyElement;
use epp_types::{
    Decimal, charge, fee, fee_0_5, fee_0_6, fee_0_7, fee_0_8, fee_0_9, fee_0_11, fee_0_12, fee_0_23,
};

use crate::registry::Call;

/// A question for the price of one command on one name.
pub(super) struct Question {
    pub(super) name: String,
    pub(super) command: String,
    pub(super) period: Option<Period>,
    pub(super) currency: Option<String>,
}

pub(super) struct Agreement {
    pub(super) amount: Decimal,
    pub(super) currency: Option<String>,
    /// charge has no period.
    pub(super) is_for_a_year: bool,
}

/// The questions in a check's extension, if it is a fee check. `names` are those of the check.
pub(super) fn of(extension: &AnyElement, names: &[String]) -> Option<Vec<Question>> {
    let question = |name: &str, command: &str, period: &Option<_>, currency: &Option<_>| Question {
        name: name.to_owned(),
        command: command.to_owned(),
        period: period.clone(),
        currency: currency.clone(),
    };
    macro_rules! with_own_names {
        ($version:ident, $rows:ident, $($name:ident).+) => {
            if let Some(check) = extension.get::<$version::Check>() {
                let rows = check.$rows.iter();
                let each = rows.map(|it| {
                    question(&it.$($name).+, &it.command.value, &it.period, &it.currency)
                });
                return Some(each.collect());
            }
        };
    }
    macro_rules! for_each_name {
        ($version:ident, |$it:ident| $command:expr) => {
            if let Some(check) = extension.get::<$version::Check>() {
                let pairs =
                    names.iter().flat_map(|name| check.command.iter().map(move |it| (name, it)));
                let each =
                    pairs.map(|(name, $it)| question(name, $command, &$it.period, &check.currency));
                return Some(each.collect());
            }
        };
    }
    with_own_names!(fee_0_5, domain, name);
    with_own_names!(fee_0_6, domain, name);
    with_own_names!(fee_0_7, domain, name);
    with_own_names!(fee_0_8, domain, name);
    with_own_names!(fee_0_9, object, obj_id.value);
    for_each_name!(fee_0_12, |it| it.name.as_deref().unwrap_or("create"));
    for_each_name!(fee_0_23, |it| it.name.as_ref().map_or("create", |name| name.as_str()));
    for_each_name!(fee, |it| it.name.as_str());
    let fee_0_11::Check { command, period, currency, .. } = extension.get()?;
    Some(names.iter().map(|name| question(name, &command.value, period, currency)).collect())
}

/// The sum that a command accepts, if it names one.
pub(super) fn agreement(call: &Call) -> Option<Agreement> {
    let request = &call.request;
    let sum =
        |amounts: Vec<Decimal>| amounts.into_iter().fold(Decimal::ZERO, Decimal::saturating_add);
    macro_rules! accepted_in {
        ($($version:ident $(and $credit:ident)?),*) => {
            $(accepted_in!($version Create $($credit)?);
            accepted_in!($version Renew $($credit)?);
            accepted_in!($version Transfer $($credit)?);
            accepted_in!($version Update $($credit)?);)*
        };
        ($version:ident $element:ident $($credit:ident)?) => {
            if let Some(it) = request.extension::<$version::$element>() {
                let fees = it.fee.iter().map(|fee| fee.value);
                let amount = sum(fees$(.chain(it.$credit.iter().map(|it| it.value)))?.collect());
                return Some(Agreement { amount, currency: it.currency.clone().into(), is_for_a_year: false });
            }
        };
    }
    accepted_in!(fee_0_5, fee_0_6, fee_0_7 and credit, fee_0_8 and credit, fee_0_9 and credit);
    accepted_in!(fee_0_11 and credit, fee_0_12 and credit, fee_0_23 and credit, fee and credit);

    let verb = request.payload()?.local_name();
    let sets = &request.extension::<charge::Agreement>()?.set;
    let amounts = sets.iter().flat_map(|set| &set.amount).filter(|it| it.command.as_str() == verb);
    let amount = sum(amounts.map(|it| it.value).collect());
    Some(Agreement { amount, currency: None, is_for_a_year: true })
}
