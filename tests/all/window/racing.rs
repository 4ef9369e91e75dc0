use super::driver::Window;
use crate::program::{Folder, SCENE};

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn two_panes_race_keep_pace_and_export() {
    let folder = Folder::with_scene(SCENE);
    let mut window = Window::open(&folder, "scene.toml --samples 300 --paused");
    window.click("Race");
    window.click("2. FMT*");
    window.click("Choose a planner");
    window.click("RRT*");
    window.widget("Goal bias");
    assert_eq!(window.settled()["race"], serde_json::json!(["bfmt", "rrt-star"]));
    assert!(!window.state().to_string().contains("Alternating"), "the panel has only what applies");

    window.key("Right Right Right");
    assert!((0..2).all(|lane| window.settled()["lanes"][lane]["step"] == 3));
    window.click("Checks");
    window.click("Timeline");
    let state = window.settled();
    let plans = ["bfmt", "rrt-star"]
        .map(|planner| folder.run(&format!("plan scene.toml --samples 300 --planner {planner} --json")).json());
    let half = plans.iter().map(|plan| plan["checks"].as_f64().unwrap()).fold(0.0, f64::max) / 2.0;
    for (lane, plan) in plans.iter().enumerate() {
        let expected = half.min(plan["checks"].as_f64().unwrap());
        assert!((state["lanes"][lane]["checks"].as_f64().unwrap() - expected).abs() < 15.0, "{state}");
    }

    window.click("Play or pause");
    let state = window.settled();
    assert!((0..2).all(|lane| state["lanes"][lane]["cost"] == plans[lane]["cost"]), "{state}");
    let [two_trees, one_tree] = ["Workspace", "Workspace 2"].map(|pane| window.ink_in(pane));
    assert!(two_trees.iter().all(|&pixels| pixels > 800), "{two_trees:?}");
    assert!(one_tree[0] > 800 && one_tree[1] < two_trees[1] / 2 && one_tree[2] > 800, "{one_tree:?}");

    window.key("ctrl+e");
    window.click("SVG");
    window.click("Write file");
    window.save_as("window.svg");
    window.widget("Wrote");
    folder.run("figure scene.toml --samples 300 --race bfmt,rrt-star --pace checks -o command.svg").assert_done();
    let drawing = |name: &str| folder.read(name).split_once("</metadata>").unwrap().1.to_owned();
    assert!(drawing("window.svg") == drawing("command.svg"));
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn two_variants_jump_to_their_first_difference() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "two-ways --race bfmt,bfmt:best-path --paused");
    window.click("First difference");
    window.widget("Panes 1 and 2 first differ in step 112");
    assert_eq!(window.settled()["lanes"][1]["step"], 112);
    window.key("k");
    window.click("Start");
    assert_eq!(window.until("the runs", |state| state["trials"] != 0 && state["busy"] == false)["trials"], 2 * 5 * 50);
    window.key("k");
    window.click("Remove pane");
    assert_eq!(window.settled()["options"]["termination"], "best-path");
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn an_experiment_plots_its_runs_and_a_mark_opens_one() {
    let folder = Folder::with_scene(SCENE);
    let mut window = Window::open(&folder, "scene.toml --paused");
    window.key("k");
    ["BFMT*", "FMT*", "PRM*"].into_iter().for_each(|planner| window.click(planner));
    window.enter("Sample counts", "250");
    window.enter("Trials", "1");
    window.click("Start");
    window.until("the run", |state| state["trials"] == 1);
    // One run lies in the middle of its plot.
    window.click("Collision checks of edges against");
    window.widget("Workspace");
    assert_eq!(
        window.settled()["cost"],
        folder.run("plan scene.toml --planner rrt-star --samples 250 --json").json()["cost"]
    );
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn four_panes_fill_the_window_and_a_saved_run_brings_them_back() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "islands --samples 200 --race bfmt,fmt,rrt,prm-star --step 90");
    let [first, last] = ["Workspace", "Workspace 4"].map(|pane| window.widget(pane));
    let area = |[left, top, right, bottom]: [f64; 4]| (right - left) * (bottom - top);
    assert!(4.0 * area(first) > 0.8 * area([first[0], first[1], last[2], last[3]]), "{first:?}, {last:?}");
    window.click("3. RRT");
    window.click("Checks");
    window.key("ctrl+r");
    window.save_as("race.bfmt");
    let state = window.settled();
    drop(window);

    let mut window = Window::open(&folder, "race.bfmt");
    window.widget("Pane 3");
    for key in ["race", "lanes", "options"] {
        assert_eq!(window.settled()[key], state[key], "{key}");
    }
}
