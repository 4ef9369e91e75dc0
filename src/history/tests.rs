use std::sync::Arc;

use super::*;
use crate::planner::testing::{Members, random_scene};
use crate::planner::{Event, Planner};
use crate::space::distance;
use crate::world::World;

#[test]
fn a_scrubbed_step_equals_a_fresh_run_stopped_there() {
    for seed in 0..120 {
        let scene = Arc::new(random_scene(seed));
        let history = History::record(scene.clone()).unwrap();
        let last = history.last_step();
        for step in [last, last / 2, last / 3, 1, 0] {
            let mut planner = Planner::new(&scene).unwrap();
            for _ in 0..step {
                planner.step(|_| {});
            }
            let (fresh, solution) = planner.inspect();
            let snapshot = history.after(step);
            assert_eq!(members(snapshot), fresh, "seed {seed}, step {step}");
            let states: Vec<f64> =
                (0..snapshot.node_count() as u32).flat_map(|node| history.state(node).to_vec()).collect();
            assert_eq!(states, planner.states());
            assert_eq!(snapshot.best_path().map(|(_, cost)| cost), solution.cost);
            assert_eq!(
                snapshot.best_path().map(|(node, _)| history.path_through(node)).unwrap_or_default(),
                solution.nodes
            );
            let counts = snapshot.counts();
            assert_eq!((u64::from(counts.blocked), counts.inserted as usize), (solution.blocked, solution.inserted));
            assert_eq!(counts.members.iter().sum::<u32>() as usize, fresh.len());
            assert_eq!(snapshot.ending().is_some(), step == last);
        }
    }
}

#[test]
fn the_lines_of_a_step_add_up_to_that_step() {
    let mut seen = Vec::new();
    for seed in 0..40 {
        let history = History::record(Arc::new(random_scene(seed))).unwrap();
        let (world, options) = (history.scene.world(), &history.scene.options);
        let listings = pseudocode::listings(options);
        for step in 1..=history.last_step() {
            // The trees, rebuilt from nothing but what each line shows.
            let mut trees = members(history.after(step - 1));
            let (expand, mut new, mut blocked) = (history.step(step).unwrap(), Vec::new(), 0);
            let mut meeting = history.after(step - 1).meeting().map(|meeting| meeting.cost);
            let lines = history.lines(step);
            for &line in &lines {
                let focus = history.focus(line);
                let key = focus.attempt.map(|attempt| (attempt.tree as usize, attempt.node));
                match line.act {
                    Act::NearZ if options.k_nearest != Some(true) => {
                        let is_near =
                            |&node: &u32| distance(history.state(node), history.state(expand.z)) < expand.radius;
                        let nodes = (0..history.after(step - 1).node_count() as u32).filter(is_near);
                        assert_eq!(
                            nodes
                                .filter(|&node| !trees.contains_key(&(expand.tree as usize, node)))
                                .collect::<Vec<_>>(),
                            focus.near_z
                        );
                    }
                    Act::TestEdge | Act::TestOffer(_) => {
                        let is_free = world
                            .motion_is_free(history.state(focus.chosen.unwrap().node), history.state(key.unwrap().1));
                        assert_eq!(focus.is_free, Some(is_free), "seed {seed}, step {step}");
                        blocked += u32::from(!is_free && line.act == Act::TestEdge);
                    }
                    Act::AddNode | Act::AddDraw(_) => {
                        let chosen = focus.chosen.unwrap();
                        trees.insert(key.unwrap(), (chosen.node, chosen.total(), line.act != Act::AddNode));
                        new.extend(key);
                    }
                    Act::SaveMeeting => meeting = Some(trees[&(0, key.unwrap().1)].1 + trees[&(1, key.unwrap().1)].1),
                    Act::Settle => {
                        new.iter().for_each(|key| trees.get_mut(key).unwrap().2 = true);
                        trees.get_mut(&(expand.tree as usize, expand.z)).unwrap().2 = false;
                    }
                    _ => {}
                }
                assert_eq!(history.at(line).meeting().map(|meeting| meeting.cost), meeting, "seed {seed}, {line:?}");
                if step % 8 == 1 {
                    assert_eq!(members(history.at(line)), trees, "seed {seed}, {line:?}");
                    assert!(history.narrate(&focus).ends_with('.'));
                }
                let (algorithm, number) = line.act.place(options);
                assert_ne!(
                    listings[usize::from(algorithm) - 1].lines[usize::from(number) - 1],
                    "",
                    "{line:?} lights a line that is shown"
                );
                seen.push((algorithm, number));
            }
            assert_eq!(trees, members(history.after(step)), "seed {seed}, step {step}");
            assert_eq!(blocked, history.after(step).counts().blocked - history.after(step - 1).counts().blocked);
        }
    }
    for place in [(1, 8), (1, 13), (1, 15), (2, 10), (3, 2), (3, 8), (3, 10)] {
        assert!(seen.contains(&place), "no run reaches line {place:?}");
    }
}

#[test]
fn each_breakpoint_stops_at_the_steps_that_the_planner_reports() {
    let region = crate::space::Bounds { min: vec![0.3; 2], max: vec![0.7; 2] };
    let mut hits = [0; 7];
    for seed in 0..60 {
        let scene = Arc::new(random_scene(seed));
        let (mut planner, mut events, mut step) = (Planner::new(&scene).unwrap(), Vec::new(), 1);
        while planner.step(|event| events.push((step, event))) {
            step += 1;
        }
        let steps = |keep: &dyn Fn(Event) -> bool| {
            let mut steps: Vec<u32> = events.iter().filter(|(_, event)| keep(*event)).map(|(step, _)| *step).collect();
            steps.dedup();
            steps
        };
        let joined = |event| {
            if let Event::Join { tree, node, .. } | Event::Insert { tree, node, .. } = event {
                Some((tree, node))
            } else {
                None
            }
        };
        let enters = |tree| {
            steps(&|event| {
                joined(event).is_some_and(|(t, node)| t == tree && region.contains(planner.state(node).unwrap()))
            })
        };
        let mut entries: Vec<u32> = Tree::BOTH.into_iter().filter_map(|tree| enters(tree).first().copied()).collect();
        entries.sort();
        entries.dedup();
        let meetings = steps(&|event| matches!(event, Event::Meet { .. }));
        let none = Breakpoints::default;
        let cases = [
            (Breakpoints { first_contact: true, ..none() }, meetings.iter().copied().take(1).collect()),
            (Breakpoints { better_meeting: true, ..none() }, meetings.iter().copied().skip(1).collect()),
            (Breakpoints { blocked_edge: true, ..none() }, steps(&|event| matches!(event, Event::Blocked { .. }))),
            (Breakpoints { insert: true, ..none() }, steps(&|event| matches!(event, Event::Insert { .. }))),
            (Breakpoints { step: Some(20), ..none() }, (20..=step).take(1).collect()),
            (Breakpoints { node: Some(7), ..none() }, steps(&|event| joined(event).is_some_and(|(_, node)| node == 7))),
            (Breakpoints { region: Some(region.clone()), ..none() }, entries),
        ];
        let history = History::record(scene).unwrap();
        assert_eq!(none().stops(&history), []);
        for (kind, (breakpoints, expected)) in cases.into_iter().enumerate() {
            let stops: Vec<u32> = breakpoints.stops(&history).into_iter().map(|(step, _)| step).collect();
            assert_eq!(stops, expected, "seed {seed}: {breakpoints:?}");
            hits[kind] += stops.len();
        }
    }
    assert!(hits.iter().all(|&count| count > 0), "{hits:?}");
}

fn members(snapshot: Snapshot<'_>) -> Members {
    let nodes =
        Tree::BOTH.into_iter().flat_map(|tree| (0..snapshot.history.node_count() as u32).map(move |node| (tree, node)));
    let member = |(tree, node): (Tree, u32)| {
        let member = snapshot.membership(tree, node)?;
        Some(((tree as usize, node), (member.parent, member.cost, snapshot.status(tree, node) == Status::Open)))
    };
    nodes.filter_map(member).collect()
}
