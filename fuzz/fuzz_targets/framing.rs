//! The frame reader against a model that sees all the bytes at once.

#![no_main]

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use epp_client::framing::{FrameError, FrameReader, HEADER_LEN};
use libfuzzer_sys::fuzz_target;
use tokio::io::BufReader;

const LIMIT: usize = 300;

fuzz_target!(|input: &[u8]| {
    let Some((&piece_len, mut rest)) = input.split_first() else { return };
    let mut stream = BufReader::with_capacity(usize::from(piece_len) + 1, rest);
    let mut reader = FrameReader::new(LIMIT);
    loop {
        let polled = pin!(reader.read(&mut stream)).poll(&mut Context::from_waker(Waker::noop()));
        let Poll::Ready(read) = polled else {
            panic!("the reader waits though every byte is there")
        };
        let announced = rest.first_chunk().map(|header| u32::from_be_bytes(*header) as usize);
        match (announced, read) {
            (Some(len @ HEADER_LEN..=LIMIT), Ok(Some(frame))) => {
                assert_eq!(frame, rest[HEADER_LEN..len]);
                rest = &rest[len..];
            }
            (None, Ok(None)) => return assert!(rest.is_empty()),
            (Some(len), Err(FrameError::TooShort { .. })) => return assert!(len < HEADER_LEN),
            (Some(len), Err(FrameError::TooLong { .. })) => return assert!(len > LIMIT),
            (None | Some(HEADER_LEN..=LIMIT), Err(FrameError::Truncated { received, .. })) => {
                assert_eq!(received, rest.len());
                return assert!((1..announced.unwrap_or(HEADER_LEN)).contains(&received));
            }
            (announced, read) => panic!("the length {announced:?} gave {read:?}"),
        }
    }
});
