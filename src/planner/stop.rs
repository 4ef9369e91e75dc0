//! What a run may use: how long, until whose word, and on how many threads.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use super::Reason;
use crate::scene::Options;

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
    threads: Option<usize>,
}

impl Stop {
    pub fn new(options: &Options, cancel: Cancel) -> Self {
        let limit = options.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        Self { deadline: limit.and_then(|limit| Instant::now().checked_add(limit)), cancel, threads: options.threads }
    }

    pub fn allows_two_threads(&self) -> bool {
        static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        self.threads.unwrap_or_else(|| *CORES) >= 2
    }

    #[inline]
    pub fn check(&self) -> Result<(), Reason> {
        if self.is_due() { Err(Reason::TimeLimit) } else { Ok(()) }
    }

    #[inline]
    pub fn is_due(&self) -> bool {
        self.cancel.is_raised() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
