//! Dates and money.

use epp_types::xml::DeviationKind::Repaired;
use epp_types::xml::{Decoder, Encoder};
use epp_types::{Date, DateTime, balance};

use crate::frames::{assert_has, info, noted};

#[test]
fn a_date_keeps_its_offset_or_the_lack_of_one() {
    for (text, written) in [
        ("2030-01-31T12:00:00", "2030-01-31T12:00:00"),
        ("2030-01-31T12:00:00.0+00:00", "2030-01-31T12:00:00Z"),
        ("2030-01-31T12:00:00.123456789-03:30", "2030-01-31T12:00:00.123456789-03:30"),
        ("2030-12-31T24:00:00+14:00", "2031-01-01T00:00:00+14:00"),
        ("-0044-03-15T12:00:00Z", "-0044-03-15T12:00:00Z"),
        ("9999-12-31T23:59:59Z", "9999-12-31T23:59:59Z"),
    ] {
        assert_eq!(text.parse::<DateTime>().unwrap().to_string(), written);
    }
    for text in ["2028-02-29", "2030-01-31Z", "2030-01-31-05:00"] {
        assert_eq!(text.parse::<Date>().unwrap().to_string(), text);
    }
}

#[test]
fn an_instant_needs_an_offset_and_a_day_is_the_one_written() {
    let [zurich, utc, unzoned] =
        ["2030-02-01T00:30:00+01:00", "2030-01-31T23:30:00Z", "2030-01-31T23:30:00"]
            .map(|text| text.parse::<DateTime>().unwrap());
    assert_eq!(zurich.timestamp().unwrap(), utc.timestamp().unwrap());
    assert_eq!((unzoned.timestamp(), unzoned.timestamp_or_utc()), (None, utc.timestamp()));
    assert_eq!(zurich.date().to_string(), "2030-02-01");
}

#[test]
fn what_is_no_date_is_refused() {
    for text in [
        "",
        "2030-02-30T00:00:00Z",
        "2030-01-31T24:00:01Z",
        "2030-01-31T12:00:00+14:01",
        "2030-01-31T12:00:00.Z",
        "2030-01-31T12:00:00Zé",
        "9999-12-31T24:00:00",
        "2030-1-31T12:00:00",
        "2030-01-31T12:00:00.1234567891Z",
    ] {
        assert_has(
            text.parse::<DateTime>().unwrap_err(),
            &format!("{text:?} is not a date and time"),
        );
    }
}

#[test]
fn a_misspelled_date_with_a_plain_meaning_is_repaired() {
    for (text, read) in [
        ("2030-01-31 12:00:00", "2030-01-31T12:00:00"),
        ("2030-01-31T12:00+0100", "2030-01-31T12:00:00+01:00"),
        ("2030-01-31", "2030-01-31T00:00:00"),
    ] {
        let reply = info(&format!("<domain:exDate>{text}</domain:exDate>"));
        assert_eq!(reply.data().unwrap().ex_date.unwrap().to_string(), read);
        assert_eq!(noted(reply.deviations()), [(Repaired, "domain:exDate")]);
    }
}

#[test]
fn money_keeps_every_digit_or_is_refused() {
    let decode = |amount: &str| {
        let uri = balance::NAMESPACE.uri();
        let xml = format!(
            "<infData xmlns='{uri}'><balance>{amount}</balance><currency>CHF</currency></infData>"
        );
        Decoder::new().decode::<balance::InfData>(xml)
    };
    for (text, written) in [
        ("27.10", "27.10"),
        ("+.5", "0.5"),
        ("5.", "5"),
        ("-9007199254740993.01", "-9007199254740993.01"),
    ] {
        let data = decode(text).unwrap().value;
        assert_has(Encoder::new().encode(&data).unwrap(), &format!(">{written}<"));
        assert_eq!(serde_json::to_value(&data).unwrap()["balance"], written);
    }
    for text in
        ["1e3", "1,50", "1_000", "NaN", "0.12345678901234567890123456789012", &"9".repeat(30)]
    {
        assert_has(decode(text).unwrap_err(), "is not a decimal number");
    }
}
