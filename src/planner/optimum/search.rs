//! A* over the tangents between circles and the arcs between those, which are found only as they are needed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use parry2d::math::Vector;

use super::Optimum;
use super::circle::Circle;
use crate::platform::threads::CancelToken;
use crate::space::Leg;
use crate::words::grouped;
use crate::world::{CarChecker, CollisionChecker, GridCorners, SceneChecker};

const START: usize = 0;
const GOAL: usize = 1;
/// The angle of each straight piece that stands for an arc in the path.
const ARC_STEP: f64 = 0.04;
const PAIRS_PER_CANCEL_CHECK: u64 = 256;

/// The end of a free path from the start, where it comes onto a circle.
#[derive(Clone, Copy)]
struct Arrival {
    circle: usize,
    sense: f64,
    direction: Vector,
    cost: f64,
    /// The arrival before it, on the circle that it has left.
    parent: usize,
    /// The path can go on round the circle by the first of these angles, and cannot by the second.
    known_turns: [f64; 2],
}

pub struct Graph<'a> {
    /// The start, the goal, those of the shapes, and then the map's corners.
    pub circles: Vec<Circle>,
    pub map_corners: Option<GridCorners<'a>>,
    pub first_map_corner: usize,
    pub lines: SceneChecker,
    pub arcs: CarChecker,
}

pub struct Search<'a> {
    graph: &'a Graph<'a>,
    arrivals: Vec<Arrival>,
    /// By circle: the arrivals that no other had beaten when they were found.
    on_circle: Vec<Vec<usize>>,
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

impl<'a> Search<'a> {
    /// It gives up after looking at `max_pairs` pairs of circles.
    pub fn run(graph: &'a Graph<'a>, max_pairs: u64, cancel: &CancelToken) -> Result<Optimum, String> {
        let on_circle = vec![Vec::new(); graph.circles.len()];
        let mut search = Self { graph, arrivals: Vec::new(), on_circle, queue: BinaryHeap::new() };
        search.add(START, 1.0, Vector::ZERO, 0.0, 0);
        let mut targets = Vec::new();
        let mut pairs = 0;
        while let Some(Reverse((_, index))) = search.queue.pop() {
            let Arrival { circle, sense, direction, cost, .. } = search.arrivals[index];
            if circle == GOAL {
                return Ok(Optimum { path: search.path(index), cost });
            }
            if search.is_beaten(circle, sense, direction, cost, index) {
                continue;
            }
            cancel.report(|| format!("Finding the optimum: {} corners reached", grouped(search.arrivals.len())));
            graph.targets_of(circle, &mut targets);
            for &target in targets.iter().filter(|&&target| target != circle) {
                if pairs % PAIRS_PER_CANCEL_CHECK == 0 && cancel.is_cancelled() {
                    return Err("the search for the optimum was cancelled".into());
                }
                pairs += 1;
                for &target_sense in graph.circles[target].senses() {
                    search.try_tangent(index, target, target_sense);
                }
            }
            if pairs > max_pairs {
                return Err(format!(
                    "the search for the optimum gave up after {} pairs of corners",
                    grouped(max_pairs)
                ));
            }
        }
        Err(super::NO_PATH.into())
    }

    fn try_tangent(&mut self, index: usize, target: usize, target_sense: f64) {
        let graph = self.graph;
        let arrival = self.arrivals[index];
        let (from, to) = (&graph.circles[arrival.circle], &graph.circles[target]);
        let Some(tangent) = from.tangent(to, [arrival.sense, target_sense]) else { return };
        let direction = tangent.direction;
        let directions = [arrival.direction, direction];
        if !from.may_touch(arrival.sense, direction)
            || !to.may_touch(target_sense, direction)
            || !from.may_bend(directions)
        {
            return;
        }
        let turn = from.turn(arrival.sense, directions);
        let cost = arrival.cost + from.radius * turn + tangent.length;
        let ends = [from.clear_place(arrival.sense, direction), to.clear_place(target_sense, direction)];
        if turn < arrival.known_turns[1]
            && !self.is_beaten(target, target_sense, direction, cost, usize::MAX)
            && graph.lines.motion_is_free(&ends[0].to_array(), &ends[1].to_array())
            && self.can_turn(index, turn)
        {
            self.add(target, target_sense, direction, cost, index);
        }
    }

    fn add(&mut self, circle: usize, sense: f64, direction: Vector, cost: f64, parent: usize) {
        let index = self.arrivals.len();
        let circles = &self.graph.circles;
        let estimate = cost + circles[circle].place(sense, direction).distance(circles[GOAL].center);
        self.arrivals.push(Arrival { circle, sense, direction, cost, parent, known_turns: [0.0, f64::INFINITY] });
        if circles[circle].radius == 0.0 {
            self.on_circle[circle].clear();
        }
        self.on_circle[circle].push(index);
        self.queue.push(Reverse((estimate.to_bits(), index)));
    }

    /// Whether another arrival gets to the same place, round the circle, for less. The lower index wins a tie.
    fn is_beaten(&mut self, circle: usize, sense: f64, direction: Vector, cost: f64, index: usize) -> bool {
        let shape = &self.graph.circles[circle];
        (0..self.on_circle[circle].len()).any(|position| {
            let other_index = self.on_circle[circle][position];
            let other = &self.arrivals[other_index];
            if other.sense != sense || other.cost > cost {
                return false;
            }
            let turn = shape.turn(sense, [other.direction, direction]);
            (other.cost + shape.radius * turn, other_index) < (cost, index) && self.can_turn(other_index, turn)
        })
    }

    fn can_turn(&mut self, index: usize, turn: f64) -> bool {
        let Arrival { circle, sense, direction, ref mut known_turns, .. } = self.arrivals[index];
        if known_turns[0] < turn && turn < known_turns[1] {
            let circle = &self.graph.circles[circle];
            let start = circle.clear_place(sense, direction);
            let heading = libm::atan2(direction.y, direction.x);
            let arc = Leg::new(start, heading, sense / circle.clear_radius, turn * circle.clear_radius);
            known_turns[usize::from(self.graph.arcs.leg_blocker(&arc).is_some())] = turn;
        }
        turn <= known_turns[0]
    }

    fn path(&self, last: usize) -> Vec<Vec<f64>> {
        let circles = &self.graph.circles;
        let mut path = vec![circles[GOAL].center.to_array().to_vec()];
        let mut after = self.arrivals[last];
        while after.circle != START {
            let arrival = self.arrivals[after.parent];
            let circle = &circles[arrival.circle];
            let turn = circle.turn(arrival.sense, [arrival.direction, after.direction]);
            let pieces = (turn / ARC_STEP).ceil() as u32;
            for piece in (0..=pieces).rev() {
                let angle = arrival.sense * turn * f64::from(piece) / f64::from(pieces.max(1));
                let direction = arrival.direction.rotate(crate::space::maths::direction(angle));
                path.push(circle.place(arrival.sense, direction).to_array().to_vec());
            }
            after = arrival;
        }
        path.reverse();
        path
    }
}

impl Graph<'_> {
    /// Replaces `targets` with every circle that a free line from this one may touch.
    ///
    /// A disc that slides along a tangent from one corner to another sweeps the line between the two, so each sees the other.
    fn targets_of(&self, circle: usize, targets: &mut Vec<usize>) {
        targets.clear();
        match &self.map_corners {
            Some(corners) if circle == START || circle >= self.first_map_corner => {
                corners.seen_from(self.circles[circle].center, targets);
                targets.iter_mut().for_each(|corner| *corner += self.first_map_corner);
                targets.extend(GOAL..self.first_map_corner);
            }
            _ => targets.extend(GOAL..self.circles.len()),
        }
    }
}
