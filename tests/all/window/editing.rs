use serde_json::json;

use super::driver::Window;
use crate::program::{Folder, SCENE};

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn draw_undo_redo_save_and_reopen() {
    let folder = Folder::with_scene(&format!("# A note.\n{SCENE}"));
    let mut window = Window::open(&folder, "scene.toml --samples 300");
    window.click("Edit scene");
    window.click("Snap to grid");
    let open_cost = window.settled()["cost"].as_f64().unwrap();
    window.click("Box");
    window.drag(window.pixel_of([0.6, 0.1]), window.pixel_of([0.7, 0.8]));
    let drawn =
        window.until("the live result", |state| state["obstacles"] == 2 && state["cost"].as_f64() > Some(open_cost));

    window.key("ctrl+z");
    window.until("the undo", |state| state["obstacles"] == 1 && state["cost"] == open_cost);
    window.key("ctrl+shift+z");
    window.until("the redo", |state| {
        state["obstacles"] == 2 && state["cost"] == drawn["cost"] && state["unsaved"] == true
    });
    window.key("ctrl+s");
    window.until("the save", |state| state["unsaved"] == false);
    let text = folder.read("scene.toml");
    assert!(text.starts_with("# A note.\n") && text.contains("min = [0.6, 0.1]\nmax = [0.7, 0.8]"), "{text}");

    window.key("ctrl+n");
    window.until("a new scene", |state| state["obstacles"] == 0);
    for name in ["File", "Recent files", "scene.toml"] {
        window.click(name);
    }
    window.until("the file to reopen", |state| state["obstacles"] == 2 && state["cost"] == drawn["cost"]);
    assert_eq!(folder.run("plan scene.toml --json").json()["cost"], drawn["cost"]);
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn the_path_follows_an_obstacle_while_it_is_dragged() {
    let folder = Folder::with_scene(SCENE);
    let mut window = Window::open(&folder, "scene.toml");
    window.key("e");
    assert!(window.settled()["cost"].as_f64() > Some(1.1));
    window.move_to(window.pixel_of([0.45, 0.3]));
    window.send("mousedown 1");
    window.move_to(window.pixel_of([0.45, 0.7]));
    window.until("a straight path, with the button still down", |state| {
        state["cost"].as_f64().is_some_and(|cost| cost < 0.95)
    });
    window.send("mouseup 1");
    window.enter("Min, axis 2", "-0.125");
    window.until("the typed number", |state| state["cost"].is_null());
    window.key("Delete");
    window.until("the deletion", |state| state["obstacles"] == 0);
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn edits_are_asked_about_on_closing_and_offered_back_after_a_crash() {
    let folder = Folder::with_scene(SCENE);
    let mut window = Window::open(&folder, "scene.toml --paused");
    window.drag(window.pixel_of([0.1, 0.2]), window.pixel_of([0.2, 0.9]));
    window.key("ctrl+q");
    window.click("Cancel");
    let start = window.settled()["start"].clone();
    assert_ne!(start, json!([0.1, 0.2]));
    drop(window);

    let mut window = Window::open(&folder, "maze --paused");
    window.click("Recover edits");
    window.until("the edits", |state| state["start"] == start && state["unsaved"] == true);
    assert_eq!(folder.read("scene.toml"), SCENE);
    window.key("ctrl+q");
    let save = window.center_of("Save edits");
    window.move_to(save);
    window.xdotool("click 1");
    window.wait_for_exit();
    assert_eq!(folder.run("plan scene.toml --json").json()["path"][0], start);
    assert_eq!(folder.path("bfmt/recovery").read_dir().unwrap().count(), 0);
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn a_changed_file_reloads_and_a_broken_one_leaves_the_last_good_scene() {
    let folder = Folder::with_scene(SCENE);
    let mut window = Window::open(&folder, "scene.toml --seed 4 --paused");
    folder.write("scene.toml", SCENE.replace("[0.1, 0.2]", "[0.25, 0.5]"));
    window.until("the reload", |state| {
        state["start"] == json!([0.25, 0.5]) && state["options"]["seed"] == 4 && state["unsaved"] == false
    });
    folder.write("scene.toml", SCENE.replace("goal", "gaol"));
    window.widget("scene.toml:2: unknown key `gaol`");
    assert_eq!(window.state()["start"], json!([0.25, 0.5]));

    window.key("ctrl+s");
    window.click("Save as");
    window.widget("File name");
    window.key("Escape");
    window.key("e");
    window.enter("Start, axis 1", "0.45");
    window.key("ctrl+s");
    window.widget("Replace it");
    assert!(folder.read("scene.toml").contains("gaol"), "a broken file is not saved over unasked");
    window.click("Replace it");
    window.until("the save", |state| state["unsaved"] == false);
    assert!(folder.read("scene.toml").contains("0.45"));
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn a_scene_whose_start_is_blocked_is_saved_and_opens_again_for_editing() {
    let folder = Folder::with_scene(SCENE);
    let blocked = "the start (0.45, 0.2) is inside or touching obstacle 1";
    let mut window = Window::open(&folder, "scene.toml --paused");
    window.key("e");
    window.enter("Start, axis 1", "0.45");
    window.until("the edit", |state| state["unsaved"] == true);
    window.key("ctrl+s");
    window.until("the save", |state| state["unsaved"] == false);
    drop(window);
    folder.run("plan scene.toml").assert_refused(&["scene.toml:1", blocked]);

    let mut window = Window::open(&folder, "scene.toml");
    window.widget(&format!("scene.toml:1: {blocked}"));
    window.enter("Start, axis 1", "0.2");
    window.until("a path", |state| state["cost"].is_number());
    window.key("ctrl+s");
    window.until("the save", |state| state["unsaved"] == false);
    folder.run("plan scene.toml").assert_done();
    folder.run("scene.toml --start 0.45,0.2").assert_refused(&[blocked]);
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn a_map_opens_with_a_query_is_drawn_the_right_way_up_and_is_not_overwritten() {
    let folder = Folder::new();
    let grid = "type octile\nheight 3\nwidth 4\nmap\n@...\n....\n....\n";
    folder.write("yard.map", grid);
    folder.write("yard.map.scen", "version 1\n0 yard.map 4 3 3 2 2 2 1\n");
    let mut window = Window::open(&folder, "yard.map --samples 20 --paused");
    let (screen, [left, top, ..]) = (window.screenshot(), window.widget("Workspace"));
    let is_dark = |[x, y]: [f64; 2]| screen.get_pixel((x - left) as u32, (y - top) as u32).0[0] < 120;
    let (first_row, last_row) = (window.pixel_of([0.1, 0.1]), window.pixel_of([0.1, 0.9]));
    assert!(first_row[1] < last_row[1] && is_dark(first_row) && !is_dark(last_row));

    window.click("Queries");
    window.click("0:");
    window.until("the query", |state| state["start"] == json!([3.5, 2.5]));
    window.key("ctrl+s");
    window.save_as("mine.toml");
    window.until("the save", |_| folder.path("mine.toml").exists());
    assert_eq!(folder.run("plan mine.toml --json").json()["path"][0], json!([3.5, 2.5]));
    assert_eq!(folder.read("yard.map"), grid);
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn a_drawn_region_changes_the_cost_and_is_saved() {
    let folder = Folder::with_scene(crate::program::SCENE);
    let mut window = Window::open(&folder, "scene.toml --samples 400");
    window.key("e");
    let plain = window.settled()["cost"].as_f64().unwrap();
    window.click("Regions");
    window.click("Box");
    window.drag(window.pixel_of([0.6, 0.03]), window.pixel_of([0.8, 0.97]));
    window.enter("Cost", "3");
    let state = window.settled();
    assert_eq!(state["regions"], serde_json::json!([[3.0, null]]));
    assert!(state["cost"].as_f64().unwrap() > plain + 0.2, "{state}");
    window.key("ctrl+s");
    window.until("the save", |state| state["unsaved"] == false);
    assert_eq!(folder.run("plan scene.toml --json").json()["cost"], state["cost"]);
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn saving_keeps_two_meshes_of_one_name_apart() {
    let folder = Folder::new();
    let mut scene = "start = [0, 0, 0]\ngoal = [9, 9, 9]\nbounds = { min = [0, 0, 0], max = [9, 9, 9] }\n".to_owned();
    for (name, x) in [("pillar", 3), ("crate", 6)] {
        std::fs::create_dir(folder.path(name)).unwrap();
        folder.write(&format!("{name}/model.obj"), format!("v {x} 0 0\nv {x} 9 0\nv {x} 0 9\nf 1 2 3\n"));
        scene += &format!("[[obstacles]]\nshape = 'mesh'\nfile = '{name}/model.obj'\n");
    }
    folder.write("scene.toml", scene);
    let mut window = Window::open(&folder, "scene.toml");
    window.key("n");
    window.key("End");
    let shown = window.until("the result", |state| state["unsaved"] == true && state["cost"].is_number());
    window.key("ctrl+s");
    window.until("the save", |state| state["unsaved"] == false);
    let saved = folder.read("scene.toml");
    assert!(saved.contains("pillar/model.obj") && saved.contains("crate/model.obj"), "{saved}");
    assert_eq!(folder.run("plan scene.toml --json").json()["cost"], shown["cost"]);
}
