//! The generator's one error.

use std::fmt;
use std::path::{Path, PathBuf};

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why nothing was generated: the file, the item in it, and what to do.
///
/// `Debug` prints the same as `Display`, since that is what a build script's `main` shows.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    file: PathBuf,
    message: String,
}

impl Error {
    pub(crate) fn new(file: impl AsRef<Path>, message: impl fmt::Display) -> Self {
        Self { file: file.as_ref().to_owned(), message: message.to_string() }
    }

    /// The same fault, and what follows from it.
    pub(crate) fn and(self, consequence: impl fmt::Display) -> Self {
        Self { message: format!("{}; {consequence}", self.message), ..self }
    }

    /// The schema, manifest or output file at fault.
    pub fn file(&self) -> &Path {
        &self.file
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.file.display(), self.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// "did you mean …?" where a candidate is close to `wrong`, and otherwise `fallback`.
pub(crate) fn advice<'a>(
    wrong: &str,
    candidates: impl IntoIterator<Item = &'a str>,
    fallback: &str,
) -> String {
    let distances = candidates
        .into_iter()
        .map(|candidate| (strsim::damerau_levenshtein(wrong, candidate), candidate));
    match distances.min() {
        Some((distance, closest)) if distance <= (wrong.len() / 4).clamp(1, 4) => {
            format!("did you mean `{closest}`?")
        }
        _ => fallback.to_owned(),
    }
}
