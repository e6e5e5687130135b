//! How schemas are found and read.

use epp_codegen::Generator;

use crate::folder::{Folder, LOCK, schema};

const USES_OTHER: &str = r#"<element name="a" type="o:lockType"/>"#;
const ENTITIES: &str = r#"<!-- <!ENTITY name "old"> --> <!ENTITY name "größe">"#;

#[test]
fn encodings_and_line_ends_give_the_same_code() {
    let folder = Folder::new();
    let code = |bytes: Vec<u8>| {
        Generator::new().schema(folder.write("lock.xsd", bytes)).generate().unwrap()
    };
    let text = schema("lock", &LOCK.replace("until", "größe"));
    let expected = code(text.clone().into());
    assert!(expected.contains("\"größe\""));

    let marked = format!("\u{FEFF}{text}");
    let declared = format!(r#"<?xml version="1.0" encoding="ISO-8859-1"?>{text}"#);
    for bytes in [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        declared.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        text.replace('\n', "\r\n").into(),
        format!(r#"<!DOCTYPE schema PUBLIC "-//x//EN" "absent.dtd">{text}"#).into(),
        format!("<!DOCTYPE schema [{ENTITIES}]>{}", text.replace("größe", "&name;")).into(),
    ] {
        assert_eq!(code(bytes), expected);
    }
    let wide: Vec<_> = marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    let error = Generator::new().schema(folder.write("lock.xsd", wide)).generate().unwrap_err();
    assert!(error.to_string().contains("UTF-32"), "{error}");
}

#[test]
fn imports_are_found_by_namespace_below_an_include_folder() {
    let folder = Folder::new();
    folder.write("vendor/broken.xsd", [0xFF]);
    folder.write("vendor/deep/a-part.xsd", schema("other", LOCK));
    folder.write(
        "vendor/deep/whole.xsd",
        schema("other", r#"<include schemaLocation="a-part.xsd"/><element name="whole"/>"#),
    );
    let generator =
        folder.generator(&format!(r#"<import namespace="urn:example:other"/>{USES_OTHER}"#));
    assert!(generator.generate().is_err());
    let code = generator.include(folder.path("vendor")).generate().unwrap();
    assert!(code.contains("pub mod other") && code.contains("pub struct Whole"));
}

#[test]
fn a_namespace_may_come_from_several_files_at_encoded_locations() {
    let folder = Folder::new();
    folder.write("deep/größe 1%.xsd", schema("other", LOCK));
    folder.write("deep/b.xsd", schema("other", r#"<element name="second"/>"#));
    let imports = ["gr%C3%B6%C3%9Fe%201%.xsd", "b.xsd"].map(|file| {
        format!(r#"<import namespace="urn:example:other" schemaLocation="deep/{file}"/>"#)
    });
    let code = folder.generator(&imports.concat()).generate().unwrap();
    assert!(code.contains("pub struct Create") && code.contains("pub struct Second"));
}

#[test]
fn a_namespace_may_hold_an_ampersand() {
    let folder = Folder::new();
    let file = folder.write("lock.xsd", schema("lock?a&amp;b", LOCK));
    assert!(
        Generator::new().schema(file).generate().unwrap().contains(r#""urn:example:lock?a&b""#)
    );
}

#[test]
fn the_xml_attributes_need_no_schema() {
    let body = r#"<complexType name="c"><attributeGroup ref="xml:specialAttrs"/></complexType>"#;
    assert!(Folder::new().generator(body).generate().unwrap().contains(r#"(&rt::XML, "space")"#));
}

#[test]
fn an_import_under_a_wrong_name_gives_way_to_the_namespace_in_use() {
    let folder = Folder::new();
    folder.write("other.xsd", schema("other", LOCK));
    let generator =
        folder.generator(&format!(r#"<import namespace="urn:example:otter"/>{USES_OTHER}"#));
    assert!(generator.generate().unwrap().contains("pub mod other"));
}

#[test]
fn a_copy_of_a_core_schema_is_only_generated_if_it_differs() {
    let folder = Folder::new();
    let ours = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../xsd/rgp-1.0.xsd"))
        .unwrap();
    let code =
        |text: &str| Generator::new().schema(folder.write("rgp.xsd", text)).generate().unwrap();
    assert!(code(&ours).contains("pub use ::epp_types::rgp;"));
    assert!(code(&ours.replace("\"addPeriod\"", "\"firstPeriod\"")).contains("FirstPeriod,"));
}

#[test]
fn the_order_of_schemas_and_of_definitions_changes_nothing() {
    let folder = Folder::new();
    let (element, definition) = LOCK.split_once('\n').unwrap();
    let code = |body: &str, names: [&str; 2]| {
        let files = names.map(|name| folder.write(&format!("{name}.xsd"), schema(name, body)));
        let code = Generator::new().schemas(files).generate().unwrap();
        code.split_once('\n').unwrap().1.to_owned()
    };
    assert_eq!(code(LOCK, ["a", "b"]), code(&format!("{definition}{element}"), ["b", "a"]));
}
