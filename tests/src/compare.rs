//! Compares what two XML documents say.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use roxmltree::{Document, Node};

use crate::spelling::canonical;

const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// A local name and its namespace.
type Name<'a> = (&'a str, &'a str);

/// One thing that two documents say differently.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Difference {
    /// Local names from the root, such as `/epp/command/poll/@op`.
    pub path: String,
    /// What the first document has there.
    pub left: Option<String>,
    /// What the second document has there.
    pub right: Option<String>,
}

impl Difference {
    /// Whether this lies at or below `path`, whose steps may have prefixes as a deviation's do.
    pub fn is_under(&self, path: &str) -> bool {
        let mut own = self.path.split('/');
        path.split('/').all(|step| own.next() == step.rsplit(':').next())
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [left, right] = [&self.left, &self.right].map(|side| side.as_deref());
        write!(
            f,
            "{}: {} became {}",
            self.path,
            left.unwrap_or("nothing"),
            right.unwrap_or("nothing")
        )
    }
}

/// Every difference in elements, attributes, values and the order of same-named siblings.
///
/// Prefixes, comments, whitespace, `xsi:` attributes, the order of different siblings and the
/// spelling of equal values don't count. Panics if a document is ill-formed.
#[track_caller]
pub fn differences(left: &str, right: &str) -> Vec<Difference> {
    let (left, right) = (parse(left), parse(right));
    let mut found = Vec::new();
    compare_children("", left.root(), right.root(), &mut found);
    found
}

/// The [`differences`] that lie under none of `paths`.
#[track_caller]
pub fn unexcused(left: &str, right: &str, paths: &[&str]) -> Vec<Difference> {
    let mut found = differences(left, right);
    found.retain(|difference| !paths.iter().any(|path| difference.is_under(path)));
    found
}

/// Panics with a list of the [`differences`], if there are any.
#[track_caller]
pub fn assert_same(left: &str, right: &str) {
    let lines: Vec<_> = differences(left, right).iter().map(Difference::to_string).collect();
    assert!(lines.is_empty(), "the documents differ:\n{}\n\n{left}\n\n{right}", lines.join("\n"));
}

#[track_caller]
fn parse(xml: &str) -> Document<'_> {
    match Document::parse(xml.trim_start_matches('\u{FEFF}').trim()) {
        Ok(document) => document,
        Err(error) => panic!("ill-formed XML ({error}):\n{xml}"),
    }
}

fn compare_children(path: &str, left: Node, right: Node, found: &mut Vec<Difference>) {
    let (left, right) = (children(left), children(right));
    for name in left.keys().chain(right.keys()).collect::<BTreeSet<_>>() {
        let path = format!("{path}/{}", name.0);
        let left = left.get(name).map_or(&[][..], Vec::as_slice);
        let right = right.get(name).map_or(&[][..], Vec::as_slice);
        for position in 0..left.len().max(right.len()) {
            match (left.get(position), right.get(position)) {
                (Some(left), Some(right)) => compare_elements(&path, *left, *right, found),
                (left, right) => {
                    let [left, right] = [left, right].map(|node| node.map(|node| describe(*node)));
                    found.push(Difference { path: path.clone(), left, right });
                }
            }
        }
    }
}

fn compare_elements(path: &str, left: Node, right: Node, found: &mut Vec<Difference>) {
    let mut compare_values = |path: String, left: Option<&str>, right: Option<&str>| {
        if left.map(canonical) != right.map(canonical) {
            let [left, right] = [left, right].map(|value| value.map(|value| format!("{value:?}")));
            found.push(Difference { path, left, right });
        }
    };
    let (ours, theirs) = (attributes(left), attributes(right));
    for name in ours.keys().chain(theirs.keys()).collect::<BTreeSet<_>>() {
        let path = format!("{path}/@{}", name.0);
        compare_values(path, ours.get(name).copied(), theirs.get(name).copied());
    }
    compare_values(path.to_owned(), Some(&text(left)), Some(&text(right)));
    compare_children(path, left, right, found);
}

fn name<'a>(node: Node<'a, 'a>) -> Name<'a> {
    (node.tag_name().name(), node.tag_name().namespace().unwrap_or_default())
}

fn children<'a>(parent: Node<'a, 'a>) -> BTreeMap<Name<'a>, Vec<Node<'a, 'a>>> {
    let mut by_name = BTreeMap::<_, Vec<_>>::new();
    for child in parent.children().filter(Node::is_element) {
        by_name.entry(name(child)).or_default().push(child);
    }
    by_name
}

fn attributes<'a>(element: Node<'a, 'a>) -> BTreeMap<Name<'a>, &'a str> {
    let own = element.attributes().filter(|attribute| attribute.namespace() != Some(XSI));
    own.map(|found| ((found.name(), found.namespace().unwrap_or_default()), found.value()))
        .collect()
}

/// The element's own text. In mixed content, a mark shows where each child stands.
fn text(element: Node) -> String {
    const CHILD: &str = " \u{FFFC} ";
    let pieces = element.children().filter_map(|node| match node.is_element() {
        true => Some(CHILD),
        false => node.text().filter(|_| node.is_text()),
    });
    let has_words = pieces.clone().any(|piece| piece != CHILD && !piece.trim_ascii().is_empty());
    if has_words { pieces.collect() } else { String::new() }
}

fn describe(element: Node) -> String {
    let (local, namespace) = name(element);
    format!("<{{{namespace}}}{local}>{}", canonical(&text(element)))
}
