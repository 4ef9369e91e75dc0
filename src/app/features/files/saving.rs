//! Saves the scene, or the moment on show.

use std::path::PathBuf;
use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use super::{FileOperations, Question, SAVE_SCENE};
use crate::app::state::{
    Action, ApplySet, ChooseFile, Document, DocumentCommand, FileChosen, FilePurpose, FileUsed, NoticeCommand,
    OpenRequest, ShowNotice, ShownRun,
};
use crate::platform::files;
use crate::saved_run;
use crate::scene::Scene;
use crate::words::file_stem;

const SAVE_RUN: FilePurpose = FilePurpose("save run");

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, (choose_run_file, save_run).in_set(ApplySet::Actions));
}

impl FileOperations<'_> {
    /// Saves, and only if that works goes on to `then`.
    pub(super) fn save(&mut self, then: Option<OpenRequest>) {
        match self.document.path().map(PathBuf::from) {
            Some(_) if self.files.has_unread_changes => self.ask(Question::Overwrite(then)),
            Some(path) => {
                self.files.after_saving = then;
                self.save_to(path);
            }
            None => self.save_as(then),
        }
    }

    pub(super) fn save_as(&mut self, then: Option<OpenRequest>) {
        self.files.after_saving = then;
        let scene = self.document.scene();
        let beside = self.document.path().or(scene.source.path());
        self.file_dialog.write(ChooseFile::save(SAVE_SCENE, "Save scene", file_stem(scene.name()) + ".toml", beside));
    }

    pub(super) fn save_to(&mut self, path: PathBuf) {
        let scene = self.document.scene().clone();
        let then = self.files.after_saving.take();
        if let Err(error) = scene.save(&path) {
            self.notices.show_error(error);
            return;
        }
        self.notices.clear_notice();
        self.files.follow(Scene::open(&path).ok().map(Arc::new));
        self.used.write(FileUsed(path.clone()));
        self.edits.write(DocumentCommand::MarkSaved { scene, path });
        if let Some(request) = then {
            self.open(request);
        }
    }
}

fn choose_run_file(
    mut actions: MessageReader<Action>,
    document: Res<Document>,
    mut file_dialog: MessageWriter<ChooseFile>,
) {
    for &action in actions.read() {
        if action == Action::SaveRun {
            let name = format!("{}.{}", file_stem(document.scene().name()), saved_run::EXTENSION);
            file_dialog.write(ChooseFile::save(SAVE_RUN, "Save run", name, document.path()));
        }
    }
}

fn save_run(
    mut chosen: MessageReader<FileChosen>,
    shown: ShownRun,
    mut used: MessageWriter<FileUsed>,
    mut notices: MessageWriter<NoticeCommand>,
) {
    for chosen in chosen.read().filter(|chosen| chosen.purpose == SAVE_RUN) {
        let mut path = chosen.path.clone();
        if files::extension(&path) != saved_run::EXTENSION {
            path.add_extension(saved_run::EXTENSION);
        }
        let written = shown.saved_run().to_text().and_then(|text| files::write(&path, text));
        notices.show_outcome(written.map(|()| format!("Saved {}.", path.display())));
        used.write(FileUsed(path));
    }
}
