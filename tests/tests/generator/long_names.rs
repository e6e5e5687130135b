//! The writer copies short prefixes and names in blocks, and long ones another way.

use epp_codegen::Generator;
use epp_tests::assert_same;

use crate::scratch::{Scratch, modules};

#[test]
fn every_length_is_written_whole() {
    let names: Vec<_> = (1..=40).map(|len| "n".repeat(len)).collect();
    let elements: String =
        names.iter().map(|name| format!("<element name='{name}' type='token'/>")).collect();
    let schema = format!(
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:example:long'
            xmlns:sixteenLettersAA='urn:example:long' elementFormDefault='qualified'>
            <element name='all'><complexType><sequence>{elements}</sequence></complexType></element>
        </schema>"
    );
    let children: String = names.iter().map(|name| format!("<{name}>{name}</{name}>")).collect();
    let document = format!("<all xmlns='urn:example:long'>{children}</all>");

    let scratch = Scratch::new();
    let code = Generator::new().schema(scratch.write("long.xsd", &schema)).generate().unwrap();
    let decoder = format!(
        "fn decoder(_: &str) -> epp_types::xml::Decoder {{
            epp_types::xml::Decoder::new().with_namespace(&{}::NAMESPACE)
        }}",
        modules(&code)[0].0
    );
    let written = scratch.rewrite(&(code + &decoder), &[("", &document)]).remove(0).unwrap();
    assert!(written.contains("<sixteenLettersAA:nn>nn</sixteenLettersAA:nn>"), "{written}");
    assert_same(&document, &written);
}
