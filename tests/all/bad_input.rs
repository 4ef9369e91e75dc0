//! Bad input exits with 2, and names the file, the line and the cause.

use crate::program::{Folder, SCENE};

#[test]
fn a_faulty_scene_is_refused_at_its_line() {
    let ball = "shape = \"ball\"\ncenter = [0.5, 0.5]\nradius = 0";
    let bow_tie = "shape = \"polygon\"\npoints = [[0, 0], [1, 1], [1, 0], [0, 1]]";
    let the_box = "shape = \"box\"\nmin = [0.4, 0.0]\nmax = [0.5, 0.6]";
    for (right, wrong, line, cause) in [
        ("goal =", "gaol =", 2, "unknown key `gaol`"),
        ("max = [0.5", "mxa = [0.5", 11, "unknown key `mxa`"),
        ("\"box\"", "\"cube\"", 9, "`cube` is not one of: box, ball"),
        ("[0.9, 0.2]", "[0.9, 0.2, 0.5]", 2, "`goal` has 3 numbers, but this scene needs 2"),
        ("[0.4, 0.0]", "[0.4]", 10, "obstacle 1: `min` has 1 number"),
        ("[0.1, 0.2]", "[0.1]", 1, "2 to 16 dimensions"),
        ("[0.1, 0.2]", "[nan, 0.2]", 1, "NaN"),
        ("[0.5, 0.6]", "[0.5, inf]", 11, "not a finite number"),
        ("[0.5, 0.6]", "[0.3, 0.6]", 11, "must not be below `min`"),
        ("max = [1, 1]", "max = [1, 0]", 6, "axis 2 runs from 0 to 0"),
        ("[0.1, 0.2]", "[0.4, 0.2]", 1, "the start (0.4, 0.2) is inside or touching obstacle 1 (the box on line 8)"),
        ("[0.9, 0.2]", "[1.5, 0.2]", 2, "the goal (1.5, 0.2) is outside the bounds"),
        ("[0.9, 0.2]", "\"far\"", 2, "expected a list"),
        ("[bounds]", "[bounds", 4, "expected `]`"),
        (the_box, ball, 11, "`radius` must be above 0"),
        (the_box, bow_tie, 10, "crosses itself"),
        ("\"box\"", "\"cylinder\"", 9, "a cylinder is 3D, but the scene is 2D"),
        ("0.6]", "0.6]\nradius = 1", 12, "a box has no `radius`"),
        ("0.6]", "0.6]\n[planner]\nradius = 0", 13, "`radius` must be above 0"),
        ("0.6]", "0.6]\n[planner]\nsampels = 5", 13, "unknown key `sampels`"),
        ("0.6]", "0.6]\n[planner]\nsamples = 20000001", 13, "limit of 20,000,000"),
        ("start", "version = 99\nnovelty = 1\nstart", 1, "version 99 of the scene format"),
    ] {
        let folder = Folder::with_scene(&SCENE.replacen(right, wrong, 1));
        folder.run("plan scene.toml").assert_refused(&[&format!("scene.toml:{line}: "), cause]);
    }
}

#[test]
fn a_faulty_flag_is_refused_by_name() {
    let folder = Folder::with_scene(SCENE);
    for (flags, cause) in [
        ("--radius 0", "--radius must be above 0"),
        ("--radius nan", "--radius must be a finite number"),
        ("--radius 0.1 --k-nearest", "cannot be combined"),
        ("--eta -1", "--eta must be 0 or more"),
        ("--samples 999999999999", "--samples must be from 1 to the limit of 20,000,000"),
        ("--samples -3", "--samples"),
        ("--start 0.1,0.2,0.3", "--start has 3 numbers"),
        ("--goal 0.45,0.3", "scene.toml: the goal (0.45, 0.3) is inside"),
        ("--robot-radius 0.35", "within the robot's radius, 0.35, of obstacle 1"),
        ("--sample-file none.csv", "none.csv: there is no such file"),
        ("-o scene.toml", "this is one of the inputs"),
        ("--trace missing/t.jsonl", "its folder does not exist"),
    ] {
        folder.run(&format!("plan scene.toml {flags}")).assert_refused(&[cause]);
    }
    folder.run("plan mase").assert_refused(&["mase: there is no such file or built-in scene"]);
    folder.run("generate --coverage 50").assert_refused(&["0.5 is half"]);
    assert_eq!(folder.read("scene.toml"), SCENE);
}

#[test]
fn no_free_space_is_refused_rather_than_sampled_for_ever() {
    let filled = SCENE.replace("[0.4, 0.0]", "[0, 1e-12]").replace("[0.5, 0.6]", "[1, 1]").replace("0.2]", "0]");
    Folder::with_scene(&filled).run("plan scene.toml").assert_refused(&["scene.toml: there is no free space"]);
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_display_the_window_points_to_plan() {
    Folder::new().run("").assert_refused(&["`bfmt plan SCENE`"]);
}

#[test]
fn a_cost_that_is_zero_negative_or_not_finite_is_refused() {
    let region =
        |numbers: &str| format!("{SCENE}[[regions]]\nshape = 'ball'\ncenter = [0.7, 0.7]\nradius = 0.1\n{numbers}\n");
    for key in ["cost", "density"] {
        for value in ["0", "-1.5", "nan", "inf"] {
            let output = Folder::with_scene(&region(&format!("{key} = {value}"))).run("plan scene.toml");
            output.assert_refused(&["scene.toml:16:", "region 1", &format!("`{key}` must be a number from")]);
        }
    }
    Folder::with_scene(&region("")).run("plan scene.toml").assert_refused(&["scene.toml:13:", "needs `cost`"]);
    Folder::with_scene(&format!("{SCENE}cost = 2"))
        .run("plan scene.toml")
        .assert_refused(&["scene.toml:12:", "[[regions]]"]);
    for flag in
        ["--axis-weights 1,0", "--axis-weights 1,-2", "--axis-weights 1,2,3", "--map-cost 2", "--uniform-share 0"]
    {
        Folder::new().run(&format!("plan islands {flag}")).assert_refused(&[flag.split(' ').next().unwrap()]);
    }
}
