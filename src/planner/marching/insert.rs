//! Algorithm 3 of the paper: Insert, with the budgets that stand for its Terminate.

use super::Marching;
use super::connector::Connector;
use super::ranked::Ranked;
use crate::options::limits::DEFAULT_MAX_DRAWS;
use crate::planner::sample_source::SampleSource;
use crate::planner::{Event, Reason, Tree};
use crate::space::{Bounds, Space};
use crate::words::{counted, grouped};
use crate::world::CollisionChecker;

/// The rejected draws of one Insert that are kept for the picture.
pub(super) const REJECTIONS_KEPT: u64 = 200;
const DRAWS_PER_CLOCK_READING: u64 = 64;
/// The most draws that are passed over at once.
const LONGEST_PASS: u64 = 64 * DRAWS_PER_CLOCK_READING;

/// With `insert_near`, this fraction of draws is still uniform, so that no place is ruled out.
const UNIFORM_FRACTION: f64 = 0.1;
/// The last nodes to join stand for the wavefront that has failed.
const LATEST_MEMBERS: usize = 16;
/// In a tight spot only short edges are free, so draws that keep failing come closer: this many halvings, then afresh.
const HALVINGS: u64 = 4;
const DRAWS_PER_HALVING: u64 = 32;

impl<S: Space, C: CollisionChecker> Marching<S, C> {
    /// Draws until a sample connects to `side`, whose wavefront is empty.
    pub(super) fn insert(&mut self, side: Tree, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        if let Some(mut steps) = self.short_steps.take() {
            let outcome = self.insert_by_short_steps(&mut steps, side, emit);
            self.short_steps = Some(steps);
            return outcome;
        }
        let mut connector = Connector::new(self.trees[side as usize].region(&self.context.samples));
        let outcome = self.draw_until_connected(side, &mut connector, emit);
        self.data.counts = self.data.counts + connector.counts;
        outcome
    }

    fn draw_until_connected(
        &mut self,
        side: Tree,
        connector: &mut Connector,
        emit: &mut impl FnMut(Event),
    ) -> Result<(), Reason> {
        let mut s = vec![0.0; self.data.state_len];
        self.data.rejected.clear();
        let (mut rejected, mut known_parent) = self.pass_prepared_draws(&mut connector.counts);
        loop {
            // Line 2: while H is empty and not Terminate().
            self.check_budgets(rejected)?;

            // Line 3: s ← SampleFree(1). A draw that is not free counts as one that cannot connect.
            match self.draw_within_reach(side, &connector.region, rejected, &mut s) {
                Some(out_of_reach) => rejected += out_of_reach,
                None => self.draw(side, rejected, &mut s)?,
            }

            // Lines 4 to 7, and 10.
            let tests_before = connector.counts.checks;
            if let Some(x_min) = known_parent.take().or_else(|| connector.parent_of(&self.context, self.tree(side), &s))
            {
                // Lines 8 and 9: AddNode(T, s).
                self.add_sample(side, &s, x_min, rejected, emit);
                return Ok(());
            }
            if connector.counts.checks > tests_before {
                self.context.termination.check()?;
            }
            if rejected < REJECTIONS_KEPT {
                self.data.rejected.extend_from_slice(&s);
            }
            rejected += 1;
        }
    }

    /// Line 3 again and again, until a draw is within the radius of the tree, which lies in `region`. Returns the count of
    /// draws before the one in `state`. `None` if it makes no draw, since each must be looked at.
    #[inline]
    fn draw_within_reach(&mut self, side: Tree, region: &Bounds, rejected: u64, state: &mut [f64]) -> Option<u64> {
        let radius = self.tree(side).radii.neighborhood.radius()?;
        if rejected < REJECTIONS_KEPT || self.insert_random.is_some() {
            return None;
        }
        // It stops in time for a reading of the clock, and for the end of the budget.
        let most = (rejected + 1).next_multiple_of(LONGEST_PASS).min(self.max_draws()).saturating_sub(rejected + 1);
        let SampleSource::Uniform(random) = &mut self.source else { return None };
        Some(self.context.samples.space().draw_until_near(random, region, radius, most, state))
    }

    pub(super) fn max_draws(&self) -> u64 {
        self.options.max_draws.unwrap_or(DEFAULT_MAX_DRAWS)
    }

    /// A sample file is its own budget.
    #[inline]
    pub(super) fn check_budgets(&self, rejected: u64) -> Result<(), Reason> {
        if !self.source.is_file() {
            if self.data.counts.inserted >= self.options.insert_budget(self.data.samples) {
                return Err(Reason::MaxInserts);
            }
            if rejected >= self.max_draws() {
                return Err(Reason::MaxDraws);
            }
        }
        self.context.termination.report(|| {
            format!(
                "Insert has added {}, then rejected {}",
                grouped(self.data.counts.inserted),
                counted(rejected, "draw")
            )
        });
        if rejected.is_multiple_of(DRAWS_PER_CLOCK_READING) { self.context.termination.check() } else { Ok(()) }
    }

    #[inline]
    fn draw(&mut self, side: Tree, rejected: u64, state: &mut [f64]) -> Result<(), Reason> {
        let is_drawn = self.draw_near_wavefront(side, rejected, state)
            || self.source.next_unbiased(self.context.samples.space(), state);
        if is_drawn { Ok(()) } else { Err(Reason::SampleFileEnded) }
    }

    /// With `insert_near`, draws near a node whose edge was blocked, or one of the last to join. False if it makes no draw.
    #[inline]
    fn draw_near_wavefront(&mut self, side: Tree, rejected: u64, state: &mut [f64]) -> bool {
        let Some(random) = &mut self.insert_random else { return false };
        let choice = random.unit();
        if choice < UNIFORM_FRACTION {
            return false;
        }
        let tree = &mut self.trees[side as usize];
        let centers = if choice < UNIFORM_FRACTION.midpoint(1.0) && !tree.blocked_parents.is_empty() {
            &tree.blocked_parents[..]
        } else {
            &tree.members()[tree.members().len().saturating_sub(LATEST_MEMBERS)..]
        };
        let center = centers[random.below(centers.len())];
        let samples = &self.context.samples;
        let space = samples.space();
        let divisor = f64::from(1 << (rejected / DRAWS_PER_HALVING % HALVINGS));
        let fraction = space.maths().powf(random.unit(), 1.0 / space.dimension() as f64) / divisor;
        let radius = tree.radii.of_node(samples, center, side.to_children()).distance;
        space.draw_at(random, samples.state(center), fraction * radius, state);
        true
    }

    /// The new sample is open in `side`, and unvisited in the other tree.
    pub(super) fn add_sample(
        &mut self,
        side: Tree,
        state: &[f64],
        parent: Ranked,
        rejected: u64,
        emit: &mut impl FnMut(Event),
    ) {
        let node = self.data.add(state);
        let slot = self.context.samples.add(state, node);
        for tree in &mut self.trees {
            tree.add_sample(slot);
        }
        let cost = parent.cost();
        if let Some(mut known) = self.context.known_edges() {
            let (from, to) = side.motion(self.context.samples.number(parent.slot()), node);
            known.is_free(from, to, || true);
        }
        self.trees[side as usize].join(slot, Some(parent.slot()), cost);
        self.trees[side as usize].open(&self.context, slot);
        self.data.counts.inserted += 1;
        emit(Event::Insert { tree: side, node, parent: self.context.samples.number(parent.slot()), cost, rejected });
    }
}
