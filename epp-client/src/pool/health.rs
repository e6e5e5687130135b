//! How sessions have fared lately, and so when to open the next.

use std::time::Duration;

use tokio::time::Instant;

use crate::Error;
use crate::config::random;

pub(super) struct Health {
    backoff: (Duration, Duration),
    /// Counted apart, so that a busy session doesn't speed up logins that keep meeting a 2502.
    failed_opens: u32,
    lost_sessions: u32,
    pub(super) not_before: Option<Instant>,
    /// The first failure's time since the last login, and the latest failure.
    trouble: Option<(Instant, Error)>,
}

impl Health {
    pub(super) fn new(backoff: (Duration, Duration)) -> Self {
        Self { backoff, failed_opens: 0, lost_sessions: 0, not_before: None, trouble: None }
    }

    pub(super) fn opened(&mut self) {
        (self.failed_opens, self.trouble) = (0, None);
    }

    pub(super) fn answered(&mut self) {
        self.lost_sessions = 0;
    }

    pub(super) fn failed_to_open(&mut self, error: Error) {
        self.failed_opens = self.failed_opens.saturating_add(1);
        self.back_off(error);
    }

    pub(super) fn lost_session(&mut self, error: Error) {
        self.lost_sessions = self.lost_sessions.saturating_add(1);
        self.back_off(error);
    }

    /// The latest failure, if no login has succeeded for `span` since the first.
    pub(super) fn failing_for(&self, span: Duration) -> Option<&Error> {
        self.trouble.as_ref().filter(|(since, _)| since.elapsed() >= span).map(|(_, error)| error)
    }

    /// Doubles the pause with each failure, and takes between half and all of it.
    fn back_off(&mut self, error: Error) {
        let (now, (first, longest)) = (Instant::now(), self.backoff);
        let doublings = self.failed_opens.saturating_add(self.lost_sessions) - 1;
        let half = first.saturating_mul(2_u32.saturating_pow(doublings)).min(longest) / 2;
        let pause = half + half * (random() % 1024) as u32 / 1023;
        self.not_before = self.not_before.max(Some(now + pause));
        self.trouble = Some((self.trouble.take().map_or(now, |(since, _)| since), error));
    }
}
