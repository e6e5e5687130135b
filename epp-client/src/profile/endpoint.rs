//! Where a registry listens.

/// Where a registry listens, and by which transport.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Endpoint {
    /// The host, unless the registry publishes none and the user must give it.
    pub host: Option<String>,
    /// The TCP port.
    pub port: u16,
    /// The transport.
    pub protocol: Protocol,
}

/// How frames travel.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protocol {
    /// TLS over TCP (RFC 5734).
    Tls,
    /// One POST a frame, to this path. Needs the feature `https`.
    Https(String),
}

impl Endpoint {
    /// TLS over TCP on this port, with no host yet.
    pub fn tls(port: u16) -> Self {
        Self { host: None, port, protocol: Protocol::Tls }
    }

    /// HTTPS on this port and path, with no host yet.
    pub fn https(port: u16, path: impl Into<String>) -> Self {
        Self { host: None, port, protocol: Protocol::Https(path.into()) }
    }

    /// Sets the host: a name or an IP address.
    #[must_use]
    pub fn with_host(self, host: impl Into<String>) -> Self {
        Self { host: Some(host.into()), ..self }
    }
}
