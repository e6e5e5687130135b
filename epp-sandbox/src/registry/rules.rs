//! The part of a registry's behaviour that is data. The default is the plain RFC registry.

use std::ops::RangeInclusive;
use std::time::Duration;

use epp_types::epp::ResultCode as Code;
use epp_types::xml::{Decoder, Dialect, Namespace, Widening};
use epp_types::{balance, change_poll, contact, domain, fee, host, login_sec, rgp, sec_dns};
use jiff::tz::TimeZone;

pub(crate) const UNHANDLED_NAMESPACES: &str = "urn:ietf:params:xml:ns:epp:unhandled-namespaces-1.0";

pub(crate) struct Rules {
    pub(crate) server_id: &'static str,
    /// The services, by their schemas' own URIs.
    pub(crate) objects: Vec<&'static str>,
    pub(crate) extensions: Vec<&'static str>,
    /// Services that need be in neither the greeting nor the login.
    pub(crate) unannounced: Vec<&'static str>,
    /// What the greeting lists in place of `objects`.
    pub(crate) greeting_objects: Option<&'static [&'static str]>,
    pub(crate) languages: &'static [&'static str],
    pub(crate) states_data_policy: bool,
    pub(crate) https: bool,
    /// The only path that is served. With none, each is.
    pub(crate) https_path: Option<&'static str>,
    /// Whether a login may carry other extensions than loginSec.
    pub(crate) extends_login: bool,
    /// Whether elements must come in the schema's order.
    pub(crate) strict_order: bool,
    pub(crate) dialect: Dialect,
    pub(crate) widenings: Vec<Widening>,
    pub(crate) time_zone: TimeZone,
    pub(crate) roid_suffix: &'static str,
    pub(crate) currency: &'static str,

    pub(crate) session_cap: usize,
    pub(crate) idle_limit: Duration,
    pub(crate) session_limit: Duration,
    /// How many commands may follow a login, besides the logout.
    pub(crate) commands_per_session: u64,
    pub(crate) queue_notice: QueueNotice,
    /// Commands that get 2101, such as `domain:renew` or `domain:transfer query`.
    pub(crate) unimplemented: &'static [&'static str],
    /// The only commands that a session may send. `Sandbox::execute` may still send any.
    pub(crate) only_implemented: Option<&'static [&'static str]>,
    /// How many names a domain or host check takes, and the code for more.
    pub(crate) check_limit: (usize, Code),
    /// The statuses that a client may set. `None` allows each `client…` one.
    pub(crate) client_statuses: Option<&'static [&'static str]>,

    /// The zones that domains are registered in. With none, any name of two labels or more is.
    pub(crate) zones: &'static [&'static str],
    /// Whether internationalised names are written in Unicode, and not as A-labels.
    pub(crate) unicode_names: bool,
    pub(crate) default_months: u16,
    pub(crate) whole_years: bool,
    pub(crate) needs_registrant: bool,
    /// How many admin, billing and tech contacts a domain has.
    pub(crate) contacts: [RangeInclusive<usize>; 3],
    /// Whether a registrar may link only contacts that it sponsors.
    pub(crate) own_contacts_only: bool,
    /// Whether a domain holds its name servers as attributes, and not as host objects.
    pub(crate) host_attributes: bool,
    pub(crate) max_name_servers: usize,
    pub(crate) max_addresses: usize,
    /// Whether a host in one of the zones can be there without its domain.
    pub(crate) orphan_hosts: bool,
    /// Whether a domain can name a server that is no host object.
    pub(crate) unknown_name_servers: bool,
    pub(crate) max_ds: usize,
    /// Whether secDNS's key data interface, `maxSigLife` and `urgent` are served.
    pub(crate) dnssec_options: bool,

    /// For how long deleting undoes a create, a renewal or a transfer.
    pub(crate) grace_days: i64,
    pub(crate) auto_renew_grace_days: i64,
    pub(crate) expiry: Expiry,
    pub(crate) redemption_days: i64,
    pub(crate) pending_delete_days: i64,
    pub(crate) restore_needs_report: bool,
    /// How long a transfer waits for the sponsor. With 0 it is done at once.
    pub(crate) transfer_days: i64,
    /// What a transfer adds to the registration, unless it names a period.
    pub(crate) transfer_months: u16,
    /// For how long a transferred domain is `serverTransferProhibited`.
    pub(crate) transfer_lock_days: i64,
}

/// Which replies, besides those to a poll, say that messages are waiting.
#[derive(PartialEq)]
pub(crate) enum QueueNotice {
    None,
    Login,
    Every,
}

/// What becomes of a domain on its expiry date.
pub(crate) enum Expiry {
    /// It is renewed for this many months.
    Renews(u16),
    /// It goes into redemption.
    Deletes,
    /// It stays, for the flavour to deal with.
    Lapses,
}

impl Default for Rules {
    fn default() -> Self {
        let extensions = [
            &sec_dns::NAMESPACE,
            &rgp::NAMESPACE,
            &change_poll::NAMESPACE,
            &login_sec::NAMESPACE,
            &balance::NAMESPACE,
            &fee::NAMESPACE,
        ];
        Self {
            server_id: "epp-sandbox",
            objects: uris([&domain::NAMESPACE, &contact::NAMESPACE, &host::NAMESPACE]),
            extensions: [uris(extensions), vec![UNHANDLED_NAMESPACES]].concat(),
            unannounced: Vec::new(),
            greeting_objects: None,
            languages: &["en"],
            states_data_policy: true,
            https: false,
            https_path: None,
            extends_login: false,
            strict_order: true,
            dialect: Dialect::default(),
            widenings: Vec::new(),
            time_zone: TimeZone::UTC,
            roid_suffix: "SANDBOX",
            currency: "EUR",
            session_cap: usize::MAX,
            idle_limit: Duration::MAX,
            session_limit: Duration::MAX,
            commands_per_session: u64::MAX,
            queue_notice: QueueNotice::None,
            unimplemented: &[],
            only_implemented: None,
            check_limit: (usize::MAX, Code::PARAMETER_POLICY_ERROR),
            client_statuses: None,
            zones: &[],
            unicode_names: false,
            default_months: 12,
            whole_years: false,
            needs_registrant: false,
            contacts: [0..=10, 0..=10, 0..=10],
            own_contacts_only: false,
            host_attributes: false,
            max_name_servers: 13,
            max_addresses: 13,
            orphan_hosts: false,
            unknown_name_servers: false,
            max_ds: 20,
            dnssec_options: true,
            grace_days: 0,
            auto_renew_grace_days: 45,
            expiry: Expiry::Renews(12),
            redemption_days: 30,
            pending_delete_days: 5,
            restore_needs_report: true,
            transfer_days: 5,
            transfer_months: 12,
            transfer_lock_days: 0,
        }
    }
}

impl Rules {
    /// The URI under which this registry speaks a schema.
    pub(crate) fn spoken<'a>(&self, uri: &'a str) -> &'a str {
        Namespace::find(uri).map_or(uri, |namespace| self.dialect.uri_of(namespace))
    }

    /// Reads the URIs that this registry speaks, whether a manifest lists them or not.
    pub(crate) fn decoder(&self) -> Decoder {
        Namespace::built_in().iter().fold(Decoder::new(), |decoder, namespace| {
            decoder.with_alias(namespace, self.dialect.uri_of(namespace))
        })
    }

    pub(crate) fn has_host_objects(&self) -> bool {
        !self.host_attributes
            && (self.unknown_name_servers || self.objects.contains(&host::NAMESPACE.uri()))
    }
}

pub(crate) fn uris<const N: usize>(namespaces: [&Namespace; N]) -> Vec<&'static str> {
    namespaces.map(Namespace::uri).into()
}
