//! What differs from one registrar to the next.

use std::error::Error;

use epp_client::{Builder, Client, Identity, Secret, Trust, registry, sec_dns};

pub(crate) const USAGE: &str = "\
Required:
  EPP_HOST           the test system's host
  EPP_USER           the client id for the procedure
  EPP_PASSWORD       its initial password
  EPP_NEW_PASSWORD   the password that step 1 sets
Optional, with the manual's values as defaults:
  EPP_PORT           7001
  EPP_DOMAIN_1       EPP_USER in lower case, then -domain-1.ch
  EPP_DOMAIN_2       EPP_USER in lower case, then -domain-2.ch
  EPP_TRANSFER_CODE  the code of domain 1
  EPP_CONTACT_PREFIX TEST-CONTACT-
  EPP_MAIL_DOMAIN    yourdomain.ch
  EPP_DNSSEC         yes; with no, the login leaves out secDNS and steps 23 to 25 are skipped
  EPP_CA             a PEM file of CAs, in place of the system's
  EPP_CERT           a PEM file with a client certificate and its key";

pub(crate) struct Settings {
    pub(crate) builder: Builder,
    pub(crate) domains: [String; 2],
    pub(crate) transfer_code: Secret,
    pub(crate) contact_prefix: String,
    pub(crate) mail_domain: String,
    pub(crate) dnssec: bool,
}

impl Settings {
    pub(crate) fn read(get: impl Fn(&str) -> Option<String>) -> Result<Self, Box<dyn Error>> {
        let get = |name: &str| get(name).filter(|value| !value.is_empty());
        let required = |name| get(name).ok_or_else(|| format!("{name} is not set"));
        let or = |name: &str, default: &str| get(name).unwrap_or_else(|| default.to_owned());

        let (host, user) = (required("EPP_HOST")?, required("EPP_USER")?);
        let port = or("EPP_PORT", "7001");
        let port = port.parse().map_err(|_| format!("EPP_PORT is {port:?}, which is no port"))?;
        let dnssec = match &*or("EPP_DNSSEC", "yes") {
            "yes" => true,
            "no" => false,
            other => return Err(format!("EPP_DNSSEC is {other:?}, and not yes or no").into()),
        };

        let mut profile = registry::switch();
        if !dnssec {
            profile = profile.without_service(sec_dns::NAMESPACE.uri());
        }
        let mut builder = Client::builder(profile)
            .host(host)
            .port(port)
            .credentials(&user, required("EPP_PASSWORD")?)
            .new_password(required("EPP_NEW_PASSWORD")?);
        if let Some(file) = get("EPP_CA") {
            builder = builder.trust(Trust::ca_file(file)?);
        }
        if let Some(file) = get("EPP_CERT") {
            builder = builder.identity(Identity::from_pem_file(file)?);
        }

        let domain =
            |n| or(&format!("EPP_DOMAIN_{n}"), &format!("{}-domain-{n}.ch", user.to_lowercase()));
        Ok(Self {
            builder,
            domains: [domain(1), domain(2)],
            transfer_code: or("EPP_TRANSFER_CODE", "my&p$w#d22.").into(),
            contact_prefix: or("EPP_CONTACT_PREFIX", "TEST-CONTACT-"),
            mail_domain: or("EPP_MAIL_DOMAIN", "yourdomain.ch"),
            dnssec,
        })
    }
}
