//! Races: choosing the planners, the bar that runs the race, and the scoreboard of each pane.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align, Layout, RichText, Ui, vec2};

use crate::app::state::{
    Action, ApplySet, Dock, Document, DocumentCommand, LayerAnalyses, NoticeCommand, PaintSet, Panes, Planner,
    PlaybackCommand, RegisterExt, SetRace, ShowNotice, ViewState, WindowLayout, shows_viewport,
};
use crate::app::ui::widgets::viewport_frame;
use crate::app::ui::{ActionButtons, RootUi, style};
use crate::history::{Pace, Snapshot, StepNumber, first_difference};
use crate::options::Algorithm;
use crate::picture::Theme;
use crate::planner::{MAX_RACE_PLANNERS, Optimum, PlannerConfig};
use crate::scene::Scene;

/// The height of a score that takes two lines.
const TWO_LINES: f32 = 32.0;

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show_bar.run_if(shows_viewport).in_set(Dock::Toolbar));
    app.add_systems(EguiPrimaryContextPass, (change_panes, control_playback).in_set(ApplySet::Actions));
    app.add_systems(EguiPrimaryContextPass, show_scoreboards.in_set(PaintSet::Annotations));
    app.check_while(Action::ToggleRace, |planner: Res<Planner>| planner.runs.is_racing());
    app.check_while(Action::TogglePace, |planner: Res<Planner>| planner.playback.pace() == Pace::Checks);
}

fn change_panes(
    mut actions: MessageReader<Action>,
    document: Res<Document>,
    planner: Res<Planner>,
    mut races: MessageWriter<SetRace>,
    mut edits: MessageWriter<DocumentCommand>,
) {
    let runs = &planner.runs;
    for action in actions.read() {
        let mut race = runs.race().to_vec();
        match action {
            Action::ToggleRace if runs.is_racing() => race = vec![race[runs.focused()].clone()],
            Action::ToggleRace | Action::AddPane => add_rival(&mut race, document.scene()),
            Action::RemovePane if runs.is_racing() => {
                race.remove(runs.focused());
            }
            _ => continue,
        }
        // The planner that is left alone takes its options back to the document.
        if let [last] = &race[..] {
            let options = last.scene(document.scene()).options;
            edits.write(DocumentCommand::edit(move |scene| scene.options = options.clone()));
        }
        races.write(SetRace(race));
    }
}

/// Adds a planner that is not yet there. A new race starts with the scene's own.
fn add_rival(race: &mut Vec<PlannerConfig>, scene: &Scene) {
    if race.is_empty() {
        race.push(if scene.replayed().is_some() { PlannerConfig::replay() } else { scene.options.algorithm().into() });
    }
    let is_new =
        |rival: &Algorithm| race.iter().all(|config| config.is_replay() || config.options().algorithm() != *rival);
    // A replay first meets the planner that the options name.
    let named = scene.replayed().map(|_| scene.options.algorithm());
    if let Some(rival) = named.into_iter().chain(Algorithm::RACE_ORDER).filter(|rival| rival.suits(scene)).find(is_new)
    {
        race.push(rival.into());
    }
}

fn control_playback(
    mut actions: MessageReader<Action>,
    planner: Res<Planner>,
    mut playback: MessageWriter<PlaybackCommand>,
    mut notices: MessageWriter<NoticeCommand>,
) {
    let runs = &planner.runs;
    let next_pane = (runs.focused() + 1) % runs.count();
    for action in actions.read() {
        match action {
            Action::NextPane => {
                playback.write(PlaybackCommand::FocusPane(next_pane));
            }
            Action::TogglePace => {
                let is_by_checks = runs.is_racing() && planner.playback.pace() == Pace::Steps;
                playback.write(PlaybackCommand::SetPace(if is_by_checks { Pace::Checks } else { Pace::Steps }));
            }
            Action::FirstDifference => {
                let (step, sentence) = compare(&planner, runs.focused(), next_pane);
                notices.show_info(sentence);
                if let Some(step) = step {
                    playback.write(PlaybackCommand::SetPace(Pace::Steps));
                    playback.write(PlaybackCommand::Seek(step));
                }
            }
            _ => {}
        }
    }
}

/// The first step that two panes do not take alike, and what there is to say about it.
fn compare(planner: &Planner, pane: usize, other: usize) -> (Option<StepNumber>, String) {
    let runs = &planner.runs;
    let Some((first, second)) = runs.history_of(pane).zip(runs.history_of(other)).filter(|_| runs.is_racing()) else {
        return (None, "Start a race first, and give its panes different variants.".into());
    };
    let Some(step) = first_difference(first, second) else {
        let sentence =
            if runs.is_recording() { "The runs are alike so far." } else { "The two runs take the very same steps." };
        return (None, sentence.into());
    };
    let ended = [(pane, first), (other, second)].into_iter().find(|(_, history)| history.last_step() < step);
    let cause = ended.map(|(pane, _)| format!(", which pane {} has stopped short of", pane + 1)).unwrap_or_default();
    (Some(step), format!("Panes {} and {} first differ in step {step}{cause}.", pane + 1, other + 1))
}

fn show_bar(
    mut root: ResMut<RootUi>,
    planner: Res<Planner>,
    layout: Res<WindowLayout>,
    view: Res<ViewState>,
    mut actions: ActionButtons,
    mut playback: MessageWriter<PlaybackCommand>,
) {
    if !planner.runs.is_racing() || layout.is_presenting || layout.is_in_lesson() {
        return;
    }
    let controls = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.label("Keep pace by");
        for (pace, label) in [(Pace::Steps, "Steps"), (Pace::Checks, "Checks")] {
            let button = ui.add(egui::Button::new(label).selected(planner.playback.pace() == pace));
            if button.on_hover_text("Whether the panes have taken as many steps, or tested as many edges").clicked() {
                playback.write(PlaybackCommand::SetPace(pace));
            }
        }
        ui.add_space(12.0);
        actions.button(ui, Action::FirstDifference);
        ui.add_enabled_ui(planner.runs.count() < MAX_RACE_PLANNERS, |ui| actions.button(ui, Action::AddPane));
        actions.button(ui, Action::RemovePane);
    };
    let panel = egui::Panel::top("race").frame(viewport_frame(view.theme(), 6, 0)).show_separator_line(false);
    panel.show(root.ui(), |ui| ui.horizontal_wrapped(controls));
}

fn show_scoreboards(
    mut root: ResMut<RootUi>,
    planner: Res<Planner>,
    panes: Res<Panes>,
    view: Res<ViewState>,
    analyses: Res<LayerAnalyses>,
    mut playback: MessageWriter<PlaybackCommand>,
) {
    let theme = view.theme();
    for (pane, ((&area, &board), config)) in panes.areas.iter().zip(&panes.boards).zip(planner.runs.race()).enumerate()
    {
        // Zoomed in, the panes would run into each other.
        if view.camera.zoom > 1.0 {
            root.ui().painter().rect_stroke(area, 0.0, (7.0, style::color(theme.backdrop)), egui::StrokeKind::Inside);
        }
        let is_beside = board.left() >= area.right();
        let builder = egui::UiBuilder::new()
            .id_salt(("scoreboard", pane))
            .max_rect(if is_beside { board.shrink2(vec2(0.0, 7.0)) } else { board })
            .layout(Layout::top_down(if is_beside { Align::Min } else { Align::Center }));
        let ui = &mut root.ui().new_child(builder);
        ui.shrink_clip_rect(board);
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.spacing_mut().interact_size.y = 20.0;
        let title = RichText::new(format!("{}. {}", pane + 1, config.title())).font(style::bold(14.5));
        let button = egui::Button::selectable(pane == planner.runs.focused(), title);
        let button = ui.add(if is_beside { button.wrap() } else { button.truncate() });
        if button.on_hover_text("The left panel and the debugger are about the chosen pane").clicked() {
            playback.write(PlaybackCommand::FocusPane(pane));
        }
        if let Some(snapshot) = planner.snapshot_of(pane) {
            score(ui, snapshot, analyses.optimum(), theme, is_beside);
        }
    }
}

fn score(ui: &mut Ui, snapshot: Snapshot<'_>, optimum: Option<&Optimum>, theme: &Theme, is_beside: bool) {
    let [work, cost] = snapshot.score(optimum);
    let best = snapshot.best_path();
    let ink = style::color(if best.is_some() { theme.path.mix(theme.ink, 0.3) } else { theme.ink });
    let cost_format = egui::TextFormat::simple(style::bold(14.0), ink);
    let plain = egui::TextFormat::simple(egui::FontId::proportional(14.0), style::color(theme.ink));
    let job = |work: String| {
        let mut job = egui::text::LayoutJob::single_section(work, plain.clone());
        job.append(&cost, 0.0, cost_format.clone());
        job
    };
    if is_beside {
        ui.add_space(3.0);
        ui.add(egui::Label::new(job(work.replace(" · ", "\n") + "\n")).wrap());
    } else {
        let has_two_lines = ui.available_height() >= TWO_LINES;
        ui.add(egui::Label::new(job(work + if has_two_lines { "\n" } else { " · " })).extend());
    }
}
