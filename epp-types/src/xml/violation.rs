//! Why a value may not be sent.

use std::fmt;

/// A value breaks its schema's rules, so nothing was written.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CheckError {
    violations: Vec<Violation>,
}

/// One broken rule.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Violation {
    path: String,
    rule: String,
    value: Option<String>,
}

impl CheckError {
    /// An error for these violations, unless there are none.
    pub fn unless_empty(violations: Vec<Violation>) -> Result<(), Self> {
        if violations.is_empty() { Ok(()) } else { Err(Self { violations }) }
    }

    /// Every broken rule, in the order of the frame. There is at least one.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }
}

impl Violation {
    /// A broken `rule`, worded to follow the value, as in "must not be empty". Give no `value` for
    /// a secret.
    pub fn new(path: impl Into<String>, rule: impl Into<String>, value: Option<String>) -> Self {
        Self { path: path.into(), rule: rule.into(), value }
    }

    /// Where the value stands, such as `/epp/command/create/domain:create/domain:period`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The rule, such as "must be at most 99 (domain:pLimitType)".
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// The value, unless it is a secret or the rule is about a count.
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }

    pub(crate) fn message(&self) -> String {
        match &self.value {
            Some(value) => format!("{value:?} {}", self.rule),
            None => self.rule.clone(),
        }
    }
}

impl From<Violation> for CheckError {
    fn from(violation: Violation) -> Self {
        Self { violations: vec![violation] }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.path, self.message())
    }
}

impl fmt::Display for CheckError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, violation) in self.violations.iter().enumerate() {
            write!(f, "{}{violation}", if position == 0 { "" } else { "; " })?;
        }
        Ok(())
    }
}

impl std::error::Error for CheckError {}
