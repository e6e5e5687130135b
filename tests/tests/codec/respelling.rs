//! Writes a document anew, in other words that say the same.

use std::fmt::Write;

use proptest::prelude::Rng;
use proptest::test_runner::TestRng;
use roxmltree::{Document, Node};

/// Their children are a list of mixed kinds, whose order is part of the value.
const ORDERED: [&str; 4] = ["extension", "resData", "result", "status"];

/// `xml` with other prefixes, another order of different siblings, comments, CDATA and references.
pub(crate) fn respell(xml: &str, rng: &mut TestRng) -> String {
    let mut speller = Speller { out: String::new(), rng };
    speller.element(Document::parse(xml).unwrap().root_element());
    speller.out
}

struct Speller<'a> {
    out: String,
    rng: &'a mut TestRng,
}

impl Speller<'_> {
    fn pick(&mut self, count: u32) -> u32 {
        self.rng.next_u32() % count
    }

    fn element(&mut self, node: Node) {
        let (local, uri) =
            (node.tag_name().name(), node.tag_name().namespace().unwrap_or_default());
        let prefix =
            ["", "domain", "p", "xsi"][if uri.is_empty() { 0 } else { self.pick(4) as usize }];
        let (name, declaration) = match prefix {
            "" => (local.to_owned(), "xmlns".to_owned()),
            _ => (format!("{prefix}:{local}"), format!("xmlns:{prefix}")),
        };
        write!(self.out, "<{name} {declaration}='{uri}'").unwrap();
        for attribute in node.attributes().rev() {
            match attribute.namespace() {
                Some(uri) => write!(self.out, " xmlns:q='{uri}'\nq:{}='", attribute.name()),
                None => write!(self.out, " {} = '", attribute.name()),
            }
            .unwrap();
            attribute.value().chars().for_each(|c| self.reference(c));
            self.out.push('\'');
        }
        self.out.push('>');
        for child in self.reordered(node) {
            self.comment();
            match child.text() {
                _ if child.is_element() => self.element(child),
                Some(text) if child.is_text() => self.text(text),
                _ => {}
            }
        }
        self.comment();
        write!(self.out, "</{name} >").unwrap();
    }

    fn reordered<'a>(&mut self, parent: Node<'a, 'a>) -> Vec<Node<'a, 'a>> {
        let mut children: Vec<_> = parent.children().collect();
        let is_words = |node: &Node| node.is_text() && !node.text().unwrap().trim().is_empty();
        // What an error quotes is kept as it came.
        let is_quoted = parent.ancestors().any(|node| node.tag_name().name() == "value");
        if !is_quoted
            && !ORDERED.contains(&parent.tag_name().name())
            && !children.iter().any(is_words)
        {
            let salt = self.rng.next_u32();
            // The sort is stable, so siblings of one name keep their order.
            children.sort_by_key(|child| {
                let mix = |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
                child.tag_name().name().bytes().fold(salt, mix).rotate_left(salt % 32)
            });
        }
        children
    }

    fn text(&mut self, text: &str) {
        for c in text.chars() {
            match self.pick(8) {
                // As a reference, whitespace would be part of the value.
                _ if c.is_ascii_whitespace() => self.out.push(c),
                0 => write!(self.out, "<![CDATA[{c}]]>").unwrap(),
                1 => write!(self.out, "<!---->&#{};", u32::from(c)).unwrap(),
                _ if "<>&".contains(c) => self.reference(c),
                _ => self.out.push(c),
            }
        }
    }

    fn reference(&mut self, c: char) {
        write!(self.out, "&#x{:X};", u32::from(c)).unwrap();
    }

    fn comment(&mut self) {
        let comment = ["<!-- <name> & -->", "<?note a?>", "", ""][self.pick(4) as usize];
        self.out.push_str(comment);
    }
}
