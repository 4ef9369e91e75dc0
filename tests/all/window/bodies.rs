use super::driver::Window;
use crate::program::{Folder, SCENE};

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn a_drawn_robot_can_be_turned_planned_for_and_slid_along_its_path() {
    let folder = Folder::with_scene(SCENE);
    let mut window = Window::open(&folder, "scene.toml --samples 300 --rotation-weight 0.05");
    window.key("shift+o");
    for corner in [[0.06, 0.17], [0.17, 0.2], [0.06, 0.23]] {
        window.click_at(window.pixel_of(corner));
    }
    window.key("Return");
    window.until("a pose", |state| state["start"][2] == 0.0 && state["cost"].is_number());
    let [x, y] = window.pixel_of([0.1, 0.2]);
    window.click_at([x, y]);
    window.drag([x + 45.0, y], [x, y - 60.0]);
    let turned = window.settled();
    assert!((turned["start"][2].as_f64().unwrap() - std::f64::consts::FRAC_PI_2).abs() < 0.05, "{}", turned["start"]);
    window.key("ctrl+s");
    window.until("the save", |state| state["unsaved"] == false);
    assert_eq!(folder.run("plan scene.toml --json").json()["cost"], turned["cost"]);

    window.key("e");
    window.click("Ghosts");
    let before = window.screenshot();
    let [left, top, right, bottom] = window.widget("Along the path");
    window.drag([left + 8.0, top.midpoint(bottom)], [left.midpoint(right), top.midpoint(bottom)]);
    assert!(window.screenshot() != before);
    window.click("Angle upward");
    window.widget("The angle runs upward");
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn any_axes_of_a_high_dimensional_scene_can_be_shown_and_sliced_through_a_node() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "cube-5d --step 30");
    window.enter("Shown axis 2", "5");
    window.click("3D");
    window.key("2");
    window.enter("Find node", "77");
    window.widget("Axes 1, 5, 2 of 5. The trees are projected; the obstacles are a slice through node 77");
    window.key("5");
    window.click("By cost");
    window.widget("The trees have");
}
