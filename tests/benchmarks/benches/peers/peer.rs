//! instant-epp's codec. Its envelope is private, so this is one of the same shape.

use instant_epp::response::Response;
use instant_epp::xml::EPP_XML_HEADER;
use instant_xml::{FromXml, FromXmlOwned, ToXml};

const EPP: &str = "urn:ietf:params:xml:ns:epp-1.0";

#[derive(FromXml, ToXml)]
#[xml(rename = "epp", ns(EPP))]
struct Epp<T> {
    data: T,
}

#[derive(ToXml)]
#[xml(rename = "command", ns(EPP))]
struct Command<T> {
    data: T,
    #[xml(rename = "clTRID")]
    id: String,
}

pub(crate) fn decode<D: FromXmlOwned, E: FromXmlOwned>(
    frame: Vec<u8>,
) -> Result<Response<D, E>, instant_xml::Error> {
    let text = String::from_utf8(frame).expect("UTF-8");
    instant_xml::from_str::<Epp<_>>(&text).map(|epp| epp.data)
}

pub(crate) fn encode(command: &impl ToXml, id: String) -> String {
    // It borrows the id, and copies it into its envelope.
    let epp = Epp { data: Command { data: command, id: id.to_owned() } };
    format!("{EPP_XML_HEADER}\r\n{}", instant_xml::to_string(&epp).expect("a frame"))
}
