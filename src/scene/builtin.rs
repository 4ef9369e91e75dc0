//! The files in `scenes/`, embedded in the binary.

use super::{Scene, SceneFiles, Source};
use crate::error::Result;

macro_rules! embed {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../scenes/", $name, ".toml")))),*]
    };
}

/// The first is the one that the window opens by default.
const SCENES: &[(&str, &str)] = embed!(
    "islands" "figure-1-0" "figure-1-25" "figure-1-50" "bug-trap" "maze" "narrow-passage" "two-ways" "no-path"
    "refraction" "road-through-mud" "very-narrow-passage"
    "courtyard-3d" "cube-5d" "cube-10d" "se2-bug-trap" "se2-maze" "piano-mover" "se3-wall" "alpha-puzzle"
    "two-link-arm" "long-arm" "shelf-arm" "parallel-parking" "there-and-back" "crossing" "slalom-10d"
);

/// The files that they name.
const FILES: &[(&str, &str)] = &[("shelf-arm.urdf", include_str!("../../scenes/shelf-arm.urdf"))];

pub const DEFAULT: &str = SCENES[0].0;

pub fn names() -> impl Iterator<Item = &'static str> {
    SCENES.iter().map(|(name, _)| *name)
}

pub fn find(name: &str) -> Option<Result<Scene>> {
    let (name, text) = SCENES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?;
    let named = FILES.iter().filter(|(file, _)| text.contains(file));
    let scene_files = SceneFiles::packed(named.map(|&(file, text)| (file.to_owned(), text.as_bytes().into())));
    Some(Scene::parse(Source::text(name, text), scene_files).map(|mut scene| {
        scene.scene_files.unpack();
        scene
    }))
}

pub fn all() -> Result<Vec<Scene>> {
    names().filter_map(find).collect()
}
