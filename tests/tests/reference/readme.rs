//! The programs in the README and the guide are examples that `cargo test` runs.

use epp_tests::workspace_root;

#[test]
fn each_page_shows_its_tested_program() {
    let read = |file: &str| std::fs::read_to_string(workspace_root().join(file)).unwrap();
    for (page, example) in [("README.md", "quick_start"), ("docs/guide.md", "signed_domain")] {
        let (page, example) = (read(page), read(&format!("epp-client/examples/{example}.rs")));
        let shown = page.split_once("```rust\n").unwrap().1.split_once("```").unwrap().0;
        assert_eq!(shown, example.split_once("\n\n").unwrap().1);
    }
}
