//! The paper's T = (V, E, V_unvisited, H). Nodes are known by their slots.

use super::SearchContext;
use super::links::Links;
use super::shared_expand::Prepared;
use super::wavefront::{Queue, Wavefront};
use crate::planner::data::Counts;
use crate::planner::{Neighborhood, RadiusCache, Tree};
use crate::space::{Balls, BitSet, Bounds, Samples, Slot, Space};
use crate::words::grouped;
use crate::world::CollisionChecker;

/// Aligned so that two trees on two threads share no cache line.
#[repr(align(128))]
pub struct MarchingTree {
    pub side: Tree,
    /// V, in the order in which they joined.
    members: Vec<Slot>,
    /// E.
    links: Links,
    /// V_unvisited.
    pub unvisited: BitSet,
    /// H.
    pub wavefront: Wavefront,
    /// By slot; it means nothing for an unvisited node.
    pub cost: Vec<f64>,
    /// The box around the first `members_in_region` members.
    region: Bounds,
    members_in_region: usize,
    /// The parent of each edge that was found blocked.
    pub blocked_parents: Vec<Slot>,
    pub radii: RadiusCache,
    /// Only with a radius, where that is quicker than searching each time.
    pub balls: Option<Balls>,
    /// The farthest that the next Expand may reach, if a short step has just been inserted.
    pub next_reach: Option<f64>,
    pub counts: Counts,
    /// Buffers that neighbour searches reuse.
    pub candidates: Vec<Slot>,
    pub z_near: Vec<Slot>,
    pub prepared: Prepared,
    checkpoint: Option<Checkpoint>,
}

/// What it takes, with the links' own log, to undo the steps since.
struct Checkpoint {
    wavefront: Queue,
    members: usize,
    blocked_parents: usize,
    counts: Counts,
}

impl MarchingTree {
    /// A tree with no root yet.
    pub fn new(side: Tree, samples: &Samples<impl Space>, neighborhood: Neighborhood) -> Self {
        Self {
            side,
            members: Vec::new(),
            links: Links::new(samples.count()),
            unvisited: BitSet::new(samples.count(), true),
            wavefront: Wavefront::new(samples),
            cost: vec![0.0; samples.count()],
            region: Bounds::around::<&[f64]>(samples.space().state_len(), []),
            members_in_region: 0,
            blocked_parents: Vec::new(),
            radii: RadiusCache::new(neighborhood),
            balls: neighborhood.radius().and_then(|radius| Balls::new(samples, radius)),
            next_reach: None,
            counts: Counts::default(),
            candidates: Vec::new(),
            z_near: Vec::new(),
            prepared: Prepared::default(),
            checkpoint: None,
        }
    }

    /// Makes room for the sample that has been added in `slot`, which is unvisited.
    pub fn add_sample(&mut self, slot: Slot) {
        self.unvisited.push(slot, true);
        self.wavefront.add_sample(slot);
        self.links.add_sample();
        self.cost.push(0.0);
    }

    #[inline]
    pub fn contains(&self, slot: Slot) -> bool {
        !self.unvisited.has(slot)
    }

    /// It holds between steps, when every member is open or closed.
    pub fn is_closed(&self, slot: Slot) -> bool {
        self.contains(slot) && !self.wavefront.contains(slot)
    }

    /// The paper's Cost(x, T), for a member.
    #[inline]
    pub fn cost(&self, member: Slot) -> f64 {
        self.cost[member as usize]
    }

    pub fn members(&self) -> &[Slot] {
        &self.members
    }

    /// From a member back to the root.
    pub fn branch(&self, member: Slot) -> impl Iterator<Item = Slot> {
        std::iter::successors(Some(member), |&slot| self.links.get(slot))
    }

    pub fn status(&self, samples: usize) -> String {
        let [members, samples] = [self.members.len(), samples].map(grouped);
        format!("The {} tree has {members} of {samples} nodes, {} blocked", self.side, grouped(self.counts.blocked))
    }

    /// The box around the members.
    pub fn region(&mut self, samples: &Samples<impl Space>) -> Bounds {
        for &member in &self.members[self.members_in_region..] {
            self.region.include(samples.state(member));
        }
        self.members_in_region = self.members.len();
        self.region.clone()
    }

    /// The paper's AddNode, but for its last line: the node is no possible parent until it is [opened](Self::open).
    #[inline(always)]
    pub fn join(&mut self, slot: Slot, parent: Option<Slot>, cost: f64) {
        self.members.push(slot);
        self.links.set(slot, parent);
        self.unvisited.set(slot, false);
        self.cost[slot as usize] = cost;
    }

    /// Puts a member on the wavefront.
    #[inline(always)]
    pub fn open<S: Space, C>(&mut self, context: &SearchContext<S, C>, member: Slot) {
        let samples = &context.samples;
        let mut priority = self.cost(member);
        if context.has_heuristic {
            let other_root = context.roots[self.side.other() as usize];
            let (from, to) = self.side.motion(member, other_root);
            priority += samples.space().least_cost(samples.state(from), samples.state(to));
        }
        self.wavefront.push(samples, member, priority);
    }

    /// The open node to expand next.
    #[inline]
    pub fn next(&self) -> Option<Slot> {
        self.wavefront.first()
    }

    /// Whether the edge that would join the unvisited `x` is the one to it that was last found blocked.
    #[inline(always)]
    pub fn is_known_blocked(&self, parent: Slot, x: Slot) -> bool {
        self.links.get(x) == Some(parent)
    }

    /// The paper's CollisionFree, for the edge that would join the unvisited `x`. Another thread may have `tested` it.
    #[inline(always)]
    pub fn edge_is_free(
        &mut self,
        context: &SearchContext<impl Space, impl CollisionChecker>,
        parent: Slot,
        x: Slot,
        tested: Option<bool>,
    ) -> bool {
        if self.is_known_blocked(parent, x) {
            return false;
        }
        let (from, to) = self.side.motion(parent, x);
        let is_free = if let Some(is_free) = tested {
            self.counts.checks += 1;
            is_free
        } else if context.known_edges.is_some() {
            context.recall_or_test(from, to, &mut self.counts)
        } else {
            self.counts.motion_is_free(&context.checker, context.samples.state(from), context.samples.state(to))
        };
        if !is_free {
            self.blocked_parents.push(parent);
            self.links.set(x, Some(parent));
        }
        is_free
    }

    /// The steps from here on are tentative, until [`Self::commit`] or [`Self::roll_back`].
    pub fn begin(&mut self) {
        self.links.begin();
        self.checkpoint = Some(Checkpoint {
            wavefront: self.wavefront.save(),
            members: self.members.len(),
            blocked_parents: self.blocked_parents.len(),
            counts: self.counts,
        });
    }

    pub fn tentative_members(&self) -> &[Slot] {
        self.checkpoint.as_ref().map_or(&[], |checkpoint| &self.members[checkpoint.members..])
    }

    pub fn commit(&mut self) {
        self.links.commit();
        self.checkpoint = None;
    }

    pub fn roll_back(&mut self) {
        let Some(checkpoint) = self.checkpoint.take() else { return };
        for slot in self.members.drain(checkpoint.members..) {
            self.unvisited.set(slot, true);
        }
        self.links.roll_back();
        self.wavefront.restore(checkpoint.wavefront);
        self.blocked_parents.truncate(checkpoint.blocked_parents);
        self.counts = checkpoint.counts;
    }
}
