//! The left panel, the gallery and the sheet of keys.

use serde_json::Value;

use super::driver::Window;
use crate::program::Folder;

/// Holds a slider at each of these shares of its length, and returns the result that is shown at each.
fn slide(window: &mut Window<'_>, name: &str, shares: &[f64]) -> Vec<Value> {
    let [left, top, right, bottom] = window.widget(name);
    let mut results = Vec::new();
    for (index, share) in shares.iter().enumerate() {
        window.move_to([left + share * (right - left), top.midpoint(bottom)]);
        if index == 0 {
            window.send("mousedown 1");
        }
        results.push(window.until("the result", |state| {
            assert!(state["step"].is_number(), "a frame had no run to show");
            state["busy"] == false
        }));
    }
    window.send("mouseup 1");
    results
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn the_sliders_solve_again_as_they_move_and_a_drag_is_one_step_to_undo() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "islands --paused");
    let opened = window.settled()["options"].clone();
    let results = slide(&mut window, "Samples slider", &[0.25, 0.5, 0.75]);
    for (state, expected) in results.iter().zip([100.0, 1000.0, 10_000.0]) {
        let samples = &state["options"]["samples"];
        assert!((samples.as_f64().unwrap() / expected).ln().abs() < 0.25, "{samples} is not near {expected}");
        assert_eq!(state["cost"], folder.run(&format!("plan islands --samples {samples} --json")).json()["cost"]);
    }
    window.key("ctrl+z");
    assert_eq!(window.settled()["options"], opened);

    let results = slide(&mut window, "Radius slider", &[0.45, 0.6]);
    for state in &results {
        let radius = &state["options"]["radius"];
        assert_eq!(state["cost"], folder.run(&format!("plan islands --radius {radius} --json")).json()["cost"]);
    }
    assert!(results[0]["options"]["radius"].as_f64() < results[1]["options"]["radius"].as_f64());
    window.enter("Radius", "0.05");
    window.until("a radius beyond the slider", |state| state["options"]["radius"] == 0.05);
    window.click("Auto");
    window.until("the rule's radius", |state| state["options"] == opened);
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn the_panel_does_not_scroll_for_any_kind_of_robot() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "--paused");
    for scene in ["maze", "piano-mover", "se3-wall", "parallel-parking", "two-link-arm", "shelf-arm", "slalom-10d"] {
        window.key("ctrl+k");
        window.send(&format!("type {scene}"));
        window.key("Return");
        window.until(scene, |state| state["scene"] == scene);
        window.key("End");
        let room = window.settled()["panel_room"].as_f64().unwrap();
        assert!(room >= 0.0, "{scene} is {} points too long", -room);
    }
    window.click("More");
    window.until("the longer panel", |state| state["panel_room"].as_f64() < Some(0.0));
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn the_gallery_is_searched_and_opened_from_the_keyboard() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "--paused");
    window.click("Choose a scene");
    window.center_of("Search the gallery");
    assert!(window.has("maze"));
    window.send("type zzz");
    window.widget("Nothing matches");
    window.key("Return");
    window.key("ctrl+a");
    window.send("type car");
    window.widget("parallel-parking");
    assert!(!window.has("maze"));
    window.key("Right");
    window.key("Return");
    window.until("the second match", |state| state["scene"] == "there-and-back");

    window.key("ctrl+g");
    window.click("3D and above");
    window.key("Right");
    window.key("Return");
    window.until("the cube", |state| state["scene"] == "cube-5d" && state["views"][0]["kind"] == "parallel");
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn the_sheet_of_keys_fits_with_a_margin() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "--paused");
    window.key("F1");
    window.center_of("Close");
    for name in ["Close", "Move the start or goal", "Quit", "Experiment", "Find a node"] {
        let [left, top, right, bottom] = window.widget(name);
        assert!(left > 50.0 && top > 40.0 && right < 1230.0 && bottom < 680.0, "{name} is at {left}, {top}");
    }
}
