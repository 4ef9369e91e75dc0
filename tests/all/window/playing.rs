use super::driver::{Display, Window};
use crate::program::{Folder, Output, SCENE};

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn after_a_control_changes_both_trees_grow_and_the_path_appears() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "--paused");
    window.enter("Samples", "400");
    window.click("Balanced");
    window
        .until("the change", |state| state["options"]["expansion"] == "balanced" && state["options"]["samples"] == 400);
    let before = window.ink();
    assert_eq!((window.state()["step"].as_u64(), before[2]), (Some(0), 0));

    window.click("Play or pause");
    window.until("both trees to grow", |state| (0..2).all(|tree| state["members"][tree].as_u64() > Some(40)));
    window.key("space");
    let midway = window.ink();
    assert!(midway[0] > before[0] + 300 && midway[1] > before[1] + 300 && midway[2] == 0, "{before:?} {midway:?}");
    let step = window.state()["step"].as_u64().unwrap();
    window.click("Step");
    assert_eq!(window.settled()["step"], step + 1);

    window.click("Play or pause");
    window.widget("The trees met at node");
    let after = window.ink();
    assert!(after[0] > midway[0] && after[1] > midway[1] && after[2] > 2000, "{midway:?} {after:?}");
    let planned = folder.run("plan islands --samples 400 --expansion balanced --json").json();
    assert_eq!((&window.state()["cost"], &window.state()["step"]), (&planned["cost"], &planned["expansions"]));
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn the_camera_follows_the_workspace_and_ignores_the_panels() {
    for (scene, dragged) in [("islands", "offset"), ("courtyard-3d", "yaw_degrees")] {
        let folder = Folder::new();
        let mut window = Window::open(&folder, &format!("{scene} --step 50"));
        let fitted = window.settled()["camera"].clone();
        let (panel, middle) = (window.center_of("Variant"), window.center_of("Workspace"));
        window.move_to(panel);
        window.send("click --repeat 3 4");
        window.drag(panel, middle);
        assert_eq!(window.settled()["camera"], fitted);

        window.drag(middle, [middle[0] + 90.0, middle[1] + 30.0]);
        window.send("click --repeat 3 4");
        let moved = window.until("the zoom", |state| state["camera"]["zoom"].as_f64() > Some(1.2));
        assert_ne!(moved["camera"][dragged], fitted[dragged]);
        window.move_to(panel);
        window.key("f");
        assert_eq!(window.settled()["camera"], fitted);
    }
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn at_a_display_scale_of_two_clicks_and_drags_land() {
    let folder = Folder::with_scene(SCENE);
    let mut window = Window::open_at_scale(&folder, "scene.toml --paused", 2);
    window.click("Choose a planner");
    window.click("FMT*");
    window.until("the change", |state| state["options"]["planner"] == "fmt");
    window.drag(window.pixel_of([0.1, 0.2]), window.pixel_of([0.25, 0.8]));
    let start: [f64; 2] = serde_json::from_value(window.settled()["start"].clone()).unwrap();
    assert!((start[0] - 0.25).abs() < 0.005 && (start[1] - 0.8).abs() < 0.005, "{start:?}");

    window.drag(window.pixel_of(start), window.pixel_of([0.45, 0.3]));
    // The drag's middle is free and its end is not, so the start stays at the middle.
    let start: [f64; 2] = serde_json::from_value(window.settled()["start"].clone()).unwrap();
    assert!((start[0] - 0.35).abs() < 0.01 && (start[1] - 0.55).abs() < 0.01, "{start:?}");
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn the_window_survives_being_shrunk_and_hidden() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "courtyard-3d");
    let id = window.id.clone();
    for change in [
        "windowsize ID 1 1",
        "windowsize ID 270 130",
        "windowsize ID 900 2",
        "windowunmap ID",
        "windowmap ID",
        "windowsize ID 1280 720",
    ] {
        window.xdotool(&format!("{} sleep 0.4", change.replace("ID", &id)));
    }
    window.click("Run to the end");
    assert!(window.ink().iter().all(|&pixels| pixels > 500));
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn a_million_samples_do_not_hold_up_the_controls() {
    let folder = Folder::new();
    // With this radius the run would take days, so the test can only pass if it is left behind.
    let mut window = Window::open(&folder, "--samples 1000000 --radius 3");
    window.until("the warning that it may be slow", |state| state.to_string().contains("Dismiss"));
    window.enter("Samples", "200");
    window.until("the warning to go", |state| !state.to_string().contains("Dismiss"));
    window.click("Run to the end");
    assert!(window.ink()[2] > 1000);
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn with_no_graphics_driver_the_window_points_to_plan() {
    let (folder, display) = (Folder::new(), Display::new(1));
    let mut command = folder.command("");
    command.env("DISPLAY", &display.name).env("VK_ICD_FILENAMES", "none.json").env("VK_DRIVER_FILES", "none.json");
    Output::of(&mut command).assert_refused(&["no graphics driver", "`bfmt plan SCENE`"]);
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn a_finished_run_offers_to_improve_its_path() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "islands --samples 100 --paused");
    window.click("Run to the end");
    window.widget("The trees met at node");
    window.click("Improve");
    window.until("the longer run", |state| state["options"]["batches"] == 5);
    window.click("Run to the end");
    window.widget("After 5 batches");
    let planned = folder.run("plan islands --samples 100 --anytime --json").json();
    assert_eq!(window.settled()["cost"], planned["cost"]);
    assert!(planned["cost"].as_f64() < planned["improvements"][0][1].as_f64());
}
