//! Reloads a scene whose files have changed.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use super::{Question, Storage};
use crate::app::desk::Desk;
use crate::app::task::Task;
use crate::scene::Scene;

/// Polling a few files is cheap, and unlike notifications it works on network drives and across renames.
const INTERVAL: Duration = Duration::from_millis(300);

type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &PathBuf) -> Stamp {
    std::fs::metadata(path).ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())))
}

#[derive(Default)]
struct Watched {
    files: Vec<(PathBuf, Stamp)>,
    is_settling: bool,
    has_changed: bool,
}

pub struct Watch(Arc<Mutex<Watched>>);

impl Watch {
    /// `wake` makes the window draw a frame, and says whether there still is one.
    pub fn new(wake: impl Fn() -> bool + Send + 'static) -> Self {
        let watch = Self(Arc::default());
        let shared = Self(watch.0.clone());
        std::thread::spawn(move || {
            while !shared.with(Watched::poll) || wake() {
                std::thread::sleep(INTERVAL);
            }
        });
        watch
    }

    fn with<T>(&self, work: impl FnOnce(&mut Watched) -> T) -> T {
        work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Watched {
    /// Reports a change once the files have kept still for one interval, so as not to read half of one.
    fn poll(&mut self) -> bool {
        let mut has_moved = false;
        for (path, known) in &mut self.files {
            has_moved |= std::mem::replace(known, stamp(path)) != *known;
        }
        let has_settled = std::mem::replace(&mut self.is_settling, has_moved) && !has_moved;
        self.has_changed |= has_settled;
        has_settled
    }
}

impl Storage {
    pub(super) fn follow_files(&mut self, on_disk: Option<Arc<Scene>>) {
        let files = on_disk
            .iter()
            .flat_map(|scene| scene.files())
            .map(PathBuf::from)
            .map(|path| (path.clone(), stamp(&path)))
            .collect();
        self.watch.with(|watched| *watched = Watched { files, ..Watched::default() });
        (self.on_disk, self.reloading, self.has_unread_changes) = (on_disk, None, false);
    }
}

/// `theirs`, but with `ours` wherever the file has not changed from `base`; and whether both changed one part.
fn merge(base: &Scene, ours: &Scene, theirs: &Scene) -> (Scene, bool) {
    let (mut merged, mut is_conflict) = (theirs.clone(), false);
    if (ours.dimension(), ours.is_rigid()) != (theirs.dimension(), theirs.is_rigid()) {
        return (merged, true);
    }
    macro_rules! parts {
        ($($part:ident)*) => {$(
            if theirs.$part == base.$part {
                merged.$part = ours.$part.clone();
            } else {
                is_conflict |= ours.$part != base.$part && ours.$part != theirs.$part;
            }
        )*};
    }
    parts!(name start goal lacks bounds obstacles regions robot options sample_rows);
    if theirs.obstacles == base.obstacles {
        merged.source.obstacles = ours.source.obstacles.clone();
    }
    if theirs.regions == base.regions {
        merged.source.regions = ours.source.regions.clone();
    }
    merged.companions.include(&ours.companions);
    (merged, is_conflict)
}

impl Desk<'_> {
    pub(super) fn reload_if_changed(&mut self) {
        let Some(base) = self.storage.on_disk.clone() else { return };
        if self.storage.watch.with(|watched| std::mem::take(&mut watched.has_changed)) {
            self.storage.reloading =
                base.source.path().map(PathBuf::from).map(|path| Task::spawn(|_| Scene::open(path)));
        }
        let Some(loaded) = Task::poll(&mut self.storage.reloading) else { return };
        let merged = loaded.and_then(|theirs| {
            let (mut merged, is_conflict) = merge(&base, self.document.scene(), &theirs);
            merged.suggest_query()?;
            crate::planner::Planner::rehearse(&merged).map(|()| (theirs, merged, is_conflict))
        });
        match merged {
            Ok((theirs, merged, is_conflict)) => {
                self.storage.follow_files(Some(Arc::new(theirs)));
                self.panels.notice = None;
                if is_conflict && self.document.has_unsaved_edits() {
                    self.storage.question = Some(Question::Conflict(Box::new(merged)));
                } else {
                    self.take_reloaded(merged);
                }
            }
            Err(error) => {
                self.storage.has_unread_changes = base.source.path().is_some_and(std::path::Path::exists);
                self.panels.complain(format!("{error}\nThe last good scene stays until the file is mended."));
            }
        }
    }

    /// As an edit, so that Undo brings back what was there.
    pub fn take_reloaded(&mut self, scene: Scene) {
        let was_saved = !self.document.has_unsaved_edits();
        self.document.replace(scene);
        self.document.end_gesture();
        self.editor.reset();
        if was_saved {
            let scene = self.document.scene().clone();
            self.document.mark_saved(scene, None);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reload_keeps_what_only_this_side_changed() {
        let base = Scene::open("islands").unwrap();
        let (mut ours, mut theirs) = (base.clone(), base.clone());
        ours.options.seed = Some(77);
        theirs.remove_obstacle(0);
        let (merged, is_conflict) = merge(&base, &ours, &theirs);
        assert_eq!((merged.options.seed, &merged.obstacles, is_conflict), (Some(77), &theirs.obstacles, false));
        ours.remove_obstacle(1);
        assert!(merge(&base, &ours, &theirs).1);
    }
}
