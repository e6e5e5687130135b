//! The certificates in `--certs`, which are made once and kept.

use std::io::ErrorKind;
use std::net::IpAddr;
use std::path::Path;

use epp_sandbox::listener::{Acceptor, Authority, CertificateError, check_client, check_server};

use crate::failure::{Failure, Result, usage};
use crate::{output, private_file};

const CA: &str = "ca.pem";
const CA_KEY: &str = "ca-key.pem";
const SERVER: &str = "server.pem";
const CLIENT: &str = "client.pem";

/// Makes what the folder lacks. The server's certificate is made anew if it lacks one of the hosts,
/// which its clients don't notice, since the CA stays. No other file is ever replaced.
pub(super) fn keep_in(path: &Path, names: &[String], address: IpAddr) -> Result<Acceptor> {
    let folder = Folder(path);
    let mut hosts = names.iter().map(|name| host(name)).collect::<Result<Vec<_>>>()?;
    if !address.is_unspecified() {
        hosts.push(address.to_string());
    }

    let (ca, server, client) = (folder.read(CA)?, folder.read(SERVER)?, folder.read(CLIENT)?);
    let is_empty = ca.is_none() && server.is_none() && client.is_none();
    let key = match folder.read(CA_KEY)? {
        None if is_empty => Some(folder.write(CA_KEY, folder.authority(None)?.key_pem())?),
        key => key,
    };
    let authority = |wanted: &str| match &key {
        Some(key) => folder.authority(Some(key)),
        None => Err(usage(format!(
            "{} has certificates, but no {CA_KEY} to make {wanted} with",
            path.display()
        ))
        .note("give the proxy a folder of its own, and it makes all four files")),
    };
    let failed = |name| move |error| folder.unusable(name, error);

    let ca = match ca {
        Some(ca) => ca,
        None => folder.write(CA, authority(CA)?.certificate_pem().map_err(failed(CA))?)?,
    };
    let is_for_all = |pem: &String| hosts.iter().all(|host| check_server(&ca, pem, host).is_ok());
    let server = match server.filter(is_for_all) {
        Some(server) => server,
        None => {
            let wanted = format!("a {SERVER} for {}", hosts.first().map_or("localhost", |it| it));
            let server = authority(&wanted)?.server_pem(&hosts).map_err(failed(SERVER))?;
            check_server(&ca, &server, "localhost").map_err(|error| {
                folder
                    .unusable(CA, format!("it isn't the certificate of {CA_KEY} ({error})").into())
            })?;
            folder.write(SERVER, server)?
        }
    };
    let client = match client {
        Some(client) => client,
        None => folder.write(CLIENT, authority(CLIENT)?.client_pem().map_err(failed(CLIENT))?)?,
    };
    check_client(&ca, &client).map_err(|error| {
        folder.unusable(CLIENT, format!("{CA} doesn't accept it ({error})").into())
    })?;
    Acceptor::new(&ca, &server, None).map_err(failed(SERVER))
}

/// An address, or a name as a certificate has it.
fn host(name: &str) -> Result<String> {
    if name.parse::<IpAddr>().is_ok() {
        return Ok(name.to_owned());
    }
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
    let ascii = epp_client::to_ascii(name).ok();
    ascii.filter(|it| !it.is_empty() && it.chars().all(is_allowed)).ok_or_else(|| {
        usage(format!("--name takes a host name or an IP address, without a port, not `{name}`"))
    })
}

#[derive(Clone, Copy)]
struct Folder<'a>(&'a Path);

impl Folder<'_> {
    fn read(self, name: &str) -> Result<Option<String>> {
        let path = self.0.join(name);
        let text = match std::fs::read_to_string(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            read => read.map_err(|error| self.unusable(name, error.into()))?,
        };
        #[cfg(unix)]
        if name != CA
            && let Ok(metadata) = path.metadata()
            && std::os::unix::fs::MetadataExt::mode(&metadata) & 0o004 != 0
        {
            output::warn(format!("anyone on this machine can read the key in {}", path.display()));
        }
        Ok(Some(text))
    }

    /// Gives the content back.
    fn write(self, name: &str, content: String) -> Result<String> {
        let path = self.0.join(name);
        let written = match name {
            CA => std::fs::write(&path, &content),
            _ => private_file::write(&path, &content),
        };
        written.map_err(|error| usage(format!("can't write {}: {error}", path.display())))?;
        Ok(content)
    }

    fn authority(self, key: Option<&str>) -> Result<Authority> {
        Authority::new("EPP proxy", key).map_err(|error| self.unusable(CA_KEY, error))
    }

    fn unusable(self, name: &str, error: CertificateError) -> Failure {
        usage(format!("{} can't be used: {error}", self.0.join(name).display()))
    }
}
