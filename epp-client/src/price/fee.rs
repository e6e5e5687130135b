//! RFC 8748 and its drafts. Their types are alike in name, so macros serve several versions.

use epp_types::xml::AnyElement;
use epp_types::{fee, fee_0_5, fee_0_6, fee_0_7, fee_0_8, fee_0_9, fee_0_11, fee_0_12, fee_0_23};

use super::quotes::Row;
use super::value::Origin;
use super::{Billable, Part, Price, Query, Scheme};

/// The fees of a quote, and in the versions that have them its credits.
macro_rules! parts {
    ($quote:expr $(, $credit:ident)?) => {
        ($quote.fee.iter().map(|it| Part::new(Origin::Fee, it.value, it.description.clone())))
            $(.chain($quote.$credit.iter().map(|it| {
                Part::new(Origin::Credit, it.value, it.description.clone())
            })))?
            .collect()
    };
}

/// Repeats each part with its description, by which Google tells them apart. Google refuses a
/// fee's other attributes in a command.
macro_rules! agreement {
    ($version:ident $(, $credit:ident)?) => {
        |price| {
            macro_rules! repeat {
                ($type:ident) => {
                    price.parts_from(Origin::$type).map(|part| {
                        let mut repeated = $version::$type::new(part.amount);
                        repeated.description = part.description.clone();
                        repeated
                    })
                };
            }
            macro_rules! element {
                ($type:ident) => {{
                    let mut element = $version::$type::new(repeat!(Fee));
                    element.currency = price.currency.clone();
                    $(element.$credit = repeat!(Credit).collect();)?
                    Some(element.into())
                }};
            }
            match price.command {
                Billable::Create => element!(Create),
                Billable::Renew => element!(Renew),
                Billable::Transfer => element!(Transfer),
                Billable::Restore => element!(Update),
            }
        }
    };
}

/// Up to 0.9, a check has a question for each name and command.
macro_rules! question_for_each_name {
    ($version:ident) => {
        |query| {
            let pairs = query.names.iter().flat_map(|name| {
                query.commands.iter().map(move |command| (name.as_str(), *command))
            });
            let questions = pairs.map(|(name, command)| {
                let mut question = $version::Question::new(name, command.as_str());
                question.currency = query.currency.clone();
                question.period = query.period_of(command);
                question
            });
            vec![Some($version::Check::new(questions).into())]
        }
    };
}

/// From 0.12, a check lists commands, which are priced for each of its names.
macro_rules! list_of_commands {
    ($version:ident, $command:expr) => {
        |query| {
            let mut check = $version::Check::new(query.commands.iter().map(|&billable| {
                let mut command: $version::Command = $command(billable.as_str());
                command.period = query.period_of(billable);
                command
            }));
            check.currency = query.currency.clone();
            vec![Some(check.into())]
        }
    };
}

/// Up to 0.11, an answer has an entry for each name and command.
macro_rules! entry_for_each_command {
    ($version:ident $(, $credit:ident)?; |$cd:ident| $rest:expr) => {
        |element| {
            let rows = element.get::<$version::ChkData>()?.cd.iter().map(|$cd| Row {
                command: Billable::named(&$cd.command.value),
                currency: Some($cd.currency.clone()),
                period: $cd.period.clone(),
                phase: $cd.command.phase.clone(),
                parts: parts!($cd $(, $credit)?),
                class: $cd.class.clone(),
                ..$rest
            });
            Some(rows.collect())
        }
    };
}

/// From 0.23, an answer has an entry for each name, with its commands.
macro_rules! entry_for_each_name {
    ($version:ident; |$data:ident, $cd:ident, $quote:ident| $rest:expr) => {
        |element| {
            let ($data, mut rows) = (element.get::<$version::ChkData>()?, Vec::new());
            for $cd in &$data.cd {
                let name = &$cd.obj_id.value;
                let reason = $cd.reason.as_ref().map(|reason| reason.value.clone());
                // An entry fails as a whole unless it blames some of its commands.
                let blames_some = $cd.command.iter().any(|quote| quote.reason.is_some());
                let failure = unavailable($cd.avail.filter(|_| !blames_some), reason.clone());
                rows.extend($cd.command.iter().map(|$quote| Row {
                    name: name.clone(),
                    period: $quote.period.clone(),
                    phase: $quote.phase.clone(),
                    parts: parts!($quote, credit),
                    unusable: $quote.reason.as_ref().map(|it| it.value.clone()).or(failure.clone()),
                    ..$rest
                }));
                rows.push(Row { unusable: reason, ..named(name) });
            }
            Some(rows)
        }
    };
}

macro_rules! early_draft {
    ($version:ident $(, $credit:ident)?; |$cd:ident| $name:expr) => {
        Scheme {
            namespace: &$version::NAMESPACE,
            ask: question_for_each_name!($version),
            read: entry_for_each_command!($version $(, $credit)?; |$cd| named($name)),
            agree: agreement!($version $(, $credit)?),
        }
    };
}

pub(super) static V0_5: Scheme = Scheme {
    namespace: &fee_0_5::NAMESPACE,
    ask: question_for_each_name!(fee_0_5),
    read: entry_for_each_command!(fee_0_5; |cd| Row {
        premium: cd.name.premium,
        ..named(&cd.name.value)
    }),
    agree: agreement_0_5,
};

pub(super) static V0_6: Scheme = early_draft!(fee_0_6; |cd| &cd.name);
pub(super) static V0_7: Scheme = early_draft!(fee_0_7, credit; |cd| &cd.name);
pub(super) static V0_8: Scheme = early_draft!(fee_0_8, credit; |cd| &cd.name);
pub(super) static V0_9: Scheme = early_draft!(fee_0_9, credit; |cd| &cd.obj_id.value);

pub(super) static V0_11: Scheme = Scheme {
    namespace: &fee_0_11::NAMESPACE,
    ask: check_for_each_command,
    read: entry_for_each_command!(fee_0_11, credit; |cd| Row {
        unusable: cd.reason.clone().or(unavailable(cd.avail, None)),
        ..named(&object_name(&cd.object.element))
    }),
    agree: agreement!(fee_0_11, credit),
};

pub(super) static V0_12: Scheme = Scheme {
    namespace: &fee_0_12::NAMESPACE,
    ask: list_of_commands!(fee_0_12, |name| fee_0_12::Command::new().with_name(name)),
    read: rows_0_12,
    agree: agreement!(fee_0_12, credit),
};

pub(super) static V0_23: Scheme = Scheme {
    namespace: &fee_0_23::NAMESPACE,
    ask: list_of_commands!(fee_0_23, |name: &str| fee_0_23::Command::new().with_name(name.into())),
    read: entry_for_each_name!(fee_0_23; |data, cd, quote| Row {
        command: quote.name.as_ref().and_then(|name| Billable::named(name.as_str())),
        currency: data.currency.clone(),
        class: quote.class.clone(),
        ..Row::default()
    }),
    agree: agreement!(fee_0_23, credit),
};

pub(super) static V1_0: Scheme = Scheme {
    namespace: &fee::NAMESPACE,
    ask: list_of_commands!(fee, |name: &str| fee::Command::new(name.into())),
    read: entry_for_each_name!(fee; |data, cd, quote| Row {
        command: Billable::named(quote.name.as_str()),
        currency: Some(data.currency.clone()),
        class: cd.class.clone(),
        // `standard` is false when absent, and many servers never send it.
        premium: quote.standard.filter(|&is| is || cd.class.is_none()).map(|is| !is),
        ..Row::default()
    }),
    agree: agreement!(fee, credit),
};

fn named(name: &str) -> Row {
    Row { name: name.to_owned(), ..Row::default() }
}

/// fee-0.11 and 0.12 repeat the check's own element.
fn object_name(element: &AnyElement) -> String {
    element.text().trim().to_owned()
}

fn unavailable(avail: Option<bool>, reason: Option<String>) -> Option<String> {
    (avail == Some(false)).then(|| reason.unwrap_or_default())
}

fn check_for_each_command(query: &Query) -> Vec<Option<AnyElement>> {
    let checks = query.commands.iter().map(|&command| {
        let mut check = fee_0_11::Check::new(command.as_str());
        (check.currency, check.period) = (query.currency.clone(), query.period_of(command));
        Some(check.into())
    });
    checks.collect()
}

fn rows_0_12(element: &AnyElement) -> Option<Vec<Row>> {
    let data = element.get::<fee_0_12::ChkData>()?;
    let quotes = data.cd.iter().flat_map(|cd| cd.command.iter().map(move |quote| (cd, quote)));
    let rows = quotes.map(|(cd, quote)| Row {
        command: quote.name.as_deref().and_then(Billable::named),
        currency: data.currency.clone(),
        period: quote.period.clone(),
        phase: quote.phase.clone(),
        parts: parts!(quote, credit),
        class: quote.class.clone(),
        unusable: quote.reason.clone().or(unavailable(quote.avail, None)),
        ..named(&object_name(&cd.object.element))
    });
    Some(rows.collect())
}

/// Only here is the currency required.
fn agreement_0_5(price: &Price) -> Option<AnyElement> {
    let currency = price.currency.clone().unwrap_or_default();
    let fees = price.parts.iter().map(|part| {
        let mut fee = fee_0_5::Fee::new(part.amount);
        fee.description = part.description.clone();
        fee
    });
    Some(match price.command {
        Billable::Create => fee_0_5::Create::new(currency, fees).into(),
        Billable::Renew => fee_0_5::Renew::new(currency, fees).into(),
        Billable::Transfer => fee_0_5::Transfer::new(currency, fees).into(),
        Billable::Restore => fee_0_5::Update::new(currency, fees).into(),
    })
}

impl Price {
    fn parts_from(&self, origin: Origin) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(move |part| part.origin == origin)
    }
}
