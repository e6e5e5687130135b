//! What is particular to a registry, as a value. The ready ones are in [`registry`](crate::registry).

mod endpoint;
mod pacing;
mod rule;
mod service;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

pub use endpoint::{Endpoint, Protocol};
use epp_types::epp::{Greeting, ResultCode};
use epp_types::xml::{AnyElement, Dialect, Element, Widening};
use epp_types::{Reply, Request};
pub use pacing::{Admission, Moment, Pacing, RateLimit};
pub use rule::Rule;
pub use service::Service;
pub(crate) use service::offers;

use crate::Error;
use crate::poll::Event;

/// A registry's endpoint, services, limits and rules.
///
/// A typed request passes through it in this order: names become A-labels, adjustments, splitting
/// a long check, rules, the schema's checks, and at last pacing.
///
/// ```
/// use epp_client::profile::{Endpoint, Profile, RateLimit, Service};
/// use epp_client::{contact, domain};
///
/// let profile = Profile::new("example")
///     .with_endpoint(Endpoint::tls(700).with_host("epp.registry.example"))
///     .with_service(Service::object(domain::NAMESPACE.uri()))
///     .with_service(Service::object(contact::NAMESPACE.uri()))
///     .with_max_sessions(4)
///     .with_rate_limit(RateLimit::per_minute(600))
///     .with_check_batch(20);
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Profile {
    /// The name, as in `epp --registry NAME`.
    pub name: String,
    /// Where the registry listens.
    pub endpoint: Endpoint,
    /// What the login asks for.
    pub services: Vec<Service>,
    /// How many sessions the registry allows an account at once.
    pub max_sessions: Option<usize>,
    /// How many commands the registry takes in what time.
    pub rate_limit: Option<RateLimit>,
    /// After how long the registry closes a silent session.
    pub idle_limit: Option<Duration>,
    /// After how long the registry closes any session.
    pub max_age: Option<Duration>,
    /// How many names or ids one domain, host or contact check may hold.
    pub check_batch: Option<usize>,
    /// After how many commands the registry closes a session. The client logs out before that.
    pub commands_per_session: Option<u64>,
    /// The result codes of replies from which the registry omits the command's `clTRID`.
    pub codes_without_cl_trid: Vec<ResultCode>,
    /// Result codes that end the session, each with the code that it stands for.
    pub closing_codes: Vec<(ResultCode, ResultCode)>,
    /// Further local names of elements, and after an `@` of attributes, whose text is a secret.
    pub secret_names: Vec<String>,
    /// The aliases and spellings to write, unless a greeting offers only other aliases.
    pub dialect: Dialect,
    /// The schemas' rules that the registry doesn't keep to.
    pub widenings: Vec<Widening>,
    /// What is refused before sending.
    pub rules: Vec<Rule>,
    pub(crate) hooks: Hooks,
}

type Adjust = dyn Fn(Request) -> Request + Send + Sync;
type Names = fn(&mut AnyElement) -> Vec<&mut String>;
type IsQuery = dyn Fn(&Request) -> bool + Send + Sync;
type ChooseDialect = dyn Fn(&Greeting, Dialect) -> Dialect + Send + Sync;
type NewPacing = dyn Fn() -> Box<dyn Pacing> + Send + Sync;
type ReadEvent = dyn Fn(&Reply) -> Option<Event> + Send + Sync;
type Join = dyn Fn(&mut AnyElement, &mut AnyElement) -> bool + Send + Sync;

#[derive(Clone, Default)]
pub(crate) struct Hooks {
    pub(crate) adjustments: Vec<(&'static str, Arc<Adjust>)>,
    pub(crate) names: Vec<Names>,
    pub(crate) queries: Vec<Arc<IsQuery>>,
    pub(crate) dialects: Vec<Arc<ChooseDialect>>,
    pub(crate) pacings: Vec<(&'static str, Arc<NewPacing>)>,
    pub(crate) events: Vec<Arc<ReadEvent>>,
    pub(crate) joins: Vec<Arc<Join>>,
}

macro_rules! limits {
    ($($method:ident => $field:ident: $type:ty),*) => {
        $(#[doc = concat!("Sets [`", stringify!($field), "`](Self::", stringify!($field), ").")]
        pub fn $method(self, $field: $type) -> Self {
            Self { $field: $field.into(), ..self }
        })*
    };
}

impl Profile {
    /// A profile for TLS on port 700, with no host, service, limit or rule.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            endpoint: Endpoint::tls(700),
            services: Vec::new(),
            max_sessions: None,
            rate_limit: None,
            idle_limit: None,
            max_age: None,
            check_batch: None,
            commands_per_session: None,
            codes_without_cl_trid: Vec::new(),
            closing_codes: Vec::new(),
            secret_names: Vec::new(),
            dialect: Dialect::default(),
            widenings: Vec::new(),
            rules: Vec::new(),
            hooks: Hooks::default(),
        }
    }

    limits!(
        with_endpoint => endpoint: Endpoint,
        with_max_sessions => max_sessions: usize,
        with_rate_limit => rate_limit: RateLimit,
        with_idle_limit => idle_limit: Duration,
        with_max_age => max_age: Duration,
        with_check_batch => check_batch: usize,
        with_commands_per_session => commands_per_session: u64,
        with_dialect => dialect: Dialect
    );

    /// Lets a reply with this code settle a change although it has no `clTRID`.
    pub fn with_code_without_cl_trid(mut self, code: ResultCode) -> Self {
        self.codes_without_cl_trid.push(code);
        self
    }

    /// Reads the code `sent` as `meant`, and as the end of the session.
    pub fn with_closing_code(mut self, sent: ResultCode, meant: ResultCode) -> Self {
        self.closing_codes.retain(|(known, _)| *known != sent);
        self.closing_codes.push((sent, meant));
        self
    }

    /// Masks the text of elements with this local name, or after an `@` of such attributes.
    pub fn with_secret_name(mut self, name: impl Into<String>) -> Self {
        self.secret_names.push(name.into());
        self
    }

    /// Adds a service, in place of one with the same URI.
    pub fn with_service(mut self, service: Service) -> Self {
        self = self.without_service(&service.uri);
        self.services.push(service);
        self
    }

    /// Leaves the service with this URI out of the login.
    pub fn without_service(mut self, uri: &str) -> Self {
        self.services.retain(|wanted| wanted.uri != uri);
        self
    }

    /// Relaxes one rule of a schema.
    pub fn with_widening(mut self, widening: Widening) -> Self {
        self.widenings.push(widening);
        self
    }

    /// Adds a rule.
    pub fn with_rule(mut self, rule: Rule) -> Self {
        self.rules.push(rule);
        self
    }

    /// Rewrites each typed request, the login included, before it is checked.
    pub fn with_adjustment(
        mut self,
        name: &'static str,
        adjust: impl Fn(Request) -> Request + Send + Sync + 'static,
    ) -> Self {
        self.hooks.adjustments.push((name, Arc::new(adjust)));
        self
    }

    /// Finds the domain and host names in a payload of the registry's own, so that they too go out
    /// as A-labels.
    pub fn with_names(mut self, find: fn(&mut AnyElement) -> Vec<&mut String>) -> Self {
        self.hooks.names.push(find);
        self
    }

    /// Declares which further typed requests change nothing, and so may be asked again.
    pub fn with_queries(
        mut self,
        is_query: impl Fn(&Request) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.hooks.queries.push(Arc::new(is_query));
        self
    }

    /// Has the last word on each connection's dialect. `choose` is given the one that follows the
    /// greeting for the envelope and the wanted services, and adds what isn't announced.
    pub fn with_dialect_choice(
        mut self,
        choose: impl Fn(&Greeting, Dialect) -> Dialect + Send + Sync + 'static,
    ) -> Self {
        self.hooks.dialects.push(Arc::new(choose));
        self
    }

    /// Adds limits that need a memory. `new` is called once for each client.
    pub fn with_pacing<P: Pacing + 'static>(
        mut self,
        name: &'static str,
        new: impl Fn() -> P + Send + Sync + 'static,
    ) -> Self {
        self.hooks.pacings.push((name, Arc::new(move || Box::new(new()))));
        self
    }

    /// Reads the registry's own poll messages. `None` leaves one to the general reading.
    pub fn with_events(
        mut self,
        read: impl Fn(&Reply) -> Option<Event> + Send + Sync + 'static,
    ) -> Self {
        self.hooks.events.push(Arc::new(read));
        self
    }

    /// Joins an extension's answers to a split check: `join` moves the later one's rows into the
    /// first, and says whether it could. Otherwise the joined reply has a `T` for each batch.
    pub fn with_check_join<T: Element>(
        mut self,
        join: impl Fn(&mut T, &mut T) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.hooks.joins.push(Arc::new(move |first, later| {
            first.get_mut().zip(later.get_mut()).is_some_and(|(first, later)| join(first, later))
        }));
        self
    }

    /// The names of the rules, pacings and adjustments, sorted.
    pub fn rule_names(&self) -> Vec<&'static str> {
        let mut names: Vec<_> = self.rules.iter().map(Rule::name).collect();
        names.extend(self.hooks.names());
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Switches off the rules, pacings and adjustments of this name. An unknown name is an error.
    pub fn without_rule(mut self, name: &str) -> Result<Self, Error> {
        let names = self.rule_names();
        if !names.contains(&name) {
            let reason = format!("`{}` has no rule `{name}`; it has {names:?}", self.name);
            return Err(Error::setting("without_rule", reason));
        }
        self.rules.retain(|rule| rule.name() != name);
        self.hooks.pacings.retain(|(own, _)| *own != name);
        self.hooks.adjustments.retain(|(own, _)| *own != name);
        Ok(self)
    }

    /// Switches off every rule and pacing. Adjustments, limits and the schemas' checks stay.
    pub fn without_rules(mut self) -> Self {
        self.rules.clear();
        self.hooks.pacings.clear();
        self
    }
}

impl Hooks {
    fn names(&self) -> impl Iterator<Item = &'static str> {
        let pacings = self.pacings.iter().map(|(name, _)| *name);
        self.adjustments.iter().map(|(name, _)| *name).chain(pacings)
    }
}

impl fmt::Debug for Hooks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.names()).finish()
    }
}
