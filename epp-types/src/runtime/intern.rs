//! Names that come from a file, for places that hold a `&'static str`.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

/// A copy of `name` that lasts as long as the program. Each distinct one is allocated once.
pub fn intern(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let kept = names.get(name).copied().unwrap_or_else(|| name.to_owned().leak());
    names.insert(kept);
    kept
}
