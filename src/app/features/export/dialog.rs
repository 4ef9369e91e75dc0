//! The export dialog: choices on the left, and a preview on the right.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};
use clap::ValueEnum;

use super::{EXPORT_FILE, Exporter, figure};
use crate::app::state::{ChooseFile, NoticeCommand, SceneOrigin, ShowNotice, ShownRun, ViewCommand, ViewState};
use crate::app::ui::RootUi;
use crate::app::ui::widgets::{choice, dialog, dialog_scroll, flag, hint, option_row, row, section};
use crate::export::{ClipOptions, Format, Size};
use crate::picture::{Layer, ThemeName};
use crate::platform::IS_BROWSER;
use crate::words::shell_command;

pub(super) fn show(
    root: Res<RootUi>,
    mut exporter: ResMut<Exporter>,
    shown: ShownRun,
    origin: Res<SceneOrigin>,
    mut view: MessageWriter<ViewCommand>,
    mut file_dialog: MessageWriter<ChooseFile>,
    mut notices: MessageWriter<NoticeCommand>,
) {
    if !exporter.is_dialog_open {
        exporter.preview = default();
        exporter.typed_size = None;
        return;
    }
    let columns = |ui: &mut Ui| {
        let layout = egui::Layout::top_down(egui::Align::Min);
        ui.allocate_ui_with_layout(egui::vec2(320.0, 0.0), layout, |ui| choices(ui, &mut exporter, &shown, &mut view));
        ui.add_space(8.0);
        ui.vertical(|ui| {
            let format = exporter.format;
            let figure = figure::build(&shown, figure::options(&shown, &exporter.options, format));
            exporter.preview.show(ui, figure, format);
            layers(ui, &shown.view, &mut view);
            ui.add_space(6.0);
            ui.horizontal(|ui| buttons(ui, &mut exporter, &shown, &origin, &mut file_dialog, &mut notices));
        });
    };
    let ctx = root.ctx();
    let modal = dialog(ctx, "export", 16.0).show(ctx, |ui| {
        ui.set_width(900.0);
        dialog_scroll(ctx).show(ui, |ui| ui.horizontal_top(columns));
    });
    if modal.should_close() {
        exporter.is_dialog_open = false;
    }
}

fn choices(ui: &mut Ui, exporter: &mut Exporter, shown: &ShownRun<'_>, view: &mut MessageWriter<ViewCommand>) {
    ui.heading("Export");
    let stills = [
        (Format::Png, "PNG", "Pixels"),
        (Format::Pdf, "PDF", "Vectors"),
        (Format::Svg, "SVG", "Vectors"),
        (Format::Tikz, "TikZ", "Vectors, in the paper's own font"),
    ];
    let clips = [
        (Format::Gif, "GIF", "A clip that loops"),
        (Format::Mp4, "MP4", "A clip; needs ffmpeg"),
        (Format::Frames, "Frames", "Numbered PNG files"),
    ];
    // A browser has no ffmpeg, and would download each frame by itself.
    let clips = if IS_BROWSER { &clips[..1] } else { &clips[..] };
    for formats in [&stills[..], clips] {
        if let Some(format) = choice(ui, exporter.format, formats) {
            exporter.format = format;
        }
    }

    section(ui, "Page");
    let page = &mut exporter.options.page;
    let typed = exporter.typed_size.get_or_insert_with(|| page.size.as_ref().map(Size::to_string).unwrap_or_default());
    let presets = [
        ("ieee-column", "1 column", "IEEE, 3.5 inches"),
        ("ieee-page", "2 columns", "IEEE, 7.16 inches"),
        ("slide", "Slide", "16:9, 1920 by 1080"),
    ];
    if let Some(preset) = choice(ui, typed.clone().as_str(), &presets) {
        *typed = preset.into();
    }
    let tooltip = "1280x720, 88x60mm, or a width alone such as 3.5in";
    row(ui, "Size", tooltip, |ui| {
        ui.add(egui::TextEdit::singleline(typed).hint_text("automatic").desired_width(220.0))
    });
    match Some(typed.as_str()).filter(|typed| !typed.is_empty()).map(str::parse).transpose() {
        Ok(size) => page.size = size,
        Err(cause) => hint(ui, cause),
    }
    let mut title = page.title.clone().unwrap_or_default();
    row(ui, "Title", "Above the picture", |ui| ui.add(egui::TextEdit::singleline(&mut title).desired_width(220.0)));
    page.title = Some(title).filter(|title| !title.is_empty());
    let themes: Vec<_> = ThemeName::value_variants()
        .iter()
        .map(|theme| (*theme, theme.title(), "The window takes this theme too"))
        .collect();
    if let Some(theme) = choice(ui, shown.view.view.theme, &themes) {
        view.write(ViewCommand::SetTheme(theme));
    }
    option_row(
        ui,
        ["Line weight", "Multiplies the width of every line and mark"],
        &mut page.weight,
        1.0,
        0.1..=10.0,
        0.01,
    );
    ui.horizontal(|ui| {
        flag(ui, ["Legend", "Under the picture"], &mut page.legend, true);
        flag(ui, ["Scale bar", "In the corner where it hides least"], &mut page.scale_bar, true);
        if !matches!(exporter.format, Format::Gif | Format::Mp4) {
            flag(ui, ["Transparent", "Leave out the background"], &mut page.transparent, true);
        }
    });
    if exporter.format.is_clip() {
        clip_choices(ui, &mut exporter.options.clip, exporter.format, shown);
    } else {
        let tip = "The file will not hold your map or meshes, and bfmt cannot reopen it";
        flag(ui, ["Leave out the run", tip], &mut page.no_run, true);
    }
}

fn clip_choices(ui: &mut Ui, clip: &mut ClipOptions, format: Format, shown: &ShownRun<'_>) {
    section(ui, "Clip");
    let last = shown.planner.last_tick();
    let seconds = clip.seconds();
    let rate = clip.frame_rate(format);
    let hold = clip.hold_seconds();
    option_row(
        ui,
        ["From step", "The key [ sets this from the timeline"],
        &mut clip.from,
        0,
        0..=clip.to.unwrap_or(last),
        1.0,
    );
    option_row(
        ui,
        ["To step", "The key ] sets this from the timeline"],
        &mut clip.to,
        last,
        clip.from.unwrap_or(0)..=last,
        1.0,
    );
    option_row(ui, ["Length (seconds)", "With the hold"], &mut clip.length, seconds, 0.1..=3600.0, 0.1);
    option_row(ui, ["Hold (seconds)", "How long the last step stays"], &mut clip.hold, hold, 0.0..=seconds, 0.05);
    let about = ["Travel (seconds)", "How long the robot takes along the path, before the hold"];
    option_row(ui, about, &mut clip.travel, 0.0, 0.0..=(seconds - hold).max(0.0), 0.05);
    option_row(ui, ["Frames a second", "A GIF takes up to 50"], &mut clip.fps, rate, 1.0..=240.0, 0.2);
    if shown.is_spatial() {
        flag(ui, ["Turntable", "Go once round the scene"], &mut clip.turntable, true);
    }
}

fn layers(ui: &mut Ui, view: &ViewState, commands: &mut MessageWriter<ViewCommand>) {
    ui.horizontal_wrapped(|ui| {
        for &layer in Layer::value_variants() {
            let checkbox = ui.checkbox(&mut view.layers.has(layer), layer.to_string().replace('-', " "));
            if checkbox.on_hover_text(crate::keyword::describe(&layer)).clicked() {
                commands.write(ViewCommand::ToggleLayer(layer));
            }
        }
    });
}

fn buttons(
    ui: &mut Ui,
    exporter: &mut Exporter,
    shown: &ShownRun<'_>,
    origin: &SceneOrigin,
    file_dialog: &mut MessageWriter<ChooseFile>,
    notices: &mut MessageWriter<NoticeCommand>,
) {
    let (label, tooltip) = if IS_BROWSER {
        ("Download", "Your browser saves the file")
    } else {
        ("Write file…", "Choose where it goes")
    };
    if ui.add(egui::Button::new(label).selected(true)).on_hover_text(tooltip).clicked() {
        let name = exporter.format.file_name(shown.document.scene().name());
        file_dialog.write(ChooseFile::save(EXPORT_FILE, "Export", name, None));
        exporter.is_dialog_open = false;
    }
    let command = command_line(exporter, shown, origin);
    let copy = ui.add_enabled(command.is_some(), egui::Button::new("Copy as command"));
    let copy = copy.on_disabled_hover_text("Save the scene first, so that a command has a file to name");
    if let Some(command) = command
        && copy.on_hover_text(&command).clicked()
    {
        notices.show_info(format!("Copied: {command}"));
        ui.ctx().copy_text(command);
        exporter.is_dialog_open = false;
    }
    if ui.button("Close").on_hover_text("Keep these choices for later (Escape)").clicked() {
        exporter.is_dialog_open = false;
    }
}

/// The `bfmt figure` command for this export. `None` if no file or built-in name gives the scene.
fn command_line(exporter: &Exporter, shown: &ShownRun<'_>, origin: &SceneOrigin) -> Option<String> {
    let options = figure::options(shown, &exporter.options, exporter.format);
    let argument = origin.command_argument()?;
    let words = options.command(
        &argument,
        origin.0.as_ref()?,
        if shown.planner.runs.is_racing() { shown.document.scene() } else { shown.planner.runs.scene() },
        shown.planner.runs.race(),
        exporter.format,
    )?;
    Some(shell_command(&words))
}
