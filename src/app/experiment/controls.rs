//! The left panel of an experiment.

use bevy_egui::egui::{self, Ui};
use clap::ValueEnum;

use crate::app::actions::Action;
use crate::app::desk::Desk;
use crate::app::panels::widgets::{hint, option_row, section};
use crate::app::task::Task;
use crate::bench::{DEFAULT_PLANNERS, DEFAULT_TRIALS, Experiment, MAX_TRIALS, default_series};
use crate::scene::options::MAX_SAMPLES;
use crate::scene::{Algorithm, Entrant};
use crate::words::{grouped, quoted};

pub struct Choices {
    planners: Vec<Entrant>,
    /// The last race, whose variants stay on offer.
    race: Vec<Entrant>,
    /// As typed. Empty takes the scene's own series.
    series: String,
    trials: Option<u32>,
}

impl Default for Choices {
    fn default() -> Self {
        let planners = DEFAULT_PLANNERS.map(Entrant::from).into();
        Self { planners, race: Vec::new(), series: String::new(), trials: None }
    }
}

impl Choices {
    /// Chooses a race's planners, but only once, so that the user's own choice then stands.
    pub fn follow(&mut self, race: &[Entrant]) {
        if !race.is_empty() && race != self.race {
            (self.planners, self.race) = (race.into(), race.into());
        }
    }
}

fn parse_series(text: &str) -> Result<Vec<usize>, String> {
    let count = |word: &str| {
        let count = word.parse().ok().filter(|count| (1..=MAX_SAMPLES).contains(count));
        count.ok_or_else(|| format!("{} is not a count from 1 to {}.", quoted(word), grouped(MAX_SAMPLES)))
    };
    text.split([',', ';', ' ']).filter(|word| !word.is_empty()).map(count).collect()
}

pub fn show(ui: &mut Ui, desk: &mut Desk<'_>) {
    ui.horizontal(|ui| {
        ui.heading("Experiment");
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            desk.actions.bind(ui.button("Close"), Action::ToggleExperiment);
        });
    });
    let (scene, choices) = (desk.document.scene(), &mut desk.laboratory.choices);
    let mut offered: Vec<Entrant> = Algorithm::value_variants().iter().copied().map(Entrant::from).collect();
    for entrant in &choices.race {
        offered.extend((!offered.contains(entrant)).then(|| entrant.clone()));
    }
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for entrant in &offered {
            if ui.checkbox(&mut choices.planners.contains(entrant), entrant.title()).changed()
                && choices.planners.extract_if(.., |chosen| chosen == entrant).count() == 0
            {
                choices.planners.push(entrant.clone());
            }
        }
    });
    hint(ui, "To compare variants, race them first.");
    offered.retain(|entrant| choices.planners.contains(entrant));

    section(ui, "Sample counts");
    let usual = default_series(scene);
    let example = usual.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
    let field = ui.add(egui::TextEdit::singleline(&mut choices.series).hint_text(example));
    ui.ctx().accesskit_node_builder(field.id, |node| node.set_label("Sample counts"));
    let series =
        parse_series(&choices.series).inspect_err(|cause| hint(ui, cause)).ok().filter(|_| !offered.is_empty());
    option_row(
        ui,
        ["Trials", "Seeds for each planner at each count"],
        &mut choices.trials,
        DEFAULT_TRIALS,
        1..=MAX_TRIALS,
        0.2,
    );
    let trials = choices.trials.unwrap_or(DEFAULT_TRIALS);

    let laboratory = &mut *desk.laboratory;
    ui.horizontal(|ui| {
        if laboratory.is_running() {
            if ui.button("Stop").on_hover_text("The finished runs stay, and Start goes on from them").clicked() {
                laboratory.task.iter().for_each(Task::cancel);
            }
        } else if ui.add_enabled(series.is_some(), egui::Button::new("Start").selected(true)).clicked() {
            let series = series.filter(|series| !series.is_empty()).unwrap_or(usual);
            laboratory.start(Experiment::new((**scene).clone(), offered, series, trials));
        }
        let save = ui.add_enabled(!laboratory.trials().is_empty(), egui::Button::new("Save…"));
        if save.on_hover_text("Write runs.csv, ompl.log and the plots in a folder").clicked() {
            desk.panels.chooser.choose_folder();
        }
    });
    if let Some(total) = laboratory.experiment.as_ref().map(|experiment| experiment.run_count()) {
        let done = laboratory.trials().len();
        ui.add(egui::ProgressBar::new(done as f32 / total as f32).desired_height(8.0));
        ui.label(format!("{} of {} runs", grouped(done), grouped(total)));
        hint(ui, "A dot is one run: click it to open that run. Lines join the means, with their standard errors.");
    }
}
