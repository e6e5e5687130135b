//! The strict date readers, and the tolerant ones behind them.

#![no_main]

use std::fmt::{Debug, Display};
use std::str::FromStr;

use epp_types::runtime::Value;
use epp_types::{Date, DateTime, ParseDateError};
use libfuzzer_sys::fuzz_target;

fn read<T>(text: &str) -> Option<T>
where
    T: Value + FromStr<Err = ParseDateError> + Display + Debug + PartialEq + Copy,
{
    let (strict, tolerant) = (text.parse::<T>().ok(), T::repair(text));
    if let (Some(strict), Some(tolerant)) = (strict, tolerant) {
        assert_eq!(strict, tolerant);
    }
    let value = strict.or(tolerant)?;
    assert_eq!(value.to_string().parse::<T>(), Ok(value));
    Some(value)
}

fuzz_target!(|text: &str| {
    read::<Date>(text);
    if let Some(time) = read::<DateTime>(text) {
        let expected = time.offset().and(time.timestamp_or_utc());
        assert_eq!(time.timestamp(), expected);
    }
});
