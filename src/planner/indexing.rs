//! Indexes a batch, which for millions of samples takes seconds, without keeping a run from its end.

use std::sync::Arc;

use super::termination::TerminationCondition;
use crate::platform::{IS_BROWSER, threads};
use crate::space::{Samples, Slot, Space};
use crate::words::counted;

/// Fewer samples are indexed within about a tenth of a second.
const LARGE_BATCH: usize = 1_100_000;

/// As [`Samples::sorted`], which has `states` on loan. `None` if the run must end first.
pub fn index<S: Space>(
    space: &S,
    states: &mut Vec<f64>,
    radius: f64,
    on_two_threads: bool,
    termination: &TerminationCondition,
) -> Option<(Samples<S>, Vec<Slot>)> {
    let count = states.len() / space.state_len();
    let space = space.clone();
    if termination.is_met() {
        return None;
    }
    if IS_BROWSER || count < LARGE_BATCH {
        return Some(Samples::sorted(space, states, radius, on_two_threads));
    }
    let shared = Arc::new(std::mem::take(states));
    let lent = shared.clone();
    let must_stop = || {
        termination.report(|| format!("Indexing {}", counted(count, "node")));
        termination.is_met()
    };
    let indexed = threads::wait_unless(move || Samples::sorted(space, &lent, radius, on_two_threads), must_stop);
    *states = Arc::unwrap_or_clone(shared);
    indexed
}
