//! Ends a run from outside: by the clock, or from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A flag that any thread can raise to end some work early.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[derive(Clone, Debug)]
pub struct Stop {
    deadline: Option<Instant>,
    cancel: Cancel,
}

impl Stop {
    pub fn new(time_limit: Option<f64>, cancel: Cancel) -> Self {
        let limit = time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        Self { deadline: limit.and_then(|limit| Instant::now().checked_add(limit)), cancel }
    }

    #[inline]
    pub fn is_due(&self) -> bool {
        self.cancel.is_raised() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
