use std::f64::consts::FRAC_PI_2;

use super::driver::Window;
use crate::program::{Folder, SCENE};

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn the_panel_switches_between_point_rigid_body_and_car() {
    let folder = Folder::with_scene(SCENE);
    let mut window = Window::open(&folder, "scene.toml --paused");
    assert!(!window.state().to_string().contains("Turning radius"), "a point's panel has nothing of cars");
    window.click("Robot");
    window.click("Rigid body");
    window.until("a pose", |state| state["space"] == "SE(2)" && state["start"][2].is_number());
    window.click("Robot");
    window.click("Car (Reeds-Shepp)");
    window.until("a car", |state| state["space"] == "Reeds-Shepp");
    window.click("Robot");
    window.click("Car (Dubins)");
    window.enter("Turning radius", "0.07");
    window.key("End");
    let shown = window.until("its path", |state| {
        state["space"] == "Dubins" && state["options"]["turning_radius"] == 0.07 && state["cost"].is_number()
    });
    window.key("ctrl+s");
    window.until("the save", |state| state["unsaved"] == false);
    assert_eq!(folder.run("plan scene.toml --json").json()["cost"], shown["cost"]);
    window.click("Robot");
    window.click("Point");
    window.until("a point", |state| state["space"] == "2D" && state["start"][2].is_null());
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn a_car_is_turned_in_the_editor_and_stays_a_car_when_it_is_given_a_shape() {
    let folder = Folder::with_scene(SCENE);
    let mut window = Window::open(&folder, "scene.toml --car reeds-shepp --samples 600");
    window.key("e");
    window.settled();
    let [x, y] = window.pixel_of([0.1, 0.2]);
    window.click_at([x, y]);
    window.drag([x + 45.0, y], [x, y - 60.0]);
    window.until("the turn", |state| state["start"][2].as_f64().is_some_and(|turn| (turn - FRAC_PI_2).abs() < 0.05));
    window.key("shift+o");
    for corner in [[0.07, 0.17], [0.1, 0.27], [0.13, 0.17]] {
        window.click_at(window.pixel_of(corner));
    }
    window.key("Return");
    window.key("ctrl+s");
    window.until("the save", |state| state["unsaved"] == false && state["space"] == "Reeds-Shepp");
    assert!(folder.read("scene.toml").contains("[[robot]]"));
    assert_eq!(folder.run("plan scene.toml --json").assert_done().json()["cost"], window.settled()["cost"]);
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn a_dubins_car_is_debugged_and_raced_by_planners_that_can_take_it() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "there-and-back --step 3");
    window.key("1");
    window.key("period period period period period period");
    window.widget("The edge from node");
    window.key("shift+a");
    window.click("Add pane");
    window.click("Add pane");
    assert_eq!(window.settled()["race"], serde_json::json!(["bfmt", "fmt", "rrt-star", "rrt-connect"]));
    window.key("End");
    window.until("every path", |state| (0..4).all(|pane| state["lanes"][pane]["cost"].is_number()));
    assert!(window.ink().iter().all(|&pixels| pixels > 100));
}
