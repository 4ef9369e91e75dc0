use std::collections::BTreeMap;
use std::sync::Arc;

use super::*;
use crate::planner::testing::random_scene;
use crate::planner::{Cancel, Planner};

#[test]
fn a_scrubbed_step_equals_a_fresh_run_stopped_there() {
    for seed in 0..120 {
        let scene = Arc::new(random_scene(seed));
        let history = History::record(scene.clone()).unwrap();
        let last = history.last_step();
        for step in [last, last / 2, last / 3, 1, 0] {
            let mut planner = Planner::cancellable(&scene, Cancel::default()).unwrap();
            for _ in 0..step {
                planner.step(|_| {});
            }
            let (fresh, solution) = planner.inspect();
            let snapshot = history.after(step);
            let mut scrubbed = BTreeMap::new();
            for (tree, node) in
                Tree::BOTH.into_iter().flat_map(|tree| (0..history.node_count() as u32).map(move |n| (tree, n)))
            {
                if let Some(member) = snapshot.membership(tree, node) {
                    scrubbed.insert(
                        (tree as usize, node),
                        (member.parent, member.cost, snapshot.status(tree, node) == Status::Open),
                    );
                }
            }
            assert_eq!(scrubbed, fresh, "seed {seed}, step {step}");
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
