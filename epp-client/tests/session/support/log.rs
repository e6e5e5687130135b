//! Keeps whatever `tracing` is given, at every level, for each test's thread.

use std::cell::RefCell;
use std::fmt::{Debug, Write};

use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Metadata, Subscriber};

thread_local!(static LOG: RefCell<String> = const { RefCell::new(String::new()) });

pub(crate) fn start() {
    let _set_already = tracing::subscriber::set_global_default(Keeper);
}

pub(crate) fn take() -> String {
    LOG.take()
}

fn keep(field: &Field, value: &dyn Debug) {
    LOG.with_borrow_mut(|log| write!(log, " {field}={value:?}").unwrap());
}

struct Keeper;

impl Subscriber for Keeper {
    fn enabled(&self, _: &Metadata<'_>) -> bool {
        true
    }

    fn new_span(&self, span: &Attributes<'_>) -> Id {
        LOG.with_borrow_mut(|log| log.extend(["\n", span.metadata().name()]));
        span.record(&mut keep);
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, values: &Record<'_>) {
        values.record(&mut keep);
    }

    fn event(&self, event: &Event<'_>) {
        event.record(&mut keep);
    }

    fn record_follows_from(&self, _: &Id, _: &Id) {}

    fn enter(&self, _: &Id) {}

    fn exit(&self, _: &Id) {}
}
