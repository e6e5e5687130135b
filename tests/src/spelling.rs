//! One spelling for the values that XSD counts as equal.

/// Collapses whitespace, and unifies booleans, trailing zeros of fractions and the names of UTC.
///
/// Leading zeros count, since without the schema a number can't be told from a postcode.
pub(crate) fn canonical(text: &str) -> String {
    let text = text.split_ascii_whitespace().collect::<Vec<_>>().join(" ");
    match text.as_str() {
        "true" => "1".to_owned(),
        "false" => "0".to_owned(),
        number if is_decimal(number) => without_trailing_zeros(number).to_owned(),
        other => date(other).unwrap_or(text),
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A leading `+` makes it a telephone number instead.
fn is_decimal(text: &str) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    unsigned.split_once('.').is_some_and(|(whole, part)| is_digits(whole) && is_digits(part))
}

fn without_trailing_zeros(text: &str) -> &str {
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
}

fn date(text: &str) -> Option<String> {
    let (day, rest) = text.split_at_checked("2000-01-01".len())?;
    if day.split('-').filter(|part| is_digits(part)).count() != 3 {
        return None;
    }
    let (time, zone) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
    let zone = if matches!(zone, "+00:00" | "-00:00") { "Z" } else { zone };
    Some(format!("{day}{}{zone}", without_trailing_zeros(time)))
}
