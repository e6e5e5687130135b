//! How a renewal or a transfer moves a domain's expiry.

use epp_types::jiff::civil::Date;
use epp_types::jiff::tz::Offset;
use epp_types::jiff::{Span, Timestamp};

const MOST_YEARS: i16 = 10;

/// The expiry after a renewal at `now`. It is `None` if AFNIC would refuse: the period isn't 1 to 10
/// years, or would end more than 10 years after `now`.
pub fn expiry_after_renewal(expiry: Timestamp, years: u16, now: Timestamp) -> Option<Timestamp> {
    let years = i16::try_from(years).ok().filter(|years| (1..=MOST_YEARS).contains(years))?;
    let add = |time, years| Offset::UTC.to_datetime(time).checked_add(span(years)?).ok();
    let renewed = add(expiry, years)?;
    Offset::UTC.to_timestamp(renewed).ok().filter(|_| Some(renewed) <= add(now, MOST_YEARS))
}

/// The expiry after a transfer that ends on `completed`: that day's first anniversary after the old
/// expiry, and at most 10 years away.
///
/// So a transfer can add as little as a day. It is `None` only past the year 9999.
///
/// This is the rule of the guide of 2019, for `frnic-1.4`. With `frnic-2.0` a transfer probably adds
/// a year to the old expiry, so read the new one from the domain's info.
pub fn expiry_after_transfer(expiry: Date, completed: Date) -> Option<Date> {
    let gains_a_year = (completed.month(), completed.day()) <= (expiry.month(), expiry.day());
    let years = expiry.year() - completed.year() + i16::from(gains_a_year);
    completed.checked_add(span(years.min(MOST_YEARS))?).ok()
}

fn span(years: i16) -> Option<Span> {
    Span::new().try_years(years).ok()
}
