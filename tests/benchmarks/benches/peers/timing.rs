//! Times several contenders in turns, so that a noisy moment hits them alike.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::median::median;

const ROUNDS: usize = 201;
const BATCH: u32 = 200;

/// Something that runs one batch, and says how long the measured part of it took.
pub(crate) type Contender<'a> = Box<dyn FnMut() -> Duration + 'a>;

/// Times `work`, dropping its result included.
pub(crate) fn repeat<'a, T>(mut work: impl FnMut() -> T + 'a) -> Contender<'a> {
    Box::new(move || {
        let start = Instant::now();
        for _ in 0..BATCH {
            black_box(work());
        }
        start.elapsed()
    })
}

/// A function of its own, so that callgrind can count each batch.
#[inline(never)]
fn run_batch(contender: &mut Contender<'_>) -> Duration {
    black_box(contender())
}

/// Each contender's median time for one call, in microseconds.
pub(crate) fn race<const N: usize>(mut contenders: [Contender<'_>; N]) -> [f64; N] {
    let mut samples = [(); N].map(|()| Vec::new());
    let rounds = std::env::var("EPP_ROUNDS").map_or(ROUNDS, |it| it.parse().expect("a number"));
    for _ in 0..rounds {
        for (contender, samples) in contenders.iter_mut().zip(&mut samples) {
            samples.push(run_batch(contender).as_secs_f64() * 1e6 / f64::from(BATCH));
        }
    }
    samples.map(median)
}

pub(crate) fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
