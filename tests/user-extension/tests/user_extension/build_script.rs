//! What the build script told Cargo.

#[test]
fn cargo_watches_every_file_that_was_read_and_no_other() {
    let printed = std::fs::read_to_string(concat!(env!("OUT_DIR"), "/../output")).unwrap();
    let watched = printed.lines().filter_map(|line| line.strip_prefix("cargo::rerun-if-changed="));
    let mut names: Vec<_> = watched.filter_map(|path| path.rsplit(['/', '\\']).next()).collect();
    names.sort_unstable();
    assert_eq!(
        names.join(" "),
        "bundle cases.xsd chameleon.xsd derived.xsd domain-2.0.xsd domain.xsd envelope.xsd \
         epp.toml epp.xsd groups.xsd lock-1.0.xsd \
         mailbox-1.0.xsd manifest.toml names.xsd note.xsd plain.xsd price-1.0.xsd price-2.0.xsd \
         quote-1.0.xsd values.xsd"
    );
}
