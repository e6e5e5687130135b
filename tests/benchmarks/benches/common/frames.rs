//! The manuals' examples, as far as they have to be fitted to a benchmark.

use std::fs;
use std::path::Path;

/// The example of a registry and number, such as `switch/019`.
pub(crate) fn example(name: &str) -> String {
    let (registry, number) = name.split_once('/').expect("a registry and a number");
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../manuals").join(registry);
    let mut files = fs::read_dir(folder).expect("the examples").flatten();
    let file = files.find(|file| file.file_name().to_string_lossy().starts_with(number));
    fs::read_to_string(file.expect("the example").path()).expect("UTF-8")
}

/// The example with its `element`s repeated in turn until there are `count`.
pub(crate) fn with_rows(xml: &str, element: &str, count: usize) -> String {
    let close = format!("</{element}>");
    let first = xml.find(&format!("<{element}>")).expect("a first row");
    let start = xml[..first].trim_end().len();
    let end = xml.rfind(&close).expect("a last row") + close.len();
    let rows: String = xml[start..end].split_inclusive(&close).cycle().take(count).collect();
    [&xml[..start], &rows, &xml[end..]].concat()
}

/// The answer to a check of ten names.
pub(crate) fn check_reply() -> String {
    with_rows(&example("switch/019"), "domain:cd", 10)
}

pub(crate) fn ten_names() -> Vec<String> {
    (0..10).map(|number| format!("example-{number}.ch")).collect()
}

/// `xml` before and after the content of its first `element`.
pub(crate) fn around<'a>(xml: &'a str, element: &str) -> (&'a str, &'a str) {
    let open = format!("<{element}>");
    let start = xml.find(&open).expect("the element") + open.len();
    (&xml[..start], &xml[start + xml[start..].find(&format!("</{element}>")).expect("its end")..])
}
