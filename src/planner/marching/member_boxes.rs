//! A tree's members in nested boxes, so that one test of a box's shadow stands for the tests of all their edges.
//!
//! A tree that is walled in fills up with inserted samples, and each draw outside would otherwise try them all.

use crate::space::{Bounds, Samples, Slot, Space};
use crate::world::CollisionChecker;

/// A box's shadow takes about as long to test as this many edges.
const LEAF_SIZE: usize = 4;

pub struct MemberBoxes {
    region: Bounds,
    content: Content,
}

enum Content {
    Members(Vec<Slot>),
    Halves(Box<[MemberBoxes; 2]>),
}

impl MemberBoxes {
    pub fn new(samples: &Samples<impl Space>, members: &mut [Slot]) -> Self {
        let region = Bounds::around(samples.space().state_len(), members.iter().map(|&slot| samples.state(slot)));
        if members.len() <= LEAF_SIZE {
            return Self { region, content: Content::Members(members.to_vec()) };
        }
        let longest = region.longest_side();
        let axis = region.spans().position(|(min, max)| max - min == longest).unwrap_or(0);
        let middle = members.len() / 2;
        members.select_nth_unstable_by(middle, |&a, &b| samples.state(a)[axis].total_cmp(&samples.state(b)[axis]));
        let (low, high) = members.split_at_mut(middle);
        Self { region, content: Content::Halves(Box::new([Self::new(samples, low), Self::new(samples, high)])) }
    }

    /// Whether `is_free` holds for some member that the obstacles do not hide from `state`.
    pub fn any_visible(&self, checker: &impl CollisionChecker, state: &[f64], is_free: &impl Fn(Slot) -> bool) -> bool {
        !checker.hides(state, &self.region)
            && match &self.content {
                Content::Members(members) => members.iter().any(|&member| is_free(member)),
                Content::Halves(halves) => halves.iter().any(|half| half.any_visible(checker, state, is_free)),
            }
    }
}
