//! Writes quotes and bills in each price extension.
//!
//! The versions of fee order the same few parts differently, which is shorter to say in XML than in
//! nine sets of types.

use epp_types::charge::{self, CommandName};
use epp_types::domain::{self, Period};
use epp_types::xml::{AnyElement, RawXml};
use epp_types::{Decimal, verisign_premium};

use crate::registry::answer::escape;
use crate::registry::{Call, Services};

/// Each version of fee, the newest first, with its number among the drafts.
const VERSIONS: [(&str, u8); 9] = [
    ("urn:ietf:params:xml:ns:epp:fee-1.0", FINAL),
    ("urn:ietf:params:xml:ns:fee-0.23", 23),
    ("urn:ietf:params:xml:ns:fee-0.12", 12),
    ("urn:ietf:params:xml:ns:fee-0.11", 11),
    ("urn:ietf:params:xml:ns:fee-0.9", 9),
    ("urn:ietf:params:xml:ns:fee-0.8", 8),
    ("urn:ietf:params:xml:ns:fee-0.7", 7),
    ("urn:ietf:params:xml:ns:fee-0.6", 6),
    ("urn:ietf:params:xml:ns:fee-0.5", 5),
];
const FINAL: u8 = 100;

pub(super) struct Quote {
    pub(super) name: String,
    pub(super) command: String,
    pub(super) period: Option<Period>,
    pub(super) is_premium: bool,
    /// Or why there is none.
    pub(super) cost: Result<Decimal, String>,
}

pub(super) fn cents(mut amount: Decimal) -> Decimal {
    amount.rescale(2);
    amount
}

/// The URI of the newest version that a login named.
pub(super) fn fee_version(services: &Services) -> Option<&'static str> {
    VERSIONS.iter().map(|(uri, _)| *uri).find(|uri| services.has_uri(uri))
}

fn tag(name: &str, text: impl ToString) -> String {
    format!("<{name}>{}</{name}>", escape(&text.to_string()))
}

fn element(uri: &str, name: &str, content: &str) -> Option<AnyElement> {
    RawXml::parse(format!(r#"<{name} xmlns="{uri}">{content}</{name}>"#)).ok().map(Into::into)
}

/// The answer to a fee check, in its version. Before 0.11, a name without a price is left out.
pub(super) fn fee_quotes(asked: &AnyElement, currency: &str, all: &[Quote]) -> Option<AnyElement> {
    let &(uri, version) = VERSIONS.iter().find(|(uri, _)| *uri == asked.namespace())?;
    let currency = tag("currency", currency);
    let entries: String = if version >= 12 {
        all.chunk_by(|one, next| one.name == next.name).map(|it| of_name(version, it)).collect()
    } else {
        let quotes = all.iter().filter(|quote| version == 11 || quote.cost.is_ok());
        quotes.map(|quote| of_command(version, &currency, quote)).collect()
    };
    let head = if version >= 12 { &*currency } else { "" };
    element(uri, "chkData", &format!("{head}{entries}")).filter(|_| !entries.is_empty())
}

impl Quote {
    fn object(&self, version: u8) -> String {
        match version {
            ..=8 => tag("name", &self.name),
            11 | 12 => {
                let (uri, name) = (domain::NAMESPACE.uri(), escape(&self.name));
                format!(r#"<object><name xmlns="{uri}">{name}</name></object>"#)
            }
            _ => tag("objID", &self.name),
        }
    }

    fn class(&self) -> String {
        tag("class", if self.is_premium { "premium" } else { "standard" })
    }

    /// The period, and then the fee or the reason.
    fn terms(&self, version: u8) -> String {
        // fee-0.5, and some copies of 0.6, need a period even for a restore.
        let period = self.period.clone().or((version <= 6).then(|| Period::years(1)));
        let period =
            period.map(|it| format!(r#"<period unit="{}">{}</period>"#, it.unit, it.value));
        let class = if version == FINAL { String::new() } else { self.class() };
        period.unwrap_or_default()
            + &match &self.cost {
                Ok(cost) => tag("fee", cents(*cost)) + &class,
                Err(reason) => tag("reason", reason),
            }
    }
}

fn avail(is_priced: bool) -> &'static str {
    if is_priced { "" } else { r#" avail="0""# }
}

fn of_command(version: u8, currency: &str, quote: &Quote) -> String {
    let (object, command) = (quote.object(version), tag("command", &quote.command));
    let (first, second) = if version == 11 { (&*command, currency) } else { (currency, &*command) };
    format!("<cd{}>{object}{first}{second}{}</cd>", avail(quote.cost.is_ok()), quote.terms(version))
}

fn of_name(version: u8, quotes: &[Quote]) -> String {
    let command = |quote: &Quote| {
        let (name, avail) = (escape(&quote.command), avail(version != 12 || quote.cost.is_ok()));
        format!(r#"<command name="{name}"{avail}>{}</command>"#, quote.terms(version))
    };
    let commands: String = quotes.iter().map(command).collect();
    let class = if version == FINAL { quotes[0].class() } else { String::new() };
    let avail = avail(version == 12 || quotes.iter().all(|quote| quote.cost.is_ok()));
    format!("<cd{avail}>{}{class}{commands}</cd>", quotes[0].object(version))
}

/// What a command on a domain cost or, for a delete, paid back.
pub(super) fn bill(
    call: &Call,
    currency: &str,
    paid: Decimal,
    left: Decimal,
) -> Option<AnyElement> {
    let (name, amount) = match call.label().as_str() {
        "domain:create" if paid > Decimal::ZERO => ("creData", "fee"),
        "domain:renew" if paid > Decimal::ZERO => ("renData", "fee"),
        "domain:update" if paid > Decimal::ZERO => ("updData", "fee"),
        "domain:transfer request" if paid > Decimal::ZERO => ("trnData", "fee"),
        "domain:delete" if paid < Decimal::ZERO => ("delData", "credit"),
        _ => return None,
    };
    // Some versions have no balance in a transfer's.
    let balance = if name == "trnData" { String::new() } else { tag("balance", cents(left)) };
    let content = tag("currency", currency) + &tag(amount, cents(paid)) + &balance;
    element(fee_version(&call.services)?, name, &content)
}

/// Each name, with the price of a year if it is premium.
pub(super) fn premiums<'a>(yearly: impl Iterator<Item = (&'a str, Option<Decimal>)>) -> AnyElement {
    use verisign_premium::{CheckResult, CheckedName, ChkData, Currency, Price};
    let rows = yearly.map(|(name, year)| {
        let mut row = CheckResult::new(CheckedName::new(name, year.is_some()));
        row.price = year.map(|year| Price::new(year, Currency::Usd));
        row.renewal_price = row.price.clone();
        row
    });
    ChkData::new(rows).into()
}

/// The charges for the premium names, if there are any.
pub(super) fn charges<'a>(
    yearly: impl Iterator<Item = (&'a str, Option<Decimal>)>,
    restore: impl Fn(&str) -> Decimal,
) -> Option<AnyElement> {
    let rows = yearly.filter_map(|(name, year)| {
        let commands = [CommandName::Create, CommandName::Renew, CommandName::Transfer];
        let year = year?;
        let restore = charge::Amount::new(cents(restore(name)), CommandName::Update);
        let amounts = commands.map(|command| charge::Amount::new(year, command));
        let amounts = amounts.into_iter().chain([restore.with_name("restore")]);
        let set = charge::Set::new("premium", charge::SetKind::new(charge::Kind::Price), amounts);
        Some(charge::CheckResult::new(name, [set]))
    });
    let data = charge::ChkData::new(rows);
    (!data.cd.is_empty()).then(|| data.into())
}
