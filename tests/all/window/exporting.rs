use super::driver::Window;
use crate::program::{Folder, SCENE};

/// The middle of each tree's pixels and of the path's, as shares of the bounds.
fn centroids(picture: &image::RgbImage) -> [[f64; 2]; 3] {
    let pixels = |color: [u8; 3]| {
        picture.enumerate_pixels().filter(move |(.., pixel)| pixel.0.iter().zip(color).all(|(a, b)| a.abs_diff(b) < 12))
    };
    // The obstacle is the one large grey area, and spans known shares of the bounds.
    let is_solid = |&(x, y, _): &(u32, u32, _)| {
        [(3, 0), (0, 3), (-3, 0), (0, -3)].iter().all(|&(dx, dy)| {
            picture
                .get_pixel_checked(x.wrapping_add_signed(dx), y.wrapping_add_signed(dy))
                .is_some_and(|pixel| pixel.0 == [0x8e, 0x94, 0x9d])
        })
    };
    let solid: Vec<[u32; 2]> = pixels([0x8e, 0x94, 0x9d]).filter(is_solid).map(|(x, y, _)| [x, y]).collect();
    let span = |axis: usize| {
        [solid.iter().map(|p| p[axis]).min().unwrap() - 3, solid.iter().map(|p| p[axis]).max().unwrap() + 3]
            .map(f64::from)
    };
    let ([left, _], [top, bottom]) = (span(0), span(1));
    let side = (bottom - top) / 0.6;
    [[0x1f, 0x78, 0xe0], [0xa5, 0x3c, 0xc9], [0x0c, 0xa7, 0x50]].map(|color| {
        let count = pixels(color).count() as f64;
        let mean = |axis: usize| pixels(color).map(|(x, y, _)| f64::from([x, y][axis])).sum::<f64>() / count;
        [0.4 + (mean(0) - left) / side, (bottom - mean(1)) / side]
    })
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn the_window_and_its_quick_still_agree_on_where_things_are() {
    let folder = Folder::with_scene(SCENE);
    let mut window = Window::open(&folder, "scene.toml --samples 200 --step 9999");
    let (state, screen) = (window.settled(), window.screenshot());
    window.key("p");
    window.widget("Wrote");
    let name = format!("scene-step-{}.png", state["step"]);
    folder
        .run(&format!("figure {name} --legend=false --size {}x{} -o same-size.png", screen.width(), screen.height()))
        .assert_done();
    let still = image::open(folder.path("same-size.png")).unwrap().into_rgb8();
    for (ours, theirs) in centroids(&screen).into_iter().zip(centroids(&still)) {
        assert!((ours[0] - theirs[0]).hypot(ours[1] - theirs[1]) < 0.012, "{ours:?} {theirs:?}");
    }
    drop(window);
    let reopened = Window::open(&folder, &name).settled();
    assert!(["step", "cost", "camera", "options"].iter().all(|key| reopened[key] == state[key]), "{reopened}");
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn the_copied_command_makes_the_same_file_as_the_dialog() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "two-ways --step 60");
    for key in ["plus", "t", "ctrl+e"] {
        window.key(key);
    }
    window.widget("Preview");
    for name in ["SVG", "1 column", "Legend", "Write file"] {
        window.click(name);
    }
    window.save_as("dialog.svg");
    window.widget("Wrote");
    window.key("ctrl+e");
    window.click("Copy as command");
    window.widget("Copied: ");
    let state = window.state();
    let command = state["widgets"]
        .as_array()
        .unwrap()
        .iter()
        .find_map(|widget| widget["name"].as_str()?.strip_prefix("Copied: bfmt "))
        .unwrap();
    folder.run(command).assert_done();
    assert!(folder.read("two-ways.svg") == folder.read("dialog.svg"), "{command}");
}

#[test]
#[ignore = "needs Xvfb; run scripts/test"]
fn a_clip_can_be_cancelled_while_the_window_goes_on() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "two-ways --step 20");
    window.key("bracketleft");
    window.key("ctrl+e");
    window.enter("Length", "3600");
    window.click("Write file");
    window.save_as("long.gif");
    window.widget("Drawing frames");
    window.key("Right");
    window.until("a step", |state| state["step"] == 21);
    window.click("Cancel export");
    window.widget("cancelled");
    let names: Vec<_> =
        folder.path("").read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    assert!(!names.iter().any(|name| name.contains("long") || name.starts_with(".bfmt")), "{names:?}");
}
