//! The built-in lessons and scenes, for the gallery and the palette, and how each scene is first shown.

use std::sync::LazyLock;

use super::OpenRequest;
use crate::picture::ViewKind;
use crate::scene::Scene;
use crate::{lesson, scene};

pub const LESSONS: &str = "Lessons";

/// The gallery's groups of scenes. `cube-10d` is in none: its run has three steps, so `slalom-10d` stands for it.
const SCENE_GROUPS: [(&str, &[&str]); 6] = [
    (
        "In the plane",
        &[
            "islands",
            "two-ways",
            "bug-trap",
            "maze",
            "no-path",
            "narrow-passage",
            "very-narrow-passage",
            "figure-1-0",
            "figure-1-25",
            "figure-1-50",
        ],
    ),
    ("Rigid bodies", &["piano-mover", "se2-bug-trap", "se2-maze", "se3-wall", "alpha-puzzle"]),
    ("Cars", &["parallel-parking", "there-and-back"]),
    ("Arms", &["two-link-arm", "long-arm", "shelf-arm"]),
    ("3D and above", &["courtyard-3d", "cube-5d", "slalom-10d"]),
    ("Costs and motion", &["refraction", "road-through-mud", "crossing"]),
];

/// In a slice of these the path seems to cross obstacles, so they open in parallel coordinates.
const SHOWN_IN_PARALLEL: [&str; 2] = ["cube-5d", "cube-10d"];

/// At one step a frame, the runs of these would be over before they were seen.
const PLAYED_SLOWLY: [&str; 7] =
    ["two-ways", "cube-5d", "cube-10d", "alpha-puzzle", "shelf-arm", "parallel-parking", "there-and-back"];

pub struct CatalogEntry {
    pub name: &'static str,
    pub title: String,
    pub summary: String,
    /// `None` if the gallery leaves it out.
    pub group: Option<&'static str>,
}

impl CatalogEntry {
    /// The lessons, and then the scenes, group by group.
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<CatalogEntry>> = LazyLock::new(load);
        &ALL
    }

    pub fn groups() -> impl Iterator<Item = &'static str> {
        [LESSONS].into_iter().chain(SCENE_GROUPS.map(|(group, _)| group))
    }

    pub fn is_lesson(&self) -> bool {
        self.group == Some(LESSONS)
    }

    pub fn open_request(&self) -> OpenRequest {
        if self.is_lesson() { OpenRequest::File(self.name.into()) } else { OpenRequest::Builtin(self.name) }
    }
}

fn load() -> Vec<CatalogEntry> {
    let mut entries = Vec::new();
    for (name, lesson) in lesson::builtin::names().zip(lesson::builtin::all().unwrap_or_default()) {
        entries.push(CatalogEntry { name, title: lesson.title, summary: lesson.summary, group: Some(LESSONS) });
    }
    let grouped = SCENE_GROUPS.iter().flat_map(|&(group, names)| names.iter().map(move |&name| (name, Some(group))));
    let is_grouped = |name: &&str| SCENE_GROUPS.iter().any(|(_, names)| names.contains(name));
    let others = scene::builtin::names().filter(|name| !is_grouped(name)).map(|name| (name, None));
    for (name, group) in grouped.chain(others) {
        if let Some(Ok(scene)) = scene::builtin::find(name) {
            entries.push(CatalogEntry { name, title: name.into(), summary: scene.description, group });
        }
    }
    entries
}

fn is_among(scene: &Scene, names: &[&str]) -> bool {
    scene.source.path().is_none() && names.contains(&scene.source.label())
}

/// The views of a scene that is opened with no step of its own. Empty for the usual ones.
pub fn opening_views(scene: &Scene) -> Vec<ViewKind> {
    if is_among(scene, &SHOWN_IN_PARALLEL) { vec![ViewKind::Parallel] } else { Vec::new() }
}

pub(super) fn is_played_slowly(scene: &Scene) -> bool {
    is_among(scene, &PLAYED_SLOWLY)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planner::Planner;

    #[test]
    fn every_scene_is_listed_once_and_all_but_the_ten_dimensional_cube_are_in_the_gallery() {
        let scenes = || CatalogEntry::all().iter().filter(|entry| !entry.is_lesson());
        let mut listed: Vec<_> = scenes().map(|entry| entry.name).collect();
        let mut built_in: Vec<_> = scene::builtin::names().collect();
        listed.sort();
        built_in.sort();
        assert_eq!(listed, built_in);
        let left_out: Vec<_> = scenes().filter(|entry| entry.group.is_none()).map(|entry| entry.name).collect();
        assert_eq!(left_out, ["cube-10d"]);
    }

    #[test]
    fn exactly_the_scenes_with_short_runs_are_played_slowly() {
        for scene in scene::builtin::all().unwrap() {
            let mut planner = Planner::new(&scene).unwrap();
            let is_short = !(0..150).all(|_| planner.step(|_| {}));
            assert_eq!(is_played_slowly(&scene), is_short, "{}", scene.name());
        }
    }
}
