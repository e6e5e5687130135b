//! The kinds of command.

use epp_types::Request;
use epp_types::epp::{Action, PollOp};

/// A kind of command.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verb {
    /// `<hello>`.
    Hello,
    /// `<login>`.
    Login,
    /// `<logout>`.
    Logout,
    /// `<poll op="req">`.
    Poll,
    /// `<poll op="ack">`.
    Ack,
    /// `<check>`.
    Check,
    /// `<info>`.
    Info,
    /// `<create>`.
    Create,
    /// `<update>`.
    Update,
    /// `<renew>`.
    Renew,
    /// `<delete>`.
    Delete,
    /// `<transfer>`, with any `op`.
    Transfer,
    /// A protocol extension.
    Extension,
    /// A frame that isn't a command.
    Unreadable,
}

impl Verb {
    pub(crate) fn of(request: &Request) -> Self {
        match request.action() {
            Some(Action::Login(_)) => Self::Login,
            Some(Action::Logout) => Self::Logout,
            Some(Action::Poll(poll)) if poll.op == PollOp::Ack => Self::Ack,
            Some(Action::Poll(_)) => Self::Poll,
            Some(Action::Check(_)) => Self::Check,
            Some(Action::Info(_)) => Self::Info,
            Some(Action::Create(_)) => Self::Create,
            Some(Action::Update(_)) => Self::Update,
            Some(Action::Renew(_)) => Self::Renew,
            Some(Action::Delete(_)) => Self::Delete,
            Some(Action::Transfer(_)) => Self::Transfer,
            _ => Self::Extension,
        }
    }
}
