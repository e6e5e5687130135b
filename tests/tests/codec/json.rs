//! The JSON format, which users store.

use epp_tests::{assert_same, workspace_root};
use epp_types::epp::TransferOp;
use epp_types::{Frame, allocation_token, domain};
use serde_json::{Value, json};

use crate::frames::assert_has;

#[test]
fn the_documented_example_is_what_is_read_and_written() {
    let page = std::fs::read_to_string(workspace_root().join("docs/types.md")).unwrap();
    let block = |fence: &str| page.split_once(fence).unwrap().1.split_once("```").unwrap().0;
    let (xml, json) =
        (block("```xml\n"), serde_json::from_str::<Value>(block("```json\n")).unwrap());
    assert_eq!(
        serde_json::to_value(Frame::decode(xml).unwrap().with_broken_rules()).unwrap(),
        json
    );
    let frame: Frame = serde_json::from_value(json["frame"].clone()).unwrap();
    assert_same(&xml.replace("<domain:exDate/>", ""), &frame.encode().unwrap());
}

#[test]
fn a_payload_or_an_extension_stands_under_its_prefixed_name() {
    let token = allocation_token::AllocationToken::new("t");
    let request = domain::Transfer::new("a.ch").op(TransferOp::Query).with_extension(token);
    let frame = Frame::new(request.epp().clone());
    let json = json!({"epp": {"command": {
        "action": {"transfer": {"op": "query", "domain:transfer": {"name": "a.ch"}}},
        "extension": [{"allocationToken:allocationToken": {"value": "t"}}],
    }}});
    assert_eq!(serde_json::to_value(&frame).unwrap(), json);
    assert_eq!(serde_json::from_value::<Frame>(json).unwrap(), frame);
}

fn error(frame: &Value) -> String {
    serde_json::from_str::<Frame>(&frame.to_string()).unwrap_err().to_string()
}

#[test]
fn an_error_names_the_path_and_the_cause() {
    let renew = |fields: Value| json!({"epp": {"command": {"action": {"renew": {"domain:renew": fields}}}}});
    let transfer = |fields: Value| json!({"epp": {"command": {"action": {"transfer": fields}}}});
    for (frame, message) in [
        (transfer(json!({"op": "query"})), "expected an object with one key beside [op]"),
        (transfer(json!({"domain:transfer": {"name": "a.ch"}})), "/transfer: missing field `op`"),
        (renew(json!({"name": "a.ch"})), "/domain:renew: missing field `curExpDate`"),
        (
            renew(json!({"nmae": "a.ch"})),
            "/domain:renew: unknown key `nmae`, expected an object with keys among [name,",
        ),
        (renew(json!({"curExpDate": "soon"})), r#"/domain:renew/curExpDate: "soon" is not a date"#),
        (renew(json!({"name": 1})), "/domain:renew/name: invalid type: integer"),
        (json!({"epp": {}}), "/epp: expected exactly one of the keys greeting, hello"),
        (json!({"domain:nothing": {}}), "/domain:nothing: no element has this name"),
        (json!({"xml": "<a>"}), "/xml: line 1, column 4, at /a: the input ends"),
        (
            json!({"epp": {"hello": {}}, "dialect": ["klingon"]}),
            "/dialect: `klingon` is not a known",
        ),
        (json!({"epp": {"hello": {}}, "more": 1}), "a further key `more`"),
        (json!([]), "expected an object with one key"),
    ] {
        assert_has(error(&frame), message);
    }
    let twice = r#"{"domain:delete": {"name": "a.ch", "name": "b.ch"}}"#;
    assert_has(serde_json::from_str::<Frame>(twice).unwrap_err(), "duplicate field `name`");
}

#[test]
fn an_error_does_not_quote_a_misplaced_secret() {
    for auth_info in [
        json!("987654"),
        json!({"pw": "987654"}),
        json!({"pw": {"value": 987654}}),
        json!({"pw": 987654}),
        json!({"ext": "987654"}),
    ] {
        let message = error(&json!({"domain:transfer": {"name": "a.ch", "authInfo": auth_info}}));
        assert_has(&message, "/domain:transfer/authInfo");
        assert!(!message.contains("987654"), "{message}");
    }
}

#[test]
fn money_is_exact_or_refused() {
    let charged = |fee: Value, balance: Value| json!({"fee:creData": {"fee": [{"value": fee}], "balance": balance}});
    let exact = charged(json!("1.10"), json!("-12345678901234567.89"));
    let frame: Frame = serde_json::from_value(exact.clone()).unwrap();
    assert_eq!(serde_json::to_value(frame).unwrap(), exact);

    let too_long = json!("1.0000000000000000000000000000001");
    for (wrong, cause) in [(json!(1.1), "expected a string"), (too_long, "up to 28 digits")] {
        for (frame, key) in [
            (charged(wrong.clone(), json!("1")), "/fee/value: "),
            (charged(json!("1"), wrong), "/balance: "),
        ] {
            assert_has(error(&frame), key);
            assert_has(error(&frame), cause);
        }
    }
}
