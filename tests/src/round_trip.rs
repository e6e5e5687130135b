//! What `epp decode | epp encode --no-check` does to a frame.

use epp_types::Frame;
use epp_types::xml::{DecodeError, Decoded, Deviation, DeviationKind, Encoder};

use crate::{Difference, unexcused};

/// A frame taken to JSON and back.
#[derive(Debug)]
pub struct RoundTrip {
    /// What `epp decode` prints.
    pub decoded: Decoded<Frame>,
    /// The XML written from that JSON, without checks.
    pub written: String,
    /// The differences from the original that no deviation owns up to.
    pub silent_losses: Vec<Difference>,
}

impl RoundTrip {
    /// Fails if `xml` doesn't decode. Panics if what decoded doesn't come back from JSON.
    #[track_caller]
    pub fn of(xml: &str) -> Result<Self, DecodeError> {
        let decoded = Frame::decode(xml)?.with_broken_rules();
        let json = serde_json::to_string(&decoded.value).expect("a frame has a JSON form");
        let stored: Frame = serde_json::from_str(&json).expect("a frame's JSON can be read");
        assert_eq!(stored, decoded.value, "JSON changes the frame");
        let unchecked = Encoder::new().with_checks(false);
        let written = stored.encode_with(&unchecked).expect("what decodes can be written");
        // These two kinds claim that the value was kept whole, so they excuse nothing.
        let is_whole =
            |kind| matches!(kind, DeviationKind::BrokenRule | DeviationKind::Undecodable);
        let lossy = decoded.deviations.iter().filter(|deviation| !is_whole(deviation.kind()));
        let silent_losses =
            unexcused(xml, &written, &lossy.map(Deviation::path).collect::<Vec<_>>());
        Ok(Self { decoded, written, silent_losses })
    }
}
