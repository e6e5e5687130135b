//! The pages on extensions show the tested code, and describe every key of the manifest.

use epp_codegen::Generator;
use epp_tests::workspace_root;

fn read(file: &str) -> String {
    std::fs::read_to_string(workspace_root().join(file)).unwrap()
}

fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn each_block_of_code_is_in_the_file_that_it_names() {
    let page = read("docs/extensions.md");
    let pieces: Vec<_> = page.split("```").collect();
    assert!(pieces.len() > 10);
    for pair in pieces.chunks_exact(2) {
        let (language, code) = pair[1].split_once('\n').unwrap();
        if language != "sh" {
            let (_, link) =
                pair[0].rsplit_once("](../").expect("a link to a file before the block");
            let file = link.split(')').next().unwrap();
            assert!(words(&read(file)).contains(&words(code)), "{file} lacks:\n{code}");
        }
    }
}

#[test]
fn each_key_of_the_manifest_has_a_row() {
    let scratch = crate::scratch::Scratch::new();
    let generator =
        Generator::new().schema(workspace_root().join("tests/user-extension/xsd/lock-1.0.xsd"));
    let page = read("docs/manifest.md");
    for table in ["namespace.x", "namespace.x.commands.y", "namespace.x.objects.y"] {
        // The error for an unknown key lists the known ones.
        let manifest = scratch.write("epp.toml", &format!("[{table}]\nunknown = 1"));
        let error = generator.clone().manifest(manifest).generate().unwrap_err().to_string();
        for key in error.split_once("expected one of").unwrap().1.split(',') {
            assert!(page.contains(&format!("\n| {} |", key.trim())), "{key} has no row");
        }
    }
}
