use std::sync::Arc;

use serde_json::{Value, json};

use super::*;
use crate::history::audit::Audit;
use crate::history::first_difference;
use crate::options::Algorithm;
use crate::planner::testing::{empty_scene, random_anytime, random_car_scene, random_rival, random_scene};
use crate::planner::{Planner, PlannerConfig, Solution, Tree};
use crate::space::Random;

pub fn own_trace(scene: &Scene) -> Vec<Value> {
    let mut planner = Planner::new(scene).unwrap();
    let mut writer = TraceWriter::new(scene, &mut planner);
    let mut lines = Vec::new();
    loop {
        let mut events = Vec::new();
        let goes_on = planner.step(|event| events.push(event));
        for event in events {
            lines.extend(writer.line(&planner, event).unwrap().lines().map(|line| line.parse::<Value>().unwrap()));
        }
        if !goes_on {
            return lines;
        }
    }
}

pub fn text_file(text: &str) -> RunText {
    RunText { name: "run".into(), text: text.into(), path: None }
}

pub fn file_of(lines: &[Value]) -> RunText {
    text_file(&lines.iter().map(|line| format!("{line}\n")).collect::<String>())
}

/// Every planner, with points, cars, a rigid body, an arm, and a start that is the goal.
pub fn scenes() -> Vec<Scene> {
    let mut scenes: Vec<Scene> = (0..24).map(random_scene).chain((0..12).map(random_rival)).collect();
    scenes.extend((0..8).map(random_anytime));
    for (seed, &planner) in (0..).zip(<Algorithm as clap::ValueEnum>::value_variants()) {
        let named = ["two-link-arm", "piano-mover"].map(|name| Scene::open(name).unwrap());
        let at_goal = Scene { goal: vec![0.1; 2], ..empty_scene(2) };
        for mut scene in [random_car_scene(2 * seed), random_car_scene(2 * seed + 1), at_goal].into_iter().chain(named)
        {
            scene.options.planner = Some(planner);
            scene.options.samples = Some(50);
            scene.options.max_inserts = Some(10);
            scene.options.max_draws = Some(50);
            scenes.extend(planner.suits(&scene).then_some(scene));
        }
    }
    scenes
}

fn replayed(scene: &Scene, file: &RunText) -> Result<History> {
    History::replay(Arc::new(scene.clone()), file)
}

#[test]
fn our_own_trace_reads_back_as_the_same_history() {
    for (case, scene) in scenes().into_iter().enumerate() {
        let own = History::record(Arc::new(scene.clone())).unwrap();
        let read = replayed(&scene, &file_of(&own_trace(&scene))).unwrap();
        assert!(!read.is_foreign() && read.replayed.as_ref().unwrap().notes.is_empty(), "case {case}");
        assert_eq!((&read.batch, &read.later), (&own.batch, &own.later), "case {case}");
        assert_eq!((&read.attempts, &read.steps), (&own.attempts, &own.steps), "case {case}");
        assert_eq!((&read.memberships, &read.meetings), (&own.memberships, &own.meetings), "case {case}");
        assert_eq!((read.counts, read.neighborhood()), (own.counts, own.neighborhood()), "case {case}");
        let solution =
            own.solution.map(|solution| Solution { seconds: 0.0, advice: None, improvements: None, ..solution });
        assert_eq!(read.solution, solution, "case {case}");
    }
}

#[test]
fn trees_and_steps_are_filled_in() {
    let mut scene = empty_scene(2);
    scene.options.samples = Some(80);
    let own = History::record(Arc::new(scene.clone())).unwrap();
    let mut lines = own_trace(&scene);
    lines.retain(|line| line["event"] == "expand" || line["event"] == "join");
    for line in &mut lines {
        line.as_object_mut().unwrap().retain(|key, _| ["event", "node", "parent", "state"].contains(&key.as_str()));
    }
    let read = replayed(&scene, &file_of(&lines)).unwrap();
    assert!(read.is_foreign() && read.planner.has_wavefronts);
    assert_eq!(first_difference(&own, &read), None);
    assert_eq!(read.end().best_path(), own.end().best_path());

    lines.retain(|line| line["event"] == "join");
    assert_eq!(replayed(&scene, &file_of(&lines)).unwrap().last_step() as usize, lines.len());
}

#[test]
fn a_rival_plans_on_the_samples_of_the_replay() {
    let mut scene = random_scene(3);
    scene.options = Options { samples: Some(70), seed: Some(9), no_insert: Some(true), ..Options::default() };
    let file = Arc::new(file_of(&own_trace(&scene)));
    scene.options = Options { no_insert: Some(true), ..Options::default() };
    scene.replay = Some(Replay { file, is_rival: false });
    let [theirs, ours] = [PlannerConfig::replay(), Algorithm::Bfmt.into()]
        .map(|config| History::record(Arc::new(config.scene(&scene))).unwrap());
    assert!(theirs.replayed.is_some() && ours.replayed.is_none() && ours.last_step() > 3);
    assert_eq!(first_difference(&theirs, &ours), None);
}

#[test]
fn a_broken_line_is_refused_by_its_number_unless_it_is_the_last_and_half_written() {
    let scene = empty_scene(2);
    let good = r#"{"event": "join", "node": 7, "parent": 0, "state": [0.31, 0.42], "time": 3}"#;
    for (line, cause) in [
        (&good[..40], "not valid JSON"),
        ("[1]", "expected an object"),
        (r#"{"node": 2}"#, "no `event`"),
        (r#"{"event": "join", "node": -2, "parent": 0}"#, "`node`: must be a whole number"),
        (r#"{"event": "join", "node": 2}"#, "needs `parent`"),
        (r#"{"event": "join", "node": 2, "parent": 0}"#, "node 2 has no state"),
        (r#"{"event": "join", "node": 2, "parent": 0, "state": [1]}"#, "`state`"),
        (r#"{"event": "expand", "node": 0, "tree": "up"}"#, "`tree`"),
    ] {
        let error = replayed(&scene, &text_file(&format!("{good}\n\n{line}\n"))).unwrap_err().to_string();
        assert!(error.starts_with("run:3: ") && error.contains(cause), "{error}");
    }
    let text = format!("{good}\n{{\"event\": \"log\", \"node\": \"x\"}}\n{}", &good[..40]);
    let history = replayed(&scene, &text_file(&text)).unwrap();
    assert_eq!((history.last_step(), history.state(7)), (1, &[0.31, 0.42][..]));
    let notes = history.replayed.unwrap().notes;
    assert!(notes.len() == 2 && notes[0].contains("Line 3") && notes[1].contains("`log` and `time`"), "{notes:?}");
}

#[test]
fn whole_numbers_may_have_a_point_and_trees_capitals() {
    let read = |text: &str| replayed(&empty_scene(2), &text_file(text));
    let line = r#"{"event": "join", "step": 1.0, "tree": "BACKWARD", "node": 2.0, "parent": 1e0, "state": [0.5, 0.5]}"#;
    assert_eq!(read(line).unwrap().end().membership(Tree::Backward, 2).unwrap().parent, 1);
    for (text, cause) in [
        (line.replace("2.0", "2.5"), "`node`: must be a whole number, 0 or more, not 2.5"),
        (line.replace("2.0", "-2.0"), "not -2.0"),
        (line.replace("2.0", "1e30"), "whole number"),
        (line.replace("BACKWARD", "goal"), "`forward` or `backward`, not `goal`"),
        (format!("[{line}]"), "one JSON object on each line"),
    ] {
        let error = read(&text).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn node_numbers_that_are_far_apart_take_no_more_memory() {
    let scene = empty_scene(2);
    let file = file_of(&[json!({"event": "join", "node": 1_u64 << 50, "parent": 0, "state": [2, 2]})]);
    assert_eq!(replayed(&scene, &file).unwrap().node_count(), 3);
    assert_eq!(Audit::of(&scene, &file, None, &Default::default()).unwrap().findings[0].node, 1 << 50);
}

pub fn graph_file(states: &[&str], edges: &[(usize, usize)]) -> RunText {
    let vertex = |(index, state)| format!("<node id=\"n{index}\"><data key=\"key0\">{state}</data></node>\n");
    let edge = |(from, to): &(usize, usize)| format!("<edge source=\"n{from}\" target=\"n{to}\"/>\n");
    let body: String = states.iter().enumerate().map(vertex).chain(edges.iter().map(edge)).collect();
    text_file(&format!("<graphml><key id=\"key0\" attr.name=\"coords\"/><graph>\n{body}</graph></graphml>\n"))
}

#[test]
fn a_graph_grows_from_both_roots_and_its_meeting_state_is_one_node() {
    let states = ["0.9,0.9", "0.5,0.5", "0.1,0.1", "0.5,0.5", "0.9,0.7", "0.1,0.3"];
    let file = graph_file(&states, &[(2, 1), (3, 0), (4, 0), (2, 5)]);
    let history = replayed(&empty_scene(2), &file).unwrap();
    assert_eq!(history.solution.as_ref().unwrap().nodes, [0, 2, 1]);
    assert_eq!(history.end().parent(Tree::Backward, 3), Some(1));
    assert!(history.after(0).sentence().contains("no time"));
    for cut in 0..file.text.len() - 1 {
        assert!(cut == 0 || replayed(&empty_scene(2), &text_file(&file.text[..cut])).is_err(), "cut at {cut}");
    }
    let error = replayed(&empty_scene(2), &graph_file(&states, &[(2, 9)])).unwrap_err();
    assert_eq!(error.to_string(), "run:8: there is no vertex `n9`");
}

fn mutate(lines: &mut Vec<Value>, random: &mut Random) {
    const EVENTS: [&str; 11] =
        ["expand", "join", "insert", "blocked", "stranded", "meet", "draw", "rewire", "transfer", "improve", "sample"];
    let [at, other] = [0; 2].map(|_| random.below(lines.len().saturating_sub(1).max(1)));
    let key = ["node", "parent", "step", "cost", "radius", "checks"][random.below(6)];
    match random.below(8) {
        0 => lines.swap(at, other),
        1 if lines.len() > 2 => drop(lines.remove(at)),
        2 => lines.insert(at, lines[other].clone()),
        3 => lines[at]["event"] = EVENTS[random.below(EVENTS.len())].into(),
        4 => lines[at]["tree"] = [json!("forward"), json!("backward"), Value::Null][random.below(3)].clone(),
        5 => lines[at][key] = [0, 1, u64::from(u32::MAX), u64::MAX][random.below(4)].into(),
        6 if lines[at]["event"] == "join" => lines[at]["cost"] = Value::Null,
        _ => lines[at][key] = random.below(30).into(),
    }
}

#[test]
fn no_order_of_events_panics_or_loops() {
    let mut opened = 0;
    for seed in 0..24 {
        let mut scene = if seed % 2 == 0 { random_scene(seed) } else { random_rival(seed / 2) };
        scene.options.samples = Some(20);
        scene.options.max_inserts = Some(4);
        let own = own_trace(&scene);
        let mut random = Random::new(seed);
        for _ in 0..25 {
            let mut lines = own.clone();
            (0..=random.below(4)).for_each(|_| mutate(&mut lines, &mut random));
            let file = file_of(&lines);
            let Ok(history) = replayed(&scene, &file) else { continue };
            opened += 1;
            assert!(Audit::of(&scene, &file, Some(Algorithm::Bfmt), &Default::default()).is_ok());
            for step in 0..=history.last_step() {
                let now = history.after(step);
                assert!(!now.sentence().is_empty() && now.node_count() <= history.node_count());
                assert!(now.wavefront(Tree::Forward).count() <= history.node_count());
                assert!(
                    now.best_path().is_none_or(|(node, _)| now.path_through(node).len() <= 2 * history.node_count())
                );
                assert!(history.lines(step).into_iter().all(|line| !history.focus(line).sentence.is_empty()));
            }
        }
    }
    assert!(opened > 300, "only {opened} were opened");
}
