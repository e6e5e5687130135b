//! The limits of time and size that every connector has.

use std::time::Duration;

use super::{Error, Step};
use crate::framing::DEFAULT_MAX_FRAME_LEN;

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub(super) timeout: Duration,
    pub(super) max_frame_len: usize,
}

impl Limits {
    /// Runs one step within the time limit.
    pub(super) async fn step<T>(
        self,
        step: Step,
        work: impl Future<Output = T>,
    ) -> Result<T, Error> {
        let limit = self.timeout;
        tokio::time::timeout(limit, work).await.map_err(|_| Error::TimedOut { step, limit })
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self { timeout: Duration::from_secs(30), max_frame_len: DEFAULT_MAX_FRAME_LEN }
    }
}
