//! The `epp-codegen` command.

use std::fs;
use std::process::Command;
use std::time::SystemTime;

use crate::folder::{Folder, LOCK, schema};

/// The exit status and the standard error.
fn run(folder: &Folder, arguments: &str) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_epp-codegen"));
    let output = command.args(arguments.split(' ')).current_dir(folder.path("")).output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn it_writes_what_the_library_generates_and_only_once() {
    let folder = Folder::new();
    folder.write("vendor/other.xsd", schema("other", LOCK));
    let manifest = folder.write("epp.toml", "namespace.'urn:example:lock'.module = 'bolt'");
    let generator = folder.generator(r#"<element name="a" type="o:lockType"/>"#);
    let expected = generator.include(folder.path("vendor")).manifest(manifest).generate().unwrap();
    assert!(expected.contains("pub mod bolt"));

    let (arguments, out) = (
        "generate lock.xsd --include vendor --manifest epp.toml --out src/epp.rs",
        folder.path("src/epp.rs"),
    );
    assert_eq!(run(&folder, arguments), (Some(0), String::new()));
    assert_eq!(fs::read_to_string(&out).unwrap(), expected);

    fs::File::options()
        .write(true)
        .open(&out)
        .unwrap()
        .set_modified(SystemTime::UNIX_EPOCH)
        .unwrap();
    assert_eq!(run(&folder, arguments).0, Some(0));
    assert_eq!(fs::metadata(&out).unwrap().modified().unwrap(), SystemTime::UNIX_EPOCH);
}

#[test]
fn a_bad_schema_exits_with_1_and_wrong_usage_with_2() {
    let folder = Folder::new();
    folder.write("lock.xsd", schema("lock", r#"<element name="a" type="t:b"/>"#));
    let (status, message) = run(&folder, "generate lock.xsd --out epp.rs");
    assert_eq!(status, Some(1));
    assert!(message.starts_with("error: lock.xsd: line 2: in `a`: the type `t:b`"), "{message}");
    assert!(!folder.path("epp.rs").exists());
    assert_eq!(run(&folder, "generate lock.xsd").0, Some(2));
}
