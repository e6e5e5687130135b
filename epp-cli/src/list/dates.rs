//! Dates as spreadsheets write them.

use epp_client::jiff::civil::Date;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// The day that a cell names. A time of day after it is dropped.
pub(super) fn day(cell: &str) -> Result<Date, String> {
    let text = cell.to_lowercase();
    // A time, or the offset of an `xs:date`, starts before the first colon.
    let date = match text.find(':') {
        Some(colon) => {
            let before = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
            before.strip_suffix(['t', ' ', '+', '-']).unwrap_or(before)
        }
        None => text.strip_suffix('z').unwrap_or(&text),
    };
    let parts: Vec<_> = date.split(['-', '/', '.', ',', ' ']).filter(|it| !it.is_empty()).collect();
    let is_named = |month: &str| month.starts_with(char::is_alphabetic);
    let readings = match parts[..] {
        [all] if all.len() == 8 && all.is_ascii() => vec![[&all[..4], &all[4..6], &all[6..]]],
        [year, month, day] if year.len() == 4 && !is_named(year) => vec![[year, month, day]],
        [_, _, year] if year.len() == 2 => {
            return Err(format!(
                "`{cell}` could be read in several ways; write the year in full, as in 2027-03-01"
            ));
        }
        // With dots the day comes first everywhere.
        [day, month, year] if date.contains('.') && !is_named(day) => vec![[year, month, day]],
        [one, other, year] => vec![[year, other, one], [year, one, other]],
        _ => Vec::new(),
    };
    match readings.into_iter().filter_map(civil).collect::<Vec<_>>()[..] {
        [one, other] if one != other => {
            Err(format!("`{cell}` could be {one} or {other}; write it in that form"))
        }
        [date, ..] => Ok(date),
        [] => Err(format!("`{cell}` is no date; write it as in 2027-03-01")),
    }
}

fn civil([year, month, day]: [&str; 3]) -> Option<Date> {
    let named =
        MONTHS.iter().zip(1..).find(|(name, _)| month.len() >= 3 && name.starts_with(month));
    let month = named.map(|(_, number)| number).or_else(|| month.parse().ok())?;
    Date::new(year.parse().ok().filter(|year| *year >= 1900)?, month, day.parse().ok()?).ok()
}

#[cfg(test)]
mod tests {
    use super::day;

    #[test]
    fn a_date_with_one_reading_is_read() {
        for (cell, expected) in [
            ("2027-03-01", "2027-03-01"),
            ("2027-03-01T23:30:00.0Z", "2027-03-01"),
            ("2027-03-01 00:30:00+02:00", "2027-03-01"),
            ("2027-03-01-05:00", "2027-03-01"),
            ("2027/3/1", "2027-03-01"),
            ("20270301", "2027-03-01"),
            ("01.03.2027", "2027-03-01"),
            ("13/03/2027", "2027-03-13"),
            ("3/13/2027 1:05 PM", "2027-03-13"),
            ("03/03/2027", "2027-03-03"),
            ("1-Mar-2027", "2027-03-01"),
            ("June 1, 2027", "2027-06-01"),
            ("Oct. 1, 2027", "2027-10-01"),
        ] {
            assert_eq!(day(cell).unwrap().to_string(), expected, "{cell}");
        }
    }

    #[test]
    fn any_other_is_refused() {
        for (cell, cause) in [
            ("01/03/2027", "could be 2027-03-01 or 2027-01-03"),
            ("01-03-2027", "could be 2027-03-01 or 2027-01-03"),
            ("27-03-01", "the year in full"),
            ("1-Mar-27", "the year in full"),
            ("2027-02-30", "is no date"),
            ("03.13.2027", "is no date"),
            ("46447", "is no date"),
            ("éééé", "is no date"),
        ] {
            assert!(day(cell).unwrap_err().contains(cause), "{cell}: {:?}", day(cell));
        }
    }
}
