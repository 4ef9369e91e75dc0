//! Drawing states, and keeping the free ones.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use super::Origin;
use super::data::Counts;
use super::termination::TerminationCondition;
use crate::platform::threads;
use crate::space::{Random, Space, copy_state};
use crate::words::{counted, grouped};
use crate::world::CollisionChecker;

/// The draws between two readings of the clock.
const DRAWS_AT_ONCE: usize = 256;
/// The draws that one of two threads takes at a time, where a state is quick to test and where it is slow.
const BLOCK: usize = 2048;
const SLOW_BLOCK: usize = 64;

/// The free draws of one stretch of the stream.
#[derive(Default)]
pub struct FreeSamples {
    /// Laid end to end.
    pub states: Vec<f64>,
    pub drawn: u64,
    pub drawn_at_last_free: u64,
    /// By state. Empty unless a biased sampler drew them.
    pub origins: Vec<Origin>,
    pub sampler_counts: Counts,
}

impl FreeSamples {
    pub fn status(&self, state_len: usize) -> String {
        format!("Sampling: {} free of {}", grouped(self.states.len() / state_len), counted(self.drawn, "draw"))
    }

    pub fn add(&mut self, state: &[f64], origin: Origin) {
        self.origins.resize(self.states.len() / state.len(), Origin::Uniform);
        self.origins.push(origin);
        self.states.extend_from_slice(state);
        self.drawn_at_last_free = self.drawn;
    }

    /// Keeps the free ones of some draws, which are laid end to end. There are at most [`DRAWS_AT_ONCE`].
    #[inline(always)]
    pub fn keep_free(&mut self, checker: &impl CollisionChecker, draws: &[f64], state_len: usize) {
        let count = draws.len() / state_len;
        let mut are_free = [false; DRAWS_AT_ONCE];
        checker.states_are_free(draws, &mut are_free[..count]);
        // Each place is written where it would stay, so that this takes no branch.
        let mut places = [0_u16; DRAWS_AT_ONCE];
        let mut kept = 0;
        for (place, &is_free) in (0..).zip(&are_free[..count]) {
            places[kept % DRAWS_AT_ONCE] = place;
            kept += usize::from(is_free);
        }
        let end = self.states.len();
        self.states.resize(end + kept * state_len, 0.0);
        for (state, &place) in self.states[end..].chunks_exact_mut(state_len).zip(&places) {
            copy_state(state, &draws[usize::from(place) * state_len..]);
        }
        if let Some(&last) = places[..kept].last() {
            self.drawn_at_last_free = self.drawn + u64::from(last) + 1;
        }
        self.drawn += count as u64;
    }

    pub fn draw(
        &mut self,
        space: &impl Space,
        checker: &impl CollisionChecker,
        random: &mut Random,
        count: usize,
        termination: &TerminationCondition,
    ) {
        let mut draws = vec![0.0; DRAWS_AT_ONCE.min(count) * space.state_len()];
        for done in (0..count).step_by(DRAWS_AT_ONCE).take_while(|_| !termination.is_met()) {
            termination.report(|| self.status(space.state_len()));
            let draws = &mut draws[..DRAWS_AT_ONCE.min(count - done) * space.state_len()];
            space.draw_many(random, draws);
            // With the length known, a copy is a move or two.
            match space.state_len() {
                2 => self.keep_free(checker, draws, 2),
                3 => self.keep_free(checker, draws, 3),
                state_len => self.keep_free(checker, draws, state_len),
            }
        }
    }

    /// Draws blocks on two threads, and keeps those that come before the one that would bring `missing` free states.
    /// It makes at most `max_draws`, and leaves `random` after the last that it keeps.
    pub fn draw_on_two_threads(
        &mut self,
        (space, checker): (&impl Space, &impl CollisionChecker),
        random: &mut Random,
        missing: usize,
        max_draws: usize,
        termination: &TerminationCondition,
    ) {
        let block_len = if checker.is_slow() { SLOW_BLOCK } else { BLOCK };
        let state_len = space.state_len();
        // The count of blocks that have been taken, and the stream after them.
        let taken = Mutex::new((0, random.clone()));
        let found = AtomicUsize::new(0);
        let take_block = || {
            let (count, stream) = &mut *taken.lock().unwrap_or_else(PoisonError::into_inner);
            let block = (*count, stream.clone());
            *count += 1;
            stream.skip(block_len * space.random_numbers_per_state());
            Some(block).filter(|_| *count * block_len <= max_draws)
        };
        let quiet = termination.unmonitored();
        let draw_blocks = || {
            let mut blocks = Vec::new();
            while found.load(Ordering::Relaxed) < missing
                && !termination.is_met()
                && let Some((number, mut stream)) = take_block()
            {
                let mut block = Self::default();
                block.draw(space, checker, &mut stream, block_len, &quiet);
                let before = found.fetch_add(block.states.len() / state_len, Ordering::Relaxed);
                termination.report(|| format!("Sampling: {} free", grouped(self.states.len() / state_len + before)));
                blocks.push((number, block, stream));
            }
            blocks
        };
        let (mut blocks, others) = threads::join(draw_blocks, draw_blocks);
        blocks.extend(others);
        blocks.sort_unstable_by_key(|(number, ..)| *number);
        let full = self.states.len() + missing * state_len;
        for (_, block, stream_after) in blocks {
            if self.states.len() + block.states.len() >= full {
                break;
            }
            if !block.states.is_empty() {
                self.drawn_at_last_free = self.drawn + block.drawn_at_last_free;
            }
            self.drawn += block.drawn;
            self.states.extend(block.states);
            *random = stream_after;
        }
    }
}
