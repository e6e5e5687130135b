//! The characters that a rule allows or requires.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::SettingError;

type Class = (&'static str, &'static str, fn(char) -> bool);

const CLASSES: [Class; 4] = [
    ("[:letter:]", "letter", char::is_alphabetic),
    ("[:lower:]", "lower-case letter", char::is_lowercase),
    ("[:upper:]", "upper-case letter", char::is_uppercase),
    ("[:digit:]", "digit", |c| c.is_ascii_digit()),
];

/// A set of characters, parsed from a text such as `a-z0-9._-`.
///
/// A hyphen between two characters makes a range. `[:letter:]`, `[:lower:]` and `[:upper:]` stand
/// for letters of any script, and `[:digit:]` for 0 to 9.
#[derive(Clone)]
pub struct CharacterSet {
    text: String,
    ranges: Vec<RangeInclusive<char>>,
    classes: Vec<fn(char) -> bool>,
}

impl CharacterSet {
    /// Whether `character` is in the set.
    pub fn contains(&self, character: char) -> bool {
        self.ranges.iter().any(|range| range.contains(&character))
            || self.classes.iter().any(|has| has(character))
    }

    /// One of the set in words, such as "digit".
    pub(crate) fn member(&self) -> String {
        let class = CLASSES.iter().find(|(name, ..)| *name == self.text);
        class.map_or_else(|| format!("character of {}", self.text), |(_, noun, _)| (*noun).into())
    }
}

impl FromStr for CharacterSet {
    type Err = SettingError;

    fn from_str(text: &str) -> Result<Self, SettingError> {
        let refuse = |reason: String| SettingError::new("characters", reason);
        let mut set = Self { text: text.to_owned(), ranges: Vec::new(), classes: Vec::new() };
        let mut rest = text;
        while let Some(first) = rest.chars().next() {
            if let Some((name, _, has)) = CLASSES.iter().find(|(name, ..)| rest.starts_with(name)) {
                set.classes.push(*has);
                rest = &rest[name.len()..];
                continue;
            } else if rest.starts_with("[:") && rest.contains(":]") {
                let known = CLASSES.map(|(name, ..)| name).join(", ");
                return Err(refuse(format!("`{text}` has an unknown class; there are {known}")));
            }
            rest = &rest[first.len_utf8()..];
            let last = rest.strip_prefix('-').and_then(|after| after.chars().next());
            if let Some(last) = last {
                rest = &rest[1 + last.len_utf8()..];
                if last < first {
                    let advice = "a hyphen that stands for itself goes last";
                    return Err(refuse(format!("{first}-{last} is no range: {advice}")));
                }
            }
            set.ranges.push(first..=last.unwrap_or(first));
        }
        if text.is_empty() { Err(refuse("the set is empty".into())) } else { Ok(set) }
    }
}

impl fmt::Debug for CharacterSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("CharacterSet").field(&self.text).finish()
    }
}

impl PartialEq for CharacterSet {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for CharacterSet {}
