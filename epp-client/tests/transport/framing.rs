//! RFC 5734 frames, on pipes in memory.

use std::time::Duration;

use epp_client::framing::{self, DEFAULT_MAX_FRAME_LEN, FrameError, FrameReader};
use proptest::collection::vec;
use proptest::prelude::*;
use tokio::io::{AsyncWriteExt, BufReader, duplex};
use tokio::time::timeout;

use crate::support::frame;

proptest! {
    #[test]
    fn frames_arrive_whole_from_pieces_of_any_size(
        frames in vec(vec(any::<u8>(), 0..300), 0..6),
        piece in 1..400_usize,
    ) {
        let wire: Vec<u8> = frames.iter().flat_map(|xml| frame(xml)).collect();
        let read = tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
            let mut stream = BufReader::with_capacity(piece, wire.as_slice());
            let (mut reader, mut read) = (FrameReader::default(), Vec::new());
            while let Some(xml) = reader.read(&mut stream).await.unwrap() {
                read.push(xml);
            }
            read
        });
        prop_assert_eq!(read, frames);
    }
}

#[tokio::test]
async fn the_length_counts_bytes_and_the_header() {
    let mut wire = Vec::new();
    framing::write(&mut wire, "zürich".as_bytes()).await.unwrap();
    assert_eq!(wire, b"\0\0\0\x0bz\xc3\xbcrich");
}

#[tokio::test(start_paused = true)]
async fn a_read_cancelled_after_each_byte_loses_nothing() {
    let (mut near, far) = duplex(64);
    let (mut far, mut reader) = (BufReader::new(far), FrameReader::default());
    for byte in frame(b"<epp/>") {
        assert!(timeout(Duration::from_secs(1), reader.read(&mut far)).await.is_err());
        near.write_u8(byte).await.unwrap();
    }
    assert_eq!(reader.read(&mut far).await.unwrap().unwrap(), b"<epp/>");
}

/// The stream stays open, so a reader that waited for more would time out.
async fn refusal_of(header: [u8; 4]) -> FrameError {
    let (mut near, far) = duplex(64);
    near.write_all(&header).await.unwrap();
    let (mut far, mut reader) = (BufReader::new(far), FrameReader::default());
    timeout(Duration::from_secs(1), reader.read(&mut far)).await.unwrap().unwrap_err()
}

#[tokio::test(start_paused = true)]
async fn a_bad_header_is_refused_at_once() {
    for short in 0..4 {
        let error = refusal_of([0, 0, 0, short]).await;
        assert!(matches!(error, FrameError::TooShort { len, .. } if len == short.into()));
    }
    for (header, advice) in [
        ((DEFAULT_MAX_FRAME_LEN as u32 + 1).to_be_bytes(), "`max_frame_len`"),
        ([0xff; 4], "`max_frame_len`"),
        (*b"HTTP", "HTTPS transport"),
        (*b"<?xm", "no length header"),
        ([0x15, 3, 3, 0], "speaks TLS"),
    ] {
        let error = refusal_of(header).await;
        assert!(matches!(error, FrameError::TooLong { .. }));
        assert!(error.to_string().contains(advice), "{error}");
    }
}

#[tokio::test]
async fn the_limit_includes_the_header() {
    let wire = frame(b"123456");
    assert!(FrameReader::new(10).read(&mut wire.as_slice()).await.unwrap().is_some());
    assert!(FrameReader::new(9).read(&mut wire.as_slice()).await.is_err());
}

#[tokio::test]
async fn an_end_inside_a_frame_is_an_error() {
    let wire = frame(b"<epp/>");
    for cut in 1..wire.len() {
        let error = FrameReader::default().read(&mut &wire[..cut]).await.unwrap_err();
        assert!(matches!(error, FrameError::Truncated { received, .. } if received == cut));
    }
}

#[tokio::test]
async fn memory_follows_the_bytes_and_not_the_header() {
    let claim = [&(DEFAULT_MAX_FRAME_LEN as u32).to_be_bytes()[..], &[b'x'; 10]].concat();
    let mut reader = FrameReader::default();
    reader.read(&mut claim.as_slice()).await.unwrap_err();
    assert!(format!("{reader:?}").contains("reserved: 10,"), "{reader:?}");

    let wire = frame(&[b'x'; 70_000]);
    let xml = FrameReader::default().read(&mut BufReader::new(wire.as_slice())).await;
    assert_eq!(xml.unwrap().unwrap().capacity(), 70_000);
}
