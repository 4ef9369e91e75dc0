//! Reloads a scene whose files have changed.

use std::path::PathBuf;
use std::sync::Arc;

use super::{FileOperations, Question};
use crate::app::state::{SceneReloaded, ShowNotice, Task};
use crate::scene::Scene;

/// `theirs`, but with `ours` wherever the file has not changed from `base`; and whether both changed one part.
fn merge(base: &Scene, ours: &Scene, theirs: &Scene) -> (Scene, bool) {
    let mut merged = theirs.clone();
    let mut is_conflict = false;
    merged.replay.clone_from(&ours.replay);
    if !ours.has_states_of(theirs) {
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
    parts!(name start goal query_unset bounds obstacles regions robot options sample_rows);
    if theirs.obstacles == base.obstacles {
        merged.source.obstacles = ours.source.obstacles.clone();
        // A motion knows its obstacle by its place in the list.
        if ours.obstacles.len() < base.obstacles.len() || ours.motions != base.motions {
            is_conflict |= theirs.motions != base.motions;
            merged.motions = ours.motions.clone();
        }
    }
    if theirs.regions == base.regions {
        merged.source.regions = ours.source.regions.clone();
    }
    merged.scene_files.include(&ours.scene_files);
    (merged, is_conflict)
}

impl FileOperations<'_> {
    pub(super) fn reload_if_changed(&mut self) {
        let Some(base) = self.files.on_disk.clone() else { return };
        if self.files.watch.take_change() {
            let files = base.source.request_files.clone().unwrap_or_default();
            let reload = |path: PathBuf| Task::spawn(move |_| Scene::open_files(&path, &files));
            self.files.reloading = base.source.path().map(PathBuf::from).map(reload);
        }
        let Some(loaded) = Task::poll(&mut self.files.reloading) else { return };
        let merged = loaded.and_then(|theirs| {
            let (mut merged, is_conflict) = merge(&base, self.document.scene(), &theirs);
            merged.suggest_query()?;
            Ok((theirs, merged, is_conflict))
        });
        match merged {
            Ok((theirs, merged, is_conflict)) => {
                self.files.follow(Some(Arc::new(theirs)));
                self.notices.clear_notice();
                if is_conflict && self.document.has_unsaved_edits() {
                    self.ask(Question::Conflict(Box::new(merged)));
                } else {
                    self.reloads.write(SceneReloaded(merged));
                }
            }
            Err(error) => {
                self.files.has_unread_changes = base.source.path().is_some_and(crate::platform::files::exists);
                self.notices.show_error(format!("{error}\nThe last good scene stays until the file is mended."));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reload_keeps_what_only_this_side_changed() {
        let base = Scene::open("islands").unwrap();
        let mut ours = base.clone();
        let mut theirs = base.clone();
        ours.options.seed = Some(77);
        theirs.remove_obstacle(0);
        let (merged, is_conflict) = merge(&base, &ours, &theirs);
        assert_eq!((merged.options.seed, &merged.obstacles, is_conflict), (Some(77), &theirs.obstacles, false));
        ours.remove_obstacle(1);
        assert!(merge(&base, &ours, &theirs).1);
    }
}
