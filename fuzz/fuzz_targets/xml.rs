//! Everything that takes XML from outside.

#![no_main]

use epp_types::xml::{Decoder, Encoder, mask};
use epp_types::{Frame, Reply, domain};
use libfuzzer_sys::fuzz_target;

fuzz_target!(|input: &[u8]| {
    mask(input);
    if let Ok(reply) = Reply::<domain::InfData>::decode(&Decoder::new(), input) {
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
