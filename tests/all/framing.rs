//! What a figure keeps in view, judged by its pixels.

use image::RgbImage;

use crate::figures::picture;
use crate::program::Folder;

const STILL: &str = "--step 0 --samples 10 --no-insert --hide samples,labels,wavefronts";

/// The blank pixels to the left of the ink, above it, to its right and below it.
pub fn margins(picture: &RgbImage) -> [u32; 4] {
    let (width, height) = picture.dimensions();
    let ink = picture.enumerate_pixels().filter(|(.., pixel)| pixel.0.iter().any(|&channel| channel < 235));
    ink.fold([u32::MAX; 4], |[left, top, right, bottom], (x, y, _)| {
        [left.min(x), top.min(y), right.min(width - 1 - x), bottom.min(height - 1 - y)]
    })
}

#[test]
fn every_kind_of_robot_is_whole_and_the_picture_fills_its_page() {
    let folder = Folder::new();
    let room = "[bounds]\nmin = [0, 0]\nmax = [4, 3]\n";
    let bar = "[[robot]]\nshape = 'box'\nmin = [-1, -0.1]\nmax = [1, 0.1]\n";
    folder.write("point.toml", format!("start = [0.1, 0.1]\ngoal = [3.9, 2]\n{room}"));
    folder.write("bar.toml", format!("start = [0.1, 0.1, 1]\ngoal = [3.9, 2, 0]\n{room}{bar}"));
    folder
        .write("arm.toml", format!("start = [3, 0.5]\ngoal = [2.8, 0.3]\n{room}[arm]\nlinks = [1, 1]\nradius = 0.1\n"));
    for scene in [
        "alpha-puzzle",
        "alpha-puzzle --yaw 70 --pitch 60",
        "courtyard-3d --yaw 0",
        "point.toml --robot-radius 0.5",
        "bar.toml",
        "bar.toml --axes 1,2,3",
        "bar.toml --car reeds-shepp --turning-radius 0.3",
        "arm.toml --views workspace --radius 1",
    ] {
        folder.run(&format!("figure {scene} {STILL} --size 400 -o a.png")).assert_done();
        let [left, top, right, bottom] = margins(&picture(&folder, "a.png"));
        // A lifted picture has a note under it.
        let filled = if scene.contains("axes") { &[top][..] } else { &[left, top, right, bottom] };
        assert!(left.min(top).min(right).min(bottom) >= 2, "{scene} is cut");
        // Room is kept for the path, which step 0 does not show.
        assert!(filled.iter().all(|&margin| margin <= 20), "{scene}: {filled:?}");
    }
}

#[test]
fn a_robot_stays_whole_as_it_travels_and_as_the_scene_turns() {
    let folder = Folder::new();
    // The arm starts and ends inside its bounds, and swings out of them between.
    let room = "[bounds]\nmin = [-2.2, -0.3]\nmax = [2.2, 0.5]\n";
    folder
        .write("arm.toml", format!("start = [0.1, 0]\ngoal = [3, 0]\n{room}[arm]\nlinks = [1.9, 0.1]\nradius = 0.1\n"));
    for clip in ["arm.toml --samples 20 --travel 0.9".to_owned(), format!("alpha-puzzle {STILL} --turntable")] {
        folder.run(&format!("figure {clip} --size 320x240 --length 1 --hold 0 --fps 12 -o %d.png")).assert_done();
        let frames = (1..=12).flat_map(|frame| margins(&picture(&folder, &format!("{frame}.png"))));
        let nearest = frames.min().unwrap();
        assert!((2..=16).contains(&nearest), "{clip}: {nearest}");
    }
}

#[test]
fn a_finished_run_shows_its_last_step_only_if_asked() {
    let folder = Folder::new();
    let has_step = |flags: &str| {
        folder.run(&format!("figure {flags} -o a.svg")).assert_done();
        folder.read("a.svg").contains("#f08a00")
    };
    assert!(has_step("two-ways --step 110") && !has_step("two-ways --step 111"));
    assert!(has_step("two-ways --step 111 --line 3"));
    assert!(has_step("two-ways --show step"));
    folder.write("asked.svg", folder.read("a.svg"));
    assert!(has_step("asked.svg"));
}

#[test]
fn a_thin_wall_shows_along_its_whole_length_among_many_samples() {
    let folder = Folder::new();
    let row = |y: usize| (0..600).map(|x| if x == 300 && y > 60 { '@' } else { '.' }).collect::<String>() + "\n";
    folder.write(
        "a.map",
        "type octile\nheight 600\nwidth 600\nmap\n".to_owned() + &(0..600).map(row).collect::<String>(),
    );
    let flags = "--start 20,580 --goal 580,580 --samples 5000 --hide path,wavefronts --size 300x300";
    folder.run(&format!("figure a.map {flags} -o a.png")).assert_done();
    let picture = picture(&folder, "a.png");
    // Both trees and the samples have a strong blue channel.
    let is_dark = |y: &u32| (148..152).any(|x| picture.get_pixel(x, *y).0[2] < 165);
    assert_eq!((50..280).filter(is_dark).count(), 230);
}
