//! Algorithm 2: Expand. It writes to one tree alone, so the two can run side by side.

use super::Ground;
use super::tree::MarchingTree;
use crate::planner::{Event, Reason};
use crate::space::{NodeId, Slot, Space};
use crate::world::World;

#[derive(Clone, Copy, Debug)]
pub struct Meeting {
    pub slot: Slot,
    pub cost: f64,
}

/// The other tree, and the best meeting with it so far.
pub struct Lookout<'a> {
    pub other: &'a MarchingTree,
    pub meeting: &'a mut Option<Meeting>,
}

impl Lookout<'_> {
    /// Lines 9 and 10.
    #[inline]
    pub fn notice(&mut self, slot: Slot, node: NodeId, cost: f64, emit: &mut impl FnMut(Event)) {
        if self.other.contains(slot) {
            let total = cost + self.other.cost(slot);
            if self.meeting.is_none_or(|best| total < best.cost) {
                *self.meeting = Some(Meeting { slot, cost: total });
                emit(Event::Meet { node, cost: total });
            }
        }
    }
}

impl MarchingTree {
    /// `z` is the tree's next open node. Only the time limit can cut the step short.
    pub fn expand(
        &mut self,
        ground: &Ground<impl Space, impl World>,
        z: Slot,
        mut lookout: Option<Lookout<'_>>,
        emit: &mut impl FnMut(Event),
    ) -> Result<(), Reason> {
        let samples = &ground.samples;
        let reach = self.reaches.of_node(samples, z);
        self.counts.expansions += 1;
        emit(Event::Expand { tree: self.side, node: samples.number(z), cost: self.cost(z), radius: reach.distance });

        // Line 3.
        let (state, mut near_z) = (samples.state(z), std::mem::take(&mut self.near_z));
        samples.candidates_among(Some(&self.unvisited), state, reach.distance, &mut near_z);
        near_z.retain(|&x| reach.includes(samples.neighbor(state, x)));
        near_z.sort_unstable_by_key(|&x| samples.number(x));

        let members_before = self.members().len();
        let mut outcome = Ok(());
        for &x in &near_z {
            if ground.stop.is_due() {
                outcome = Err(Reason::TimeLimit);
                break;
            }
            if let (Some(cost), Some(lookout)) = (self.connect(ground, x, emit), &mut lookout) {
                lookout.notice(x, samples.number(x), cost, emit);
            }
        }
        self.near_z = near_z;

        // Line 11.
        self.close_next();
        for place in members_before..self.members().len() {
            self.open(ground, self.members()[place]);
        }
        outcome
    }

    /// Lines 5 to 8. This is the lazy part: only the edge from the cheapest parent is tested. Returns x's cost if it joins.
    #[inline]
    fn connect(
        &mut self,
        ground: &Ground<impl Space, impl World>,
        x: Slot,
        emit: &mut impl FnMut(Event),
    ) -> Option<f64> {
        let (samples, tree, node) = (&ground.samples, self.side, ground.samples.number(x));
        let Some((cost, parent)) = self.cheapest_open_parent(ground, x) else {
            emit(Event::Stranded { tree, node });
            return None;
        };
        if self.is_known_blocked(x, parent)
            || !self.counts.motion_is_free(&ground.world, samples.state(parent), samples.state(x))
        {
            if !self.is_known_blocked(x, parent) {
                self.thwarted.push(parent);
                self.set_link(x, parent);
            }
            self.counts.blocked += 1;
            emit(Event::Blocked { tree, node, parent: samples.number(parent) });
            return None;
        }
        self.join(x, Some(parent), cost);
        emit(Event::Join { tree, node, parent: samples.number(parent), cost });
        Some(cost)
    }

    /// Lines 5 and 6. The lower number wins a tie.
    #[inline]
    fn cheapest_open_parent(&mut self, ground: &Ground<impl Space, impl World>, x: Slot) -> Option<(f64, Slot)> {
        let samples = &ground.samples;
        let (reach, state) = (self.reaches.of_node(samples, x), samples.state(x));
        self.find_open(samples, state, reach.distance);
        // Cost, number and slot in one integer, so that the least is found without a branch.
        let offer = |&parent: &Slot| {
            let neighbor = samples.neighbor(state, parent);
            let cost = if reach.includes(neighbor) { self.cost(parent) + neighbor.distance } else { f64::INFINITY };
            u128::from(cost.to_bits()) << 64 | u128::from(neighbor.node) << 32 | u128::from(parent)
        };
        let best = if samples.space().has_terrain() {
            let floor = |parent: Slot| self.cost(parent) + samples.space().least_cost(state, samples.state(parent));
            least_above_floors(self.candidates.iter().map(|&parent| (floor(parent), parent)).collect(), offer)?
        } else {
            self.candidates.iter().map(offer).min()?
        };
        Some((f64::from_bits((best >> 64) as u64), best as Slot)).filter(|(cost, _)| cost.is_finite())
    }
}

/// The least offer, without asking those whose floor is already above it.
fn least_above_floors(mut floors: Vec<(f64, Slot)>, offer: impl Fn(&Slot) -> u128) -> Option<u128> {
    /// An integral's rounding may put it just under its floor.
    const SLACK: f64 = 1.0 - 1e-9;
    floors.sort_unstable_by_key(|(floor, _)| floor.to_bits());
    let mut best = offer(&floors.first()?.1);
    for (floor, parent) in &floors[1..] {
        if u128::from((floor * SLACK).to_bits()) > best >> 64 {
            break;
        }
        best = best.min(offer(parent));
    }
    Some(best)
}
