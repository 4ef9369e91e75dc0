//! The sample set, with exact neighbour search that keeps up as samples are added.

use super::cells::Cells;
use super::kd_tree::{self, Index};
use super::points::{Frame, Points};
use super::rank::{self, Shortlist};
use super::wrap::Searched;
use super::{BitSet, Direction, Estimates, Neighbor, NeighborBound, NodeId, SPARE_SLOTS, Slot, Space, copy_state};
use crate::platform::threads;

/// Added samples are scanned until there are this many, doubled for each axis, and then get a tree.
const MAX_SCANNED: usize = 256;
/// With no more samples than this for each of the k nearest, ranking them all is quicker than searching.
const MAX_RANKED_PER_NEIGHBOR: usize = 32;
/// A search that has found too few widens to where it expects this many times k.
const SPARE_NEIGHBORS: f64 = 1.8;

/// States are kept by slot, in an order that suits the search. Each also has its node number, which settles ties.
pub struct Samples<S> {
    space: S,
    state_len: usize,
    pub(super) states: Vec<f64>,
    pub(super) numbers: Vec<NodeId>,
    pub(super) frame: Frame,
    pub(super) points: Points,
    /// Over the first slots.
    cells: Option<Cells>,
    /// Over consecutive runs of the slots after those, with their lengths. Each is longer than the next.
    trees: Vec<(usize, Box<dyn Index>)>,
    indexed: usize,
}

impl<S: Space> Samples<S> {
    /// `states` are laid end to end, and each one's slot is its number.
    pub fn new(space: S, states: Vec<f64>) -> Self {
        let frame = Frame::of(&space);
        let state_len = space.state_len();
        let points = Points::new(&frame, &states, state_len, 0..);
        let numbers = (0..(states.len() / state_len) as NodeId).collect();
        let mut samples =
            Self { space, state_len, states, numbers, frame, points, cells: None, trees: Vec::new(), indexed: 0 };
        samples.index_new_samples();
        samples
    }

    /// For a batch that will be searched at about `radius`. Also returns the slot of each number.
    pub fn sorted(space: S, batch: &[f64], radius: f64, on_two_threads: bool) -> (Self, Vec<Slot>) {
        let frame = Frame::of(&space);
        let state_len = space.state_len();
        let (cells, slots) =
            Cells::sort(&frame, batch.chunks_exact(state_len).map(|state| frame.project_leading(state)), radius);
        let mut numbers = vec![0; slots.len()];
        let mut states = vec![0.0; batch.len() + SPARE_SLOTS * state_len];
        states.truncate(batch.len());
        let mut fill = || {
            for ((&slot, state), number) in slots.iter().zip(batch.chunks_exact(state_len)).zip(0..) {
                numbers[slot as usize] = number;
                copy_state(&mut states[slot as usize * state_len..][..state_len], state);
            }
        };
        let project = || Points::new(&frame, batch, state_len, slots.iter().copied());
        let points = if on_two_threads {
            threads::join(fill, project).1
        } else {
            fill();
            project()
        };
        let cells = Some(cells);
        let indexed = slots.len();
        (Self { space, state_len, states, numbers, frame, points, cells, trees: Vec::new(), indexed }, slots)
    }

    /// Gives the node that has the number `i` the number `numbers[i]`.
    pub fn renumber(&mut self, numbers: &[NodeId]) {
        for number in &mut self.numbers {
            *number = numbers[*number as usize];
        }
    }

    pub fn space(&self) -> &S {
        &self.space
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.numbers.len()
    }

    #[inline(always)]
    pub fn state(&self, slot: Slot) -> &[f64] {
        &self.states[slot as usize * self.state_len..][..self.state_len]
    }

    /// By slot.
    pub fn states(&self) -> impl Iterator<Item = &[f64]> {
        self.states.chunks_exact(self.state_len)
    }

    #[inline]
    pub fn number(&self, slot: Slot) -> NodeId {
        self.numbers[slot as usize]
    }

    /// The node in `slot`, with the distance of the motion between it and `center`.
    #[inline(always)]
    pub fn neighbor(&self, center: &[f64], direction: Direction, slot: Slot) -> Neighbor {
        self.neighbor_within(center, direction, slot, f64::INFINITY)
    }

    /// The same if their separation is at most `limit`. If not, it may give any distance above `limit`.
    #[inline(always)]
    pub fn neighbor_within(&self, center: &[f64], direction: Direction, slot: Slot, limit: f64) -> Neighbor {
        let direction = if self.space.is_symmetric() { Direction::Outward } else { direction };
        let (from, to) = direction.order(center, self.state(slot));
        let (distance, separation) = self.space.measure_within(from, to, limit);
        Neighbor { node: self.number(slot), distance, separation }
    }

    /// About how many samples one search reads.
    pub fn typical_search(&self) -> usize {
        (self.cells.as_ref().map_or(1.0, Cells::fraction_searched) * self.count() as f64) as usize
    }

    pub fn add(&mut self, state: &[f64], number: NodeId) -> Slot {
        self.states.extend_from_slice(state);
        self.numbers.push(number);
        self.points.push(&self.frame.project(state));
        self.index_new_samples();
        self.count() as Slot - 1
    }

    /// Gives a slot another state. Searches still look for it at its old place, so the caller must test it apart.
    pub fn replace_unindexed(&mut self, slot: Slot, state: &[f64]) {
        self.states[slot as usize * self.state_len..][..self.state_len].copy_from_slice(state);
    }

    /// Merges trees as a binary counter carries, so that each node is indexed O(log n) times.
    fn index_new_samples(&mut self) {
        let mut length = self.count() - self.indexed;
        let mut kept = self.trees.len();
        if length < MAX_SCANNED << self.frame.axes() {
            return;
        }
        while let Some((merged, _)) = self.trees[..kept].last().filter(|(last, _)| *last <= length) {
            length += merged;
            kept -= 1;
        }
        if let Some(tree) = kd_tree::build(&self.points, self.frame.axes(), self.count() - length..self.count()) {
            self.trees.splice(kept.., [(length, tree)]);
            self.indexed = self.count();
        }
    }

    /// Replaces `found` with every slot within `radius` of `center` in either direction, and perhaps some beyond.
    pub fn candidates(&self, center: &[f64], radius: f64, found: &mut Vec<Slot>) {
        self.candidates_among(None, center, radius, found);
    }

    /// The same, of the slots in `among` alone if that is given.
    #[inline(always)]
    pub fn candidates_among(&self, among: Option<&BitSet>, center: &[f64], radius: f64, found: &mut Vec<Slot>) {
        let Some(cells) = self.grid_of_all() else {
            return self.candidates_in_all_indexes(among, center, radius, found);
        };
        found.clear();
        cells.scan(&self.points, &self.frame, center, radius, among, found);
    }

    /// The grid, if one search of it finds all that is near.
    #[inline(always)]
    pub(super) fn grid_of_all(&self) -> Option<&Cells> {
        let holds_all = self.trees.is_empty() && self.indexed == self.count() && self.space.wrapping_axes() == 0;
        self.cells.as_ref().filter(|_| holds_all)
    }

    fn candidates_in_all_indexes(&self, among: Option<&BitSet>, center: &[f64], radius: f64, found: &mut Vec<Slot>) {
        let searched = Searched { space: &self.space, frame: &self.frame, points: &self.points, among };
        searched.around(center, radius, found, |center, found| {
            let probe = self.frame.probe(center, radius);
            if !self.trees.is_empty() {
                for (_, tree) in &self.trees {
                    tree.candidates(&probe, found);
                }
                found.retain(|&slot| among.is_none_or(|among| among.has(slot)));
            }
            if let Some(cells) = &self.cells {
                cells.scan(&self.points, &self.frame, center, radius, among, found);
            }
            if self.indexed < self.count() {
                self.points.scan(&probe, self.indexed..self.count(), among, found);
            }
        });
    }

    /// Those of `slots` that are within `bound` of `center`.
    #[inline]
    pub fn within(
        &self,
        center: &[f64],
        direction: Direction,
        bound: NeighborBound,
        slots: impl Iterator<Item = Slot>,
    ) -> impl Iterator<Item = Neighbor> {
        slots
            .map(move |slot| self.neighbor_within(center, direction, slot, bound.distance))
            .filter(move |&neighbor| bound.includes(neighbor))
    }

    /// The lower number wins a tie. `None` if there are no samples.
    pub fn nearest(&self, center: &[f64], direction: Direction, scratch: &mut Vec<Slot>) -> Option<Neighbor> {
        let position = self.frame.project(center);
        let guesses = self.trees.iter().map(|(_, tree)| tree.nearest(&position));
        let guesses = guesses.chain(self.points.nearest(&position, self.indexed..self.count()));
        let radius = guesses.map(|slot| self.neighbor(center, direction, slot).distance).fold(f64::INFINITY, f64::min);
        self.candidates(center, radius, scratch);
        let mut limit = radius;
        let measure = |&slot: &Slot| {
            let neighbor = self.neighbor_within(center, direction, slot, limit);
            limit = limit.min(neighbor.distance);
            neighbor
        };
        scratch.iter().map(measure).min_by(Neighbor::order)
    }

    /// The bound of the `k` nodes nearest to `center`, not counting `itself`.
    /// The search widens from the radius `guess`, which must be positive.
    pub fn bound_of_nearest(
        &self,
        center: &[f64],
        direction: Direction,
        k: usize,
        itself: Option<Slot>,
        guess: f64,
    ) -> NeighborBound {
        let wanted = k.min(self.count() - usize::from(itself.is_some()));
        if self.space.has_straight_distance() && self.count() <= MAX_RANKED_PER_NEIGHBOR * wanted {
            let Shortlist { nearer, slots } = rank::around_kth(&self.points, &self.frame, center, wanted, itself);
            let mut neighbors: Vec<Neighbor> =
                slots.iter().map(|&slot| self.neighbor(center, direction, slot)).collect();
            return NeighborBound::of_nearest(wanted - nearer, &mut neighbors);
        }
        let mut radius = guess;
        let mut candidates = Vec::with_capacity(4 * k);
        loop {
            self.candidates(center, radius, &mut candidates);
            if let Some(place) = candidates.iter().position(|&slot| Some(slot) == itself) {
                candidates.swap_remove(place);
            }
            let found = match self.bound_among(center, direction, wanted, radius, &candidates) {
                Ok(bound) => return bound,
                Err(found) => found,
            };
            let growth = (SPARE_NEIGHBORS * wanted as f64 / found.max(1) as f64).min(4.0);
            radius *= libm::pow(growth, 1.0 / self.space.dimension() as f64);
        }
    }

    /// The bound of the `k` nearest of `slots`, which hold all that is within `radius`. An error is the count of those
    /// found to be that near, if it is less than `k`.
    fn bound_among(
        &self,
        center: &[f64],
        direction: Direction,
        k: usize,
        radius: f64,
        slots: &[Slot],
    ) -> Result<NeighborBound, usize> {
        if slots.len() < k {
            return Err(slots.len());
        }
        if let Some(error) = self.space.estimate_error().filter(|_| k > 0) {
            return self.bound_by_estimates(center, k, radius, slots, error);
        }
        let mut neighbors = Vec::with_capacity(slots.len());
        neighbors.extend(self.within(center, direction, NeighborBound::radius(radius), slots.iter().copied()));
        if neighbors.len() < k { Err(neighbors.len()) } else { Ok(NeighborBound::of_nearest(k, &mut neighbors)) }
    }

    /// For no more slots than there are lanes.
    #[inline]
    pub(super) fn estimates(&self, center: &[f64], slots: &[Slot]) -> Estimates {
        self.space.estimate_distances(center, &self.states, slots)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::space::{Bounds, Euclidean, Random};

    /// Points on a coarse lattice coincide and tie all the time.
    fn point(random: &mut Random, dimension: usize, lattice: bool) -> Vec<f64> {
        random.point(dimension).iter().map(|x| if lattice { (x * 4.0).round() / 4.0 } else { *x }).collect()
    }

    fn found(samples: &Samples<Euclidean>, state: &[f64], reach: NeighborBound) -> Vec<NodeId> {
        let mut candidates = Vec::new();
        samples.candidates(state, reach.distance, &mut candidates);
        let mut nodes: Vec<_> =
            samples.within(state, Direction::Outward, reach, candidates.into_iter()).map(|n| n.node).collect();
        nodes.sort();
        nodes
    }

    #[test]
    fn neighbour_search_equals_brute_force() {
        let mut random = Random::new(1);
        for (dimension, kind) in (2..=16).flat_map(|d| (0..4).map(move |kind| (d, kind))) {
            // In the plane, enough are added for several trees.
            let batch = 2 + random.below(1500);
            let added = if dimension <= 3 { 3500 } else { 300 };
            let points: Vec<_> = (0..batch + added).map(|_| point(&mut random, dimension, kind % 2 == 1)).collect();
            let space = Euclidean::new(Bounds::unit(dimension), Default::default());
            let first = points[..batch].concat();
            let (mut samples, mut slots) = match kind {
                0 | 1 => Samples::sorted(space, &first, 0.3 * random.unit(), kind == 0),
                _ => (Samples::new(space, first), (0..batch as Slot).collect()),
            };
            slots.extend((batch..points.len()).map(|node| samples.add(&points[node], node as NodeId)));
            for _ in 0..10 {
                let center = random.below(points.len());
                let state = &points[center];
                let length = |p: &Vec<f64>| p.iter().zip(state).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt();
                let mut ranked: Vec<(f64, NodeId)> = points.iter().map(length).zip(0..).collect();
                // A radius that some node lies exactly on, and must be left out by.
                let radius = ranked[random.below(ranked.len())].0;
                let inside: Vec<_> = ranked.iter().filter(|(d, _)| *d < radius).map(|(_, node)| *node).collect();
                assert_eq!(found(&samples, state, NeighborBound::radius(radius)), inside);

                let k = 1 + random.below(80);
                let center = center as NodeId;
                ranked.sort_by(|a, b| a.partial_cmp(b).unwrap());
                let mut nearest: Vec<_> = ranked.iter().map(|(_, n)| *n).filter(|n| *n != center).take(k).collect();
                nearest.sort();
                let mut ours = found(
                    &samples,
                    state,
                    samples.bound_of_nearest(state, Direction::Outward, k, Some(slots[center as usize]), 0.01),
                );
                ours.retain(|node| *node != center);
                assert_eq!(ours, nearest, "dimension {dimension}, k {k}");

                let query = random.point(dimension);
                let closest = slots
                    .iter()
                    .map(|&slot| samples.neighbor(&query, Direction::Outward, slot))
                    .min_by(Neighbor::order);
                assert_eq!(samples.nearest(&query, Direction::Outward, &mut Vec::new()), closest);
            }
        }
    }
}
