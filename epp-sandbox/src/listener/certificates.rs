//! A private CA, and the certificates that it signs. None of them expires.

use std::sync::Arc;

use rcgen::{
    BasicConstraints, CertificateParams, DnType, ExtendedKeyUsagePurpose, IsCa, Issuer, KeyPair,
    KeyUsagePurpose,
};
use rustls::RootCertStore;
use rustls::client::WebPkiServerVerifier;
use rustls::client::danger::ServerCertVerifier;
use rustls::crypto::CryptoProvider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::WebPkiClientVerifier;
use rustls::server::danger::ClientCertVerifier;

use super::CertificateError;

type Result<T> = std::result::Result<T, CertificateError>;

const LOOPBACK: [&str; 3] = ["localhost", "127.0.0.1", "::1"];

/// A CA with its key. The same owner and key give the same CA again.
#[derive(Debug)]
pub struct Authority {
    owner: &'static str,
    params: CertificateParams,
    key: KeyPair,
}

impl Authority {
    /// A CA whose certificates are named after `owner`, with this key or else a new one.
    pub fn new(owner: &'static str, key_pem: Option<&str>) -> Result<Self> {
        let mut params = params(&format!("{owner} CA"), Vec::new())?;
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        params.key_usages = vec![KeyUsagePurpose::KeyCertSign];
        Ok(Self { owner, params, key: key_pem.map_or_else(KeyPair::generate, KeyPair::from_pem)? })
    }

    /// The CA's own certificate.
    pub fn certificate_pem(&self) -> Result<String> {
        Ok(self.params.self_signed(&self.key)?.pem())
    }

    /// The CA's key.
    pub fn key_pem(&self) -> String {
        self.key.serialize_pem()
    }

    /// A server's certificate, followed by its key, for loopback and these names or addresses.
    pub fn server_pem(&self, hosts: &[String]) -> Result<String> {
        let mut names = Vec::from(LOOPBACK.map(String::from));
        names.extend(hosts.iter().filter(|host| !LOOPBACK.contains(&host.as_str())).cloned());
        self.issue(params("localhost", names)?, ExtendedKeyUsagePurpose::ServerAuth)
    }

    /// A client's certificate, followed by its key.
    pub fn client_pem(&self) -> Result<String> {
        let params = params(&format!("{} client", self.owner), Vec::new())?;
        self.issue(params, ExtendedKeyUsagePurpose::ClientAuth)
    }

    fn issue(
        &self,
        mut params: CertificateParams,
        purpose: ExtendedKeyUsagePurpose,
    ) -> Result<String> {
        params.extended_key_usages = vec![purpose];
        params.use_authority_key_identifier_extension = true;
        let key = KeyPair::generate()?;
        let certificate = params.signed_by(&key, &Issuer::from_params(&self.params, &self.key))?;
        Ok(certificate.pem() + &key.serialize_pem())
    }
}

fn params(common_name: &str, hosts: Vec<String>) -> Result<CertificateParams> {
    let mut params = CertificateParams::new(hosts)?;
    params.distinguished_name.push(DnType::CommonName, common_name);
    Ok(params)
}

/// Fails unless a client that trusts the CA accepts the server's certificate for `host`.
pub fn check_server(ca_pem: &str, server_pem: &str, host: &str) -> Result<()> {
    let verifier =
        WebPkiServerVerifier::builder_with_provider(roots(ca_pem)?, provider()).build()?;
    let (chain, host) = (chain(server_pem)?, ServerName::try_from(host)?);
    verifier.verify_server_cert(&chain[0], &chain[1..], &host, &[], UnixTime::now())?;
    Ok(())
}

/// Fails unless a server that trusts the CA accepts the client's certificate.
pub fn check_client(ca_pem: &str, client_pem: &str) -> Result<()> {
    let chain = chain(client_pem)?;
    client_verifier(ca_pem)?.verify_client_cert(&chain[0], &chain[1..], UnixTime::now())?;
    Ok(())
}

pub(super) fn client_verifier(ca_pem: &str) -> Result<Arc<dyn ClientCertVerifier>> {
    Ok(WebPkiClientVerifier::builder_with_provider(roots(ca_pem)?, provider()).build()?)
}

fn roots(ca_pem: &str) -> Result<Arc<RootCertStore>> {
    let mut roots = RootCertStore::empty();
    chain(ca_pem)?.into_iter().try_for_each(|certificate| roots.add(certificate))?;
    Ok(roots.into())
}

/// The certificates in `pem`, of which there is at least one.
pub(super) fn chain(pem: &str) -> Result<Vec<CertificateDer<'static>>> {
    let chain: Vec<_> =
        CertificateDer::pem_slice_iter(pem.as_bytes()).collect::<std::result::Result<_, _>>()?;
    if chain.is_empty() { Err("it holds no certificate in PEM".into()) } else { Ok(chain) }
}

pub(super) fn provider() -> Arc<CryptoProvider> {
    #[allow(deprecated, reason = "the provider that the client uses")]
    Arc::new(rustls::crypto::ring::default_provider())
}
