//! What a program may rely on in the types, beyond reading and writing.

use std::collections::HashSet;

use epp_tests::assert_same;
use epp_types::domain::{self, Contact};
use epp_types::xml::{AnyElement, CheckError, DecodeError, Decoder, Encoder, RawXml};
use epp_types::{Command, DataError, Frame, Reply, Request, login_sec, sec_dns};

use crate::frames::{DOMAIN, assert_has};

// These only have to compile.
const _: () = {
    const fn is_shareable<T: Clone + Send + Sync + Unpin + 'static>() {}
    is_shareable::<(Frame, Request<domain::InfData>, Reply<domain::InfData>)>();
    is_shareable::<(Decoder, Encoder, CheckError, DecodeError, DataError)>();
};

#[test]
fn equal_values_are_one_in_a_set() {
    let contacts = HashSet::from([Contact::admin("a"), Contact::tech("a"), Contact::admin("a")]);
    assert_eq!(contacts.len(), 2);

    let raw = |xml: &str| xml.parse::<RawXml>().unwrap();
    let xml = ["<a xmlns='urn:a'/>", "<p:a xmlns:p='urn:a'></p:a>", "<a xmlns='urn:a'>1</a>"];
    assert_eq!(HashSet::from(xml.map(raw)).len(), 2);
    assert_eq!(HashSet::from(xml.map(|xml| AnyElement::from(raw(xml)))).len(), 2);
}

#[test]
fn a_list_takes_many_items_after_those_that_it_has() {
    let create = domain::Create::new("a.ch", "code").with_contact("one");
    let create = create.with_each_contact(["two", "three"]);
    assert_eq!(create.contact, ["one", "two", "three"].map(Contact::new));

    let dnssec = sec_dns::Create::new(sec_dns::DsData::new(1, 13, 2, "AB"));
    let request = create.into_request().with_each_extension(None::<sec_dns::Create>);
    assert_eq!(request.epp().as_command().unwrap().extension, None);
    assert_eq!(request.with_each_extension([dnssec.clone()]).extensions(), [dnssec.into()]);
}

#[test]
fn an_element_gives_its_xml_whether_it_has_a_type_or_not() {
    let xml = format!("<domain:delete {DOMAIN}><domain:name>a.ch</domain:name></domain:delete>");
    let kept = AnyElement::from(xml.parse::<RawXml>().unwrap());
    for element in [kept, domain::Delete::new("a.ch").into()] {
        assert_same(&element.to_xml(), &xml);
    }
}

#[test]
fn a_choice_of_at_least_one_is_a_struct_that_must_not_be_empty() {
    let write = |agent| Encoder::new().encode(&login_sec::LoginSec::new().with_user_agent(agent));
    let written = write(login_sec::UserAgent::new().with_os("Linux").with_app("ours")).unwrap();
    assert_has(written, "<loginSec:app>ours</loginSec:app><loginSec:os>Linux</loginSec:os>");
    assert_has(
        write(login_sec::UserAgent::new()).unwrap_err(),
        "loginSec:userAgent: must hold `app` or `tech` or `os` at least once",
    );
}
