//! The client's promises, against scripted servers and on tokio's paused clock.

mod endings;
mod login;
mod matching;
mod outcomes;
mod poll;
mod pool;
mod profile;
mod raw;
mod secrets;
mod support;
mod threads;
mod timing;

/// Like `assert!(matches!(..))`, but shows the value.
macro_rules! assert_matches {
    ($value:expr, $pattern:pat $(if $guard:expr)?) => {
        match $value {
            $pattern $(if $guard)? => {}
            ref other => panic!("{other:?} is not {}", stringify!($pattern $(if $guard)?)),
        }
    };
}
pub(crate) use assert_matches;
