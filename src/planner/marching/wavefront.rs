//! The paper's H: a tree's open nodes, by priority and by position.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::ranked::Ranked;
use crate::space::{BitSet, Samples, Slot, Space, Subset};

/// Where a search of the grid reads fewer samples than this, a packed copy is not worth its upkeep.
const MIN_SEARCH_FOR_PACKING: usize = 300;

pub struct Wavefront {
    pub is_open: BitSet,
    queue: Queue,
    /// The most open nodes for which reading them all beats searching the grid.
    max_packed: usize,
}

/// The open nodes. It is small beside the samples, so it is quick to copy.
#[derive(Clone)]
pub struct Queue {
    heap: BinaryHeap<Reverse<Ranked>>,
    /// Their positions, packed for one scan, until there are too many.
    packed: Option<Subset>,
}

impl Wavefront {
    pub fn new(samples: &Samples<impl Space>) -> Self {
        let max_packed = samples.typical_search();
        let packed = (max_packed >= MIN_SEARCH_FOR_PACKING).then(|| Subset::new(samples));
        Self {
            is_open: BitSet::new(samples.count(), false),
            queue: Queue { heap: BinaryHeap::new(), packed },
            max_packed,
        }
    }

    /// Makes room for the sample that has been added in `slot`.
    pub fn add_sample(&mut self, slot: Slot) {
        self.is_open.push(slot, false);
    }

    #[inline]
    pub fn contains(&self, slot: Slot) -> bool {
        self.is_open.has(slot)
    }

    #[inline]
    pub fn push(&mut self, samples: &Samples<impl Space>, slot: Slot, priority: f64) {
        self.is_open.set(slot, true);
        self.queue.heap.push(Reverse(Ranked::new(priority, samples.number(slot), slot)));
        if let Some(packed) = &mut self.queue.packed {
            packed.add(samples, slot);
            if self.queue.heap.len() > self.max_packed {
                self.queue.packed = None;
            }
        }
    }

    /// The node of least priority.
    #[inline]
    pub fn first(&self) -> Option<Slot> {
        self.queue.heap.peek().map(|Reverse(entry)| entry.slot())
    }

    #[inline(always)]
    pub fn remove_first(&mut self) {
        let Some(Reverse(entry)) = self.queue.heap.pop() else { return };
        self.is_open.set(entry.slot(), false);
        if let Some(packed) = &mut self.queue.packed {
            packed.remove(entry.slot());
        }
    }

    /// Replaces `found` with every open node within `radius` of `center`, and perhaps some beyond.
    #[inline(always)]
    pub fn candidates(&self, samples: &Samples<impl Space>, center: &[f64], radius: f64, found: &mut Vec<Slot>) {
        match &self.queue.packed {
            Some(packed) => packed.candidates(samples, center, radius, found),
            None => samples.candidates_among(Some(&self.is_open), center, radius, found),
        }
    }

    pub fn save(&self) -> Queue {
        self.queue.clone()
    }

    pub fn restore(&mut self, saved: Queue) {
        for Reverse(entry) in &self.queue.heap {
            self.is_open.set(entry.slot(), false);
        }
        self.queue = saved;
        for Reverse(entry) in &self.queue.heap {
            self.is_open.set(entry.slot(), true);
        }
    }
}
