//! What a neighbour search finds, and where it stops.

use super::NodeId;

/// Which way the motions run between the state that a search is about and the states that it finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the centre to each neighbour.
    Outward,
    /// From each neighbour to the centre.
    Inward,
}

impl Direction {
    /// The motion's start and end.
    #[inline(always)]
    pub fn order<T>(self, center: T, neighbor: T) -> (T, T) {
        match self {
            Self::Outward => (center, neighbor),
            Self::Inward => (neighbor, center),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Neighbor {
    pub node: NodeId,
    pub distance: f64,
    /// What a [`NeighborBound`] limits. See [`Space::measure_within`](super::Space::measure_within).
    pub separation: f64,
}

impl Neighbor {
    #[inline(always)]
    pub fn new(node: NodeId, distance: f64) -> Self {
        Self { node, distance, separation: distance }
    }

    /// Nearest first, and then by number.
    #[inline]
    pub fn order(&self, other: &Self) -> std::cmp::Ordering {
        (self.distance.to_bits(), self.node).cmp(&(other.distance.to_bits(), other.node))
    }
}

/// The boundary of a neighbourhood. A radius and "the k nearest" are both one of these.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NeighborBound {
    pub distance: f64,
    /// Nodes at exactly `distance` are inside if their number is below this.
    ties_below: NodeId,
}

impl NeighborBound {
    /// Everything strictly nearer than `radius`.
    pub fn radius(radius: f64) -> Self {
        Self { distance: radius, ties_below: 0 }
    }

    /// The `k` nearest of `neighbors`, or all if they are fewer. The lower number wins a tie.
    pub fn of_nearest(k: usize, neighbors: &mut [Neighbor]) -> Self {
        let Some(index) = k.min(neighbors.len()).checked_sub(1) else {
            return Self::radius(0.0);
        };
        let (_, last, _) = neighbors.select_nth_unstable_by(index, Neighbor::order);
        Self { distance: last.distance, ties_below: last.node + 1 }
    }

    #[inline]
    pub fn includes(self, neighbor: Neighbor) -> bool {
        neighbor.separation < self.distance || (neighbor.separation == self.distance && neighbor.node < self.ties_below)
    }
}
