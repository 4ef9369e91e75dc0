//! The legend, drawn with the picture's own marks. It lists only what is shown.

use super::{Color, Item, Layer, Picture, Point, Segment, ViewKind};
use crate::history::{Outcome, Snapshot};
use crate::options::{Sampler, Termination};
use crate::planner::Origin;
use crate::words::rounded;

const SWATCH_WIDTH: f32 = 22.0;
const SCALE_WIDTH: f32 = 84.0;

pub struct LegendEntry {
    /// Centred on the origin.
    pub swatch: Vec<Item>,
    pub swatch_width: f32,
    pub text: String,
}

impl Picture<'_> {
    /// The legend of this moment alone.
    pub fn still_legend(&self) -> Vec<LegendEntry> {
        let mut entries = self.legend();
        if let Some(snapshot) = self.snapshot {
            let absent = self.absent_marks(snapshot);
            entries.retain(|entry| !absent.contains(&entry.text.as_str()));
        }
        entries
    }

    /// The entries for marks that come and go in a run, and that this moment lacks.
    fn absent_marks(&self, snapshot: Snapshot<'_>) -> Vec<&'static str> {
        let mut marks = vec![("path", !self.path_nodes(snapshot).is_empty())];
        if self.kind() != ViewKind::Parallel {
            let mut lines = self.shown_path(snapshot);
            let mut has_cusp = !self.cusp_marks(&lines).is_empty();
            if let Some(shortcut) = snapshot.ending().and_then(|solution| solution.shortcut.as_ref()) {
                let shortcut = self.path_segments(&snapshot.history.space, &shortcut.path);
                has_cusp |= !self.cusp_marks(&shortcut).is_empty();
                lines.extend(shortcut);
            }
            let mut informed = Vec::new();
            self.informed_set(&mut informed);
            let mut queue = Vec::new();
            self.edge_queue(snapshot, &mut queue);
            let is_blocked = snapshot.step_attempts().iter().any(|attempt| attempt.outcome == Outcome::Blocked);
            marks.extend([
                ("meeting", self.marked_meeting(snapshot).is_some()),
                ("in reverse", lines.iter().any(|segment| segment.is_reverse)),
                ("cusp", has_cusp),
                ("informed set", !informed.is_empty()),
                ("edge queue", !queue.is_empty()),
                ("blocked", is_blocked || self.shows(Layer::Blocked)),
                ("cut off", snapshot.repair().is_some() && snapshot.cut_edges().next().is_some()),
                ("driven", snapshot.repair().is_some_and(|repair| !repair.trail.is_empty())),
            ]);
        }
        marks.into_iter().filter(|&(_, is_drawn)| !is_drawn).map(|(text, _)| text).collect()
    }

    /// All that the shown layers can draw in this run, so that it stays the same from step to step.
    pub fn legend(&self) -> Vec<LegendEntry> {
        let theme = self.theme;
        let weight = self.weight;
        let stroke = 2.0 * weight;
        let end = Point::new(8.0 * weight, 0.0);
        let planner =
            self.snapshot.map_or(self.geometry.scene.options.algorithm().spec(), |snapshot| snapshot.history.planner);
        let trees = planner.trees();
        if self.kind() == ViewKind::Parallel {
            return self.parallel_legend(trees);
        }
        let mut entries: Vec<LegendEntry> =
            self.cost_scale().into_iter().chain(self.region_legend()).chain(self.joint_legend()).collect();
        let mut add = |is_shown: bool, text: &str, swatch: Vec<Item>| {
            if is_shown {
                entries.push(self.entry(text.into(), swatch));
            }
        };
        let has_unknown = self.geometry.scene.map.as_ref().is_some_and(|map| map.grid.has_unknown_cells())
            && self.shows(Layer::Obstacles);
        let unknown = if self.geometry.scene.unknown_is_free() { "unknown (free)" } else { "unknown" };
        add(
            has_unknown,
            unknown,
            vec![Item::convex(
                super::Rect::centered(Point::ZERO, Point::splat(13.0 * weight)).corners(),
                theme.paper.mix(theme.wall(), 0.33),
            )],
        );
        let sample = vec![self.sample_mark(Point::ZERO, 1.2 * stroke, false)];
        add(self.shows(Layer::Samples) && planner.has_batch && !self.shows(Layer::Origins), "unvisited", sample);
        for origin in self.origins() {
            let swatch = Vec::from_iter(self.origin_mark(Some(origin), Point::ZERO, 1.2 * stroke));
            add(!swatch.is_empty(), origin.name(), swatch);
        }
        let roadmap = vec![Item::line(-end, end, 0.7 * stroke, theme.sample)];
        add(self.shows(Layer::Trees) && planner.has_roadmap, "roadmap", roadmap);
        for &tree in trees {
            let color = self.tree_color(tree);
            let swatch = vec![
                self.tree_edge(tree, Segment::line(-end * 1.2, end), stroke, color),
                self.tree_node(tree, end, stroke, color),
            ];
            add(self.shows(Layer::Trees) && !self.shows(Layer::Cost), &format!("{tree} tree"), swatch);
        }
        let spread = |index: usize| end * 1.4 * (index as f32 - (trees.len() - 1) as f32 / 2.0);
        let open = trees.iter().enumerate().map(|(index, &tree)| self.open_mark(tree, spread(index), 0.8 * stroke));
        add(self.shows(Layer::Wavefronts) && planner.has_wavefronts, "wavefront", open.collect());
        if let Some(entry) = self.annotation_legend() {
            add(true, &entry.text, entry.swatch);
        }
        let step = self.shows(Layer::Step);
        let path = self.shows(Layer::Path);
        let z = || Item::dot(Point::ZERO, 3.2 * weight, theme.current);
        add(step && planner.has_batch, "z, radius", vec![self.halo(Point::ZERO, 8.0 * weight, theme.current), z()]);
        add(step && !planner.has_batch, "z, range", vec![self.range_mark(Point::ZERO, 8.0 * weight), z()]);
        add(step && planner.steers_to_draws, "draw", self.aim_marks(&[Segment::line(-end * 1.3, end * 0.7)]));
        if let Some(label) = planner.moved_edge_label {
            add(step, label, vec![Item::line(-end, end, 1.3 * stroke, theme.ink)]);
        }
        let ringed = self.highlights.focus.map_or("", |focus| focus.marks.set_label);
        add(step && !ringed.is_empty(), ringed, vec![self.ring(Point::ZERO, 6.0, theme.current)]);
        add(step, "just added", vec![Item::line(-end, end, 1.6 * stroke, theme.current)]);
        add(
            step || self.shows(Layer::Blocked),
            "blocked",
            self.blocked_edge(&[Segment::line(-end * 1.2, end * 0.8)], stroke),
        );
        add(path && planner.has_two_trees, "meeting", vec![self.meeting_mark(Point::ZERO)]);
        add(path, "path", vec![Item::line(-end, end, 5.0 * weight, theme.path)]);
        for entry in self.gear_legend().into_iter().chain(self.batch_legend()).chain(self.repair_legend()) {
            add(true, &entry.text, entry.swatch);
        }
        if let Some(shortcut) = self.snapshot.and_then(|snapshot| snapshot.ending()?.shortcut.as_ref()) {
            let mut swatch = Vec::new();
            self.shortcut_line(&[Segment::line(-end, end)], &mut swatch);
            add(path, &format!("shortcut, {}", rounded(shortcut.cost)), swatch);
        }
        add(step && self.shows_rejections(), "rejected draw", self.rejection_mark(Point::ZERO).into());
        let optimum = self.highlights.optimum.filter(|_| self.shows(Layer::Optimum));
        let text = optimum.map(|optimum| format!("optimum, {}", rounded(optimum.cost))).unwrap_or_default();
        add(optimum.is_some(), &text, vec![self.dashed(-end * 1.3, end * 1.3, 2.2, theme.ink)]);
        let rival = if self.snapshot.and_then(|snapshot| snapshot.history.scene.options.termination)
            == Some(Termination::BestPath)
        {
            "first path"
        } else {
            "best path"
        };
        add(self.highlights.rival_path.is_some(), rival, vec![self.dashed(-end * 1.3, end * 1.3, 3.5, theme.path)]);
        add(self.highlights.gap.is_some(), "closest gap", vec![self.dashed(-end, end, 2.5, theme.ink)]);
        let count = self
            .highlights
            .laziness
            .map_or("working…".into(), |laziness| crate::words::grouped(laziness.overpriced.len()) + " in the run");
        let laziness = &format!("pays for laziness ({count})");
        add(
            self.shows(Layer::Laziness) && planner.has_wavefronts,
            laziness,
            vec![self.overpriced_mark(Point::ZERO, 4.0 * weight)],
        );
        entries
    }

    /// Those that this run's samples can have.
    fn origins(&self) -> Vec<Origin> {
        let Some(history) = self.snapshot.map(|snapshot| snapshot.history) else { return Vec::new() };
        let sampler = history.scene.options.sampler.unwrap_or_default();
        let possible = [
            (if sampler == Sampler::Halton { Origin::Halton } else { Origin::Uniform }, true),
            (Origin::Region, history.scene.regions.iter().any(|region| region.density.is_some())),
            (Origin::Gaussian, sampler == Sampler::Gaussian),
            (Origin::Bridge, sampler == Sampler::Bridge),
            (Origin::Insert, !history.insertions.is_empty()),
        ];
        possible
            .into_iter()
            .filter(|&(_, is_there)| is_there && history.planner.has_batch)
            .map(|(origin, _)| origin)
            .collect()
    }

    pub(super) fn entry(&self, text: String, swatch: Vec<Item>) -> LegendEntry {
        LegendEntry { swatch, swatch_width: SWATCH_WIDTH * self.weight, text }
    }

    /// `color` takes a fraction of the way along the scale.
    pub(super) fn scale_entry(&self, text: String, color: impl Fn(f32) -> Color) -> LegendEntry {
        const BANDS: usize = 28;
        let swatch_width = SCALE_WIDTH * self.weight;
        let half_height = 5.0 * self.weight;
        // Each band runs on to the end, under the later ones, so no seam shows between them.
        let band = |index: usize| {
            let fraction = index as f32 / BANDS as f32;
            let rect = super::Rect {
                min: Point::new((fraction - 0.5) * swatch_width, -half_height),
                max: Point::new(swatch_width / 2.0, half_height),
            };
            Item::convex(rect.corners(), color(index as f32 / (BANDS - 1) as f32))
        };
        LegendEntry { swatch: (0..BANDS).map(band).collect(), swatch_width, text }
    }

    fn cost_scale(&self) -> Option<LegendEntry> {
        let snapshot = self.snapshot.filter(|_| self.shows(Layer::Cost) && self.shows(Layer::Trees))?;
        Some(self.scale_entry(format!("cost, 0 to {}", rounded(snapshot.history.max_cost)), |fraction| {
            self.theme.cost(fraction)
        }))
    }
}

/// Splits entries of these widths into the fewest rows that fit `room`, with the longest as short as it can be.
pub fn even_rows(widths: &[f32], room: f32) -> Vec<std::ops::Range<usize>> {
    let filled = |limit: f32| {
        let mut rows = Vec::<std::ops::Range<usize>>::new();
        let mut used = 0.0;
        for (index, width) in widths.iter().enumerate() {
            match rows.last_mut().filter(|_| used + width <= limit) {
                Some(row) => {
                    row.end = index + 1;
                    used += width;
                }
                None => {
                    rows.push(index..index + 1);
                    used = *width;
                }
            }
        }
        rows
    };
    let fewest = filled(room);
    (25..50)
        .map(|fiftieths| filled(room * fiftieths as f32 / 50.0))
        .find(|rows| rows.len() == fewest.len())
        .unwrap_or(fewest)
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_entry_is_left_alone_on_the_last_row() {
        assert_eq!(super::even_rows(&[10.0; 11], 100.0), [0..6, 6..11]);
        assert_eq!(super::even_rows(&[30.0, 200.0, 30.0], 100.0), [0..1, 1..2, 2..3]);
    }
}
