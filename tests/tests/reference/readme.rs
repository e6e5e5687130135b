//! The README's program is an example that `cargo test` runs.

use epp_tests::workspace_root;

#[test]
fn the_readme_shows_the_tested_program() {
    let read = |file: &str| std::fs::read_to_string(workspace_root().join(file)).unwrap();
    let (readme, example) = (read("README.md"), read("epp-client/examples/quick_start.rs"));
    let shown = readme.split_once("```rust\n").unwrap().1.split_once("```").unwrap().0;
    assert_eq!(shown, example.split_once("\n\n").unwrap().1);
}
