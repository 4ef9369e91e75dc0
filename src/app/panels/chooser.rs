//! The file dialog. It is drawn by egui, so it needs no desktop portal.

use std::path::{Path, PathBuf};

use bevy_egui::egui;
use egui_file_dialog::{DialogState, FileDialog};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Open,
    SaveScene,
    SaveRun,
    SaveExperiment,
    Export,
    AddPage,
    Handout,
}

#[derive(Default)]
pub struct Chooser {
    open: Option<(Purpose, FileDialog)>,
    has_been_shown: bool,
    /// Where the last file was chosen.
    folder: Option<PathBuf>,
}

impl Chooser {
    fn dialog(&self, title: &str) -> FileDialog {
        let folder = self.folder.clone().or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        let config = egui_file_dialog::FileDialogConfig { show_search: false, ..Default::default() };
        FileDialog::with_config(config)
            .title(title)
            .initial_directory(folder)
            .anchor(egui::Align2::CENTER_CENTER, egui::Vec2::ZERO)
            .default_size([760.0, 440.0])
    }

    pub fn open(&mut self) {
        let mut dialog = self.dialog("Open");
        dialog.pick_file();
        self.open = Some((Purpose::Open, dialog));
    }

    pub fn choose_folder(&mut self) {
        let mut dialog = self.dialog("Save the experiment in a folder");
        dialog.pick_directory();
        self.open = Some((Purpose::SaveExperiment, dialog));
    }

    pub fn save(&mut self, purpose: Purpose, title: &str, name: &str, beside: Option<&Path>) {
        let extension = &crate::files::extension(name.as_ref());
        self.folder = beside.and_then(|file| Some(file.canonicalize().ok()?.parent()?.into())).or(self.folder.take());
        let mut dialog = self
            .dialog(title)
            .default_file_name(name)
            .add_save_extension(extension, extension)
            .default_save_extension(extension);
        // A page goes on the end of a lesson that is there already.
        if purpose == Purpose::AddPage {
            let labels = dialog.labels_mut();
            labels.overwrite_file_modal_text = "is there already. Add the page to its end?".into();
            labels.overwrite = "Add the page".into();
        }
        dialog.save_file();
        self.open = Some((purpose, dialog));
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Returns the file, in the frame in which it is chosen.
    pub fn show(&mut self, ctx: &egui::Context) -> Option<(Purpose, PathBuf)> {
        self.has_been_shown &= self.open.is_some();
        let (purpose, dialog) = self.open.as_mut()?;
        // The dialog that led here holds on to the keyboard for a frame after it has gone.
        self.has_been_shown |= ctx.memory(|memory| memory.top_modal_layer().is_none());
        if !self.has_been_shown {
            ctx.request_repaint();
            return None;
        }
        dialog.update(ctx);
        let chosen = dialog.take_picked().map(|path| (*purpose, path));
        let is_escaped = ctx.input(|input| input.key_pressed(egui::Key::Escape));
        self.open.take_if(|(_, dialog)| is_escaped || *dialog.state() != DialogState::Open);
        self.folder = chosen.as_ref().and_then(|(_, path)| path.parent().map(PathBuf::from)).or(self.folder.take());
        chosen
    }
}
