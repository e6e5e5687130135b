//! The clock, and what a test does to the registry behind the clients' backs.

use std::time::{Duration, Instant};

use epp_types::epp::Epp;
use epp_types::xml::Encoder;
use epp_types::{Decimal, Reply, Request};
use jiff::Timestamp;

use super::{Engine, IncomingFrame};
use crate::registry::{Answer, Call, Services};
use crate::{Change, Error, Message, das};

/// The year 3000, which leaves room for every date that is reckoned from the present.
const LAST_SECOND: i64 = 32_503_680_000;

pub(super) struct Clock {
    started: Instant,
    /// The registry's time when the sandbox started, and all advances since.
    second: i64,
}

impl Clock {
    pub(super) fn new(start: Option<Timestamp>) -> Result<Self, Error> {
        Self::at(Instant::now(), start.unwrap_or_else(Timestamp::now).as_second())
    }

    fn at(started: Instant, second: i64) -> Result<Self, Error> {
        if !(0..LAST_SECOND).contains(&second) {
            return Err(Error::invalid("the registry's clock runs from 1970 to 2999"));
        }
        Ok(Self { started, second })
    }

    pub(super) fn now(&self) -> Timestamp {
        let second = self.second.saturating_add_unsigned(self.started.elapsed().as_secs());
        Timestamp::from_second(second).unwrap_or(Timestamp::MAX)
    }
}

impl Engine {
    /// Brings the registry up to the clock: whatever has fallen due happens, in order.
    pub(super) fn catch_up(&mut self) {
        let now = self.clock.now();
        while self.registry.step_towards(now) {
            self.announce();
        }
    }

    pub(crate) fn now(&self) -> Timestamp {
        self.clock.now()
    }

    pub(super) fn announce(&mut self) {
        while let Some(event) = self.registry.events.pop_front() {
            self.policy.react(&mut self.registry, event);
        }
    }

    pub(crate) fn advance(&mut self, time: Duration) -> Result<(), Error> {
        let second = self.clock.second.saturating_add_unsigned(time.as_secs());
        self.clock = Clock::at(self.clock.started, second)?;
        self.catch_up();
        Ok(())
    }

    pub(crate) fn execute(&mut self, account: &str, request: Request) -> Result<Reply, Error> {
        self.catch_up();
        self.registry.account(account).map_err(Error::refused)?;
        // Read back, so that raw XML in it is treated as it would be from a client.
        let frame = request.encode(&self.checker, None).map_err(Error::invalid)?;
        let rules = &self.registry.rules;
        let incoming =
            IncomingFrame::read(frame.xml.as_bytes(), rules, &self.decoder, &self.checker);
        let mut call = Call {
            account: account.to_owned(),
            services: Services::all(rules),
            request: incoming.request.map_err(Error::refused)?.unwrap_or(request),
            cl_trid: frame.cl_trid.clone(),
            sv_trid: self.registry.next_sv_trid(),
        };
        let answer = self.run(&mut call).map_err(Error::refused)?;
        let xml = self.write(Ok(answer), frame.cl_trid, call.sv_trid);
        Reply::decode(&self.decoder, xml).map_err(Error::invalid)
    }

    pub(crate) fn queue(&mut self, account: &str, message: Message) -> Result<(), Error> {
        // A message that XML can't hold would block its queue for good.
        let answer = Answer::of_message(message.clone(), 1, None);
        let frame = Epp::Response(answer.into_response(None, String::new()));
        Encoder::new().with_checks(false).encode(&frame).map_err(Error::invalid)?;
        self.catch_up();
        self.registry.account(account).map_err(Error::refused)?;
        self.registry.notify(account, message);
        Ok(())
    }

    /// Runs `use_balance` on an account's balance, once the renewals that are due have been charged.
    pub(crate) fn settle<T>(
        &mut self,
        account: &str,
        use_balance: impl FnOnce(&mut Decimal) -> T,
    ) -> Result<T, Error> {
        self.catch_up();
        Ok(use_balance(&mut self.registry.account(account).map_err(Error::refused)?.balance))
    }

    /// Answers one packet for the availability service.
    pub(crate) fn answer_das(&mut self, packet: &[u8]) -> Option<Vec<u8>> {
        self.catch_up();
        das::answer(packet, &self.registry, &*self.policy)
    }

    pub(crate) fn change(&mut self, domain: &str, change: &Change) -> Result<(), Error> {
        self.catch_up();
        let changed = self.policy.change(&mut self.registry, domain, change);
        self.announce();
        changed.map_err(Error::refused)
    }
}
