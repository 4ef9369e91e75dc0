//! The pseudocode read literally, with sets and no index, heap or cache.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::{PI, TAU};

use crate::options::{Algorithm, Expansion, Termination};
use crate::planner::{Neighborhood, Tree};
use crate::scene::Scene;
use crate::space::{Random, Space};
use crate::world::CollisionChecker;

#[derive(Debug, Default, PartialEq)]
pub struct Answer {
    pub order: Vec<(Tree, u32)>,
    pub blocked: u64,
    pub inserted: usize,
    pub cost: Option<f64>,
}

fn ranked(items: impl Iterator<Item = (f64, u32)>) -> Vec<(f64, u32)> {
    let mut items: Vec<_> = items.collect();
    items.sort_by(|a, b| a.partial_cmp(b).unwrap());
    items
}

/// The ends of a motion: as they are given if `way` is 0, as for the forward tree, and swapped if it is 1.
fn ends<'a>(way: usize, first: &'a [f64], second: &'a [f64]) -> [&'a [f64]; 2] {
    if way == 0 { [first, second] } else { [second, first] }
}

pub fn solve(scene: &Scene, neighborhood: Neighborhood) -> Answer {
    let options = &scene.options;
    let checker = scene.checker();
    let space = scene.space();
    let mut random = Random::new(options.seed.unwrap());
    let mut draws = std::iter::repeat_with(|| {
        if scene.robot.rotation_weight().is_some() && scene.steering().is_none() {
            let mut pose = scene.start.clone();
            space.draw(&mut random, &mut pose);
            return pose;
        }
        let mut state = random.point(scene.start.len());
        if scene.steering().is_some() {
            state[2] = -PI + TAU * state[2];
        }
        state
    });
    let mut points = vec![scene.start.clone(), scene.goal.clone()];
    points.extend(draws.by_ref().filter(|point| checker.state_is_free(point)).take(options.samples.unwrap()));
    let is_free = |[from, to]: [&[f64]; 2]| checker.motion_is_free(from, to);
    let length = |[from, to]: [&[f64]; 2]| space.distance(from, to);
    let separation = |[from, to]: [&[f64]; 2]| space.measure_within(from, to, f64::INFINITY).1;
    let near = |points: &[Vec<f64>], point: &[f64], itself: Option<u32>, way: usize| {
        let all = points.iter().map(|other| length(ends(way, point, other))).zip(0..);
        let all = all.filter(|(_, node)| Some(*node) != itself);
        match neighborhood {
            Neighborhood::Radius(radius) => {
                ranked(all.filter(|(_, node)| separation(ends(way, point, &points[*node as usize])) < radius))
            }
            Neighborhood::Nearest(k) => ranked(all).into_iter().take(k).collect(),
        }
    };
    let both = options.planner == Some(Algorithm::Bfmt);
    let mut cost = [BTreeMap::from([(0, 0.0)]), if both { BTreeMap::from([(1, 0.0)]) } else { BTreeMap::new() }];
    let mut open = cost.clone().map(|tree| tree.into_keys().collect::<BTreeSet<u32>>());
    let next = |points: &[Vec<f64>], cost: &BTreeMap<u32, f64>, open: &BTreeSet<u32>, t: usize| {
        let weight = f64::from(options.heuristic == Some(true));
        let rest = |[from, to]: [&[f64]; 2]| weight * space.least_cost(from, to);
        ranked(open.iter().map(|&n| (cost[&n] + rest(ends(t, &points[n as usize], &points[1 - t])), n)))
            .first()
            .map(|n| n.1)
    };
    let mut answer = Answer::default();
    // The nodes that a tree reaches by an edge that costs the radius or more.
    let mut dear = BTreeSet::new();
    let mut meeting = None;
    let mut t = 0;
    while let Some(z) = next(&points, &cost[t], &open[t], t) {
        if !both && z == 1 {
            answer.cost = Some(cost[0][&1]);
            break;
        }
        answer.order.push((Tree::BOTH[t], z));
        let mut joined = Vec::new();
        for (_, x) in near(&points, &points[z as usize], Some(z), t) {
            if cost[t].contains_key(&x) {
                continue;
            }
            let parents =
                near(&points, &points[x as usize], Some(x), 1 - t).into_iter().filter(|(_, y)| open[t].contains(y));
            let Some(&(total, y)) = ranked(parents.map(|(length, y)| (cost[t][&y] + length, y))).first() else {
                continue;
            };
            if is_free(ends(t, &points[y as usize], &points[x as usize])) {
                cost[t].insert(x, total);
                joined.push(x);
                let edge = length(ends(t, &points[y as usize], &points[x as usize]));
                dear.extend(neighborhood.radius().filter(|&radius| edge >= radius).map(|_| x));
                let through = cost[1 - t].get(&x).map(|rest| total + rest);
                if through.is_some_and(|through| answer.cost.is_none_or(|best| through < best)) {
                    answer.cost = through;
                    meeting = Some(x);
                }
            } else {
                answer.blocked += 1;
            }
        }
        open[t].extend(joined);
        open[t].remove(&z);
        let closed_by_other = cost[1 - t].contains_key(&z) && !open[1 - t].contains(&z);
        let takes_meeting =
            options.termination != Some(Termination::BestPath) && meeting.is_some_and(|x| !dear.contains(&x));
        if closed_by_other || takes_meeting {
            break;
        }
        let c = if both { 1 - t } else { t };
        if open[c].is_empty() && answer.cost.is_none() && options.no_insert != Some(true) {
            let found = draws.by_ref().take(options.max_draws.unwrap() as usize).find_map(|s| {
                let members = near(&points, &s, None, 1 - c).into_iter().filter(|(_, y)| cost[c].contains_key(y));
                let offers = ranked(members.map(|(length, y)| (cost[c][&y] + length, y)));
                offers
                    .into_iter()
                    .find(|(_, y)| is_free(ends(c, &points[*y as usize], &s)))
                    .map(|(total, y)| (s, total, y))
            });
            let Some((s, total, y)) = found.filter(|_| answer.inserted < options.max_inserts.unwrap()) else { break };
            let edge = length(ends(c, &points[y as usize], &s));
            dear.extend(neighborhood.radius().filter(|&radius| edge >= radius).map(|_| points.len() as u32));
            cost[c].insert(points.len() as u32, total);
            open[c].insert(points.len() as u32);
            points.push(s);
            answer.inserted += 1;
        }
        let head = |t: usize| next(&points, &cost[t], &open[t], t).map_or(f64::INFINITY, |node| cost[t][&node]);
        if options.expansion == Some(Expansion::Balanced) {
            t = usize::from(head(1) < head(0));
        } else if !open[1 - t].is_empty() {
            t = 1 - t;
        }
    }
    answer
}
