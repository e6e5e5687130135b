//! The certificates, made afresh for each sandbox.

use std::net::IpAddr;

use epp_client::{Identity, Trust};

use crate::listener::{Acceptor, Authority, CertificateError};
use crate::{Error, TlsVersion};

pub(crate) struct Pki {
    pub(crate) ca_pem: String,
    pub(crate) client_pem: String,
    pub(crate) trust: Trust,
    pub(crate) identity: Identity,
    pub(crate) acceptor: Acceptor,
}

impl Pki {
    pub(crate) fn new(address: IpAddr, version: Option<TlsVersion>) -> Result<Self, Error> {
        Self::generate(address, version).map_err(Error::start)
    }

    fn generate(address: IpAddr, version: Option<TlsVersion>) -> Result<Self, CertificateError> {
        let authority = Authority::new("EPP sandbox", None)?;
        let (ca_pem, client_pem) = (authority.certificate_pem()?, authority.client_pem()?);
        let server_pem = authority.server_pem(&[address.to_string()])?;
        Ok(Self {
            trust: Trust::ca(&ca_pem)?,
            identity: Identity::from_pem(&client_pem)?,
            acceptor: Acceptor::new(&ca_pem, &server_pem, version)?,
            ca_pem,
            client_pem,
        })
    }
}
