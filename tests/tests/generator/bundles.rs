//! Each platform's folder of schemas, as it lies there.

use std::fs;

use epp_codegen::Generator;
use epp_tests::reference_folder;

use crate::scratch::{FULL_TYPES, Scratch, modules, succeed};

#[test]
#[ignore = "needs EPP_REFERENCE, and runs rustc"]
fn each_generates_with_one_call_and_compiles_without_warnings() {
    let platforms = fs::read_dir(reference_folder().join("platforms")).unwrap();
    let folders = platforms.map(|entry| entry.unwrap().path().join("xsd"));
    let folders: Vec<_> = folders.filter(|folder| folder.is_dir()).collect();
    assert!(folders.len() >= 11);

    let (scratch, mut items, mut altered) = (Scratch::new(), String::new(), 0);
    for (unit, folder) in folders.iter().enumerate() {
        let code = Generator::new().schema(folder).generate().unwrap();
        let notes = code.lines().filter(|line| line.starts_with("// Warning"));
        println!("{}: {} modules", folder.display(), modules(&code).len());
        for note in notes {
            println!("  {note}");
            assert!(!note.contains("built-in"), "an altered core schema is not used: {note}");
        }
        // A lone wrapper defines nothing: what it imports is built in, or reported as left out.
        let is_lone_file = fs::read_dir(folder).unwrap().count() == 1;
        assert!(!modules(&code).is_empty() || is_lone_file, "{}", folder.display());
        altered += modules(&code).iter().filter(|(name, _)| name.starts_with("altered_")).count();
        scratch.write(&format!("unit{unit}.rs"), &code);
        items += &format!("pub mod unit{unit};\n");
    }
    assert!(altered >= 7);
    scratch.write("main.rs", &items);
    succeed(
        scratch.tool("rustc", &FULL_TYPES, "2024").args(["--emit=metadata", "--crate-type=lib"]),
    );
}
