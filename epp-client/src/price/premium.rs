//! Verisign's premiumdomain extension. It prices only premium names, and has no agreement.

use epp_types::verisign_premium::{Check, ChkData, NAMESPACE};
use epp_types::xml::AnyElement;

use super::quotes::Row;
use super::value::Origin;
use super::{Billable, Part, Scheme};

pub(super) static SCHEME: Scheme = Scheme {
    namespace: &NAMESPACE,
    ask: |_| vec![Some(Check::new(true).into())],
    read,
    agree: |_| None,
};

fn read(element: &AnyElement) -> Option<Vec<Row>> {
    let rows = element.get::<ChkData>()?.cd.iter().flat_map(|cd| {
        let prices = [(Billable::Create, &cd.price), (Billable::Renew, &cd.renewal_price)];
        prices.map(|(command, price)| Row {
            name: cd.name.value.clone(),
            command: Some(command),
            currency: price.as_ref().map(|price| price.unit.to_string()),
            parts: price.iter().map(|price| Part::new(Origin::Fee, price.value, None)).collect(),
            premium: Some(cd.name.premium),
            ..Row::default()
        })
    });
    Some(rows.collect())
}
