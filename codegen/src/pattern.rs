//! Parses XSD's own regular expressions into the tree that `epp-types` matches.

use std::iter::Peekable;
use std::str::Chars;

const MAX_NESTING: usize = 50;
const CATEGORIES: &str = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn";

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Pattern {
    One(Class),
    Sequence(Vec<Pattern>),
    Either(Vec<Pattern>),
    Repeat(Box<Pattern>, usize, Option<usize>),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Class {
    Char(char),
    Range(char, char),
    Category(String),
    Word,
    NameStart,
    NameChar,
    Union(Vec<Class>),
    Not(Box<Class>),
    Except(Box<Class>, Box<Class>),
}

impl Pattern {
    /// Whether it names any character.
    pub(crate) fn has_class(&self) -> bool {
        match self {
            Self::One(_) => true,
            Self::Sequence(parts) | Self::Either(parts) => parts.iter().any(Self::has_class),
            Self::Repeat(inner, ..) => inner.has_class(),
        }
    }
}

pub(crate) fn parse(source: &str) -> Result<Pattern, String> {
    let mut parser = Parser { chars: source.chars().peekable(), nesting: 0 };
    let pattern = parser.branches()?;
    parser.chars.next().map_or(Ok(pattern), |_| Err("a `)` has no `(`".to_owned()))
}

struct Parser<'a> {
    chars: Peekable<Chars<'a>>,
    nesting: usize,
}

fn single_or<T>(mut items: Vec<T>, several: fn(Vec<T>) -> T) -> T {
    if items.len() == 1 { items.remove(0) } else { several(items) }
}

impl Parser<'_> {
    fn eat(&mut self, expected: char) -> bool {
        self.chars.next_if_eq(&expected).is_some()
    }

    fn until(&mut self, end: char) -> Result<String, String> {
        let text = std::iter::from_fn(|| self.chars.next_if(|&c| c != end)).collect();
        if self.eat(end) { Ok(text) } else { Err(format!("a `{end}` is missing")) }
    }

    fn nested<T>(&mut self, parse: fn(&mut Self) -> Result<T, String>) -> Result<T, String> {
        if self.nesting == MAX_NESTING {
            return Err(format!("brackets are nested more than {MAX_NESTING} deep"));
        }
        self.nesting += 1;
        let inner = parse(self);
        self.nesting -= 1;
        inner
    }

    fn branches(&mut self) -> Result<Pattern, String> {
        let mut branches = Vec::new();
        loop {
            let mut pieces = Vec::new();
            while let Some(first) = self.chars.next_if(|c| !matches!(c, '|' | ')')) {
                let atom = self.atom(first)?;
                pieces.push(self.quantified(atom)?);
            }
            branches.push(single_or(pieces, Pattern::Sequence));
            if !self.eat('|') {
                return Ok(single_or(branches, Pattern::Either));
            }
        }
    }

    fn atom(&mut self, first: char) -> Result<Pattern, String> {
        Ok(Pattern::One(match first {
            '(' => {
                let inner = self.nested(Self::branches)?;
                return if self.eat(')') { Ok(inner) } else { Err("a `)` is missing".to_owned()) };
            }
            '[' => self.nested(Self::class)?,
            '\\' => self.escape()?,
            '.' => Class::Not(Box::new(Class::Union(vec![Class::Char('\n'), Class::Char('\r')]))),
            '?' | '*' | '+' => {
                return Err(format!(
                    "`{first}` follows nothing that it could repeat (XSD has no `(?…)` and no lazy quantifiers)"
                ));
            }
            // XSD has no anchors: `^` and `$` are ordinary characters.
            literal => Class::Char(literal),
        }))
    }

    fn quantified(&mut self, atom: Pattern) -> Result<Pattern, String> {
        let (min, max) = match self.chars.next_if(|c| matches!(c, '?' | '*' | '+' | '{')) {
            None => return Ok(atom),
            Some('?') => (0, Some(1)),
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some(_) => {
                let counts = self.until('}')?;
                let number = |text: &str| {
                    text.parse::<u32>()
                        .map(|count| count as usize)
                        .map_err(|_| format!("`{{{counts}}}` is not a count"))
                };
                match counts.split_once(',') {
                    None => (number(&counts)?, Some(number(&counts)?)),
                    Some((min, "")) => (number(min)?, None),
                    Some((min, max)) if number(min)? <= number(max)? => {
                        (number(min)?, Some(number(max)?))
                    }
                    Some(_) => return Err(format!("`{{{counts}}}` counts backwards")),
                }
            }
        };
        Ok(Pattern::Repeat(Box::new(atom), min, max))
    }

    /// After the `[`.
    fn class(&mut self) -> Result<Class, String> {
        let negated = self.eat('^');
        let (mut members, mut excluded) = (Vec::new(), None);
        loop {
            match self.chars.next().ok_or("a `]` is missing")? {
                ']' if members.is_empty() => return Err("a character class is empty".to_owned()),
                ']' => break,
                _ if excluded.is_some() => {
                    return Err("a subtraction doesn't end its class".to_owned());
                }
                '-' if self.eat('[') => excluded = Some(self.nested(Self::class)?),
                '\\' => {
                    let escaped = self.escape()?;
                    members.push(self.range_from(escaped)?);
                }
                literal => members.push(self.range_from(Class::Char(literal))?),
            }
        }
        let listed = single_or(members, Class::Union);
        let class = if negated { Class::Not(Box::new(listed)) } else { listed };
        Ok(match excluded {
            Some(excluded) => Class::Except(Box::new(class), Box::new(excluded)),
            None => class,
        })
    }

    fn range_from(&mut self, start: Class) -> Result<Class, String> {
        let mut ahead = self.chars.clone();
        let (&Class::Char(first), Some('-'), Some(next)) = (&start, ahead.next(), ahead.next())
        else {
            return Ok(start);
        };
        if matches!(next, '[' | ']') {
            return Ok(start);
        }
        self.chars = ahead;
        match if next == '\\' { self.escape()? } else { Class::Char(next) } {
            Class::Char(last) if first <= last => Ok(Class::Range(first, last)),
            _ => {
                Err(format!("the range that starts at `{first}` doesn't end at a later character"))
            }
        }
    }

    /// After the backslash.
    fn escape(&mut self) -> Result<Class, String> {
        let letter = self.chars.next().ok_or("it ends in a backslash")?;
        let class = match letter {
            'n' => return Ok(Class::Char('\n')),
            'r' => return Ok(Class::Char('\r')),
            't' => return Ok(Class::Char('\t')),
            's' | 'S' => Class::Union([' ', '\t', '\n', '\r'].map(Class::Char).into()),
            'd' | 'D' => Class::Category("Nd".to_owned()),
            'w' | 'W' => Class::Word,
            'i' | 'I' => Class::NameStart,
            'c' | 'C' => Class::NameChar,
            'p' | 'P' if self.eat('{') => property(&self.until('}')?)?,
            _ if letter.is_alphanumeric() => return Err(format!("XSD has no escape `\\{letter}`")),
            _ => return Ok(Class::Char(letter)),
        };
        Ok(if letter.is_ascii_uppercase() { Class::Not(Box::new(class)) } else { class })
    }
}

fn property(name: &str) -> Result<Class, String> {
    if CATEGORIES.split(' ').any(|category| category == name) {
        return Ok(Class::Category(name.to_owned()));
    }
    // XSD 1.0 has three blocks under the names that Unicode 3.1 gave them.
    let wanted = name.strip_prefix("Is").map(|block| match block {
        "Greek" => "GreekandCoptic",
        "PrivateUse" => "PrivateUseArea",
        "CombiningMarksforSymbols" => "CombiningDiacriticalMarksforSymbols",
        block => block,
    });
    let mut blocks = ('\0'..=char::MAX).step_by(16).filter_map(unicode_blocks::find_unicode_block);
    let block = wanted.and_then(|wanted| {
        blocks.find(|block| block.name().replace(' ', "").eq_ignore_ascii_case(wanted))
    });
    let range = block.and_then(|block| {
        Some(Class::Range(char::from_u32(block.start())?, char::from_u32(block.end())?))
    });
    range.ok_or_else(|| format!("`{name}` is neither a Unicode category nor a block"))
}
