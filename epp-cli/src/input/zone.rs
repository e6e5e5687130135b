//! NS, DS and DNSKEY records as in a zone file: whole, or only their data.

use std::net::IpAddr;
use std::str::FromStr;

use epp_client::sec_dns::{DsData, KeyData};
use epp_client::{domain, host, to_ascii};

use crate::failure::{Result, usage};

/// A record's data, with the owner that was written before it.
#[derive(Clone)]
pub(crate) struct Record<T> {
    owner: Option<String>,
    data: T,
}

/// The data of records that must be about `domain`: a DS of another would take it off the air.
pub(crate) fn of_domain<T: Clone>(domain: &str, records: &[Record<T>]) -> Result<Vec<T>> {
    for owner in records.iter().filter_map(|record| record.owner.as_deref()) {
        if owner != "@" && to_ascii(owner)? != to_ascii(domain)? {
            return Err(usage(format!("a record of {owner} can't be given for {domain}")));
        }
    }
    Ok(records.iter().map(|record| record.data.clone()).collect())
}

fn record<T>(
    text: &str,
    kind: &str,
    read: impl Fn(&[&str]) -> Result<T, String>,
) -> Result<Record<T>, String> {
    let lines = text.lines().map(|line| line.split(';').next().unwrap_or_default());
    let words = lines.flat_map(|line| line.split(|c: char| c.is_whitespace() || "()".contains(c)));
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    let (head, data) = match words.iter().take(4).position(|word| word.eq_ignore_ascii_case(kind)) {
        Some(position) => (&words[..position], &words[position + 1..]),
        None => (&[][..], &words[..]),
    };
    let is_owner = |word: &&&str| !word.eq_ignore_ascii_case("IN") && word.parse::<u32>().is_err();
    let owner = head.first().filter(is_owner).map(|owner| (*owner).to_owned());
    Ok(Record { owner, data: read(data)? })
}

fn number<T: FromStr>(word: &str, what: &str) -> Result<T, String> {
    word.parse().map_err(|_| format!("`{word}` is no {what}"))
}

pub(crate) fn ds(text: &str) -> Result<Record<DsData>, String> {
    record(text, "DS", |words| {
        let [key_tag, algorithm, digest_type, digest @ ..] = words else {
            return Err("a DS record is KEY-TAG ALGORITHM DIGEST-TYPE DIGEST, in quotes".into());
        };
        let (digest, digest_type) = (digest.concat(), number(digest_type, "digest type")?);
        let digits = match digest_type {
            1 => 40,
            2 | 3 | 5 | 6 => 64,
            4 => 96,
            _ => digest.len().next_multiple_of(2).max(2),
        };
        if digest.len() != digits || !digest.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Err(format!("a digest of type {digest_type} has {digits} hexadecimal digits"));
        }
        let (key_tag, algorithm) = (number(key_tag, "key tag")?, number(algorithm, "algorithm")?);
        Ok(DsData::new(key_tag, algorithm, digest_type, digest.to_uppercase()))
    })
}

pub(crate) fn dnskey(text: &str) -> Result<Record<KeyData>, String> {
    record(text, "DNSKEY", |words| match words {
        [flags, protocol, algorithm, key @ ..] if !key.is_empty() => Ok(KeyData::new(
            number(flags, "set of flags")?,
            number(protocol, "protocol")?,
            number(algorithm, "algorithm")?,
            key.concat(),
        )),
        _ => Err("a DNSKEY record is FLAGS PROTOCOL ALGORITHM KEY, in quotes".into()),
    })
}

/// A name server, followed by its addresses if it needs glue.
pub(crate) fn ns(text: &str) -> Result<Record<domain::HostAttr>, String> {
    record(&text.replace(['=', ','], " "), "NS", |words| {
        let [name, addresses @ ..] = words else { return Err("the name is missing".into()) };
        let mut server = domain::HostAttr::new(*name);
        for word in addresses {
            let what = "IP address; give each name server in an option of its own";
            server.host_addr.push(address(number(word, what)?));
        }
        Ok(server)
    })
}

pub(crate) fn address(address: IpAddr) -> host::Addr {
    let version = if address.is_ipv4() { host::IpVersion::V4 } else { host::IpVersion::V6 };
    host::Addr::new(address.to_string()).with_ip(version)
}
