use super::driver::Window;
use crate::program::{Folder, SCENE};

const FIRST: &str = "{\"event\": \"join\", \"node\": 2, \"parent\": 0, \"state\": [0.3, 0.3]}\n";
const THROUGH_THE_WALL: &str = "{\"event\": \"join\", \"node\": 3, \"parent\": 2, \"state\": [0.6, 0.3]}\n";
const TO_THE_GOAL: &str = "{\"event\": \"join\", \"node\": 1, \"parent\": 3}\n";

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn a_trace_is_followed_as_it_grows_and_reloads_when_it_is_rewritten() {
    let folder = Folder::with_scene(SCENE);
    folder.write("run.jsonl", format!("{FIRST}{}", &THROUGH_THE_WALL[..30]));
    let mut window = Window::open(&folder, "scene.toml --replay run.jsonl");
    assert_eq!(window.settled()["step"], 1);
    folder.write("run.jsonl", [FIRST, THROUGH_THE_WALL, TO_THE_GOAL].concat());
    assert!(window.until("the new steps", |state| state["step"] == 3)["cost"].is_f64());

    folder.write("run.jsonl", format!("{FIRST}oops\n"));
    window.widget("run.jsonl:2: not valid JSON");
    assert_eq!(window.settled()["step"], 3);
    folder.write("run.jsonl", [FIRST, THROUGH_THE_WALL].concat());
    let state = window.until("the shorter run", |state| state["step"] == 2);
    assert!(state["cost"].is_null() && state["unsaved"] == false, "{state}");
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn an_opened_trace_is_audited_and_a_finding_goes_to_its_step() {
    let folder = Folder::with_scene(SCENE);
    folder.write("run.jsonl", [FIRST, THROUGH_THE_WALL, TO_THE_GOAL].concat());
    let mut window = Window::open(&folder, "scene.toml --paused");
    window.key("ctrl+o");
    window.click("🗋 run.jsonl");
    window.key("Return");
    window.until("the replay", |state| state["step"] == 3 && state["busy"] == false);
    window.widget("This is a replay of run.jsonl. Its samples");
    window.click("More");
    window.widget("Robot radius");
    assert!(!window.has("Samples") && !window.has("Seed"), "the scene's own samples do not apply");
    window.key("7");
    assert!(window.widget("Audit")[2] <= window.widget("×")[0], "the last tab is clear of the closing button");
    window.click("Step 2: the edge from node 2 to node 3 hits");
    let state = window.settled();
    assert!(state["step"] == 2 && state["selected"] == 3, "{state}");
    assert_eq!(state["lit_nodes"], serde_json::json!([3, 2]));
    window.click("Close replay");
    window.until("our own run", |state| state["findings"].is_null() && state["step"] == 0);
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn a_foreign_run_races_ours_to_their_first_difference() {
    let folder = Folder::with_scene(SCENE);
    folder.run("plan scene.toml --planner fmt --samples 200 --seed 5 --trace own.jsonl").assert_done();
    let own = folder.read("own.jsonl");
    let is_kept = |line: &&str| !(line.starts_with("{\"step\":8,") && line.contains("\"join\""));
    assert!(!own.lines().all(|line| is_kept(&line)));
    folder.write("run.jsonl", own.lines().filter(is_kept).map(|line| format!("{line}\n")).collect::<String>());
    let mut window = Window::open(&folder, "scene.toml --replay run.jsonl --race fmt --paused");
    assert_eq!(window.settled()["race"], serde_json::json!(["replay", "fmt"]));
    window.click("First difference");
    window.widget("Panes 1 and 2 first differ in step 8");
}
