//! The order in which nodes are chosen: the cheapest first, and the lower number on a tie.

use crate::space::{NodeId, Slot};

/// A node with a cost, which is 0 or more and may be infinite.
///
/// It is one integer, so that comparing two takes no branch: the cost's bits, which from 0 up sort as the floats do,
/// then the node's number, then its slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ranked(u128);

impl Ranked {
    /// Dearer than any node that can be reached.
    pub const NONE: Self = Self((f64::INFINITY.to_bits() as u128) << 64);

    #[inline(always)]
    pub fn if_finite(self) -> Option<Self> {
        (self < Self::NONE).then_some(self)
    }

    #[inline(always)]
    pub fn new(cost: f64, node: NodeId, slot: Slot) -> Self {
        Self(u128::from(cost.to_bits()) << 64 | u128::from(node) << 32 | u128::from(slot))
    }

    #[inline(always)]
    pub fn cost(self) -> f64 {
        f64::from_bits((self.0 >> 64) as u64)
    }

    #[inline(always)]
    pub fn slot(self) -> Slot {
        self.0 as Slot
    }
}
