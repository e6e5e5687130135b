//! One session's dealings with the state that all share.

use std::sync::Arc;

use epp_types::epp::ResultCode;
use tokio::time::Instant;

use super::job::Job;
use super::{Pool, Seat, State};
use crate::prepare::Outgoing;
use crate::profile::Moment;
use crate::session::{Answer, Link};
use crate::{Cause, Error};

/// Holds a seat in the pool until it is dropped.
pub(super) struct Place {
    pub(super) pool: Arc<Pool>,
    connection: u64,
    logged_in_at: Instant,
    commands_sent: u64,
}

#[allow(clippy::large_enum_variant, reason = "a box would cost each command an allocation")]
pub(super) enum Next {
    Job(Job),
    /// Until there is work, or at the latest until this time.
    Wait(Option<Instant>),
    Leave,
}

impl Place {
    pub(super) fn take(pool: Arc<Pool>, link: &Link, room: usize) -> Self {
        let mut state = pool.lock();
        state.seats.push(Seat { connection: link.number, room, must_leave: false });
        state.server = link.server.clone();
        drop(state);
        Self { pool, connection: link.number, logged_in_at: Instant::now(), commands_sent: 0 }
    }

    fn moment(&self, now: Instant) -> Moment {
        Moment::new(now.into_std(), self.logged_in_at.into_std(), self.commands_sent)
    }

    /// Takes the oldest job that the rate limit and the pacing allow.
    pub(super) fn next(&mut self, now: Instant) -> Next {
        let moment = self.moment(now);
        let state = &mut *self.pool.lock();
        if state.closed || state.seat(self.connection).is_some_and(|seat| seat.must_leave) {
            return Next::Leave;
        }
        let (mut position, mut earliest) = (0, None::<Instant>);
        while let Some(job) = state.queue.get(position) {
            if let Some(time) = state.throttle.exhausted_until(now) {
                return Next::Wait(Some(time));
            }
            let verdict = state.throttle.admit(job.outgoing.request.as_ref(), &moment);
            if let Ok(Some(time)) = verdict {
                earliest = Some(earliest.map_or(time, |earliest| earliest.min(time)));
                position += 1;
                continue;
            }
            match (state.queue.remove(position).filter(|job| !job.is_cancelled()), verdict) {
                (None, _) => {}
                (Some(job), Err(refusal)) => job.finish(Err(refusal)),
                (Some(job), Ok(_)) => {
                    state.throttle.reserve(now);
                    if let Some(request) = &job.outgoing.request {
                        state.throttle.tell(|pacing| pacing.sent(request, &moment));
                    }
                    if let Some(seat) = state.seat(self.connection) {
                        seat.room -= 1;
                    }
                    self.commands_sent += 1;
                    return Next::Job(job);
                }
            }
        }
        Next::Wait(earliest)
    }

    pub(super) fn answered(&self, outgoing: &Outgoing, answer: &Answer, now: Instant) {
        let state = &mut *self.pool.lock();
        self.make_room(state);
        let Answer::Reply(reply) = answer else { return state.health.answered() };
        if !reply.code().ends_session() && reply.code() != ResultCode::COMMAND_USE_ERROR {
            state.health.answered();
        }
        let (request, moment) = (outgoing.request.as_ref(), self.moment(now));
        if state.throttle.tell(|pacing| pacing.replied(request, reply, &moment)) {
            self.pool.work.notify_waiters();
        }
    }

    pub(super) fn unanswered(&self, outgoing: &Outgoing) {
        let state = &mut *self.pool.lock();
        self.make_room(state);
        if let Some(request) = &outgoing.request {
            let moment = self.moment(Instant::now());
            state.throttle.tell(|pacing| pacing.unanswered(request, &moment));
        }
    }

    fn make_room(&self, state: &mut State) {
        if let Some(seat) = state.seat(self.connection) {
            seat.room += 1;
        }
    }

    /// Notes that the session has ended against our will.
    pub(super) fn lost(&self, cause: &Cause) {
        let state = &mut *self.pool.lock();
        state.health.lost_session(Error::NotSent(cause.clone()));
        if let Cause::SessionEnded(reply) = cause {
            let moment = self.moment(Instant::now());
            state.throttle.tell(|pacing| pacing.farewell(reply, &moment));
        }
    }

    /// Queues a written job once more if it is a query with tries left, and otherwise fails it.
    pub(super) fn ask_again(&self, mut job: Job, otherwise: Error) {
        job.asked += 1;
        let has_tries = job.asked <= self.pool.config.limits.query_retries;
        if job.outgoing.is_query && has_tries && !self.pool.is_closed() {
            self.put_back(job);
        } else {
            job.finish(Err(otherwise));
        }
    }

    /// Leaves an unwritten job to another session, unless they keep ending right after their login.
    pub(super) fn pass_on(&self, mut job: Job, cause: &Cause) {
        let stranded_for = job.stranded_at.get_or_insert_with(Instant::now).elapsed();
        if stranded_for > self.pool.config.limits.connect_timeout {
            job.give_up(cause.clone());
        } else {
            self.put_back(job);
        }
    }

    /// Returns a job to the front of the queue.
    fn put_back(&self, job: Job) {
        match &mut *self.pool.lock() {
            State { closed: true, .. } => job.give_up(Cause::Stopped),
            _ if job.is_cancelled() => {}
            state => state.queue.push_front(job),
        }
        self.pool.work.notify_waiters();
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        self.pool.lock().seats.retain(|seat| seat.connection != self.connection);
        self.pool.wake_all();
    }
}
