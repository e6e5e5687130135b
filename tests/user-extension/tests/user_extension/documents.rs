//! Documents of the schemas in `xsd/constructs`. A line of `valid.txt` is a document's content, and
//! one of `invalid.txt` has the complaint to expect before that.

use epp_tests::{Xmllint, assert_same, assert_valid, workspace_root};
use epp_types::Frame;
use epp_types::xml::{Decoder, Encoder, Nillable};
use epp_user_extension::constructs::cases::{self, Case};
use epp_user_extension::constructs::{derived, r#type as names, values};

const PREFIXES: &str = r#"xmlns:c="urn:example:cases" xmlns:g="urn:example:groups"
    xmlns:v="urn:example:values" xmlns:n="urn:example:type" xmlns:p1="urn:example:price-1.0"
    xmlns:p2="urn:example:price-2.0" xmlns:x="urn:example:x" xmlns:y="urn:example:y"
    xmlns:e="urn:example:derived"
    xmlns:d="urn:ietf:params:xml:ns:domain-1.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;

fn document(content: &str) -> String {
    format!("<c:case {PREFIXES}>{content}</c:case>")
}

fn valid() -> impl Iterator<Item = String> {
    include_str!("valid.txt").lines().map(document)
}

fn invalid() -> impl Iterator<Item = (&'static str, String)> {
    let rows = include_str!("invalid.txt").lines().map(|line| line.split_once('\t').unwrap());
    rows.map(|(complaint, content)| (complaint, document(content)))
}

#[track_caller]
fn read(xml: &str) -> Case {
    let decoded = Decoder::new().decode(xml).unwrap_or_else(|error| panic!("{error}\n{xml}"));
    assert_eq!(decoded.deviations, [], "{xml}");
    decoded.value
}

fn rewrite(xml: &str) -> String {
    Encoder::new().encode(&read(xml)).unwrap_or_else(|error| panic!("{error}\n{xml}"))
}

fn order(xml: &str) -> Vec<String> {
    let tree = roxmltree::Document::parse(xml).unwrap();
    tree.descendants()
        .filter(|node| node.is_element())
        .map(|node| node.tag_name().name().to_owned())
        .collect()
}

#[test]
fn valid_documents_come_back_whole_and_in_order() {
    for xml in valid() {
        let written = rewrite(&xml);
        assert_same(&xml, &written);
        assert_eq!(order(&written), order(&xml));
    }
}

#[test]
fn valid_documents_come_back_from_json() {
    for case in valid().map(|xml| read(&xml)) {
        let json = serde_json::to_string(&case).unwrap();
        assert_eq!(serde_json::from_str::<Case>(&json).unwrap(), case, "{json}");
    }
}

#[test]
fn invalid_documents_are_refused_or_reported() {
    let decoder = Decoder::new().with_namespace(&cases::NAMESPACE);
    let unreported = invalid().filter_map(|(expected, xml)| {
        let found = match Frame::decode_with(&decoder, &xml) {
            Ok(decoded) => format!("{:?}", decoded.with_broken_rules().deviations),
            Err(error) => error.to_string(),
        };
        (!found.contains(expected)).then(|| format!("expected {expected}, found {found}"))
    });
    assert_eq!(unreported.collect::<Vec<_>>(), [""; 0]);
}

#[test]
#[ignore = "needs xmllint"]
fn xmllint_gives_the_same_verdicts() {
    let files =
        ["eppcom-1.0", "epp-1.0", "host-1.0", "domain-1.0"].map(|name| format!("xsd/{name}.xsd"));
    let schemas = files
        .iter()
        .fold(Xmllint::default(), |schemas, file| schemas.with_schema(workspace_root().join(file)));
    let schemas =
        schemas.with_schema(concat!(env!("CARGO_MANIFEST_DIR"), "/xsd/constructs/cases.xsd"));
    // libxml2 has no integers of more than 24 digits.
    let checkable = valid().filter(|xml| !xml.contains("<v:serial>"));
    assert_valid(&schemas, &Vec::from_iter(checkable.flat_map(|xml| [rewrite(&xml), xml])));
    let invalid: Vec<_> = invalid().map(|(_, xml)| xml).collect();
    assert_eq!(schemas.errors(&invalid).len(), invalid.len());
}

#[test]
fn an_empty_element_has_its_default() {
    assert_same(
        &rewrite(&document("<v:preset><v:count/><v:version/></v:preset><v:level/>")),
        &document(
            "<v:preset><v:count>5</v:count><v:version>1.0</v:version></v:preset><v:level>3</v:level>",
        ),
    );
    let root = Decoder::new().decode::<values::Level>(format!("<v:level {PREFIXES}/>"));
    assert_eq!(root.unwrap().value.value, 3);
}

#[test]
fn nil_is_written_as_nil() {
    let xml = Encoder::new().encode(&values::Nil::new().with_day(Nillable::NIL)).unwrap();
    assert!(xml.contains(r#"xsi:nil="1"/>"#), "{xml}");
}

#[test]
fn an_abstract_type_is_the_derived_one_that_xsi_type_names() {
    let decode = |xml: &str| Decoder::new().decode::<derived::Proof>(xml).unwrap();
    let proof = |name: &str| decode(&format!(r#"<e:proof {PREFIXES} xsi:type="{name}"/>"#));
    assert_eq!(proof("e:waivedType").value, derived::Proof::Waived);
    for name in ["e:waivedType", "e:letterType", "p2:paidType"] {
        let written = Encoder::new().encode(&proof(name).value).unwrap();
        assert_eq!(decode(&written).value, proof(name).value, "{written}");
    }
    let error = Encoder::new().encode(&proof("x:unknown").value).unwrap_err();
    assert!(error.to_string().contains("@xsi:type: is required"), "{error}");
}

#[test]
fn a_secret_of_a_derived_type_is_masked() {
    let key = r#"<e:doorPw xsi:type="e:onceType">sesame</e:doorPw>"#;
    assert!(
        !format!("{:?}", read(&document(&format!("<e:proofs>{key}</e:proofs>"))))
            .contains("sesame")
    );

    let decoder = Decoder::new().with_namespace(&derived::NAMESPACE);
    let misplaced =
        decoder.decode::<derived::Proof>(format!("<e:proof {PREFIXES}>{key}</e:proof>"));
    let message = misplaced.unwrap().deviations[1].message().to_owned();
    assert!(message.contains("doorPw") && !message.contains("sesame"), "{message}");
}

#[test]
fn what_xsi_type_adds_to_a_type_that_is_not_abstract_is_reported() {
    let letter =
        r#"<e:letter xsi:type="e:registeredType"><e:receipt xsi:type="e:waivedType"/></e:letter>"#;
    let decoded =
        Decoder::new().decode::<Case>(document(&format!("<e:proofs>{letter}</e:proofs>")));
    let deviations = decoded.unwrap().deviations;
    assert_eq!(deviations.len(), 2);
    assert!(deviations[0].path().ends_with("letter/@xsi:type"), "{deviations:?}");
    assert!(deviations[1].message().contains("receipt` is not expected"), "{deviations:?}");
}

#[test]
fn a_unions_members_apply_their_own_whitespace_rules() {
    assert!(rewrite(&document(r#"<v:qualified size=" 7 "/>"#)).contains(r#"size=" 7 ""#));
}

#[test]
fn siblings_in_another_order_are_written_in_the_schemas() {
    let written = rewrite(&document("<g:unordered><g:c>1</g:c><g:a>2</g:a></g:unordered>"));
    assert_eq!(order(&written), ["case", "unordered", "a", "c"]);
}

#[test]
fn symbols_are_spelled_out_in_variants() {
    use names::ListedType::{Empty, LessEqual, Minus1, Plus, V1};
    let texts = [Empty, V1, Minus1, Plus, LessEqual].map(|value| value.to_string());
    assert_eq!(texts, ["", "1", "-1", "+", "<="]);
}
