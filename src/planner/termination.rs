//! What a run may use: how much time, and how many threads.

use std::time::Duration;

use super::Reason;
use crate::options::Options;
use crate::platform::IS_BROWSER;
use crate::platform::clock::Instant;
use crate::platform::threads::{self, CancelToken};

/// The paper's Terminate, as far as it depends on the clock or the user. The clock starts when it is made.
#[derive(Clone, Debug)]
pub struct TerminationCondition {
    deadline: Option<Instant>,
    cancel: CancelToken,
    threads: Option<usize>,
}

impl TerminationCondition {
    pub fn new(options: &Options, cancel: CancelToken) -> Self {
        let limit = options.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        Self { deadline: limit.and_then(|limit| Instant::now().checked_add(limit)), cancel, threads: options.threads }
    }

    pub fn allows_two_threads(&self) -> bool {
        !IS_BROWSER && self.threads.unwrap_or_else(threads::core_count) >= 2
    }

    /// Says how far the run has got, if anyone has asked.
    #[inline]
    pub fn report(&self, status: impl FnOnce() -> String) {
        self.cancel.report(status);
    }

    /// For a second thread, whose counts would take turns with the first's.
    pub fn unmonitored(&self) -> Self {
        Self { cancel: self.cancel.clone().with_monitor(None), ..self.clone() }
    }

    /// A cancelled run ends as one whose time is up.
    #[inline]
    pub fn check(&self) -> Result<(), Reason> {
        if self.is_met() { Err(Reason::TimeLimit) } else { Ok(()) }
    }

    #[inline]
    pub fn is_met(&self) -> bool {
        self.cancel.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
