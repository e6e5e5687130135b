//! Generates the types for this crate's schemas.

use std::path::{Path, PathBuf};
use std::{env, fs};

use epp_codegen::{Error, Generator};

fn main() -> Result<(), Error> {
    Generator::new().schema("xsd/lock-1.0.xsd").build("lock.rs")?;
    Generator::new().schema("xsd/mailbox-1.0.xsd").manifest("epp.toml").build("mailbox.rs")?;
    Generator::new().schema(altered_core()).build("altered.rs")?;
    let own = Generator::new().schemas(["xsd/own/domain-2.0.xsd", "xsd/own/quote-1.0.xsd"]);
    own.manifest("xsd/own/manifest.toml").build("own.rs")?;
    Generator::new().schema("xsd/constructs/cases.xsd").build("constructs.rs")
}

/// Makes a folder such as a registry ships: the core schemas, with longer passwords, an optional
/// transfer code and an element of its own. It has the envelope under a second URI too.
fn altered_core() -> PathBuf {
    let folder = Path::new(&env::var_os("OUT_DIR").unwrap()).join("bundle");
    let envelope = include_str!("../../xsd/epp-1.0.xsd")
        .replace(r#"maxLength value="16""#, r#"maxLength value="64""#);
    let domain = include_str!("../../xsd/domain-1.0.xsd").replace(
        r#"<xs:element name="authInfo" type="domain:authInfoType">"#,
        r#"<xs:element name="remark" type="xs:token" minOccurs="0"/>
        <xs:element name="authInfo" type="domain:authInfoType" minOccurs="0">"#,
    );
    let moved = envelope.replace("urn:ietf:params:xml:ns:epp-1.0", "urn:example:envelope-1.0");
    fs::create_dir_all(&folder).unwrap();
    for (name, text) in [("epp.xsd", envelope), ("domain.xsd", domain), ("envelope.xsd", moved)] {
        // A file that is written anew would make Cargo run this again.
        if fs::read_to_string(folder.join(name)).ok().as_ref() != Some(&text) {
            fs::write(folder.join(name), text).unwrap();
        }
    }
    folder
}
