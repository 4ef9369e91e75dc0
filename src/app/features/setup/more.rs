//! The run options that are seldom changed, in one fold.

use bevy_egui::egui::{self, Ui};
use clap::ValueEnum;

use super::options::{RADIUS_SCALES, fraction_row, slides_scale};
use crate::app::ui::widgets::{choice, flag, number, option_row, row, section, two_tone};
use crate::keyword;
use crate::options::limits::{COSTS, DEFAULT_MAX_DRAWS, MAX_SAMPLES, SPREAD, UNIFORM_SHARE};
use crate::options::{Options, Sampler, Unknown};
use crate::planner::{PlannerOption, default_radius_scale};
use crate::scene::Scene;
use crate::words::shortened;

/// The seed passes through an `f64` on its way to the field.
const LARGEST_TYPED_SEED: u64 = 1 << 53;

/// Its title names what is switched on inside. Opening it scrolls it to the top of the panel.
pub fn fold(ui: &mut Ui, options: &mut Options, scene: &Scene, has_own_samples: bool) {
    let summary = shortened(&switched_on(options, has_own_samples).join(", "), 22);
    let title = two_tone(ui, [("More", ui.visuals().text_color()), (&summary, ui.visuals().weak_text_color())]);
    let fold = egui::CollapsingHeader::new(title).id_salt("more").show_unindented(ui, |ui| {
        if has_own_samples {
            sampling(ui, options);
        }
        radius_rule(ui, options, scene);
        search(ui, options, has_own_samples);
        space(ui, options, scene);
    });
    ui.ctx().accesskit_node_builder(fold.header_response.id, |node| node.set_label("More"));
    let id = fold.header_response.id.with("was open");
    let is_open = fold.openness >= 1.0;
    if is_open && ui.data(|data| data.get_temp(id)) == Some(false) {
        fold.header_response.scroll_to_me(Some(egui::Align::TOP));
    }
    ui.data_mut(|data| data.insert_temp(id, is_open));
}

fn switched_on(options: &Options, has_own_samples: bool) -> Vec<String> {
    let spec = options.algorithm().spec();
    let draws = has_own_samples && options.sample_file.is_none();
    let sampler = options.sampler.filter(|&sampler| sampler != Sampler::Uniform && spec.reads(PlannerOption::Sampler));
    let switches = [
        ("anytime", has_own_samples && spec.reads(PlannerOption::Anytime) && options.is_anytime()),
        ("heuristic", spec.reads(PlannerOption::Heuristic) && options.heuristic == Some(true)),
        ("shortcut", has_own_samples && options.shortcut == Some(true)),
    ];
    let switches = switches.into_iter().filter(|&(_, is_on)| is_on).map(|(name, _)| name.to_owned());
    let seed = draws.then(|| format!("seed {}", options.seed.unwrap_or(0)));
    sampler.filter(|_| draws).map(|sampler| sampler.to_string()).into_iter().chain(switches).chain(seed).collect()
}

fn uses_insert(options: &Options) -> bool {
    options.algorithm().spec().reads(PlannerOption::Insert) && options.no_insert != Some(true)
}

fn sampling(ui: &mut Ui, options: &mut Options) {
    if options.sample_file.is_some() {
        return;
    }
    option_row(ui, ["Seed", "The same seed gives the same run"], &mut options.seed, 0, 0..=LARGEST_TYPED_SEED, 0.1);
    if !options.algorithm().spec().reads(PlannerOption::Sampler) {
        return;
    }
    let about = Sampler::value_variants().iter().map(keyword::describe).collect::<Vec<_>>();
    let names = Sampler::value_variants().iter().zip(["Uniform", "Halton", "Gaussian", "Bridge"]);
    let samplers: Vec<_> = names.zip(&about).map(|((sampler, name), about)| (*sampler, name, about.as_str())).collect();
    for row in samplers.chunks(2) {
        options.sampler = choice(ui, options.sampler.unwrap_or_default(), row).or(options.sampler);
    }
    if options.sampler.is_some_and(Sampler::seeks_obstacles) {
        let about = ["Uniform share", "The share of samples that are uniform; the radius widens as it shrinks"];
        fraction_row(ui, about, &mut options.uniform_share, UNIFORM_SHARE, 0.005);
        let about = ["Spread", "How far apart a pair of draws usually is, as a share of the space's extent"];
        fraction_row(ui, about, &mut options.spread, SPREAD, 0.0005);
    }
    if uses_insert(options) {
        let about = ["Insert near the wavefront", "Draw near where the tree was stopped, not anywhere"];
        flag(ui, about, &mut options.insert_near, true);
    }
}

fn radius_rule(ui: &mut Ui, options: &mut Options, scene: &Scene) {
    if options.algorithm().spec().radius_rule.is_none() {
        return;
    }
    section(ui, "The radius rule");
    flag(ui, ["k-nearest", "Each sample's k nearest, however far they are"], &mut options.k_nearest, true);
    if options.k_nearest == Some(true) {
        options.radius = None;
        return;
    }
    ui.add_enabled_ui(options.radius.is_none(), |ui| {
        if !slides_scale(options) {
            let about = ["Scale", "Multiplies the radius under Auto. 2 gives the paper's equation 1."];
            option_row(ui, about, &mut options.radius_scale, default_radius_scale(scene), RADIUS_SCALES, 0.01);
        }
        option_row(ui, ["Eta (η)", "The slack in the paper's radius rule"], &mut options.eta, 0.0, 0.0..=100.0, 0.02);
    });
}

fn search(ui: &mut Ui, options: &mut Options, has_own_samples: bool) {
    let spec = options.algorithm().spec();
    if has_own_samples || spec.reads(PlannerOption::Heuristic) {
        section(ui, "The search");
    }
    if spec.reads(PlannerOption::Heuristic) {
        let about = ["Heuristic", "Order each wavefront by cost plus distance to the other root"];
        flag(ui, about, &mut options.heuristic, true);
    }
    if !has_own_samples {
        return;
    }
    flag(ui, ["Shortcut", "Shorten the path afterwards, and draw both"], &mut options.shortcut, true);
    if spec.reads(PlannerOption::Anytime) {
        anytime(ui, options);
    }
    if uses_insert(options) && options.sample_file.is_none() {
        let inserts = options.insert_budget(options.sample_count());
        let about = ["Max inserts", "Give up after Insert has added this many samples"];
        option_row(ui, about, &mut options.max_inserts, inserts, 0..=MAX_SAMPLES, 10.0);
        let about = ["Max draws", "Give up after Insert has rejected this many draws in a row"];
        option_row(ui, about, &mut options.max_draws, DEFAULT_MAX_DRAWS, 0..=1_000_000_000, 1000.0);
    }
}

fn anytime(ui: &mut Ui, options: &mut Options) {
    let mut is_anytime = options.is_anytime();
    let tooltip = "Keep improving the path, with batch after batch of samples";
    if ui.checkbox(&mut is_anytime, "Keep improving").on_hover_text(tooltip).changed() {
        options.anytime = is_anytime.then_some(true);
        options.batches = None;
    }
    if is_anytime {
        flag(ui, ["Smoothing", "Shorten the path between batches"], &mut options.no_smoothing, false);
    }
}

fn space(ui: &mut Ui, options: &mut Options, scene: &Scene) {
    let has_unknown_cells = scene.map.as_ref().is_some_and(|map| map.grid.has_unknown_cells());
    let is_shaped_car = scene.steering().is_some() && scene.robot.has_parts();
    if !is_shaped_car || has_unknown_cells || scene.has_graded_cells() {
        section(ui, "The space");
    }
    if has_unknown_cells {
        let mut is_free = scene.unknown_is_free();
        if ui.checkbox(&mut is_free, "Unknown cells are free").on_hover_text("Otherwise they are obstacles").changed() {
            options.unknown = is_free.then_some(Unknown::Free);
        }
    }
    let size = scene.bounds.longest_side();
    if let Some(default) = scene.robot.rotation_weight() {
        let about = ["Rotation weight", "The length that a radian counts as"];
        let speed = options.rotation_weight.unwrap_or(default) / 100.0;
        option_row(ui, about, &mut options.rotation_weight, default, size * 1e-6..=size * 10.0, speed);
    } else if !scene.robot.has_parts() {
        option_row(
            ui,
            ["Robot radius", "Makes the point robot a disc or ball"],
            &mut options.robot_radius,
            0.0,
            0.0..=size,
            size / 2000.0,
        );
    }
    if scene.steering().is_none() {
        axis_weights(ui, options, scene);
    }
    if scene.has_graded_cells() {
        option_row(ui, ["Map cost", "What a graded cell of 100 would cost"], &mut options.map_cost, 1.0, COSTS, 0.05);
    }
}

fn axis_weights(ui: &mut Ui, options: &mut Options, scene: &Scene) {
    let mut weights = scene.axis_weights();
    for (axis, weight) in (1..).zip(&mut weights) {
        row(ui, &format!("Weight of axis {axis}"), "What a unit of length along it costs", |ui| {
            ui.add_sized([70.0, 24.0], number(weight, COSTS, 0.01))
        });
    }
    if weights != scene.axis_weights() {
        options.axis_weights = Some(weights);
    }
}
