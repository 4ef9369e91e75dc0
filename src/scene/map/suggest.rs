//! A start and a goal for a map that comes without them: far apart, clear of walls, and connected.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use crate::error::Result;
use crate::scene::{Robot, Scene};
use crate::space::maths::{direction, power};
use crate::space::{Direction, NeighborBound, NodeId, Random, Samples, Space, distance};
use crate::world::{CollisionChecker, Shape};

const SAMPLES: usize = 2500;
const MAX_DRAWS: usize = 20_000_000;
/// The neighbours that a sample has on average.
const DEGREE: f64 = 25.0;
/// The directions in which a free state is sought round a blocked one.
const DIRECTIONS: u32 = 24;

impl Scene {
    /// Flags that give whichever of start and goal is missing.
    pub(in crate::scene) fn example_query(&self) -> Option<String> {
        let mut suggested = self.clone();
        suggested.suggest_query().ok()?;
        let flag = |node: usize| {
            let numbers: Vec<String> = suggested.root(node).iter().map(f64::to_string).collect();
            format!("{} {}", ["--start", "--goal"][node], numbers.join(","))
        };
        Some((0..2).filter(|&node| self.query_unset[node]).map(flag).collect::<Vec<_>>().join(" "))
    }

    /// The same state at a position close by on the map, where it is free.
    pub(in crate::scene) fn free_state_near(&self, state: &[f64], checker: &impl CollisionChecker) -> Option<Vec<f64>> {
        let cell = self.map.as_ref()?.grid.resolution();
        let reaches = std::iter::successors(Some(cell), |reach| Some(1.3 * reach));
        let scale = self.query_scale();
        let shifted = |reach: f64, turn: u32| {
            let shift = direction(TAU * f64::from(turn) / f64::from(DIRECTIONS)) * reach;
            let position = [state[0] + shift.x, state[1] + shift.y].map(|value| (value * scale).round() / scale);
            [&position, &state[2..]].concat()
        };
        reaches
            .take_while(|&reach| reach < self.bounds.longest_side())
            .flat_map(|reach| (0..DIRECTIONS).map(move |turn| shifted(reach, turn)))
            .find(|state| checker.state_is_free(state))
    }

    /// Positions are rounded to five digits, since the user meets them again in commands and files.
    fn query_scale(&self) -> f64 {
        power(10.0, (4.0 - libm::log10(self.bounds.longest_side()).floor()) as usize)
    }

    /// Fills in whichever of start and goal is missing.
    pub(crate) fn suggest_query(&mut self) -> Result<()> {
        if self.query_unset == [false; 2] {
            return Ok(());
        }
        if self.map.is_none() {
            return self.suggest_query_round_mesh();
        }
        self.validate_map()?;
        if self.robot.pose_kind().is_some() {
            return self.suggest_poses();
        }
        let space = self.space();
        let checker = self.checker();
        let mut random = Random::new(0);
        let given = match self.query_unset {
            [false, _] => Some(self.start.clone()),
            [true, false] => Some(self.goal.clone()),
            [true, true] => None,
        };
        let mut states = given.clone().unwrap_or_default();
        let mut state = [0.0; 2];
        let mut draws = 0;
        let scale = self.query_scale();
        while states.len() < 2 * SAMPLES && draws < MAX_DRAWS {
            space.draw(&mut random, &mut state);
            state = state.map(|value| (value * scale).round() / scale);
            if checker.state_is_free(&state) {
                states.extend(state);
            }
            draws += 1;
        }
        if states.is_empty() {
            return Err(self.error("there is no free space that the robot fits in"));
        }
        let radius = space.radius_holding(DEGREE / draws as f64);
        let samples = Samples::new(space, states);
        let breadth_first = |from: NodeId, seen: &mut [bool]| breadth_first(&samples, &checker, radius, from, seen);

        let mut with_wider_robot = self.clone();
        with_wider_robot.options.robot_radius = Some(self.robot_radius() + radius / 3.0);
        let clearance_checker = with_wider_robot.checker();
        let farthest_from = |from: NodeId| {
            let order = breadth_first(from, &mut vec![false; samples.count()]);
            let far_half = order[order.len() / 2..].iter().rev();
            far_half
                .copied()
                .find(|&node| clearance_checker.state_is_free(samples.state(node)))
                .unwrap_or(order[order.len() - 1])
        };
        let first = if given.is_some() {
            0
        } else {
            // What lies round a building is often larger than its inside, but is not what the map is of.
            let inner_bounds = self.bounds.clone().grown(-radius / 4.0);
            let score = |region: &Vec<NodeId>| {
                region.len() * if region.iter().all(|&node| inner_bounds.contains(samples.state(node))) { 4 } else { 1 }
            };
            let mut seen = vec![false; samples.count()];
            let mut regions = Vec::new();
            for node in 0..samples.count() as NodeId {
                if !seen[node as usize] {
                    regions.push(breadth_first(node, &mut seen));
                }
            }
            farthest_from(regions.into_iter().max_by_key(score).map_or(0, |region| region[0]))
        };
        let mut ends = [first, farthest_from(first)].map(|node| samples.state(node).to_vec());
        // With a free choice, the path reads from left to right.
        if self.query_unset == [true, false] || (given.is_none() && ends[0][0] > ends[1][0]) {
            ends.reverse();
        }
        let [start, goal] = ends;
        self.start = start;
        self.goal = goal;
        self.query_unset = [false; 2];
        Ok(())
    }

    /// Takes the positions that suit a disc in which the robot can turn, or failing that a narrower one.
    fn suggest_poses(&mut self) -> Result<()> {
        let corners = self.robot.parts().iter().map(Shape::bounds).flat_map(|bounds| [bounds.min, bounds.max]);
        let reach = corners.map(|corner| distance(&corner[..2], &[0.0; 2])).fold(self.robot_radius(), f64::max);
        let as_disc = |radius: f64| {
            let mut disc = Self { robot: Robot::POINT, ..self.clone() };
            disc.start.truncate(2);
            disc.goal.truncate(2);
            disc.options.robot_radius = Some(radius);
            disc.suggest_query()?;
            disc.validate_query(&disc.checker()).map(|()| disc)
        };
        let disc = as_disc(reach).or_else(|_| as_disc(reach / 2.0)).or_else(|_| as_disc(0.0))?;
        for node in (0..2).filter(|&node| self.query_unset[node]).collect::<Vec<_>>() {
            self.root_mut(node).clone_from(disc.root(node));
        }
        self.query_unset = [false; 2];
        self.choose_headings();
        Ok(())
    }
}

/// The samples that `from` reaches by free edges, the fewest edges first. It marks them in `seen`.
fn breadth_first(
    samples: &Samples<impl Space>,
    checker: &impl CollisionChecker,
    radius: f64,
    from: NodeId,
    seen: &mut [bool],
) -> Vec<NodeId> {
    let mut order = Vec::new();
    let mut queue = VecDeque::from([from]);
    let mut near = Vec::new();
    seen[from as usize] = true;
    while let Some(node) = queue.pop_front() {
        order.push(node);
        let state = samples.state(node);
        samples.candidates(state, radius, &mut near);
        near.sort_unstable();
        for next in samples
            .within(state, Direction::Outward, NeighborBound::radius(radius), near.iter().copied())
            .map(|neighbor| neighbor.node)
        {
            if !seen[next as usize] && checker.motion_is_free(state, samples.state(next)) {
                seen[next as usize] = true;
                queue.push_back(next);
            }
        }
    }
    order
}
