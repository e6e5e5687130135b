//! Random nestings of sequences and choices over a few names, with documents drawn from each.

use std::collections::BTreeSet;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::scratch::Scratch;

const MODELS: usize = 120;
const DOCUMENTS_EACH: usize = 25;
const NAMES: [char; 5] = ['a', 'b', 'c', 'd', 'e'];

struct Particle {
    is_optional: bool,
    is_repeated: bool,
    term: Term,
}

enum Term {
    Element(char),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
}

fn below(limit: usize, random: &mut TestRng) -> usize {
    random.next_u32() as usize % limit
}

impl Particle {
    fn random(depth: u32, random: &mut TestRng) -> Self {
        let kind = below(4, random);
        let term = if depth == 0 || (depth < 3 && kind < 2) {
            Term::Element(NAMES[below(NAMES.len(), random)])
        } else {
            let parts =
                (0..2 + below(2, random)).map(|_| Self::random(depth - 1, random)).collect();
            if kind == 3 { Term::Choice(parts) } else { Term::Sequence(parts) }
        };
        Self { is_optional: below(3, random) == 0, is_repeated: below(3, random) == 0, term }
    }

    fn xsd(&self) -> String {
        let (min, max) =
            (u8::from(!self.is_optional), if self.is_repeated { "unbounded" } else { "1" });
        let occurs = format!(r#"minOccurs="{min}" maxOccurs="{max}""#);
        let (tag, parts) = match &self.term {
            Term::Element(name) => {
                return format!(r#"<element name="{name}" type="int" {occurs}/>"#);
            }
            Term::Sequence(parts) => ("sequence", parts),
            Term::Choice(parts) => ("choice", parts),
        };
        format!("<{tag} {occurs}>{}</{tag}>", parts.iter().map(Self::xsd).collect::<String>())
    }

    fn draw(&self, random: &mut TestRng, names: &mut Vec<char>) {
        let (min, max) = (usize::from(!self.is_optional), if self.is_repeated { 3 } else { 1 });
        for _ in 0..min + below(max - min + 1, random) {
            match &self.term {
                Term::Element(name) => names.push(*name),
                Term::Sequence(parts) => parts.iter().for_each(|part| part.draw(random, names)),
                Term::Choice(parts) => parts[below(parts.len(), random)].draw(random, names),
            }
        }
    }

    /// The declarations that may take the first child, where those in `next` follow this particle.
    /// `None` if at some point two may take one name, which XSD forbids.
    fn first<'a>(&'a self, next: &[&'a char]) -> Option<Vec<&'a char>> {
        let again = if self.is_repeated { self.term.first(&[])? } else { Vec::new() };
        let first = self.term.first(&join(again, next)?)?;
        join(first, if self.is_optional { next } else { &[] })
    }
}

impl Term {
    fn first<'a>(&'a self, next: &[&'a char]) -> Option<Vec<&'a char>> {
        match self {
            Self::Element(name) => Some(vec![name]),
            Self::Sequence(parts) => {
                parts.iter().try_rfold(next.to_vec(), |next, part| part.first(&next))
            }
            Self::Choice(parts) => {
                parts.iter().try_fold(Vec::new(), |all, part| join(all, &part.first(next)?))
            }
        }
    }
}

fn join<'a>(mut left: Vec<&'a char>, right: &[&'a char]) -> Option<Vec<&'a char>> {
    for &name in right {
        match left.iter().find(|other| **other == name) {
            Some(other) if !std::ptr::eq(*other, name) => return None,
            Some(_) => {}
            None => left.push(name),
        }
    }
    Some(left)
}

fn children(xml: &str) -> Vec<String> {
    let tree = roxmltree::Document::parse(xml).unwrap();
    let children = tree.root_element().children();
    children.map(|child| format!("{}{}", child.tag_name().name(), child.text().unwrap())).collect()
}

#[test]
#[ignore = "runs rustc"]
fn valid_documents_keep_their_order_and_no_other_hangs() {
    let random = &mut TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let candidates = std::iter::repeat_with(|| Particle::random(3, random));
    let is_legal = |model: &Particle| {
        model.first(&[]).is_some() && model.xsd().matches("<element").count() > 4
    };
    let models: Vec<_> = candidates.filter(is_legal).take(MODELS).collect();

    let (mut body, mut documents) = (String::new(), Vec::new());
    for (number, model) in models.iter().enumerate() {
        body += &format!(
            r#"<element name="m{number}"><complexType>{}</complexType></element>"#,
            model.xsd()
        );
        for _ in 0..DOCUMENTS_EACH {
            let mut valid = Vec::new();
            model.draw(random, &mut valid);
            let jumbled = (0..6).map(|_| NAMES[below(NAMES.len(), random)]).collect();
            documents.extend([valid, jumbled].map(|names| {
                let children: String = names
                    .iter()
                    .zip(0..)
                    .map(|(name, at)| format!("<{name}>{at}</{name}>"))
                    .collect();
                format!(r#"<m{number} xmlns="urn:example:made">{children}</m{number}>"#)
            }));
        }
    }
    let (_, outcomes) = Scratch::new().try_schema(&body, &documents);
    for (at, (document, outcome)) in documents.iter().zip(outcomes).enumerate() {
        let context = || format!("{document}\n{}", models[at / 2 / DOCUMENTS_EACH].xsd());
        match (at % 2 == 0, outcome) {
            (true, outcome) => assert_eq!(
                outcome.map(|xml| children(&xml)),
                Ok(children(document)),
                "{}",
                context()
            ),
            // Siblings in a wrong order may be moved, but not lost.
            (false, Ok(written)) => {
                let [before, after] =
                    [document, &written].map(|xml| BTreeSet::from_iter(children(xml)));
                assert_eq!(after, before, "{}", context());
            }
            (false, Err(_)) => {}
        }
    }
}
