//! Which spellings each of XSD's primitive types has.

use super::syntax::{is_name_char, is_ncname, split_name};
use super::value::parse_decimal;
use crate::{Date, DateTime};

use super::SimpleType;
use std::cmp::Ordering;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Base {
    Text,
    Language,
    Name,
    NcName,
    NameToken,
    QName,
    Boolean,
    Integer,
    Decimal,
    Float,
    DateTime,
    Date,
    Duration,
    /// A part of a date, with the text that goes before and after it to make a whole `dateTime`.
    DatePart {
        lead: &'static str,
        before: &'static str,
        after: &'static str,
        description: &'static str,
    },
    Hex,
    Base64,
    List(&'static SimpleType),
    Union(&'static [&'static SimpleType]),
}

impl Base {
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Language => "a language tag such as en or de-CH",
            Self::Name | Self::NcName | Self::NameToken => "an XML name",
            Self::QName => "an XML name with a declared prefix or none",
            Self::Boolean => "true, false, 1 or 0",
            Self::Integer => "a whole number in the type's range",
            Self::Decimal => "a decimal number of at most 28 digits",
            Self::Float => "a floating-point number",
            Self::DateTime => "a date and time such as 2030-01-31T12:00:00Z",
            Self::Date => "a date such as 2030-01-31",
            Self::Duration => "a duration such as P1Y2M or PT30S",
            Self::DatePart { description, .. } => description,
            Self::Hex => "an even number of hexadecimal digits",
            Self::Base64 => "base64",
            Self::List(_) => "a list of valid items",
            Self::Union(_) => "a value of any of the union's types",
        }
    }

    #[inline]
    pub(crate) fn accepts(self, text: &str) -> bool {
        match self {
            Self::Text => true,
            Self::Language => is_language(text),
            Self::Name => is_ncname(&text.replace(':', "_")),
            Self::NcName => is_ncname(text),
            Self::NameToken => {
                !text.is_empty() && text.chars().all(|c| c == ':' || is_name_char(c))
            }
            Self::QName => split_name(text).is_some(),
            Self::Boolean => matches!(text, "true" | "false" | "1" | "0"),
            Self::Integer => is_digits(unsigned(text)),
            Self::Decimal => is_decimal(text),
            Self::Float => is_float(text),
            Self::DateTime => DateTime::read(text).is_some(),
            Self::Date => Date::read(text).is_some(),
            Self::Duration => is_duration(text),
            Self::DatePart { .. } => self.whole_date(text).is_some(),
            Self::Hex => {
                text.len().is_multiple_of(2) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
            }
            Self::Base64 => base64_octets(text).is_some(),
            Self::List(item) => text.split_ascii_whitespace().all(|text| item.accepts(text)),
            Self::Union(members) => {
                members.iter().any(|member| member.accepts(&member.whitespace.apply(text.into())))
            }
        }
    }

    /// The length that the length facets limit, and its unit.
    pub(crate) fn length(self, text: &str) -> (usize, &'static str) {
        match self {
            Self::Hex => (text.len() / 2, "bytes"),
            Self::Base64 => (base64_octets(text).unwrap_or_default(), "bytes"),
            Self::List(_) => (text.split_ascii_whitespace().count(), "items"),
            _ if text.is_ascii() => (text.len(), "characters"),
            _ => (text.chars().count(), "characters"),
        }
    }

    /// Compares by value, where the type's values have an order.
    pub(crate) fn compare(self, left: &str, right: &str) -> Option<Ordering> {
        fn by<T: PartialOrd>(
            left: &str,
            right: &str,
            read: impl Fn(&str) -> Option<T>,
        ) -> Option<Ordering> {
            read(left)?.partial_cmp(&read(right)?)
        }
        match self {
            Self::Integer => by(left, right, |text| text.parse::<i128>().ok()),
            Self::Decimal => by(left, right, parse_decimal),
            Self::Float => by(left, right, |text| text.parse::<f64>().ok()),
            Self::Boolean => by(left, right, |text| Some(matches!(text, "true" | "1"))),
            Self::DateTime => by(left, right, |text| DateTime::read(text)?.timestamp_or_utc()),
            Self::Date => by(left, right, |text| Some(Date::read(text)?.civil())),
            Self::DatePart { .. } => {
                by(left, right, |text| self.whole_date(text)?.timestamp_or_utc())
            }
            Self::Hex => left.eq_ignore_ascii_case(right).then_some(Ordering::Equal),
            Self::List(item) => {
                let items = |text| Vec::from_iter(str::split_ascii_whitespace(text));
                let (left, right) = (items(left), items(right));
                let is_equal = |(left, right): (&&str, &&str)| item.base.equals(left, right);
                (left.len() == right.len() && left.iter().zip(&right).all(is_equal))
                    .then_some(Ordering::Equal)
            }
            Self::Union(members) => {
                let member = members.iter().find(|member| member.accepts(left))?;
                (member.accepts(right) && member.base.equals(left, right))
                    .then_some(Ordering::Equal)
            }
            _ => None,
        }
    }

    fn equals(self, left: &str, right: &str) -> bool {
        left == right || self.compare(left, right) == Some(Ordering::Equal)
    }

    fn whole_date(self, text: &str) -> Option<DateTime> {
        let Self::DatePart { lead, before, after, .. } = self else { return None };
        let text = text.strip_prefix(lead)?;
        let zone_len = match text.as_bytes() {
            [.., b'Z'] => 1,
            [.., b'+' | b'-', _, _, b':', _, _] => 6,
            _ => 0,
        };
        let (part, zone) = text.split_at_checked(text.len() - zone_len)?;
        DateTime::read(&format!("{before}{part}{after}{zone}"))
    }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(crate) fn is_decimal(text: &str) -> bool {
    match unsigned(text).split_once('.') {
        Some(("", digits) | (digits, "")) => is_digits(digits),
        Some((whole, fraction)) => is_digits(whole) && is_digits(fraction),
        None => is_digits(unsigned(text)),
    }
}

/// A decimal's significant digits in all, and those after the point.
pub(crate) fn count_digits(text: &str) -> (usize, usize) {
    let (whole, fraction) = unsigned(text).split_once('.').unwrap_or((unsigned(text), ""));
    let fraction = fraction.trim_end_matches('0').len();
    (whole.trim_start_matches('0').len() + fraction, fraction)
}

fn is_float(text: &str) -> bool {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    matches!(text, "INF" | "-INF" | "NaN")
        || (is_decimal(mantissa) && is_digits(unsigned(exponent)))
}

fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(position, part)| {
        let allowed =
            |byte: u8| byte.is_ascii_alphabetic() || (position > 0 && byte.is_ascii_digit());
        (1..=8).contains(&part.len()) && part.bytes().all(allowed)
    })
}

fn is_duration(text: &str) -> bool {
    fn is_amounts(mut text: &str, units: [char; 3]) -> bool {
        for unit in units {
            if let Some((amount, rest)) = text.split_once(unit) {
                if !(is_digits(amount)
                    || (unit == 'S' && amount == unsigned(amount) && is_decimal(amount)))
                {
                    return false;
                }
                text = rest;
            }
        }
        text.is_empty()
    }
    let Some(body) = text.strip_prefix('-').unwrap_or(text).strip_prefix('P') else { return false };
    let (date, time) = body.split_once('T').unwrap_or((body, ""));
    !body.is_empty()
        && !body.ends_with('T')
        && is_amounts(date, ['Y', 'M', 'D'])
        && is_amounts(time, ['H', 'M', 'S'])
}

fn base64_octets(text: &str) -> Option<usize> {
    let (mut digits, mut padding, mut last) = (0, 0, b'A');
    for byte in text.bytes().filter(|&byte| byte != b' ') {
        match byte {
            b'=' => padding += 1,
            b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'+' | b'/' if padding == 0 => {
                (digits, last) = (digits + 1, byte)
            }
            _ => return None,
        }
    }
    // The bits that padding leaves over must be zero.
    let ends_well = match padding {
        0 => true,
        1 => b"AEIMQUYcgkosw048".contains(&last),
        2 => b"AQgw".contains(&last),
        _ => false,
    };
    (ends_well && (digits + padding) % 4 == 0).then_some(digits * 3 / 4)
}
