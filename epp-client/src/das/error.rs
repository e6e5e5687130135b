//! Why a name has no status.

use crate::SettingError;

/// Why a name has no status. None of these says that the name is free, or that it is taken.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting can't work.
    #[error(transparent)]
    Setting(SettingError),
    /// The name can't be asked about, or isn't one that this registry could give out.
    #[error("the name can't be checked: {reason}")]
    #[non_exhaustive]
    Name {
        /// What is wrong with it.
        reason: String,
    },
    /// DNS gave no server to ask.
    #[error("can't find the availability server: {reason}")]
    #[non_exhaustive]
    NoServer {
        /// What was looked up, and what came of it.
        reason: String,
    },
    /// No server could be reached, or none replied in time.
    #[error("no answer: {reason}")]
    #[non_exhaustive]
    NoAnswer {
        /// Which servers were tried, and how that ended.
        reason: String,
    },
    /// Replies came, but were damaged or didn't answer the question.
    #[error("no usable answer: {reason}")]
    #[non_exhaustive]
    BadReply {
        /// What was wrong with the last one.
        reason: String,
    },
    /// The server turned the question down.
    #[error("the server refused with `{code}`{}", detail(explanation))]
    #[non_exhaustive]
    Refused {
        /// The server's word, such as `limitExceeded` or `authority-error`. It is `versions` if the
        /// server speaks other protocols, and `size` if even one name doesn't fit a packet.
        code: String,
        /// Whatever else it said.
        explanation: Option<String>,
    },
}

impl Error {
    /// Whether no usable answer came, as opposed to a refusal by the server or by our own checks.
    pub fn is_no_answer(&self) -> bool {
        matches!(self, Self::NoServer { .. } | Self::NoAnswer { .. } | Self::BadReply { .. })
    }

    pub(super) fn refused<S: AsRef<str>>(code: &str, texts: impl IntoIterator<Item = S>) -> Self {
        Self::Refused { code: code.to_owned(), explanation: joined(texts) }
    }
}

pub(super) fn joined<S: AsRef<str>>(texts: impl IntoIterator<Item = S>) -> Option<String> {
    let texts: Vec<_> = texts.into_iter().map(|text| text.as_ref().trim().to_owned()).collect();
    Some(texts.join("; ")).filter(|text| !text.is_empty())
}

fn detail(explanation: &Option<String>) -> String {
    explanation.as_ref().map(|text| format!(": {text}")).unwrap_or_default()
}
