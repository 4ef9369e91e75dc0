use serde_json::{Value, json};

use super::*;
use crate::history::replay::tests::{file_of, graph_file, own_trace, scenes};
use crate::options::{Options, Termination};
use crate::planner::testing::empty_scene;
use crate::space::Car;
use crate::world::Shape;

fn audit(scene: &Scene, lines: &[Value], planner: Option<Algorithm>) -> Audit {
    Audit::of(scene, &file_of(lines), planner, &CancelToken::default()).unwrap()
}

#[track_caller]
fn assert_one(audit: &Audit, rule: Rule, step: &Value) {
    let found: Vec<_> = audit.findings.iter().map(|finding| (finding.rule, finding.stated_step)).collect();
    assert_eq!(found, [(rule, step.as_u64())], "{audit:#?}");
}

/// From (0.1, 0.1) to (0.9, 0.9), round a wall.
fn walled() -> Scene {
    Scene { obstacles: vec![Shape::aligned_box(vec![0.4, 0.0], vec![0.5, 0.6])], ..empty_scene(2) }
}

fn join(node: u32, parent: u32, state: [f64; 2]) -> Value {
    json!({"event": "join", "node": node, "parent": parent, "state": state})
}

fn to_six_digits(value: &mut Value) {
    match value {
        Value::Number(number) if number.is_f64() => {
            *value = format!("{:.5e}", number.as_f64().unwrap()).parse().unwrap()
        }
        Value::Array(items) => items.iter_mut().for_each(to_six_digits),
        Value::Object(keys) => keys.values_mut().for_each(to_six_digits),
        _ => {}
    }
}

#[test]
fn a_clean_run_of_any_planner_has_no_finding_however_it_is_written() {
    let mut faults = Vec::new();
    for (case, scene) in scenes().into_iter().enumerate() {
        let mut check = |how: &str, lines: &[Value], planner| {
            let audit = audit(&scene, lines, planner);
            let skips = audit.notes.into_iter().filter(|note| note.contains("not held"));
            let messages = audit.findings.into_iter().map(|finding| finding.message).chain(skips);
            faults.extend(messages.map(|message| format!("case {case}, {how}: {message}")));
        };
        let mut lines = own_trace(&scene);
        // An anytime run is more than Algorithm 1, and is not held against it.
        let marches = scene.options.algorithm().spec().has_wavefronts;
        let planner = Some(scene.options.algorithm()).filter(|_| !(marches && scene.options.is_anytime()));
        check("as it is", &lines, None);
        check("as its planner", &lines, planner);

        let mut rounded = lines.clone();
        rounded.iter_mut().for_each(to_six_digits);
        check("rounded", &rounded, planner.filter(|_| scene.steering().is_none()));

        if marches && planner.is_some() {
            let header = lines[0]["run"].clone();
            lines.retain(|line| line["event"] != "blocked" && line["event"] != "meet");
            check("with no `blocked` or `meet`", &lines, planner);
            for step in lines.chunk_by_mut(|first, second| first["event"] == "join" && second["event"] == "join") {
                step.reverse();
            }
            check("in another order", &lines, planner);
            lines.retain(|line| line["event"] != "expand" && line["event"] != "stranded");
            lines[0]["run"] = header;
            check("with no `expand`", &lines, planner);
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn each_rule_for_any_run_finds_its_fault_once() {
    let with = |mut line: Value, key: &str, value: Value| {
        line[key] = value;
        line
    };
    let first = [join(2, 0, [0.1, 0.5]), join(3, 2, [0.3, 0.5]), join(4, 1, [0.7, 0.5])];
    let cases = [
        (Rule::StateInCollision, join(5, 3, [0.45, 0.5])),
        (Rule::OutOfBounds, join(5, 2, [-0.1, 0.5])),
        (Rule::EdgeInCollision, join(5, 3, [0.55, 0.55])),
        (Rule::MeetingInCollision, join(4, 3, [0.7, 0.5])),
        (Rule::MeetingInCollision, json!({"event": "meet", "node": 3, "other": 4})),
        (Rule::FalseMeeting, json!({"event": "meet", "node": 3})),
        (Rule::WrongCost, with(join(5, 3, [0.3, 0.7]), "cost", json!(0.2))),
        (Rule::UnknownParent, join(5, 77, [0.3, 0.7])),
        (Rule::UnknownNode, json!({"event": "rewire", "node": 5, "parent": 3})),
        (Rule::SecondJoin, join(3, 0, [0.3, 0.5])),
        (Rule::Cycle, json!({"event": "rewire", "node": 2, "parent": 3})),
        (Rule::LongEdge, join(5, 0, [0.1, 0.9])),
        (Rule::WrongState, json!({"event": "blocked", "node": 3, "parent": 2, "state": [0.3, 0.6]})),
    ];
    let mut scene = walled();
    scene.options.radius = Some(0.6);
    assert!(audit(&scene, &first, None).findings.is_empty());
    for (rule, fault) in cases {
        let mut lines = [&first[..], std::slice::from_ref(&fault)].concat();
        // What grows from the mistake is no new one.
        if fault["node"] == 5 && fault["event"] == "join" {
            let x = fault["state"][0].as_f64().unwrap().abs();
            lines.extend([join(6, 5, [x, 0.8]), join(7, 6, [x, 0.85])]);
        }
        assert_one(
            &audit(&scene, &lines, None),
            rule,
            &json!(3 + u8::from(fault["event"] == "join" || fault["other"] == 4)),
        );
    }
}

#[test]
fn costs_that_a_rewiring_has_left_stale_are_one_finding() {
    let priced = |node, parent, state, cost: f64| {
        let mut line = join(node, parent, state);
        line["cost"] = cost.into();
        line
    };
    let run = |saving: f64| {
        let lines = [
            priced(2, 0, [0.1, 0.5], 0.4),
            priced(3, 2, [0.4, 0.5], 0.7),
            priced(4, 3, [0.4, 0.6], 0.8),
            priced(5, 3, [0.5, 0.5], 0.8),
            json!({"event": "rewire", "node": 3, "parent": 0, "cost": 0.5}),
            priced(6, 4, [0.4, 0.7], 0.9 - saving),
            priced(7, 5, [0.6, 0.5], 0.9 - saving),
        ];
        audit(&empty_scene(2), &lines, None)
    };
    assert!(run(0.2).findings.is_empty());
    assert_one(&run(0.0), Rule::StaleCost, &json!(5));
    assert!(run(0.0).findings[0].message.contains("the rewiring of node 3 on line 5"));
}

#[test]
fn a_lazy_planner_answers_only_for_its_path() {
    let mut lines = vec![join(2, 0, [0.6, 0.1]), join(3, 0, [0.3, 0.8]), join(1, 3, [0.9, 0.9])];
    assert_one(&audit(&walled(), &lines, None), Rule::EdgeInCollision, &json!(1));
    assert!(audit(&walled(), &lines, Some(Algorithm::Sbl)).findings.is_empty());
    lines[2] = join(1, 2, [0.9, 0.9]);
    assert_one(&audit(&walled(), &lines, Some(Algorithm::Sbl)), Rule::EdgeInCollision, &json!(1));
}

#[test]
fn a_graph_may_have_cycles_and_may_graze_within_its_rounding() {
    let findings = |y: &str| {
        let states = ["0.1,0.1", &format!("0.312345,{y}"), &format!("0.612345,{y}"), "0.9,0.9", "0.1,0.7"];
        let edges = [(0, 1), (1, 2), (2, 1), (2, 3), (0, 4), (4, 1), (1, 0)];
        Audit::of(&walled(), &graph_file(&states, &edges), None, &CancelToken::default()).unwrap()
    };
    assert!(findings("0.6").findings.is_empty());
    assert_one(&findings("0.59999"), Rule::EdgeInCollision, &Value::Null);
}

#[test]
fn a_backward_edge_of_a_dubins_car_runs_towards_the_goal() {
    let mut scene = empty_scene(2);
    scene.set_car(Some(Car::Dubins));
    scene.options.turning_radius = Some(0.05);
    (scene.start, scene.goal) = (vec![0.1, 0.5, 0.0], vec![0.9, 0.5, 0.0]);
    let edge = |parent: u32, cost: f64| {
        [json!({"event": "join", "node": 2, "parent": parent, "state": [0.6, 0.5, 0], "cost": cost})]
    };
    assert!(audit(&scene, &edge(1, 0.3), None).findings.is_empty());
    assert_one(&audit(&scene, &edge(1, 0.3 + std::f64::consts::TAU * 0.05), None), Rule::WrongCost, &json!(1));
}

fn marching(options: Options) -> (Scene, Vec<Value>) {
    let scene = Scene { options: Options { samples: Some(150), seed: Some(2), ..options }, ..walled() };
    let lines = own_trace(&scene);
    (scene, lines)
}

/// The index of the first line after the fifth step that has this event.
fn pick(lines: &[Value], event: &str) -> usize {
    (0..lines.len()).find(|&at| lines[at]["event"] == event && lines[at]["step"].as_u64() > Some(5)).unwrap()
}

#[test]
fn the_first_step_that_differs_from_the_algorithm_is_the_one_finding() {
    for planner in [Algorithm::Bfmt, Algorithm::Fmt] {
        let (mut scene, _) = marching(Options { planner: Some(planner), ..Options::default() });
        let fences = [([0.05, 0.36], [0.3, 0.37]), ([0.65, 0.62], [0.66, 0.9]), ([0.7, 0.6], [0.9, 0.61])];
        scene.obstacles.extend(fences.map(|(min, max)| Shape::aligned_box(min.into(), max.into())));
        let clean = own_trace(&scene);
        let plant = |event: &str, rule: Rule, change: &dyn Fn(&mut Vec<Value>, usize)| {
            let at = pick(&clean, event);
            let mut lines = clean.clone();
            change(&mut lines, at);
            let audit = audit(&scene, &lines, Some(planner));
            assert_one(&audit, rule, &clean[at]["step"]);
            audit.findings[0].message.clone()
        };
        let root = |line: &Value| json!(u8::from(line["tree"] == "backward"));
        let message = plant("join", Rule::WrongParent, &|lines, at| lines[at]["parent"] = root(&lines[at]));
        assert!(
            message.contains(", Expand line 6: node ") && message.contains("which is closed. The cheapest open one is")
        );
        plant("blocked", Rule::WrongParent, &|lines, at| lines[at]["parent"] = root(&lines[at]));
        plant("join", Rule::PassedOver, &|lines, at| drop(lines.remove(at)));
        plant("blocked", Rule::PassedOver, &|lines, at| drop(lines.remove(at)));
        plant("join", Rule::NotBlocked, &|lines, at| lines[at]["event"] = "blocked".into());
        plant("join", Rule::WrongCost, &|lines, at| lines[at]["cost"] = 0.01.into());
        plant("blocked", Rule::EdgeInCollision, &|lines, at| {
            lines[at]["event"] = "join".into();
            lines.truncate(at + 1);
        });
        plant("expand", Rule::WrongZ, &|lines, at| {
            let later = (at + 1..).filter(|&later| lines[later]["event"] == "expand").nth(1).unwrap();
            lines[at] = json!({"event": "expand", "step": lines[at]["step"], "tree": lines[at]["tree"], "node": lines[later]["node"]});
        });
        plant("blocked", Rule::NotANeighbour, &|lines, at| {
            lines[at]["node"] = json!(u8::from(lines[at]["tree"] == "forward"));
            lines[at]["state"] = Value::Null;
        });

        let at = pick(&clean, "expand");
        let mut early = [&clean[..at], &clean[clean.len() - 1..]].concat();
        assert_one(&audit(&scene, &early, Some(planner)), Rule::StoppedEarly, &clean[at - 1]["step"]);
        early[at]["reason"] = json!("time-limit");
        assert_one(&audit(&scene, &early, Some(planner)), Rule::StoppedEarly, &clean[at - 1]["step"]);
        let mut timed = scene.clone();
        timed.options.time_limit = Some(60.0);
        assert!(audit(&timed, &early, Some(planner)).findings.is_empty());
        early.pop();
        let unfinished = audit(&scene, &early, Some(planner));
        assert!(unfinished.findings.is_empty() && unfinished.notes[0].contains("no `end`"), "{unfinished:#?}");
    }
}

#[test]
fn the_wrong_meeting_and_going_on_too_long_are_found() {
    let bfmt = Some(Algorithm::Bfmt);
    let (scene, mut lines) = marching(Options { termination: Some(Termination::BestPath), ..Options::default() });
    let (first_path, shorter) = marching(Options::default());
    let after_contact = shorter.last().unwrap()["step"].as_u64().unwrap() + 1;
    assert_one(&audit(&first_path, &lines, bfmt), Rule::WentOn, &json!(after_contact));

    let meetings: Vec<usize> = (0..lines.len()).filter(|&at| lines[at]["event"] == "meet").collect();
    assert!(meetings.len() > 1);
    let best = lines.remove(meetings[meetings.len() - 1]);
    assert_one(&audit(&scene, &lines, bfmt), Rule::WrongMeeting, &best["step"]);
}

#[test]
fn an_insert_must_be_due_and_take_a_neighbour() {
    let (mut scene, lines) = marching(Options { radius: Some(0.08), max_inserts: Some(5), ..Options::default() });
    let insert = lines.iter().find(|line| line["event"] == "insert").unwrap();
    let last = lines.iter().rposition(|line| line["event"] == "insert").unwrap();
    let mut moved = lines[..=last].to_vec();
    moved[last]["state"] = json!([0.3, 0.95]);
    assert_one(&audit(&scene, &moved, Some(Algorithm::Bfmt)), Rule::WrongParent, &lines[last]["step"]);
    scene.options.no_insert = Some(true);
    assert_one(&audit(&scene, &lines, Some(Algorithm::Bfmt)), Rule::WrongInsert, &insert["step"]);
}

#[test]
fn either_side_of_a_tie_is_right() {
    let mut scene = empty_scene(2);
    scene.options.radius = Some(0.85);
    let expand = |node: u32| json!({"event": "expand", "node": node});
    for (z, parent) in [(2, 2), (2, 3), (3, 2), (3, 3)] {
        let first = [expand(0), join(2, 0, [0.1, 0.9]), join(3, 0, [0.9, 0.1])];
        let rest = [expand(z), join(1, parent, [0.9, 0.9]), expand(5 - z), json!({"event": "end"})];
        let audit = audit(&scene, &[&first[..], &rest].concat(), Some(Algorithm::Fmt));
        assert!(audit.findings.is_empty() && audit.scope.contains("FMT*"), "{audit:#?}");
    }
}
