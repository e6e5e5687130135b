//! Compares two schemas by what they allow on the wire, whatever they call their types.

use std::collections::{BTreeMap, BTreeSet};

/// What `Generator::outline` gives: the lines of each namespace.
pub(super) type Outlines = BTreeMap<String, Vec<String>>;

/// How their schema stands to ours.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Version {
    Same,
    /// Ours may have more elements and listed values.
    Older,
}

/// What an element or an attribute may hold.
#[derive(Default)]
struct Content {
    /// A simple type's facets, or a complex type's text, attributes, order and counts.
    terms: Vec<Term>,
    values: BTreeSet<String>,
    parts: BTreeMap<String, Content>,
}

#[derive(PartialEq)]
struct Term {
    text: String,
    /// The name of the child that this declares.
    child: Option<String>,
}

/// Each path where the two differ, and how.
pub(super) fn compare(
    ours: (&Outlines, &str),
    theirs: (&Outlines, &str),
    version: Version,
) -> Vec<(String, String)> {
    let [ours, theirs] = [ours, theirs]
        .map(|(outlines, uri)| Expander { outlines, own: uri, open: Vec::new() }.global_elements());
    let mut found = Vec::new();
    compare_parts("", &ours, &theirs, version, &mut found);
    found
}

fn compare_parts(
    path: &str,
    ours: &Content,
    theirs: &Content,
    version: Version,
    found: &mut Vec<(String, String)>,
) {
    let is_older = version == Version::Older;
    let is_new = |name: &String| is_older && !theirs.parts.contains_key(name);
    let describe = |content: &Content| {
        let terms = content.terms.iter().filter(|term| !term.child.as_ref().is_some_and(is_new));
        let terms = terms.map(|term| term.text.as_str());
        let is_compared = |value: &&String| !is_older || theirs.values.contains(*value);
        let values = content.values.iter().filter(is_compared).map(String::as_str);
        let mark = (!content.values.is_empty()).then_some("one of");
        terms.chain(mark).chain(values).collect::<Vec<_>>().join(" ")
    };
    let (left, right) = (describe(ours), describe(theirs));
    if left != right {
        found.push((path.to_owned(), format!("ours is `{left}`, theirs `{right}`")));
    }
    for (name, their_part) in &theirs.parts {
        let path = if path.is_empty() { name.clone() } else { format!("{path}/{name}") };
        match ours.parts.get(name) {
            Some(our_part) => compare_parts(&path, our_part, their_part, version, found),
            None => found.push((path, "only theirs has it".to_owned())),
        }
    }
    // Below the top, a part that only we have shows in its parent's terms.
    let only_ours = ours.parts.keys().filter(|name| !theirs.parts.contains_key(*name));
    let only_ours = only_ours.filter(|_| path.is_empty() && !is_older);
    found.extend(only_ours.map(|name| (name.clone(), "only ours has it".to_owned())));
}

/// Replaces each name of a type in an outline by the type's definition.
struct Expander<'a> {
    outlines: &'a Outlines,
    /// The URI of the schema under comparison, which versions don't share.
    own: &'a str,
    /// The definitions that are being expanded, to end a recursion.
    open: Vec<&'a str>,
}

impl<'a> Expander<'a> {
    fn global_elements(&mut self) -> Content {
        let mut all = Content::default();
        let lines = self.outlines[self.own].iter();
        for declaration in lines.filter_map(|line| line.strip_prefix("element ")) {
            self.declare(self.own, declaration, &mut all);
        }
        Content { terms: Vec::new(), ..all }
    }

    /// A name in the outline of `home`, as its namespace and its local name.
    fn resolve(home: &'a str, name: &'a str) -> (&'a str, &'a str) {
        name.strip_prefix('{').and_then(|rest| rest.split_once('}')).unwrap_or((home, name))
    }

    fn content(&mut self, home: &'a str, type_name: &'a str) -> Content {
        let plain = |text: &str| Content { terms: vec![Term::plain(text)], ..Content::default() };
        if type_name.starts_with("xs:") {
            return plain(type_name);
        }
        let (home, name) = Self::resolve(home, type_name);
        let start = format!("type {name} = ");
        let definition = self.outlines[home].iter().find_map(|line| line.strip_prefix(&start));
        let definition = definition.unwrap_or_else(|| panic!("{home} has no type {name}"));
        if self.open.iter().any(|open| std::ptr::eq(*open, definition)) {
            return plain("itself");
        }
        self.open.push(definition);
        let content = match definition.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
            Some(parts) => self.complex(home, parts),
            None => self.simple(home, definition),
        };
        self.open.pop();
        content
    }

    fn simple(&mut self, home: &'a str, definition: &'a str) -> Content {
        let (facets, values) = definition.split_once(" values=[\"").unwrap_or((definition, ""));
        let values = values.strip_suffix("\"]").into_iter().flat_map(|all| all.split("\", \""));
        let values = values.map(|value| format!("{value:?}")).collect();
        let mut content = Content { values, ..Content::default() };
        let members = ["list of ", "union of "].iter().find_map(|start| facets.strip_prefix(start));
        for (position, word) in members.unwrap_or_default().split_whitespace().enumerate() {
            if word.contains('=') {
                content.terms.push(Term::plain(word));
            } else {
                let member = self.content(home, word.trim_end_matches(','));
                content.terms.push(Term::plain("member"));
                content.parts.insert(format!("member{}", position + 1), member);
            }
        }
        let kind = if members.is_some() { facets.split(' ').next().unwrap() } else { facets };
        content.terms.insert(0, Term::plain(kind));
        content
    }

    fn complex(&mut self, home: &'a str, parts: &'a str) -> Content {
        let mut content = Content::default();
        for part in parts.split("; ").filter(|part| !part.is_empty()) {
            if let Some(type_name) = part.strip_prefix("text: ") {
                let text = self.content(home, type_name);
                content.terms.extend(text.terms);
                content.values = text.values;
                content.parts.extend(text.parts);
                continue;
            }
            for item in part.split(", ").flat_map(|item| item.split(" | ")) {
                let inner = item.trim_start_matches(['(', '[']);
                let (inner, closing) =
                    inner.split_at(inner.find([')', ']']).unwrap_or(inner.len()));
                let opening = &item[..item.len() - inner.len() - closing.len()];
                content.terms.extend((!opening.is_empty()).then(|| Term::plain(opening)));
                self.declare(home, inner, &mut content);
                let closing = closing.replace(self.own, "own");
                content.terms.extend((!closing.is_empty()).then(|| Term::plain(&closing)));
            }
        }
        content
    }

    /// Adds `name: type`, with whatever follows the type, or a wildcard.
    fn declare(&mut self, home: &'a str, declaration: &'a str, parent: &mut Content) {
        let Some((name, rest)) = declaration.split_once(": ") else {
            return parent.terms.push(Term::plain(&declaration.replace(self.own, "own")));
        };
        let (type_name, rest) = rest.split_once(' ').unwrap_or((rest, ""));
        let (uri, local) = Self::resolve(home, name);
        let is_foreign = uri != self.own && !name.starts_with('@');
        let name = if is_foreign { format!("{{{uri}}}{local}") } else { local.to_owned() };
        let child = name.trim_end_matches('?').to_owned();
        let text = format!("{name} {rest}").trim_end().to_owned();
        parent.terms.push(Term { text, child: Some(child.clone()) });
        // Branches of a choice may give one name several types.
        let earlier = parent.terms.iter().filter(|term| term.child.as_ref() == Some(&child));
        let key = child.clone() + &"'".repeat(earlier.count() - 1);
        parent.parts.insert(key, self.content(home, type_name));
    }
}

impl Term {
    fn plain(text: &str) -> Self {
        Self { text: text.to_owned(), child: None }
    }
}

#[test]
fn only_what_shows_on_the_wire_is_a_difference() {
    let differing = |lines: [&str; 3], version| {
        let ours = [
            "element create: createType",
            "type createType = {(name: xs:token, tier: tierType 0..1)}",
            r#"type tierType = xs:token values=["a", "b"]"#,
        ];
        let [ours, theirs] = [ours, lines]
            .map(|lines| Outlines::from([("urn:a".to_owned(), lines.map(str::to_owned).into())]));
        let found = compare((&ours, "urn:a"), (&theirs, "urn:a"), version);
        found.into_iter().map(|(path, _)| path).collect::<Vec<_>>().join(" ")
    };
    let (create, whole) = ("element create: c", "type c = {(name: xs:token, tier: t 0..1)}");
    let (both, one) =
        (r#"type t = xs:token values=["a", "b"]"#, r#"type t = xs:token values=["a"]"#);
    let (shorter, required) =
        ("type c = {(name: xs:token)}", "type c = {(name: xs:token, tier: t)}");
    let other = r#"type t = xs:token values=["c"]"#;
    assert_eq!(differing([create, whole, both], Version::Same), "");
    assert_eq!(differing([create, whole, one], Version::Same), "create/tier");
    assert_eq!(differing([create, shorter, both], Version::Same), "create");
    assert_eq!(differing(["element renew: c", whole, both], Version::Same), "renew create");
    assert_eq!(differing([create, whole, one], Version::Older), "");
    assert_eq!(differing([create, shorter, both], Version::Older), "");
    assert_eq!(differing([create, required, both], Version::Older), "create");
    assert_eq!(differing([create, whole, other], Version::Older), "create/tier");
}
