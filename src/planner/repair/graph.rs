//! Every draw of a run, free or not, and the neighbours of each.

use crate::planner::data::Counts;
use crate::planner::sample_source::SampleSource;
use crate::planner::{Neighborhood, Planner, Tree};
use crate::scene::Scene;
use crate::space::{AnySpace, BitSet, Direction, Neighbor, NeighborBound, NodeId, Samples, Slot, Space};
use crate::world::{CollisionChecker, SceneChecker};

/// The rejected draws that are kept: this many for each sample, or the next number if that is more.
const REJECTIONS_PER_SAMPLE: usize = 10;
const MIN_REJECTIONS: usize = 200_000;

const UNNUMBERED: NodeId = NodeId::MAX;

/// A draw in a neighbourhood, with the cost of the edge to it.
#[derive(Clone, Copy)]
pub struct Near {
    pub slot: Slot,
    pub length: f64,
}

pub struct Graph {
    samples: Samples<AnySpace>,
    pub is_free: BitSet,
    /// By slot. A rejected draw gets the next number when it first becomes free.
    numbers: Vec<NodeId>,
    /// By node.
    slots: Vec<Slot>,
    /// The roots that are no longer where the index has them.
    moved_roots: Vec<Slot>,
    pub neighborhood: Neighborhood,
    pub typical_radius: f64,
    /// No edge that has been tested costs more.
    pub longest_edge: f64,
    candidates: Vec<Slot>,
}

impl Graph {
    /// `planner` has run on `scene`, which `checker` is of.
    pub fn new(planner: &Planner, scene: &Scene, checker: &SceneChecker) -> Self {
        let space = scene.space();
        let nodes = planner.states().len() / space.state_len();
        let neighborhood = planner.neighborhood();
        let typical_radius = neighborhood.widest_radius(&space, planner.sample_count());
        let states = [planner.states(), &rejected_draws(planner, scene, checker)].concat();
        let (samples, mut slots) = Samples::sorted(space, &states, typical_radius, false);
        slots.truncate(nodes);
        let mut is_free = BitSet::new(samples.count(), false);
        let mut numbers = vec![UNNUMBERED; samples.count()];
        for (&slot, node) in slots.iter().zip(0..) {
            is_free.set(slot, true);
            numbers[slot as usize] = node;
        }
        Self {
            samples,
            is_free,
            numbers,
            slots,
            moved_roots: Vec::new(),
            neighborhood,
            typical_radius,
            longest_edge: typical_radius,
            candidates: Vec::new(),
        }
    }

    pub fn space(&self) -> &AnySpace {
        self.samples.space()
    }

    pub fn slot_count(&self) -> Slot {
        self.samples.count() as Slot
    }

    /// The slots of the draws that have been free, by node.
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub fn root(&self, tree: Tree) -> Slot {
        self.slots[tree.root() as usize]
    }

    #[inline]
    pub fn state(&self, slot: Slot) -> &[f64] {
        self.samples.state(slot)
    }

    /// By slot.
    pub fn states(&self) -> impl Iterator<Item = &[f64]> {
        self.samples.states()
    }

    #[inline]
    pub fn number(&self, slot: Slot) -> NodeId {
        self.numbers[slot as usize]
    }

    /// The first run's nodes come first, and then the rejected draws in the order drawn.
    pub fn draw_order(&self, slot: Slot) -> u32 {
        self.samples.number(slot)
    }

    /// The cost of an edge of `tree`.
    pub fn length(&self, tree: Tree, parent: Slot, child: Slot) -> f64 {
        let (from, to) = tree.motion(parent, child);
        self.space().distance(self.state(from), self.state(to))
    }

    pub fn revive(&mut self, slot: Slot) {
        self.is_free.set(slot, true);
        if self.number(slot) == UNNUMBERED {
            self.numbers[slot as usize] = self.slots.len() as NodeId;
            self.slots.push(slot);
        }
    }

    pub fn move_root(&mut self, tree: Tree, state: &[f64]) {
        let slot = self.root(tree);
        self.samples.replace_unindexed(slot, state);
        if !self.moved_roots.contains(&slot) {
            self.moved_roots.push(slot);
        }
    }

    /// The boundary of a draw's neighbourhood. Only free draws count among the k nearest.
    pub fn bound(&mut self, center: Slot, direction: Direction) -> NeighborBound {
        let Neighborhood::Nearest(k) = self.neighborhood else { return NeighborBound::radius(self.typical_radius) };
        let mut candidates = std::mem::take(&mut self.candidates);
        let mut radius = self.typical_radius;
        let bound = loop {
            self.find_candidates(&self.is_free, center, radius, &mut candidates);
            let others = candidates.iter().copied().filter(|&slot| slot != center);
            let mut neighbors: Vec<Neighbor> =
                self.samples.within(self.state(center), direction, NeighborBound::radius(radius), others).collect();
            if neighbors.len() >= k || radius > self.space().extent() {
                break NeighborBound::of_nearest(k, &mut neighbors);
            }
            radius *= libm::pow(2.0, 1.0 / self.space().dimension() as f64);
        };
        self.candidates = candidates;
        self.longest_edge = self.longest_edge.max(bound.distance);
        bound
    }

    /// Replaces `found` with those of `among`, or else of the free draws, that are within `bound` of `center` by an edge
    /// that costs less than their `limit`.
    #[inline]
    pub fn near(
        &mut self,
        among: Option<&BitSet>,
        (center, direction): (Slot, Direction),
        bound: NeighborBound,
        limit: impl Fn(Slot) -> f64,
        found: &mut Vec<Near>,
    ) {
        let mut candidates = std::mem::take(&mut self.candidates);
        self.find_candidates(among.unwrap_or(&self.is_free), center, bound.distance, &mut candidates);
        found.clear();
        let state = self.state(center);
        for &slot in &candidates {
            let limit = limit(slot);
            if limit > 0.0 && slot != center {
                let edge = self.samples.neighbor_within(state, direction, slot, limit.min(bound.distance));
                if edge.distance < limit && bound.includes(edge) {
                    found.push(Near { slot, length: edge.distance });
                }
            }
        }
        self.candidates = candidates;
    }

    fn find_candidates(&self, among: &BitSet, center: Slot, radius: f64, found: &mut Vec<Slot>) {
        self.samples.candidates_among(Some(among), self.state(center), radius, found);
        for &root in &self.moved_roots {
            if among.has(root) && !found.contains(&root) {
                found.push(root);
            }
        }
    }
}

/// The draws that the batch turned down, laid end to end. A plain run does not store them, so they are drawn again.
fn rejected_draws(planner: &Planner, scene: &Scene, checker: &SceneChecker) -> Vec<f64> {
    let space = scene.space().without_cost_field();
    let state_len = space.state_len();
    let mut source = SampleSource::new(scene);
    let is_biased = matches!(source, SampleSource::Biased(_));
    let mut accepted = planner.states().chunks_exact(state_len).skip(2).take(planner.sample_count()).peekable();
    let mut state = scene.start.clone();
    let mut rejected = Vec::new();
    let mut room = (REJECTIONS_PER_SAMPLE * planner.sample_count()).max(MIN_REJECTIONS);
    while let Some(&next) = accepted.peek()
        && room > 0
        && source.next(&space, checker, &mut Counts::default(), &mut state)
    {
        if state == next {
            accepted.next();
            continue;
        }
        room -= 1;
        // A file may have rows outside the bounds, and a biased sampler may turn down a free state.
        if space.positions().contains(&state) && !(is_biased && checker.state_is_free(&state)) {
            rejected.extend_from_slice(&state);
        }
    }
    rejected
}
