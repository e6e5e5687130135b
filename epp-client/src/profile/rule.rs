//! A registry's rule that can be checked before sending.

use std::fmt;
use std::sync::Arc;

use epp_types::Request;
use epp_types::xml::Element;

use crate::Error;

type Check = dyn Fn(&Request) -> Result<(), String> + Send + Sync;

/// A named rule of a registry. A request that breaks it is refused before sending.
///
/// Rules see each typed request as it will go out, the login included: names are A-labels by then,
/// and a long check is split. They don't see raw frames.
///
/// ```
/// use epp_client::{domain, profile::Rule, registry};
///
/// let statement = "a domain needs a registrant";
/// let rule = Rule::on("registrant", statement, |create: &domain::Create, _| {
///     match create.registrant {
///         Some(_) => Ok(()),
///         None => Err(format!("{} has none", create.name)),
///     }
/// });
/// let profile = registry::rfc().with_rule(rule);
/// ```
#[derive(Clone)]
pub struct Rule {
    name: &'static str,
    statement: String,
    check: Arc<Check>,
}

impl Rule {
    /// A rule on any request. `statement` is the registry's rule in words. The error of `check`
    /// says what breaks it, may be empty, and must not quote a secret.
    pub fn new(
        name: &'static str,
        statement: impl Into<String>,
        check: impl Fn(&Request) -> Result<(), String> + Send + Sync + 'static,
    ) -> Self {
        Self { name, statement: statement.into(), check: Arc::new(check) }
    }

    /// A rule on each `T` that is a request's payload or one of its extensions.
    pub fn on<T: Element>(
        name: &'static str,
        statement: impl Into<String>,
        check: impl Fn(&T, &Request) -> Result<(), String> + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, statement, move |request| {
            let elements = request.payload().into_iter().chain(request.extensions());
            elements.filter_map(|element| element.get()).try_for_each(|found| check(found, request))
        })
    }

    /// The name that switches it off. Several rules may share one.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The registry's rule in words.
    pub fn statement(&self) -> &str {
        &self.statement
    }

    pub(crate) fn check(&self, request: &Request) -> Result<(), Error> {
        (self.check)(request).map_err(|found| {
            let separator = if found.is_empty() { "" } else { ": " };
            let message = format!("{}{separator}{found}", self.statement);
            Error::Rule { name: self.name, message }
        })
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rule").field(&self.name).field(&self.statement).finish()
    }
}
