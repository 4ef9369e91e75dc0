//! The left panel: the scene, the run options and the counts. Any change of an option starts a new run.

mod arm;
mod counts;
mod more;
mod options;
mod planners;
mod queries;
mod robot;
mod space;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align, Button, Layout, Ui};

use crate::app::state::{
    Action, ApplySet, BrowseScenes, Dock, Document, DocumentCommand, EditorStatus, LayerAnalyses, NoticeCommand,
    Planner, ProbeValue, SetOptions, SetRace, ShowNotice, SolveLive, ViewCommand, ViewState, WindowLayout,
};
use crate::app::ui::slider::Change;
use crate::app::ui::widgets::{hint, left_panel};
use crate::app::ui::{ActionButtons, RootUi, style};
use crate::history::History;
use crate::options::Options;
use crate::scene::{RobotKind, Scene};
use crate::words::{counted, printable};

/// Of the scene's and the planner's, which leave room for a button.
const PICKER_WIDTH: f32 = 174.0;

pub fn plugin(app: &mut App) {
    let is_visible =
        |layout: Res<WindowLayout>, editor: Res<EditorStatus>| layout.is_left_panel_visible() && !editor.is_open;
    app.add_systems(EguiPrimaryContextPass, show.run_if(is_visible).in_set(Dock::Left));
    app.add_systems(EguiPrimaryContextPass, handle_actions.in_set(ApplySet::Actions));
}

fn handle_actions(mut actions: MessageReader<Action>, mut edits: MessageWriter<DocumentCommand>) {
    for &action in actions.read() {
        if action == Action::NextSeed {
            edits.write(DocumentCommand::edit(|scene| {
                scene.options.seed = Some(scene.options.seed.unwrap_or(0).wrapping_add(1));
            }));
        }
    }
}

/// The state that the panel reads, and the messages that it sends.
#[derive(SystemParam)]
struct Setup<'w> {
    document: Res<'w, Document>,
    planner: Res<'w, Planner>,
    view: Res<'w, ViewState>,
    actions: ActionButtons<'w>,
    browsings: MessageWriter<'w, BrowseScenes>,
    edits: MessageWriter<'w, DocumentCommand>,
    view_commands: MessageWriter<'w, ViewCommand>,
    new_options: MessageWriter<'w, SetOptions>,
    slides: MessageWriter<'w, SolveLive>,
    races: MessageWriter<'w, SetRace>,
    notices: MessageWriter<'w, NoticeCommand>,
}

fn show(
    mut root: ResMut<RootUi>,
    mut setup: Setup,
    analyses: Res<LayerAnalyses>,
    mut probe: MessageWriter<ProbeValue>,
) {
    left_panel(root.ui(), |ui| {
        // The counts keep their place, and the options scroll if they must.
        let height = (ui.available_height() - counts::HEIGHT).max(0.0);
        let area = egui::ScrollArea::vertical().auto_shrink(false).max_height(height).show(ui, |ui| setup.contents(ui));
        probe.write(ProbeValue("panel_room", (area.inner_rect.height() - area.content_size.y).into()));
        counts::show(ui, &setup.planner, setup.view.theme(), analyses.optimum(), &mut setup.actions);
    });
}

impl Setup<'_> {
    fn contents(&mut self, ui: &mut Ui) {
        let scene = self.planner.runs.scene().clone();
        let mut edited = scene.options.clone();
        let mut new_kind = None;
        self.scene_row(ui);
        if scene.replay.is_none() {
            queries::show(ui, self.document.scene(), &mut self.edits);
            new_kind = robot::kind_picker(ui, &scene);
        }
        robot::turning_radius(ui, &mut edited, &scene);
        let has_own_samples = self.lent_samples(&scene).is_none() && scene.replayed().is_none();
        let changes = match scene.replayed() {
            Some(file) => [self.replay(ui, &file.name, &mut edited, &scene), None],
            None => self.planner_options(ui, &mut edited, &scene),
        };
        let shown = self.document.scene();
        space::show(ui, shown, &self.planner, &self.view, &mut self.actions, &mut self.view_commands);
        ui.add_space(2.0);
        if shown.robot.is_arm() {
            ui.collapsing("Start and goal", |ui| arm::joint_sliders(ui, shown, &mut self.edits));
        }
        more::fold(ui, &mut edited, &scene, has_own_samples);

        if let Some(kind) = new_kind {
            change_robot(shown, kind, &mut self.edits, &mut self.notices);
        } else if edited != scene.options {
            self.new_options.write(SetOptions(edited));
            if changes.contains(&Some(Change::Slid)) {
                self.slides.write(SolveLive);
            }
        }
    }

    fn scene_row(&mut self, ui: &mut Ui) {
        let scene = self.document.scene();
        ui.horizontal(|ui| {
            let name = egui::RichText::new(printable(scene.name())).font(style::bold(14.5));
            let button =
                Button::new(name).right_text(picker_arrow()).truncate().min_size(egui::vec2(PICKER_WIDTH, 24.0));
            let button = ui.allocate_ui(egui::vec2(PICKER_WIDTH, 24.0), |ui| ui.add(button)).inner;
            button.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, "Choose a scene"));
            let tooltip = format!("{}\nClick to choose another scene.", scene.description);
            if button.on_hover_text(tooltip.trim()).clicked() {
                self.browsings.write(BrowseScenes);
            }
            self.actions.bind_icon(side_button(ui, "Edit", false), Action::ToggleEditor);
        });
    }

    /// Returns what has become of the two sliders.
    fn planner_options(&mut self, ui: &mut Ui, options: &mut Options, scene: &Scene) -> [Option<Change>; 2] {
        self.pane_heading(ui);
        ui.horizontal(|ui| {
            planners::picker(ui, options, scene);
            self.race_button(ui);
        });
        let now = self.planner.snapshot();
        let samples = match self.lent_samples(scene) {
            Some(replay) => {
                hint(ui, format!("It plans on the replay's {}.", counted(replay.samples, "sample")));
                None
            }
            None => options::samples(ui, options, scene, now.map(|now| now.history)),
        };
        let radius = options::reach(ui, options, scene, now);
        options::variant(ui, options);
        [samples, radius]
    }

    /// The replay whose samples the focused planner takes in place of its own.
    fn lent_samples(&self, scene: &Scene) -> Option<&History> {
        let runs = &self.planner.runs;
        let lends = |history: &&History| history.replayed.as_ref().is_some_and(|replayed| replayed.has_all_samples);
        let replay = (0..runs.count()).filter_map(|pane| Some(&**runs.history_of(pane)?)).find(lends);
        replay.filter(|_| scene.options.algorithm().spec().has_batch)
    }

    /// The file fixes the run, so the options say only what the audit holds it against.
    fn replay(&mut self, ui: &mut Ui, name: &str, options: &mut Options, scene: &Scene) -> Option<Change> {
        self.pane_heading(ui);
        ui.horizontal(|ui| {
            if ui
                .add_sized([PICKER_WIDTH, 24.0], Button::new("Stop replaying"))
                .on_hover_text("Plan the scene here again")
                .clicked()
            {
                self.edits.write(DocumentCommand::Explore(Box::new(|scene| scene.replay = None)));
                self.races.write(SetRace(Vec::new()));
            }
            self.race_button(ui);
        });
        ui.label(format!("This is a replay of {}. Its samples and steps come from the file.", printable(name)));
        let fold = egui::CollapsingHeader::new("What the audit expects").show_unindented(ui, |ui| {
            planners::picker(ui, options, scene);
            let change = options::reach(ui, options, scene, self.planner.snapshot());
            options::variant(ui, options);
            change
        });
        fold.body_returned.flatten()
    }

    fn pane_heading(&self, ui: &mut Ui) {
        ui.add_space(4.0);
        if self.planner.runs.is_racing() {
            ui.label(style::heading(format!("Pane {}", self.planner.runs.focused() + 1)));
        }
    }

    fn race_button(&mut self, ui: &mut Ui) {
        let button = side_button(ui, "Race", self.planner.runs.is_racing());
        self.actions.bind(button, Action::ToggleRace);
    }
}

/// For a button that should look like a combo box.
fn picker_arrow() -> egui::RichText {
    egui::RichText::new("▼").size(11.0)
}

/// Fills the row to the right of a picker.
fn side_button(ui: &mut Ui, label: &str, is_on: bool) -> egui::Response {
    let add = |ui: &mut Ui| ui.add_sized([54.0, 24.0], Button::new(label).selected(is_on));
    ui.with_layout(Layout::right_to_left(Align::Center), add).inner
}

fn change_robot(
    scene: &Scene,
    kind: RobotKind,
    edits: &mut MessageWriter<DocumentCommand>,
    notices: &mut MessageWriter<NoticeCommand>,
) {
    let changed = match scene.with_robot_kind(kind) {
        Ok(changed) => changed,
        Err(cause) => return notices.show_error(format!("The robot was not changed: {cause}.")),
    };
    if changed.start.len() > scene.start.len() {
        notices.show_info("The start and the goal were given headings. To turn one, press E and click it.");
    }
    edits.write(DocumentCommand::Explore(Box::new(move |scene: &mut Scene| *scene = changed.clone())));
}
