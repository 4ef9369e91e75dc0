//! The run options of the first screen: samples, radius and variant, or what the chosen planner has in their place.

use bevy_egui::egui::{self, Align, Layout, Ui};

use crate::app::ui::slider::{Change, LogSlider};
use crate::app::ui::style;
use crate::app::ui::widgets::{choice, flag, option_row};
use crate::history::{History, Snapshot};
use crate::options::limits::{DEFAULT_NEIGHBORS, Fraction, GOAL_BIAS, LARGEST_NUMBER, MAX_SAMPLES, RANGE};
use crate::options::{Expansion, Options, Termination};
use crate::planner::{Neighborhood, PlannerOption, default_radius_scale};
use crate::scene::Scene;
use crate::words::{grouped, printable, round_number_below, rounded};

const GAP: f32 = 4.0;
pub const RADIUS_SCALES: std::ops::RangeInclusive<f64> = 0.05..=20.0;

const VARIANT_OPTIONS: [PlannerOption; 3] =
    [PlannerOption::Expansion, PlannerOption::Termination, PlannerOption::Insert];

/// `history` is the run that `scene`'s options gave, as far as it has been recorded.
pub fn samples(ui: &mut Ui, options: &mut Options, scene: &Scene, history: Option<&History>) -> Option<Change> {
    let spec = options.algorithm().spec();
    let [name, tooltip] = match spec.has_batch {
        _ if spec.reads(PlannerOption::Batches) => ["Samples", "The samples of all the batches together"],
        true => ["Samples", "Free samples drawn before the search"],
        false => ["Iterations", "The most steps that it takes"],
    };
    let raised = history.filter(|history| history.count_note.is_some() && scene.may_raise_sample_count());
    let mut count = raised.map_or(options.sample_count(), |history| history.samples);
    let note = |ui: &mut Ui| {
        if let Some(file) = &options.sample_file {
            ui.weak("from a file").on_hover_text(printable(&file.display().to_string()));
        } else if raised.is_some() {
            let why = format!("Raised from {}, which found no path", grouped(options.sample_count()));
            ui.weak("raised").on_hover_text(why);
        }
    };
    ui.add_space(GAP);
    let change = LogSlider { name, tooltip, usual: 10..=100_000, limits: 1..=MAX_SAMPLES }.show(ui, &mut count, note);
    if change.is_some() {
        options.samples = Some(count);
        options.first_samples = None;
    }
    if spec.reads(PlannerOption::Batches) {
        batches(ui, "The samples are drawn in this many batches", options, history);
    } else if spec.reads(PlannerOption::Anytime) && options.is_anytime() {
        batches(ui, "Each searches twice the samples of the last", options, history);
    }
    change
}

fn batches(ui: &mut Ui, tooltip: &str, options: &mut Options, history: Option<&History>) {
    let count = history.map_or(1, |history| history.end().batch_number());
    option_row(ui, ["Batches", tooltip], &mut options.batches, count, 1..=MAX_SAMPLES, 0.05);
}

/// How far the planner reaches from a node. `now` is the run at the moment on show.
pub fn reach(ui: &mut Ui, options: &mut Options, scene: &Scene, now: Option<Snapshot<'_>>) -> Option<Change> {
    let spec = options.algorithm().spec();
    let used = now.map(|now| now.neighborhood());
    let change = spec.radius_rule.and_then(|_| radius(ui, options, scene, used));
    if spec.reads(PlannerOption::Range) {
        let about = ["Range", "The longest step, as a share of the space's extent"];
        fraction_row(ui, about, &mut options.range, RANGE, 0.002);
    }
    if spec.reads(PlannerOption::GoalBias) {
        let about = ["Goal bias", "The share of draws that are the goal"];
        fraction_row(ui, about, &mut options.goal_bias, GOAL_BIAS, 0.002);
    }
    if spec.reads(PlannerOption::Neighbors) {
        let about = ["Neighbours", "How many of the nearest samples before it each sample is connected to"];
        option_row(ui, about, &mut options.neighbors, DEFAULT_NEIGHBORS, 1..=MAX_SAMPLES, 0.1);
    }
    change
}

pub fn fraction_row(ui: &mut Ui, about: [&str; 2], option: &mut Option<f64>, fraction: Fraction, speed: f64) {
    option_row(ui, about, option, fraction.default, fraction.limits, speed);
}

/// Whether the first screen's slider sets the radius's scale, since the run has no one radius.
pub fn slides_scale(options: &Options) -> bool {
    options.radius.is_none() && (options.k_nearest == Some(true) || !options.algorithm().spec().has_batch)
}

/// Under Auto the slider follows the paper's rule, and moving it fixes the radius.
fn radius(ui: &mut Ui, options: &mut Options, scene: &Scene, used: Option<Neighborhood>) -> Option<Change> {
    let bounds = scene.robot.position_bounds(scene);
    let diagonal = bounds.spans().map(|(min, max)| (max - min) * (max - min)).sum::<f64>().sqrt();
    // The last radius stands in while a new run is yet to give its own.
    let id = egui::Id::new("last radius");
    let known = used.and_then(Neighborhood::radius).filter(|radius| radius.is_normal());
    let known = known.or_else(|| ui.data(|data| data.get_temp(id))).unwrap_or(diagonal / 10.0);
    ui.data_mut(|data| data.insert_temp(id, known));
    let mut length = options.radius.unwrap_or_else(|| rounded(known).parse().unwrap_or(known));

    let mut is_automatic = options.radius.is_none();
    let is_k_nearest = options.k_nearest == Some(true);
    let beside = |ui: &mut Ui| match used {
        Some(Neighborhood::Nearest(k)) if is_k_nearest => {
            ui.weak(format!("k = {}", grouped(k)));
        }
        _ if is_k_nearest => {}
        _ => {
            let tooltip = "Follow the paper's rule, which shrinks the radius as the sample count grows";
            ui.checkbox(&mut is_automatic, "Auto").on_hover_text(tooltip);
        }
    };
    ui.add_space(GAP);
    let change = if slides_scale(options) {
        let mut scale = options.radius_scale.unwrap_or_else(|| default_radius_scale(scene));
        let tooltip = "Multiplies the radius that the planner's rule gives";
        let slider = LogSlider { name: "Radius scale", tooltip, usual: 0.2..=5.0, limits: RADIUS_SCALES };
        slider.show(ui, &mut scale, beside).inspect(|_| options.radius_scale = Some(scale))
    } else {
        let tooltip = "Samples nearer than this are neighbours";
        let limits = diagonal * 1e-6..=(diagonal * 10.0).min(LARGEST_NUMBER);
        let usual = round_number_below(diagonal / 100.0)..=round_number_below((1.5 * diagonal).min(LARGEST_NUMBER));
        let slider = LogSlider { name: "Radius", tooltip, usual, limits };
        slider.show(ui, &mut length, beside).inspect(|_| is_automatic = false)
    };
    options.radius = (!is_automatic).then_some(length);
    change
}

pub fn variant(ui: &mut Ui, options: &mut Options) {
    let spec = options.algorithm().spec();
    if !VARIANT_OPTIONS.into_iter().any(|option| spec.reads(option)) {
        return;
    }
    ui.add_space(GAP);
    ui.horizontal(|ui| {
        ui.label(style::heading("Variant"));
        if spec.reads(PlannerOption::Insert) {
            let about = ["Insert", "When a wavefront is empty, draw new samples until one connects"];
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| flag(ui, about, &mut options.no_insert, false));
        }
    });
    if spec.reads(PlannerOption::Expansion) {
        let expansions = [
            (Expansion::Alternating, "Alternating", "The trees take turns"),
            (Expansion::Balanced, "Balanced", "The tree whose next node is cheaper goes"),
        ];
        options.expansion = choice(ui, options.expansion.unwrap_or_default(), &expansions).or(options.expansion);
    }
    if spec.reads(PlannerOption::Termination) {
        let terminations = [
            (Termination::FirstPath, "First path", "Stop as soon as the trees share a node"),
            (Termination::BestPath, "Best path", "Stop once both trees have expanded the same node"),
        ];
        options.termination =
            choice(ui, options.termination.unwrap_or_default(), &terminations).or(options.termination);
    }
}
