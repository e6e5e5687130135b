//! Certificates made afresh for each test.

use epp_client::transport::{Identity, TlsOptions, Trust};
use rcgen::{BasicConstraints, Certificate, CertificateParams, DnType, IsCa, Issuer, KeyPair};

pub(crate) struct Holder {
    pub(crate) certificate: Certificate,
    pub(crate) key: KeyPair,
    params: CertificateParams,
}

pub(crate) fn params(common_name: &str, names: &[&str]) -> CertificateParams {
    let names: Vec<_> = names.iter().map(ToString::to_string).collect();
    let mut params = CertificateParams::new(names).unwrap();
    params.distinguished_name.push(DnType::CommonName, common_name);
    params
}

pub(crate) fn ca_params(common_name: &str) -> CertificateParams {
    let mut params = params(common_name, &[]);
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    params
}

impl Holder {
    pub(crate) fn self_signed(params: CertificateParams) -> Self {
        let key = KeyPair::generate().unwrap();
        Self { certificate: params.self_signed(&key).unwrap(), key, params }
    }

    pub(crate) fn issue(&self, params: CertificateParams) -> Self {
        let key = KeyPair::generate().unwrap();
        let issuer = Issuer::from_params(&self.params, &self.key);
        Self { certificate: params.signed_by(&key, &issuer).unwrap(), key, params }
    }

    pub(crate) fn pem(&self) -> String {
        self.certificate.pem() + &self.key.serialize_pem()
    }

    pub(crate) fn identity(&self) -> Identity {
        Identity::from_pem(self.pem()).unwrap()
    }
}

/// A CA, with a certificate for the loopback server and one for the client.
pub(crate) struct Pki {
    pub(crate) ca: Holder,
    pub(crate) server: Holder,
    pub(crate) client: Holder,
}

impl Pki {
    pub(crate) fn new() -> Self {
        let ca = Holder::self_signed(ca_params("CA"));
        let server = ca.issue(params("server", &["127.0.0.1", "localhost"]));
        let client = ca.issue(params("client", &[]));
        Self { ca, server, client }
    }

    pub(crate) fn anonymous(&self) -> TlsOptions {
        TlsOptions::new().trust(Trust::ca(self.ca.certificate.pem()).unwrap())
    }

    pub(crate) fn options(&self) -> TlsOptions {
        self.anonymous().identity(self.client.identity())
    }
}
