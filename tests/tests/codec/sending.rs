//! Nothing that breaks a rule is written, and the error says which.

use epp_tests::assert_same;
use epp_types::domain::{Ns, Period, PeriodUnit, StatusValue};
use epp_types::xml::{AnyElement, Encoder, Widening};
use epp_types::{Command, Decimal, Frame, contact, domain, eppcom, fee, sec_dns};

use crate::frames::{assert_has, epp};

fn refusal(encoder: &Encoder, element: impl Into<AnyElement>) -> String {
    Frame::new(element).encode_with(encoder).expect_err("the checks refuse it").to_string()
}

fn create() -> domain::Create {
    domain::Create::new("example.ch", "code")
}

fn for_years(years: u16) -> domain::Create {
    create().with_period(Period::new(years, PeriodUnit::Years))
}

fn phone(number: &str) -> contact::Update {
    contact::Update::new("abc").with_chg(contact::Chg::new().with_voice(number))
}

fn status(status: impl Into<domain::Status>) -> domain::Update {
    domain::Update::new("a.ch").with_add(domain::AddRem::new().with_status(status))
}

#[test]
fn each_kind_of_facet() {
    let ds = |digest| sec_dns::Create::new(sec_dns::DsData::new(1, 13, 2, digest));
    let key = |key| sec_dns::Create::new(sec_dns::KeyData::new(257, 3, 13, key));
    let fee = |fee: fee::Fee| fee::Create::new([fee]);
    let lasting = |period| fee(fee::Fee::new(Decimal::ONE).with_grace_period(period));
    let language = |tag| status(domain::Status::new(StatusValue::Ok).with_lang(tag));
    let cases: [(AnyElement, AnyElement, &str); 13] = [
        (
            contact::Info::new("abc").into(),
            contact::Info::new("ab").into(),
            r#"contact:id: "ab" must have 3 to 16 characters"#,
        ),
        (
            contact::Info::new("é".repeat(16)).into(),
            contact::Info::new("é".repeat(17)).into(),
            "must have 3 to 16 characters",
        ),
        (
            domain::Delete::new("a").into(),
            domain::Delete::new("").into(),
            r#"domain:name: "" must not be empty"#,
        ),
        (
            domain::Delete::new("a b").into(),
            domain::Delete::new("a.ch ").into(),
            "no leading, trailing or doubled spaces",
        ),
        (for_years(1).into(), for_years(0).into(), r#"domain:period: "0" must be at least 1"#),
        (
            for_years(99).into(),
            for_years(100).into(),
            r#""100" must be at most 99 (domain:pLimitType)"#,
        ),
        (
            phone("+41.441234567").into(),
            phone("+41.44 1").into(),
            r#"contact:voice: "+41.44 1" must match the pattern"#,
        ),
        (
            status(StatusValue::Ok).into(),
            status(StatusValue::from("frozen")).into(),
            r#"@s: "frozen" must be one of clientDeleteProhibited"#,
        ),
        (
            language("de-CH").into(),
            language("de_CH").into(),
            r#"@lang: "de_CH" must be a language tag"#,
        ),
        (
            ds("aB").into(),
            ds("ABC").into(),
            r#"secDNS:digest: "ABC" must be an even number of hexadecimal digits"#,
        ),
        (key("AQ==").into(), key("AQ=").into(), r#"secDNS:pubKey: "AQ=" must be base64"#),
        (
            fee(Decimal::ZERO.into()).into(),
            fee(Decimal::new(-1, 2).into()).into(),
            r#"fee:fee: "-0.01" must be at least 0"#,
        ),
        (lasting("P5D").into(), lasting("5D").into(), r#"@grace-period: "5D" must be a duration"#),
    ];
    for (good, bad, message) in cases {
        Frame::new(good).encode().expect(message);
        assert_has(refusal(&Encoder::new(), bad), message);
    }
}

/// No built-in schema has these in a place that a command reaches.
#[test]
fn digits_and_exclusive_bounds() {
    let price = epp_types::runtime::xs::DECIMAL.total_digits(4).fraction_digits(2);
    let price = price.min_exclusive("0").max_exclusive("500");
    for (text, is_valid) in [
        ("12.340", true),
        ("1.234", false),
        ("123.45", false),
        ("0.0", false),
        ("500", false),
        ("499", true),
    ] {
        assert_eq!(price.accepts(text), is_valid, "{text}");
    }
}

#[test]
fn counts() {
    let strict = Encoder::new();
    assert_has(
        refusal(&strict, domain::Check::new([""; 0])),
        "domain:name: must occur at least once, not 0 times",
    );
    assert_has(
        refusal(&strict, create().with_ns(Ns::host_obj([""; 0]))),
        "domain:hostObj: must occur at least once",
    );
    let streets = |count| {
        let addr = contact::Addr::new("Bern", "CH").with_each_street(vec!["x"; count]);
        let postal = contact::PostalInfo::new(contact::PostalForm::Loc, "A", addr);
        contact::Create::new("abc", [postal], "a@example.ch", "")
    };
    strict.encode(&streets(3)).unwrap();
    assert_has(
        refusal(&strict, streets(4)),
        "contact:street: must occur at most 3 times, not 4 times",
    );
}

#[test]
fn one_error_names_every_path_rule_and_value() {
    let request = for_years(100).with_registrant("x").into_request();
    let error = request.encode(&Encoder::new(), Some("A")).unwrap_err();
    let found: Vec<_> = error
        .violations()
        .iter()
        .map(|found| (found.path(), found.rule(), found.value()))
        .collect();
    assert_eq!(
        found,
        [
            (
                "/epp/command/create/domain:create/domain:period",
                "must be at most 99 (domain:pLimitType)",
                Some("100")
            ),
            (
                "/epp/command/create/domain:create/domain:registrant",
                "must have 3 to 16 characters (eppcom:clIDType)",
                Some("x")
            ),
            ("/epp/command/clTRID", "must have 3 to 64 characters (epp:trIDStringType)", Some("A")),
        ]
    );
}

#[test]
fn a_widening_relaxes_its_own_rule_only() {
    let wider = |widening| Encoder::new().with_widening(widening);
    let ids = wider(Widening::max_length(&eppcom::rules::CL_ID, 20));
    ids.encode(&contact::Info::new("x".repeat(20))).unwrap();
    assert_has(refusal(&ids, contact::Info::new("x".repeat(21))), "3 to 20 characters");
    assert_has(refusal(&ids, for_years(100)), "at most 99");

    wider(Widening::min_length(&eppcom::rules::CL_ID, 1)).encode(&contact::Info::new("x")).unwrap();
    let periods = wider(Widening::max_value(&domain::rules::P_LIMIT, "120"));
    periods.encode(&for_years(120)).unwrap();
    assert_has(refusal(&periods, for_years(121)), "at most 120");

    let phones = wider(Widening::any_value(&contact::rules::E164_STRING));
    phones.encode(&phone("044 123")).unwrap();
    assert_has(refusal(&phones, phone(&"1".repeat(18))), "at most 17 characters");

    wider(Widening::at("domain:create/domain:period")).encode(&for_years(0)).unwrap();
    assert_has(refusal(&wider(Widening::at("period")), for_years(0)), "at least 1");
}

#[test]
fn a_character_that_xml_lacks_is_refused_even_unchecked() {
    let unchecked = Encoder::new().with_checks(false);
    unchecked.encode(&for_years(100)).unwrap();
    for (c, name) in [('\0', "U+0000"), ('\x1B', "U+001B"), ('\u{FFFF}', "U+FFFF")] {
        assert_has(
            refusal(&unchecked, domain::Delete::new(format!("a{c}"))),
            &format!("domain:name: holds {name}"),
        );
        let remark = status(domain::Status::new(StatusValue::Ok).with_lang(c));
        assert_has(refusal(&unchecked, remark), &format!("@lang: holds {name}"));
    }
}

#[test]
fn text_and_attributes_are_escaped() {
    let text = "<a b=\"c\">&amp;']]>";
    let element = contact::Update::new("abc").with_chg(
        contact::Chg::new().with_email(text).with_voice(contact::Phone::new("").with_x(text)),
    );
    let xml = Encoder::new().encode(&element).unwrap();
    let document = roxmltree::Document::parse(&xml).unwrap();
    let find = |name| document.descendants().find(|node| node.tag_name().name() == name).unwrap();
    assert_eq!((find("email").text(), find("voice").attribute("x")), (Some(text), Some(text)));
}

#[test]
fn epp_is_the_default_namespace_and_there_is_no_xsi() {
    let request = domain::Delete::new("a.ch").into_request();
    let xml = request.encode(&Encoder::new(), Some("ABC")).unwrap().xml;
    let expected = r#"<?xml version="1.0" encoding="UTF-8"?><epp xmlns="urn:ietf:params:xml:ns:epp-1.0">
        <command><delete><domain:delete xmlns:domain="urn:ietf:params:xml:ns:domain-1.0">
        <domain:name>a.ch</domain:name></domain:delete></delete><clTRID>ABC</clTRID></command></epp>"#;
    assert_eq!(xml, expected.lines().map(str::trim).collect::<String>());

    let indented = request.encode(&Encoder::new().with_indentation(true), Some("ABC")).unwrap().xml;
    assert_has(&indented, "\n    <clTRID>ABC</clTRID>\n");
    assert_same(&xml, &indented);
}

#[test]
fn a_required_part_that_reading_did_without_is_not_sent() {
    let frame = Frame::decode(epp(&format!("<response>{}</response>", crate::frames::OK))).unwrap();
    assert_has(frame.value.encode().unwrap_err(), "/epp/response/trID: must occur at least once");
}
