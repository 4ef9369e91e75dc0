//! The questions that guard the user's work.

use bevy_egui::egui::{self, Ui};

use crate::app::desk::Desk;
use crate::app::storage::Question;
use crate::words::printable;

pub fn show(ctx: &egui::Context, desk: &mut Desk<'_>) {
    let Some(question) = desk.storage.question.take() else { return };
    let name = printable(desk.document.scene().name());
    // The last answer is the one that changes nothing, which Escape gives too.
    let (title, detail, answers): (String, String, &[&str]) = match &question {
        Question::Unsaved(_) => (
            format!("Save the edits to {name}?"),
            "They are lost if you do not.".into(),
            &["Save edits", "Discard edits", "Cancel"],
        ),
        Question::Conflict(_) => {
            let detail = "The same part has unsaved edits here. If you reload, Undo brings them back.";
            (format!("{name} has changed on the disk"), detail.into(), &["Reload", "Keep my edits"])
        }
        Question::Overwrite(_) => {
            let detail = "The file has changes that could not be read. Saving over it loses them.";
            (format!("Replace the file of {name}?"), detail.into(), &["Save as…", "Replace it", "Cancel"])
        }
        Question::Recover(draft) => {
            let subject =
                draft.origin.as_ref().map_or("a scene that had no file yet".into(), |path| path.display().to_string());
            (
                "Recover unsaved edits?".into(),
                format!("bfmt stopped with unsaved edits to {subject}."),
                &["Recover edits", "Discard edits", "Ask next time"],
            )
        }
    };
    let modal = egui::Modal::new("question".into())
        .frame(egui::Frame::popup(&ctx.global_style()).inner_margin(18.0))
        .show(ctx, |ui: &mut Ui| {
            ui.set_max_width(420.0);
            ui.heading(title);
            ui.label(detail);
            ui.add_space(8.0);
            let clicks: Vec<bool> =
                ui.horizontal(|ui| answers.iter().map(|answer| ui.button(*answer).clicked()).collect()).inner;
            clicks.iter().position(|&is_clicked| is_clicked)
        });
    match (modal.inner.or(modal.should_close().then_some(answers.len() - 1)), question) {
        (None, question) => desk.storage.question = Some(question),
        (Some(0), Question::Unsaved(departure)) => desk.save_scene(Some(departure)),
        (Some(1), Question::Unsaved(departure)) => desk.depart(departure),
        (Some(0), Question::Conflict(scene)) => desk.take_reloaded(*scene),
        (Some(0), Question::Recover(draft)) => desk.recover(draft),
        (Some(1), Question::Recover(draft)) => draft.discard(),
        (Some(0), Question::Overwrite(then)) => desk.save_scene_as(then),
        (Some(1), Question::Overwrite(then)) => {
            desk.storage.has_unread_changes = false;
            desk.save_scene(then);
        }
        (Some(_), _) => {}
    }
}
