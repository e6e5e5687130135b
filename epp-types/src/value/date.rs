//! XSD's dates, which may or may not have an offset.

use std::fmt;
use std::str::FromStr;

use jiff::tz::Offset;
use jiff::{Timestamp, civil};

/// An `xs:dateTime`: a date and time as the registry wrote it, with its offset or the lack of one.
///
/// Two are equal when they are written alike. To compare instants, use [`DateTime::timestamp`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DateTime {
    civil: civil::DateTime,
    offset: Option<Offset>,
}

/// An `xs:date`: a day, with its offset or the lack of one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Date {
    civil: civil::Date,
    offset: Option<Offset>,
}

impl DateTime {
    /// A date and time on the clock of `offset`, or on a clock that isn't stated.
    pub const fn new(civil: civil::DateTime, offset: Option<Offset>) -> Self {
        Self { civil, offset }
    }

    /// The date and time as written.
    pub const fn civil(self) -> civil::DateTime {
        self.civil
    }

    /// The offset from UTC, if one was written.
    pub const fn offset(self) -> Option<Offset> {
        self.offset
    }

    /// The day as written, without an offset: what a renewal takes as the current expiry date.
    pub fn date(self) -> Date {
        self.civil.date().into()
    }

    /// The instant. There is none without an offset, or on the first and last days of jiff's range.
    pub fn timestamp(self) -> Option<Timestamp> {
        self.offset?.to_timestamp(self.civil).ok()
    }

    /// Like [`timestamp`](Self::timestamp), taking a time without an offset as UTC.
    pub fn timestamp_or_utc(self) -> Option<Timestamp> {
        self.offset.unwrap_or(Offset::UTC).to_timestamp(self.civil).ok()
    }

    pub(crate) fn read(text: &str) -> Option<Self> {
        let mut rest = Cursor(text.as_bytes());
        let date = rest.date()?;
        rest.eat(b'T').then_some(())?;
        let civil = rest.time_on(date, Spelling::Xsd)?;
        Some(Self { civil, offset: rest.offset(Spelling::Xsd)? })
    }

    /// Also reads a space for the `T`, no seconds, no time at all, `+0100` or `+01`, and digits past
    /// the nanosecond, which it drops.
    pub(crate) fn repair_spelling(text: &str) -> Option<Self> {
        let mut rest = Cursor(text.as_bytes());
        let date = rest.date()?;
        let has_time = rest.eat(b'T') || rest.eat(b' ');
        let civil = if has_time { rest.time_on(date, Spelling::Loose)? } else { date.into() };
        rest.eat(b' ');
        Some(Self { civil, offset: rest.offset(Spelling::Loose)? })
    }
}

impl Date {
    /// A day on the clock of `offset`, or on a clock that isn't stated.
    pub const fn new(civil: civil::Date, offset: Option<Offset>) -> Self {
        Self { civil, offset }
    }

    /// The day as written.
    pub const fn civil(self) -> civil::Date {
        self.civil
    }

    /// The offset from UTC, if one was written.
    pub const fn offset(self) -> Option<Offset> {
        self.offset
    }

    pub(crate) fn read(text: &str) -> Option<Self> {
        let mut rest = Cursor(text.as_bytes());
        Some(Self { civil: rest.date()?, offset: rest.offset(Spelling::Xsd)? })
    }

    /// Also reads the day of a date and time.
    pub(crate) fn repair_spelling(text: &str) -> Option<Self> {
        DateTime::repair_spelling(text)
            .map(|DateTime { civil, offset }| Self { civil: civil.date(), offset })
    }
}

impl From<Timestamp> for DateTime {
    fn from(timestamp: Timestamp) -> Self {
        Self::new(Offset::UTC.to_datetime(timestamp), Some(Offset::UTC))
    }
}

impl From<civil::DateTime> for DateTime {
    fn from(civil: civil::DateTime) -> Self {
        Self::new(civil, None)
    }
}

impl From<civil::Date> for Date {
    fn from(civil: civil::Date) -> Self {
        Self::new(civil, None)
    }
}

impl From<DateTime> for Date {
    fn from(date_time: DateTime) -> Self {
        date_time.date()
    }
}

/// A text is not a date, or not a date and time, as XSD spells them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ParseDateError {
    text: String,
    expected: &'static str,
}

impl fmt::Display for ParseDateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} is not {}", self.text, self.expected)
    }
}

impl std::error::Error for ParseDateError {}

macro_rules! as_text {
    ($type:ident, $expected:literal) => {
        impl FromStr for $type {
            type Err = ParseDateError;

            fn from_str(text: &str) -> Result<Self, ParseDateError> {
                Self::read(text)
                    .ok_or_else(|| ParseDateError { text: text.to_owned(), expected: $expected })
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&spell(&self.civil.to_string(), self.offset))
            }
        }

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }

        #[cfg(feature = "serde")]
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        #[cfg(feature = "serde")]
        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

as_text!(DateTime, "a date and time such as 2030-01-31T12:00:00Z");
as_text!(Date, "a date such as 2030-01-31");

fn spell(civil: &str, offset: Option<Offset>) -> String {
    // jiff writes a negative year with six digits, and XSD with four.
    let civil =
        civil.strip_prefix("-00").map_or_else(|| civil.to_owned(), |rest| format!("-{rest}"));
    match offset.map(Offset::seconds) {
        None => civil,
        Some(0) => civil + "Z",
        Some(seconds) => {
            let (sign, seconds) = (if seconds < 0 { '-' } else { '+' }, seconds.unsigned_abs());
            // XSD has no seconds in an offset. They are written so that the checks refuse them.
            let odd =
                if seconds % 60 == 0 { String::new() } else { format!(":{:02}", seconds % 60) };
            format!("{civil}{sign}{:02}:{:02}{odd}", seconds / 3600, seconds / 60 % 60)
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    Xsd,
    Loose,
}

struct Cursor<'a>(&'a [u8]);

impl Cursor<'_> {
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.0.first() == Some(&byte);
        self.0 = &self.0[usize::from(found)..];
        found
    }

    fn pair(&mut self) -> Option<i8> {
        let [tens @ b'0'..=b'9', ones @ b'0'..=b'9', rest @ ..] = self.0 else { return None };
        self.0 = rest;
        i8::try_from((tens - b'0') * 10 + (ones - b'0')).ok()
    }

    fn pair_after(&mut self, separator: u8) -> Option<i8> {
        self.eat(separator).then(|| self.pair())?
    }

    fn date(&mut self) -> Option<civil::Date> {
        let sign = if self.eat(b'-') { -1 } else { 1 };
        let year = i16::from(self.pair()?) * 100 + i16::from(self.pair()?);
        civil::Date::new(sign * year, self.pair_after(b'-')?, self.pair_after(b'-')?).ok()
    }

    fn time_on(&mut self, date: civil::Date, spelling: Spelling) -> Option<civil::DateTime> {
        let (hour, minute) = (self.pair()?, self.pair_after(b':')?);
        let has_seconds = spelling == Spelling::Xsd || self.0.first() == Some(&b':');
        let second = if has_seconds { self.pair_after(b':')? } else { 0 };
        let nanosecond = if has_seconds && self.eat(b'.') { self.fraction(spelling)? } else { 0 };
        match (hour, minute, second, nanosecond) {
            (24, 0, 0, 0) => Some(date.tomorrow().ok()?.into()),
            _ => Some(date.to_datetime(civil::Time::new(hour, minute, second, nanosecond).ok()?)),
        }
    }

    fn fraction(&mut self, spelling: Spelling) -> Option<i32> {
        let (digits, rest) =
            self.0.split_at(self.0.iter().take_while(|byte| byte.is_ascii_digit()).count());
        self.0 = rest;
        let is_exact = digits.iter().skip(9).all(|&digit| digit == b'0');
        (is_exact || spelling == Spelling::Loose).then_some(())?;
        let nine = digits.iter().chain(std::iter::repeat(&b'0')).take(9);
        (!digits.is_empty())
            .then(|| nine.fold(0, |value, digit| value * 10 + i32::from(digit - b'0')))
    }

    /// Reads to the end. The outer `None` is a failure, and the inner one a text without an offset.
    fn offset(mut self, spelling: Spelling) -> Option<Option<Offset>> {
        let sign = match self.0 {
            [] => return Some(None),
            [b'Z'] => return Some(Some(Offset::UTC)),
            [b'+', ..] => 1,
            [b'-', ..] => -1,
            _ => return None,
        };
        self.0 = &self.0[1..];
        let hours = i32::from(self.pair()?);
        let minutes = i32::from(match (spelling, self.0) {
            (Spelling::Loose, []) => 0,
            (Spelling::Loose, [_, _]) => self.pair()?,
            _ => self.pair_after(b':')?,
        });
        let total = hours * 60 + minutes;
        (self.0.is_empty() && minutes < 60 && total <= 14 * 60).then_some(())?;
        Offset::from_seconds(sign * total * 60).ok().map(Some)
    }
}
