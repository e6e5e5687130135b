//! PEM as it is found: among other text, with any line ends, and with OpenSSL's headers.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use zeroize::Zeroizing;

use super::LoadError;

const BEGIN: &str = "-----BEGIN ";
const DASHES: &str = "-----";

pub(super) struct Block {
    pub(super) label: String,
    /// The cipher and IV, if OpenSSL's legacy encryption was used.
    pub(super) dek_info: Option<String>,
    pub(super) der: Zeroizing<Vec<u8>>,
}

/// Every block in `file`. None means that it isn't PEM.
pub(super) fn parse(file: &[u8]) -> Result<Vec<Block>, LoadError> {
    to_text(file).split(BEGIN).skip(1).map(parse_block).collect()
}

/// `text` is what follows one `BEGIN`, up to the next.
fn parse_block(text: &str) -> Result<Block, LoadError> {
    // The label goes into errors, so it mustn't run on into the key.
    let is_label = |label: &str| label.len() <= 40 && !label.contains(['\r', '\n']);
    let (label, rest) = text
        .split_once(DASHES)
        .filter(|(label, _)| is_label(label))
        .ok_or_else(|| LoadError::unusable("a BEGIN line is damaged"))?;
    let (body, _) = rest
        .split_once(&format!("-----END {label}{DASHES}"))
        .ok_or_else(|| LoadError::unusable(format!("its {label} has no END line")))?;

    let mut dek_info = None;
    let mut base64 = Zeroizing::new(String::with_capacity(body.len()));
    for line in body.split(['\r', '\n']) {
        match line.trim().split_once(':') {
            Some(("DEK-Info", value)) => dek_info = Some(value.trim().to_owned()),
            Some(_) => {}
            None => base64.extend(line.split_whitespace()),
        }
    }
    let der = STANDARD
        .decode(&*base64)
        .map_err(|_| LoadError::unusable(format!("its {label} isn't valid base64")))?;
    Ok(Block { label: label.to_owned(), dek_info, der: der.into() })
}

/// Windows tools write UTF-16. A UTF-8 byte-order mark is just more text before the first block.
fn to_text(file: &[u8]) -> Zeroizing<String> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units = bytes.as_chunks().0.iter().copied().map(unit);
        char::decode_utf16(units).map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    Zeroizing::new(match file {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ => String::from_utf8_lossy(file).into_owned(),
    })
}

#[cfg(feature = "native-tls")]
pub(super) fn encode(label: &str, der: &[u8]) -> String {
    let mut text = String::with_capacity(2 * der.len() + 100);
    text.extend([BEGIN, label, DASHES, "\n"]);
    for line in der.chunks(48) {
        STANDARD.encode_string(line, &mut text);
        text.push('\n');
    }
    text.extend(["-----END ", label, DASHES, "\n"]);
    text
}
