//! Generates the types for this crate's schemas.

use epp_codegen::{Error, Generator};

fn main() -> Result<(), Error> {
    Generator::new().schema("xsd/lock-1.0.xsd").build("lock.rs")?;
    Generator::new().schema("xsd/mailbox-1.0.xsd").manifest("epp.toml").build("mailbox.rs")?;
    let own = Generator::new().schemas(["xsd/own/domain-2.0.xsd", "xsd/own/quote-1.0.xsd"]);
    own.manifest("xsd/own/manifest.toml").build("own.rs")?;
    Generator::new().schema("xsd/constructs/cases.xsd").build("constructs.rs")
}
