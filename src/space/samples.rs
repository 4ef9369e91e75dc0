//! The sample set, with exact neighbour search that keeps up as samples are added.

use super::{Index, NodeId, Space};

/// Added samples are scanned until there are this many, and then indexed.
const MOST_UNINDEXED: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Neighbor {
    pub node: NodeId,
    pub distance: f64,
}

/// The edge of a neighbourhood. A radius and "the k nearest" are both one of these.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reach {
    pub distance: f64,
    /// Nodes at exactly `distance` are inside if their number is below this.
    ties_below: NodeId,
}

impl Reach {
    /// Everything strictly nearer than `radius`.
    pub fn radius(radius: f64) -> Self {
        Self { distance: radius, ties_below: 0 }
    }

    /// The `k` nearest of `neighbors`, or all if they are fewer. The lower number wins a tie.
    pub fn of_nearest(k: usize, neighbors: &mut [Neighbor]) -> Self {
        let Some(place) = k.min(neighbors.len()).checked_sub(1) else {
            return Self::radius(0.0);
        };
        let order = |a: &Neighbor, b: &Neighbor| a.distance.total_cmp(&b.distance).then(a.node.cmp(&b.node));
        let (_, last, _) = neighbors.select_nth_unstable_by(place, order);
        Self { distance: last.distance, ties_below: last.node + 1 }
    }

    #[inline]
    pub fn includes(self, neighbor: Neighbor) -> bool {
        neighbor.distance < self.distance || (neighbor.distance == self.distance && neighbor.node < self.ties_below)
    }
}

pub struct Samples<S> {
    space: S,
    states: Vec<f64>,
    /// Indexes over consecutive runs of nodes, with their lengths. Each is longer than the next.
    indexes: Vec<(usize, Box<dyn Index>)>,
    indexed: usize,
}

impl<S: Space> Samples<S> {
    /// `states` are laid end to end.
    pub fn new(space: S, states: Vec<f64>) -> Self {
        let mut samples = Self { space, states, indexes: Vec::new(), indexed: 0 };
        samples.index_the_rest();
        samples
    }

    pub fn space(&self) -> &S {
        &self.space
    }

    pub fn states(&self) -> &[f64] {
        &self.states
    }

    pub fn count(&self) -> usize {
        self.states.len() / self.space.width()
    }

    #[inline]
    pub fn state(&self, node: NodeId) -> &[f64] {
        let width = self.space.width();
        &self.states[node as usize * width..][..width]
    }

    #[inline]
    pub fn neighbor(&self, state: &[f64], node: NodeId) -> Neighbor {
        Neighbor { node, distance: self.space.distance(state, self.state(node)) }
    }

    pub fn add(&mut self, state: &[f64]) -> NodeId {
        self.states.extend_from_slice(state);
        if self.count() - self.indexed >= MOST_UNINDEXED {
            self.index_the_rest();
        }
        self.count() as NodeId - 1
    }

    /// Merges indexes as a binary counter carries, so that each node is indexed O(log n) times.
    fn index_the_rest(&mut self) {
        let mut length = self.count() - self.indexed;
        if length == 0 {
            return;
        }
        while let Some((merged, _)) = self.indexes.pop_if(|(last, _)| *last <= length) {
            length += merged;
        }
        let first = self.count() - length;
        let index = self.space.index(&self.states[first * self.space.width()..], first as NodeId);
        self.indexes.push((length, index));
        self.indexed = self.count();
    }

    /// Replaces `found` with every node within `radius` of `state`, and perhaps some beyond.
    pub fn candidates(&self, state: &[f64], radius: f64, found: &mut Vec<NodeId>) {
        found.clear();
        for (_, index) in &self.indexes {
            index.candidates(state, radius, found);
        }
        found.extend(self.indexed as NodeId..self.count() as NodeId);
    }

    /// Those of `nodes` that are within `reach` of `state`.
    #[inline]
    pub fn within(
        &self,
        state: &[f64],
        reach: Reach,
        nodes: impl Iterator<Item = NodeId>,
    ) -> impl Iterator<Item = Neighbor> {
        nodes.map(move |node| self.neighbor(state, node)).filter(move |&neighbor| reach.includes(neighbor))
    }

    /// The reach of the `k` nodes nearest to `state`, not counting `itself`.
    /// The search widens from `guess`, which must be positive.
    pub fn reach_of_nearest(&self, state: &[f64], k: usize, itself: Option<NodeId>, guess: f64) -> Reach {
        let wanted = k.min(self.count() - usize::from(itself.is_some()));
        let growth = 3f64.powf(1.0 / self.space.dimension() as f64);
        let (mut radius, mut candidates) = (guess, Vec::new());
        loop {
            self.candidates(state, radius, &mut candidates);
            let others = candidates.iter().copied().filter(|&node| Some(node) != itself);
            let mut neighbors: Vec<Neighbor> = self.within(state, Reach::radius(radius), others).collect();
            if neighbors.len() >= wanted {
                return Reach::of_nearest(wanted, &mut neighbors);
            }
            radius *= growth;
        }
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

    fn found(samples: &Samples<Euclidean>, state: &[f64], reach: Reach) -> Vec<NodeId> {
        let mut candidates = Vec::new();
        samples.candidates(state, reach.distance, &mut candidates);
        let mut nodes: Vec<_> = samples.within(state, reach, candidates.into_iter()).map(|n| n.node).collect();
        nodes.sort();
        nodes
    }

    #[test]
    fn neighbour_search_equals_brute_force() {
        let mut random = Random::new(1);
        for (dimension, lattice) in (2..=16).flat_map(|d| [(d, false), (d, true)]) {
            let batch = 2 + random.below(1500);
            let points: Vec<_> = (0..batch + 300).map(|_| point(&mut random, dimension, lattice)).collect();
            let mut samples = Samples::new(Euclidean::new(Bounds::unit(dimension)), points[..batch].concat());
            for added in &points[batch..] {
                samples.add(added);
            }
            for _ in 0..10 {
                let center = random.below(points.len());
                let state = &points[center];
                let length = |p: &Vec<f64>| p.iter().zip(state).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt();
                let mut ranked: Vec<(f64, NodeId)> = points.iter().map(length).zip(0..).collect();
                // A radius that some node lies exactly on, and must be left out by.
                let radius = ranked[random.below(ranked.len())].0;
                let inside: Vec<_> = ranked.iter().filter(|(d, _)| *d < radius).map(|(_, node)| *node).collect();
                assert_eq!(found(&samples, state, Reach::radius(radius)), inside);

                let (k, center) = (1 + random.below(80), center as NodeId);
                ranked.sort_by(|a, b| a.partial_cmp(b).unwrap());
                let mut nearest: Vec<_> = ranked.iter().map(|(_, n)| *n).filter(|n| *n != center).take(k).collect();
                nearest.sort();
                let mut ours = found(&samples, state, samples.reach_of_nearest(state, k, Some(center), 0.01));
                ours.retain(|node| *node != center);
                assert_eq!(ours, nearest, "dimension {dimension}, k {k}");
            }
        }
    }
}
