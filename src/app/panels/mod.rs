//! The window's layout, and one file for each panel.

mod chooser;
mod counts;
pub mod debugger;
mod edit;
mod gallery;
mod help;
mod menu;
mod notice;
mod palette;
mod queries;
mod question;
mod setup;
mod space;
mod timeline;
mod transport;
pub mod widgets;

use bevy::prelude::*;
use bevy_egui::egui::{self, Frame, Margin, Panel};
use bevy_egui::{EguiContext, PrimaryEguiContext};
use chooser::Chooser;
pub use chooser::Purpose;
use notice::Notice;

use super::canvas::Easel;
use super::desk::Desk;
use super::{classroom, experiment, exporting, style, workspace};
use crate::picture::Theme;

/// What is open, apart from the panels that always are.
#[derive(Resource, Default)]
pub struct Panels {
    pub chooser: Chooser,
    pub gallery: gallery::Gallery,
    pub palette: Option<palette::Palette>,
    pub hides_setup: bool,
    pub shows_help: bool,
    /// Stays until it is dismissed.
    pub notice: Option<Notice>,
}

impl Panels {
    pub fn complain(&mut self, error: impl ToString) {
        self.notice = Some(Notice { text: error.to_string(), is_error: true });
    }

    pub fn report(&mut self, outcome: crate::error::Result<String>) {
        self.notice =
            Some(Notice { is_error: outcome.is_err(), text: outcome.unwrap_or_else(|error| error.to_string()) });
    }
}

pub fn show(
    mut context: Single<&mut EguiContext, With<PrimaryEguiContext>>,
    mut desk: Desk,
    mut easel: Easel,
    mut window: Single<&mut Window>,
    mut work: ResMut<super::probe::Work>,
    mut styled: Local<Option<Theme>>,
    mut fonts_asked_in: Local<Option<u64>>,
) {
    let (ctx, began) = (context.get_mut().clone(), std::time::Instant::now());
    if *fonts_asked_in.get_or_insert(ctx.cumulative_pass_nr()) == ctx.cumulative_pass_nr() {
        style::install_fonts(&ctx);
        return ctx.request_repaint();
    }
    if styled.as_ref() != Some(desk.workspace.theme()) {
        style::apply(&ctx, styled.insert(desk.workspace.theme().clone()));
    }
    desk.debugger.update(&desk.planner, desk.workspace.view.layers);
    if !desk.panels.chooser.is_open() {
        desk.actions.read_keys(&ctx, desk.classroom.lesson().is_some());
    }

    let root = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(ctx.viewport_rect());
    lay_out(&mut egui::Ui::new(ctx.clone(), "window".into(), root), &mut desk, &mut easel);
    help::show(&ctx, &mut desk.panels.shows_help);
    gallery::show(&ctx, &mut desk);
    palette::show(&ctx, &mut desk);
    classroom::show_dialog(&ctx, &mut desk);
    if let Some((purpose, path)) = desk.panels.chooser.show(&ctx) {
        desk.use_file(purpose, path);
    }

    exporting::show_dialog(&ctx, &mut desk);
    question::show(&ctx, &mut desk);
    desk.perform_queued(&ctx);
    // Typing a name is one edit, as a drag is.
    if !ctx.input(|input| input.pointer.any_down()) && !ctx.text_edit_focused() && desk.document.is_mid_gesture() {
        desk.document.end_gesture();
        ctx.request_repaint();
    }
    desk.screen.apply(&ctx, &mut window);
    desk.remember_settings(&window).into_iter().for_each(|soon| ctx.request_repaint_after(soon));
    work.0 += began.elapsed();
    if desk.is_busy() {
        ctx.request_repaint();
    } else if desk.laboratory.is_running() {
        // Frames would take time from the runs that are being timed.
        ctx.request_repaint_after(experiment::REFRESH);
    }
}

/// Each panel takes its room from what the ones before it have left.
fn lay_out(ui: &mut egui::Ui, desk: &mut Desk<'_>, easel: &mut Easel<'_>) {
    let style = ui.ctx().global_style();
    let frame = |x: i8, y: i8| Frame::side_top_panel(&style).inner_margin(Margin::symmetric(x, y));
    let (is_presenting, is_in_lesson) = (desk.screen.is_presenting, desk.classroom.lesson().is_some());
    let left = Panel::left("setup").frame(frame(14, 10)).resizable(false).exact_size(264.0);
    if !is_presenting {
        Panel::top("menu").frame(frame(8, 2)).show(ui, |ui| menu::show(ui, desk));
    }
    if desk.laboratory.is_open {
        left.show(ui, |ui| egui::ScrollArea::vertical().show(ui, |ui| experiment::show_controls(ui, desk)));
    } else {
        if !is_presenting {
            Panel::bottom("transport").frame(frame(14, 8)).show(ui, |ui| transport::show(ui, desk));
        } else if !is_in_lesson {
            Panel::bottom("sentence").frame(frame(14, 8)).show(ui, |ui| transport::show_sentence(ui, desk));
        }
        if is_in_lesson {
            Panel::top("title").frame(frame(14, 8)).show(ui, |ui| classroom::show_title(ui, desk));
            Panel::bottom("caption").frame(frame(14, 8)).show(ui, |ui| classroom::show_caption(ui, desk));
        }
        if !desk.panels.hides_setup && !is_presenting {
            left.show(ui, |ui| show_left(ui, desk));
        }
        if let Some(tab) = desk.debugger.tab {
            let right = Panel::right("debugger").frame(frame(12, 8)).resizable(false).exact_size(364.0);
            right.show(ui, |ui| debugger::show(ui, desk, tab));
        }
    }
    if desk.exporter.is_exporting() {
        Panel::top("progress").frame(frame(14, 8)).show(ui, |ui| exporting::show_progress(ui, &desk.exporter));
    }
    if desk.panels.notice.is_some() {
        Panel::top("notice").frame(frame(14, 8)).show(ui, |ui| notice::show(ui, &mut desk.panels.notice));
    }
    if desk.laboratory.is_open {
        egui::CentralPanel::default().frame(frame(14, 8)).show(ui, |ui| experiment::show_plots(ui, desk));
    } else {
        egui::CentralPanel::no_frame().show(ui, |ui| workspace::show(ui, desk, easel));
    }
}

fn show_left(ui: &mut egui::Ui, desk: &mut Desk<'_>) {
    // The counts keep their place, and the options scroll if they must.
    let options_room = ui.available_height() - if desk.editor.is_open { 0.0 } else { counts::HEIGHT };
    egui::ScrollArea::vertical()
        .auto_shrink(false)
        .max_height(options_room.max(0.0))
        .show(ui, |ui| if desk.editor.is_open { edit::show(ui, desk) } else { setup::show(ui, desk) });
    if !desk.editor.is_open {
        counts::show(ui, desk);
    }
}
