//! Just enough DER to tell files apart and to find a certificate's names and key.
//!
//! rustls's parser refuses X.509 v1, and a full one would slow every user's build. Nothing is
//! validated here: that is the TLS library's job, and the server's.

pub(super) const INTEGER: u8 = 0x02;
pub(super) const OCTET_STRING: u8 = 0x04;
pub(super) const OBJECT_IDENTIFIER: u8 = 0x06;
pub(super) const SEQUENCE: u8 = 0x30;
const CERTIFICATE_VERSION: u8 = 0xa0;

pub(super) struct Element<'a> {
    /// With its tag and length.
    pub(super) whole: &'a [u8],
    pub(super) content: &'a [u8],
}

/// Takes the next element off `input`, if it is whole and has this tag.
pub(super) fn take<'a>(input: &mut &'a [u8], tag: u8) -> Option<Element<'a>> {
    let (&first, rest) = input.strip_prefix(&[tag])?.split_first()?;
    let (len, rest) = match first {
        0..=0x7f => (usize::from(first), rest),
        0x81..=0x84 => {
            let (digits, rest) = rest.split_at_checked(usize::from(first & 0x7f))?;
            (digits.iter().fold(0, |len, &digit| len << 8 | usize::from(digit)), rest)
        }
        _ => return None,
    };
    let (content, rest) = rest.split_at_checked(len)?;
    let whole = &input[..input.len() - rest.len()];
    *input = rest;
    Some(Element { whole, content })
}

/// The content of the sequence that `input` starts with.
pub(super) fn sequence(mut input: &[u8]) -> Option<&[u8]> {
    Some(take(&mut input, SEQUENCE)?.content)
}

/// Parts of an X.509 certificate of any version, each still in DER.
pub(in crate::transport) struct CertificateFields<'a> {
    pub(super) issuer: &'a [u8],
    pub(super) subject: &'a [u8],
    pub(in crate::transport) public_key: &'a [u8],
}

impl<'a> CertificateFields<'a> {
    pub(in crate::transport) fn parse(certificate: &'a [u8]) -> Option<Self> {
        let fields = &mut sequence(sequence(certificate)?)?;
        let _absent_in_v1 = take(fields, CERTIFICATE_VERSION);
        let _serial = take(fields, INTEGER)?;
        let _algorithm = take(fields, SEQUENCE)?;
        let issuer = take(fields, SEQUENCE)?.whole;
        let _validity = take(fields, SEQUENCE)?;
        let subject = take(fields, SEQUENCE)?.whole;
        let public_key = take(fields, SEQUENCE)?.whole;
        Some(Self { issuer, subject, public_key })
    }

    /// Whether it is a root, by its names.
    #[cfg(feature = "native-tls")]
    pub(in crate::transport) fn is_self_issued(&self) -> bool {
        self.issuer == self.subject
    }
}

/// Wraps a PKCS#1 or SEC1 key as PKCS#8, with the algorithm that its public key names.
#[cfg(feature = "native-tls")]
pub(super) fn to_pkcs8(key: &[u8], public_key: &[u8]) -> Option<zeroize::Zeroizing<Vec<u8>>> {
    let element = |tag, parts: &[&[u8]]| {
        let len = u16::try_from(parts.iter().map(|part| part.len()).sum::<usize>()).ok()?;
        let header: &[u8] = match len.to_be_bytes() {
            [0, low @ ..0x80] => &[tag, low],
            [0, low] => &[tag, 0x81, low],
            [high, low] => &[tag, 0x82, high, low],
        };
        Some(zeroize::Zeroizing::new([&[header], parts].concat().concat()))
    };
    let algorithm = take(&mut sequence(public_key)?, SEQUENCE)?.whole;
    element(SEQUENCE, &[&[INTEGER, 1, 0], algorithm, &element(OCTET_STRING, &[key])?])
}
