use serde_json::{Value, json};

use super::driver::Window;
use crate::program::{Folder, SCENE};

fn says(state: &Value, words: &str) -> bool {
    state["widgets"]
        .as_array()
        .is_some_and(|widgets| widgets.iter().any(|it| it["name"].as_str().unwrap().contains(words)))
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn pages_turn_and_the_caption_follows_a_drag() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "first-or-best");
    assert_eq!(window.settled()["step"], 100, "it plays up to the page's step");
    window.key("Right");
    window.until("the second page", |state| state["page"] == 2 && says(state, "a path of cost 14.72"));
    window.key("shift+Left");
    assert_eq!(window.settled()["step"], 110);

    let start = serde_json::from_value(window.state()["start_pixel"].clone()).unwrap();
    window.drag(start, window.pixel_of([0.2, 0.2]));
    let moved = window.settled()["start"].clone();
    let plan = folder.run(&format!("plan two-ways --json --start {},{}", moved[0], moved[1])).json();
    let cost = format!("a path of cost {:.2}", plan["cost"].as_f64().unwrap());
    window.until("the new cost", |state| says(state, &cost) && says(state, "do not bear out"));

    window.key("Next Next");
    let state = window.until("the race", |state| state["page"] == 4 && state["busy"] == false);
    assert_eq!((&state["race"], &state["start"]), (&json!(["bfmt:first-path", "bfmt:best-path"]), &json!([2.0, 5.0])));
    window.key("Prior Left");
    window.until("the page as it was left", |state| state["page"] == 2 && state["start"] == moved);

    window.key("Escape F5");
    let state = window.until("presenting", |state| state["pixels_per_point"].as_f64() > Some(1.2));
    assert!(says(&state, "First contact") && !says(&state, "Timeline") && !says(&state, "Compare"), "{state}");
    window.key("Escape");
    window.widget("Timeline");
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn a_lesson_is_built_and_printed_from_the_keyboard_alone() {
    let folder = Folder::with_scene(SCENE);
    let mut window = Window::open(&folder, "scene.toml --samples 200 --step 9");
    let add = |window: &mut Window<'_>, title: &str| {
        window.key("ctrl+l");
        window.center_of("Caption");
        window.send(&format!("type {title}"));
        window.key("Tab");
        window.send("type Step-{steps}");
        window.key("Return");
    };
    window.key("equal ctrl+Right");
    let camera = window.settled()["camera"].clone();
    assert!(camera["offset"][0].as_f64() > Some(0.0));
    add(&mut window, "Early");
    window.save_as("class.lesson");
    window.widget("Added page 1");

    window.key("ctrl+k");
    window.send("type refrac");
    window.key("Return");
    window.until("the scene", |state| state["scene"] == "refraction");
    window.key("End");
    window.settled();
    add(&mut window, "Bent");
    window.widget("Added page 2");

    window.key("ctrl+k");
    window.send("type class.les");
    window.key("Return");
    let state = window.until("the first page", |state| says(state, "Step-9") && says(state, "Early"));
    assert_eq!((&state["camera"], &state["options"]["samples"]), (&camera, &json!(200)));
    window.key("ctrl+h");
    window.save_as("class.pdf");
    window.widget("Wrote");
    folder.run("handout class.lesson -o again.pdf").assert_done();
    assert!(folder.bytes("class.pdf") == folder.bytes("again.pdf"));

    window.key("ctrl+g");
    window.center_of("Why two trees");
    window.key("Right");
    window.key("Return");
    window.widget("The eager way");
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn a_lesson_follows_its_file_and_a_fault_in_it_is_told() {
    let folder = Folder::new();
    let write = |pages: &[&str]| {
        let pages: String = pages.iter().map(|caption| format!("[[pages]]\ncaption = '{caption}'\n")).collect();
        folder.write("my.lesson", format!("scene = 'two-ways'\n{pages}"));
    };
    write(&["One"]);
    let mut window = Window::open(&folder, "my.lesson");
    window.widget("One");
    write(&["One", "Two"]);
    window.key("Right");
    window.widget("Two");
    write(&["{sample}", "Two"]);
    window.key("Left");
    window.until("the fault", |state| state["page"] == 1 && says(state, "my.lesson:3: page 1: `sample`"));

    write(&["Mended", "Two"]);
    window.key("ctrl+w");
    window.key("ctrl+h");
    window.save_as("window.pdf");
    window.widget("Wrote");
    folder.run("handout my.lesson -o command.pdf").assert_done();
    assert!(folder.bytes("window.pdf") == folder.bytes("command.pdf"));
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn escape_closes_a_menu_and_a_list() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "--paused");
    for (control, item) in [("Teach", "Close lesson"), ("Robot", "Car (Dubins)"), ("Choose a scene", "two-ways")] {
        window.click(control);
        window.widget(item);
        window.key("Escape");
        window.until("it to close", |state| !says(state, item));
    }
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn keys_typed_ahead_of_a_dialog_go_to_it() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "--paused");
    window.key("--delay 0 ctrl+g Escape ctrl+k r e f r a c t i o n Return");
    let state = window.until("the scene", |state| state["scene"] == "refraction");
    assert_eq!((&state["theme"], &state["race"]), (&json!("light"), &json!([])), "T and A were not shortcuts");
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn settings_are_remembered_and_damaged_ones_give_way() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "--paused");
    window.xdotool(&format!("windowsize --sync {} 1100 640", window.id));
    window.key("t o 3 ctrl+equal");
    window.xdotool("key ctrl+q");
    window.wait_for_exit();

    let mut window = Window::open(&folder, "--paused");
    let state = window.settled();
    assert!(state["theme"] == "dark" && !says(&state, "Variant") && says(&state, "Meetings"), "{state}");
    assert!((state["pixels_per_point"].as_f64().unwrap() - 1.1).abs() < 1e-6);
    assert!(window.xdotool(&format!("getwindowgeometry {}", window.id)).contains("1100x640"));
    drop(window);

    folder.write("bfmt/settings.toml", "theme = \"dark\"\nscale = 90\n");
    let mut window = Window::open(&folder, "--paused");
    assert!(says(&window.settled(), "settings.toml:2: `scale` must be") && window.state()["theme"] == "light");
    window.key("t");
    window.xdotool("key ctrl+q");
    window.wait_for_exit();
    assert!(folder.read("bfmt/settings.old").contains("90") && folder.read("bfmt/settings.toml").contains("dark"));
}
