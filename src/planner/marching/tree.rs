//! One marching tree: who is unvisited, open or closed, and at what cost. Nodes are known by their slots.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Ground;
use crate::planner::ledger::Counts;
use crate::planner::{Neighborhood, Reaches, Tree};
use crate::space::{Bounds, Marks, Samples, Slot, Space, Subset};

const NOBODY: Slot = Slot::MAX;
/// Where a search of the grid reads fewer samples than this, a packed wavefront is not worth its upkeep.
const LEAST_WORTH_PACKING: usize = 300;

/// The bits of a priority, which from 0 up sort as the floats do; then the node's number; then its slot.
type Entry = Reverse<u128>;

/// Aligned so that two trees on two threads share no cache line.
#[repr(align(128))]
pub struct MarchingTree {
    pub side: Tree,
    pub unvisited: Marks,
    open: Marks,
    cost: Vec<f64>,
    /// A member's parent. For an unvisited node, the parent whose edge was last found blocked.
    /// It is stored inverted, so that it starts as zeroes, which cost nothing until they are written.
    link: Vec<Slot>,
    wavefront: BinaryHeap<Entry>,
    /// The wavefront again, for as long as reading it whole beats searching the grid.
    packed: Option<Subset>,
    most_packed: usize,
    /// In the order in which they joined.
    members: Vec<Slot>,
    /// The box around so many of the first members.
    region: (Bounds, usize),
    /// The parent of each edge that was found blocked.
    pub thwarted: Vec<Slot>,
    pub reaches: Reaches,
    pub counts: Counts,
    /// Reused between neighbour searches.
    pub candidates: Vec<Slot>,
    pub near_z: Vec<Slot>,
    bookmark: Option<Bookmark>,
}

/// What it takes to undo the steps since.
struct Bookmark {
    wavefront: BinaryHeap<Entry>,
    packed: Option<Subset>,
    members: usize,
    thwarted: usize,
    counts: Counts,
    /// Each link that has been written, with its value before.
    links: Vec<(Slot, Slot)>,
}

impl MarchingTree {
    pub fn new(side: Tree, samples: &Samples<impl Space>, neighborhood: Neighborhood) -> Self {
        let (nodes, most_packed) = (samples.count(), samples.typical_search());
        Self {
            side,
            unvisited: Marks::new(nodes, true),
            open: Marks::new(nodes, false),
            cost: vec![0.0; nodes],
            link: vec![!NOBODY; nodes],
            wavefront: BinaryHeap::new(),
            packed: (most_packed >= LEAST_WORTH_PACKING).then(|| Subset::new(samples)),
            most_packed,
            members: Vec::new(),
            region: (Bounds::around::<&[f64]>(samples.space().width(), []), 0),
            thwarted: Vec::new(),
            reaches: Reaches::new(neighborhood),
            counts: Counts::default(),
            candidates: Vec::new(),
            near_z: Vec::new(),
            bookmark: None,
        }
    }

    /// Makes room for one more sample, unvisited.
    pub fn grow(&mut self) {
        self.unvisited.push(self.cost.len() as Slot, true);
        self.open.push(self.cost.len() as Slot, false);
        self.cost.push(0.0);
        self.link.push(!NOBODY);
    }

    #[inline]
    pub fn contains(&self, slot: Slot) -> bool {
        !self.unvisited.has(slot)
    }

    /// Between steps, when every member is open or closed.
    pub fn is_closed(&self, slot: Slot) -> bool {
        self.contains(slot) && !self.open.has(slot)
    }

    /// A member's cost from the root.
    #[inline]
    pub fn cost(&self, slot: Slot) -> f64 {
        self.cost[slot as usize]
    }

    pub fn members(&self) -> &[Slot] {
        &self.members
    }

    /// The box around the members.
    pub fn region(&mut self, samples: &Samples<impl Space>) -> Bounds {
        let (region, known) = &mut self.region;
        self.members[*known..].iter().for_each(|&member| region.include(samples.state(member)));
        *known = self.members.len();
        region.clone()
    }

    /// The node is not a possible parent until it is opened.
    #[inline]
    pub fn join(&mut self, slot: Slot, parent: Option<Slot>, cost: f64) {
        self.unvisited.set(slot, false);
        self.cost[slot as usize] = cost;
        self.set_link(slot, parent.unwrap_or(NOBODY));
        self.members.push(slot);
    }

    /// Puts a member on the wavefront.
    #[inline]
    pub fn open(&mut self, ground: &Ground<impl Space, impl Sized>, slot: Slot) {
        let samples = &ground.samples;
        let mut priority = self.cost(slot);
        if ground.has_heuristic {
            let other_root = samples.state(ground.roots[self.side.other() as usize]);
            priority += samples.space().least_cost(samples.state(slot), other_root);
        }
        self.open.set(slot, true);
        let rank = u64::from(samples.number(slot)) << 32 | u64::from(slot);
        self.wavefront.push(Reverse(u128::from(priority.to_bits()) << 64 | u128::from(rank)));
        if let Some(packed) = &mut self.packed {
            packed.add(samples, slot);
            self.packed.take_if(|_| self.wavefront.len() > self.most_packed);
        }
    }

    /// The open node to expand next.
    #[inline]
    pub fn next(&self) -> Option<Slot> {
        self.wavefront.peek().map(|entry| entry.0 as Slot)
    }

    pub fn next_cost(&self) -> Option<f64> {
        self.next().map(|slot| self.cost(slot))
    }

    #[inline]
    pub fn close_next(&mut self) {
        if let Some(slot) = self.wavefront.pop().map(|entry| entry.0 as Slot) {
            self.open.set(slot, false);
            self.packed.iter_mut().for_each(|packed| packed.remove(slot));
        }
    }

    /// Leaves in `candidates` every open node within `radius` of `state`, and perhaps some beyond.
    #[inline]
    pub fn find_open(&mut self, samples: &Samples<impl Space>, state: &[f64], radius: f64) {
        match &self.packed {
            Some(packed) => packed.candidates(samples, state, radius, &mut self.candidates),
            None => samples.candidates_among(Some(&self.open), state, radius, &mut self.candidates),
        }
    }

    #[inline]
    pub fn is_known_blocked(&self, unvisited: Slot, parent: Slot) -> bool {
        self.link[unvisited as usize] == !parent
    }

    /// For an unvisited node, this remembers a blocked edge.
    #[inline]
    pub fn set_link(&mut self, slot: Slot, parent: Slot) {
        let before = std::mem::replace(&mut self.link[slot as usize], !parent);
        if let Some(bookmark) = &mut self.bookmark {
            bookmark.links.push((slot, before));
        }
    }

    /// From a member back to the root.
    pub fn branch(&self, member: Slot) -> impl Iterator<Item = Slot> {
        std::iter::successors(Some(member), |&slot| Some(!self.link[slot as usize]).filter(|&parent| parent != NOBODY))
    }

    /// The steps from here on are tentative, until they are kept or taken back.
    pub fn place_bookmark(&mut self) {
        let (wavefront, packed) = (self.wavefront.clone(), self.packed.clone());
        self.bookmark = Some(Bookmark {
            wavefront,
            packed,
            members: self.members.len(),
            thwarted: self.thwarted.len(),
            counts: self.counts,
            links: Vec::new(),
        });
    }

    pub fn tentative_members(&self) -> &[Slot] {
        self.bookmark.as_ref().map_or(&[], |bookmark| &self.members[bookmark.members..])
    }

    pub fn keep(&mut self) {
        self.bookmark = None;
    }

    pub fn take_back(&mut self) {
        let Some(bookmark) = self.bookmark.take() else { return };
        for slot in self.members.drain(bookmark.members..) {
            self.unvisited.set(slot, true);
            self.open.set(slot, false);
        }
        self.thwarted.truncate(bookmark.thwarted);
        bookmark.links.into_iter().rev().for_each(|(slot, before)| self.link[slot as usize] = before);
        (self.wavefront, self.packed, self.counts) = (bookmark.wavefront, bookmark.packed, bookmark.counts);
        self.wavefront.iter().for_each(|entry| self.open.set(entry.0 as Slot, true));
    }
}
