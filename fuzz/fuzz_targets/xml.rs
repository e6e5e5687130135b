//! Everything that takes XML from outside.

#![no_main]

use epp_types::xml::{Decoder, Encoder, Masker};
use epp_types::{Frame, Reply, domain};
use libfuzzer_sys::fuzz_target;

fuzz_target!(|input: &[u8]| {
    let decoder = Decoder::new();
    let masker = Masker::new(&decoder).with_secret(&"a<b&c".into()).with_secrets_of(input);
    masker.mask(input);
    let _hidden = masker.decode_reply(input).map(|reply| reply.explanation());
    if let Ok(text) = str::from_utf8(input) {
        assert_eq!(epp_tests::disagreement(text), None);
    }
    if let Ok(reply) = Reply::<domain::InfData>::decode(&decoder, input) {
        assert_eq!(reply.frame(), input);
        let _shown = format!("{reply:?} {:?}", reply.data());
    }
    if let Ok(decoded) = Frame::decode(input) {
        let frame = decoded.with_broken_rules().value;
        let unchecked = Encoder::new().with_checks(false);
        let written = frame.encode_with(&unchecked).expect("what decodes can be written");
        if let Err(error) = Frame::decode(&written) {
            panic!("what was written doesn't decode: {error}\n{written}");
        }
    }
});
