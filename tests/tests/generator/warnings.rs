//! The awkward schemas of `tests/user-extension`, in each kind of crate that a user may have.

use std::path::PathBuf;
use std::process::Command;

use epp_codegen::Generator;
use epp_tests::workspace_root;
use serde_json::{Deserializer, Value};

use crate::scratch::{FULL_TYPES, Scratch, succeed};

const LINTS: &str =
    "#![deny(missing_docs, missing_debug_implementations, unreachable_pub, rust_2018_idioms)]
    #![allow(unused_extern_crates)]
    #![forbid(unsafe_code)]";

fn user_crate(rest: &str) -> Scratch {
    let schema = workspace_root().join("tests/user-extension/xsd/constructs/cases.xsd");
    let code = Generator::new().schema(schema).generate().unwrap();
    assert!(code.contains("compile\\_error!"), "the hostile documentation is kept");
    let scratch = Scratch::new();
    scratch.write("epp.rs", &code);
    scratch.write("main.rs", &format!("//! A crate.\n{LINTS}\ninclude!(\"epp.rs\");\n{rest}"));
    scratch
}

fn types_without_features() -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["check", "--offline", "--package=epp-types", "--message-format=json"]);
    let output = succeed(cargo.current_dir(workspace_root())).stdout;
    let mut messages = Deserializer::from_slice(&output).into_iter::<Value>().flatten();
    let is_library = |message: &Value| {
        message["target"]["name"] == "epp_types" && message["features"].is_array()
    };
    messages.find(is_library).unwrap()["filenames"][0].as_str().unwrap().into()
}

#[test]
#[ignore = "runs Cargo and rustc"]
fn there_are_none_in_any_edition_with_or_without_serde() {
    let bare_types = types_without_features();
    let (library, binary) = (user_crate(""), user_crate("fn main() {}"));
    for (types, editions) in [(&*FULL_TYPES, ["2021", "2024"]), (&bare_types, ["2024", "2021"])] {
        succeed(
            library.tool("rustc", types, editions[0]).args(["--emit=metadata", "--crate-type=lib"]),
        );
        succeed(binary.tool("rustc", types, editions[1]).arg("--emit=metadata"));
    }
}

#[test]
#[ignore = "runs rustdoc"]
fn rustdoc_has_none_and_finds_no_doctest() {
    let library = user_crate("");
    succeed(&mut library.tool("rustdoc", &FULL_TYPES, "2021"));
    let report = succeed(library.tool("rustdoc", &FULL_TYPES, "2024").arg("--test")).stdout;
    assert!(String::from_utf8_lossy(&report).contains("running 0 tests"));
}
