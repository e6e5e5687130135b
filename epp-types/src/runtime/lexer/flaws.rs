//! What isn't well-formed, but leaves no doubt of what is meant. It is read, and noted.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::Lexer;
use crate::runtime::XSI;
use crate::runtime::fault::Result;
use crate::runtime::input::WHITESPACE;
use crate::runtime::syntax::is_ncname;
use crate::xml::scan::Scanner;
use crate::xml::{Deviation, DeviationKind, MAX_DEVIATIONS};

/// With the prefix after it, the namespace of a name whose prefix is neither declared nor known.
const UNDECLARED: &str = "urn:undeclared:";

#[derive(Debug, Default)]
pub(crate) struct Flaws<'a> {
    pub(crate) noted: Vec<Deviation>,
    /// Counts each pass over an ill-formed comment or the like.
    pub(crate) met: usize,
    /// An element may be read twice, and its flaws are noted once.
    noted_until: usize,
    undeclared: BTreeSet<&'a str>,
}

impl<'a> Lexer<'a> {
    /// Binds a prefix that nothing declares to the namespace that usually has it.
    #[cold]
    pub(super) fn assume(&mut self, prefix: &'a str) -> Result<usize> {
        let known = if prefix == XSI.prefix { Some(&XSI) } else { self.catalog.labelled(prefix) };
        // In a secret, this is more likely what follows an unescaped `<`.
        if self.needs_declarations || prefix == "xmlns" || (known.is_none() && self.in_secret()) {
            let cause = format!("the prefix `{prefix}` is not declared: add xmlns:{prefix}=\"…\"");
            return Err(self.ill_formed(self.current.offset, cause));
        }
        let uri =
            known.map_or_else(|| Cow::Owned([UNDECLARED, prefix].concat()), |it| it.uri.into());
        let binding = self.scope.assume(prefix, uri, known);
        if self.flaws.noted.len() < MAX_DEVIATIONS && self.flaws.undeclared.insert(prefix) {
            // The path names the element's own namespace, which isn't resolved yet.
            let written = String::from_utf8_lossy(self.current.written);
            let own = self.scope.resolve(written.split_once(':').unwrap_or_default().0);
            self.current.binding = own.unwrap_or(self.current.binding);
            let uri = &self.scope.get(binding).uri;
            self.note(format!("the prefix `{prefix}` is not declared, and is read as {uri}"));
        }
        Ok(binding)
    }

    /// Passes over markup that says nothing, and breaks a rule of XML.
    #[cold]
    pub(super) fn pass_over(&mut self, offset: usize, what: &str) -> Result<()> {
        if self.in_secret() {
            return Err(self.ill_formed(offset, what));
        }
        self.flaws.met += 1;
        if offset >= self.flaws.noted_until && self.flaws.noted.len() < MAX_DEVIATIONS {
            self.flaws.noted_until = offset + 1;
            self.note(format!("{what} is not well-formed, and is skipped"));
        }
        Ok(())
    }

    fn note(&mut self, message: String) {
        self.flaws.noted.push(Deviation::new(DeviationKind::Repaired, self.path(), message));
    }
}

/// What is wrong with a whole comment, declaration or processing instruction, if anything.
pub(super) fn flaw_in(token: &str) -> Option<&'static str> {
    if let Some(comment) = token.strip_prefix("<!--") {
        let is_closed_once = comment.find("--").is_some_and(|at| &comment[at..] == "-->");
        return (!is_closed_once).then_some("a comment with `--` in it");
    }
    let content = token.strip_prefix("<?").and_then(|rest| rest.strip_suffix("?>"));
    let target = content.and_then(|content| content.split(WHITESPACE).next()).unwrap_or_default();
    if target == "xml" {
        return (!content.is_some_and(is_declaration)).then_some("the XML declaration");
    }
    let is_allowed = is_ncname(target) && !target.eq_ignore_ascii_case("xml");
    (!is_allowed).then_some("a processing instruction")
}

/// Whether this is `xml`, a version, and perhaps an encoding and `standalone`, in that order.
fn is_declaration(content: &str) -> bool {
    let tag = format!("<{content}");
    let (mut names, mut end) = (Vec::new(), "<xml".len());
    for (name, place) in Scanner::new(&tag).take(1).flat_map(|it| it.attributes()).take(4) {
        let (before, value) = (&tag[end..place.start - 1], &tag[place.clone()]);
        let is_key = before.starts_with(WHITESPACE)
            && before.trim_ascii().strip_prefix(name).is_some_and(|rest| rest.trim_ascii() == "=");
        let is_value = match name {
            "version" => value.strip_prefix("1.").is_some_and(|minor| {
                !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit())
            }),
            "encoding" => value.is_ascii() && is_ncname(value),
            _ => matches!(value, "yes" | "no"),
        };
        if !(is_key && is_value) || place.end == tag.len() {
            return false;
        }
        names.push(name);
        end = place.end + 1;
    }
    let is_in_order = matches!(
        names[..],
        ["version"]
            | ["version", "encoding" | "standalone"]
            | ["version", "encoding", "standalone"]
    );
    is_in_order && tag[end..].trim_ascii().is_empty()
}
