//! The certificates, made afresh for each sandbox.

use std::net::IpAddr;
use std::sync::Arc;

use epp_client::{Identity, Trust};
use rcgen::{
    BasicConstraints, CertificateParams, DnType, ExtendedKeyUsagePurpose, IsCa, Issuer, KeyPair,
    KeyUsagePurpose,
};
use rustls::pki_types::PrivatePkcs8KeyDer;
use rustls::server::WebPkiClientVerifier;
use rustls::version::{TLS12, TLS13};
use rustls::{RootCertStore, ServerConfig};
use tokio_rustls::TlsAcceptor;

use crate::{Error, TlsVersion};

pub(crate) struct Pki {
    pub(crate) ca_pem: String,
    pub(crate) client_pem: String,
    pub(crate) trust: Trust,
    pub(crate) identity: Identity,
    pub(crate) acceptor: TlsAcceptor,
}

impl Pki {
    pub(crate) fn new(address: IpAddr, version: Option<TlsVersion>) -> Result<Self, Error> {
        Self::generate(address, version).map_err(Error::start)
    }

    fn generate(
        address: IpAddr,
        version: Option<TlsVersion>,
    ) -> Result<Self, Box<dyn std::error::Error>> {
        let mut ca_params = params("EPP sandbox CA", Vec::new())?;
        ca_params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        ca_params.key_usages = vec![KeyUsagePurpose::KeyCertSign];
        let ca_key = KeyPair::generate()?;
        let ca = ca_params.self_signed(&ca_key)?;
        let issuer = Issuer::from_params(&ca_params, &ca_key);
        let issue = |name, hosts, purpose| {
            let (mut params, key) = (params(name, hosts)?, KeyPair::generate()?);
            params.extended_key_usages = vec![purpose];
            params.use_authority_key_identifier_extension = true;
            params.signed_by(&key, &issuer).map(|certificate| (certificate, key))
        };

        let mut hosts: Vec<_> = ["localhost", "127.0.0.1", "::1"].map(String::from).into();
        hosts.extend(Some(address.to_string()).filter(|host| !hosts.contains(host)));
        let (server, server_key) = issue("localhost", hosts, ExtendedKeyUsagePurpose::ServerAuth)?;
        let (client, client_key) =
            issue("EPP sandbox client", Vec::new(), ExtendedKeyUsagePurpose::ClientAuth)?;

        #[allow(deprecated, reason = "the provider that the client uses")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let mut roots = RootCertStore::empty();
        roots.add(ca.der().clone())?;
        let verifier = WebPkiClientVerifier::builder_with_provider(roots.into(), provider.clone());
        let versions = match version {
            Some(TlsVersion::V1_2) => vec![&TLS12],
            Some(TlsVersion::V1_3) => vec![&TLS13],
            None => vec![&TLS12, &TLS13],
        };
        let server_key = PrivatePkcs8KeyDer::from(server_key.serialize_der());
        let config = ServerConfig::builder_with_provider(provider)
            .with_protocol_versions(&versions)?
            .with_client_cert_verifier(verifier.build()?)
            .with_single_cert(vec![server.der().clone()], server_key.into())?;
        let (ca_pem, client_pem) = (ca.pem(), client.pem() + &client_key.serialize_pem());
        Ok(Self {
            trust: Trust::ca(&ca_pem)?,
            identity: Identity::from_pem(&client_pem)?,
            ca_pem,
            client_pem,
            acceptor: Arc::new(config).into(),
        })
    }
}

fn params(common_name: &str, hosts: Vec<String>) -> Result<CertificateParams, rcgen::Error> {
    let mut params = CertificateParams::new(hosts)?;
    params.distinguished_name.push(DnType::CommonName, common_name);
    Ok(params)
}
