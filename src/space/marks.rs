//! A set of slots, a bit each, laid out as the neighbour search reads it.

use super::Slot;
use super::points::{LANES, Mask};

#[derive(Clone, Debug)]
pub struct Marks(Vec<Mask>);

impl Marks {
    pub fn new(slots: usize, are_marked: bool) -> Self {
        Self(vec![if are_marked { Mask::MAX } else { 0 }; slots.div_ceil(LANES)])
    }

    #[inline]
    pub fn has(&self, slot: Slot) -> bool {
        self.0[slot as usize / LANES] >> (slot as usize % LANES) & 1 == 1
    }

    #[inline]
    pub fn set(&mut self, slot: Slot, is_marked: bool) {
        let (block, lane) = (&mut self.0[slot as usize / LANES], slot as usize % LANES);
        *block = *block & !(1 << lane) | Mask::from(is_marked) << lane;
    }

    /// Makes room for the slot after the last, and sets it.
    pub fn push(&mut self, slot: Slot, is_marked: bool) {
        self.0.resize(slot as usize / LANES + 1, 0);
        self.set(slot, is_marked);
    }

    #[inline]
    pub(super) fn block(&self, place: usize) -> Mask {
        self.0[place]
    }
}
