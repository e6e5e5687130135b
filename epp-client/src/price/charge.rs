//! Identity Digital's charge extension. It names neither a currency nor a period.

use epp_types::Decimal;
use epp_types::charge::{self, Amount, CommandName, Kind, Set};
use epp_types::xml::AnyElement;

use super::quotes::Row;
use super::value::Origin;
use super::{Billable, Part, Price, Scheme};

/// A plain check gets the charges, since the login has named the extension.
pub(super) static SCHEME: Scheme =
    Scheme { namespace: &charge::NAMESPACE, ask: |_| vec![None], read, agree };

fn read(element: &AnyElement) -> Option<Vec<Row>> {
    let entries = element.get::<charge::ChkData>()?.cd.iter();
    Some(entries.flat_map(|cd| Billable::ALL.iter().map(|&command| row(cd, command))).collect())
}

fn row(cd: &charge::CheckResult, command: Billable) -> Row {
    let parts_of = |set: &Set| -> Vec<_> {
        let amounts = set.amount.iter().filter(|amount| command_of(amount) == Some(command));
        amounts.map(|amount| part(set, amount)).collect()
    };
    let own_price = cd.set.iter().find(|set| set.r#type.value == Kind::Price);
    let parts: Vec<_> = cd.set.iter().flat_map(parts_of).collect();
    let mut charges =
        cd.set.iter().filter(|set| set.r#type.value != Kind::Credit).flat_map(parts_of);
    let unusable = match parts.first() {
        Some(first) if own_price.is_none_or(|set| parts_of(set).is_empty()) => {
            Some(format!("it names {} on top of a price that it leaves out", first.amount))
        }
        _ if charges.any(|part| part.amount < Decimal::ZERO) => Some("a fee is below zero".into()),
        _ => None,
    };
    let class = own_price.map(|set| set.category.value.clone());
    Row { name: cd.name.clone(), command: Some(command), parts, class, unusable, ..Row::default() }
}

fn command_of(amount: &Amount) -> Option<Billable> {
    match (&amount.command, amount.name.as_deref()) {
        (CommandName::Update, Some("restore")) => Some(Billable::Restore),
        (command, _) => Billable::named(command.as_str()),
    }
}

fn part(set: &Set, amount: &Amount) -> Part {
    let value = if set.r#type.value == Kind::Credit { -amount.value.abs() } else { amount.value };
    let description = set.category.name.as_ref().unwrap_or(&set.category.value).clone();
    let alone = Set::new(set.category.clone(), set.r#type.clone(), [amount.clone()]);
    Part::new(Origin::Set(Box::new(alone)), value, Some(description))
}

fn agree(price: &Price) -> Option<AnyElement> {
    let sets = price.parts.iter().filter_map(|part| match &part.origin {
        Origin::Set(set) => Some(Set::clone(set)),
        _ => None,
    });
    Some(charge::Agreement::new(sets).into())
}
