//! What lies on top: the current Expand, the path, the roots and their labels.

use super::clearance::is_crossed;
use super::highlights::NODE_RING_RADIUS;
use super::{Color, Form, Item, Label, Layer, Picture, Point, Rect, Segment, ViewKind};
use crate::history::{Outcome, Snapshot};
use crate::planner::{GOAL, Tree};
use crate::space::{NodeId, Space};

/// The most marks of one kind that are redrawn at every step. More would only merge into a blot.
pub const MAX_MARKS: usize = 20_000;
pub const ROOT_RADIUS: f32 = 8.0;
/// From a mark to its label. The wider ones are for keeping clear of rings.
const LABEL_GAPS: [f32; 3] = [11.0, 16.0, 32.0];

impl Picture<'_> {
    pub(super) fn front(&self, items: &mut Vec<Item>) {
        let first = items.len();
        if let Some(snapshot) = self.snapshot {
            self.repair_marks(snapshot, items);
            self.informed_set(items);
            self.edge_queue(snapshot, items);
            self.analyses(snapshot, items);
            self.smoothed_path(snapshot, items);
            self.optimum(items);
            self.best_path(snapshot, items);
            for node in [self.highlights.selected, self.highlights.hovered].into_iter().flatten() {
                let is_preview = self.highlights.previews_path && Some(node) == self.highlights.selected;
                self.branches(if is_preview { snapshot.history.end() } else { snapshot }, node, items);
            }
            // At the end the path matters more than the last step, which goes under it.
            let mut step = Vec::new();
            self.current_step(snapshot, &mut step);
            let index = if snapshot.ending().is_some() { first } else { items.len() };
            items.splice(index..index, step);
        }
        // The robots go under the path, which they would otherwise hide.
        if self.draws_robot() {
            let mut robots = Vec::new();
            if let Some(snapshot) = self.snapshot.filter(|_| self.draws_flat_body()) {
                robots.extend(self.path_halo(snapshot, &self.shown_path(snapshot)));
            }
            self.robots(&mut robots);
            items.splice(first..first, robots);
        }
        let scene = &self.geometry.scene;
        for (tree, state) in Tree::BOTH.into_iter().zip([&scene.start, &scene.goal]) {
            let (at, depth) = self.locate(state);
            if scene.robot_radius() > 0.0 {
                items.push(self.halo(at, self.transform.length(scene.robot_radius()) / depth, self.theme.tree(tree)));
            }
            if self.is_car() {
                items.extend(self.root_arrow(tree));
            }
            items.extend(self.root_mark(tree, at));
        }
        if let Some(snapshot) = self.snapshot {
            items.extend(self.marked_meeting(snapshot).map(|node| self.meeting_mark(self.node_at(snapshot, node))));
        }
        self.posed_marks(items);
    }

    /// The node that bears the meeting's mark, if one does.
    pub(super) fn marked_meeting(&self, snapshot: Snapshot<'_>) -> Option<NodeId> {
        let is_repair = snapshot.repair().is_some();
        let is_shown = self.shows(Layer::Path)
            && snapshot.history.is_bidirectional()
            && (snapshot.expand().is_some() || snapshot.step == 0 || is_repair);
        // A repair often meets at the start, where the mark would hide the robot.
        Some(snapshot.meeting()?.node).filter(|&node| is_shown && !(is_repair && node <= GOAL))
    }

    fn current_step(&self, snapshot: Snapshot<'_>, items: &mut Vec<Item>) {
        // A drive plays from the end of one repair to the next, where z would only flicker.
        if !self.shows(Layer::Step) || (snapshot.history.drive_interval().is_some() && snapshot.ending().is_some()) {
            return;
        }
        let marks = self.highlights.focus.map(|focus| &focus.marks);
        let Some(step) = snapshot.expand() else {
            return marks.map_or((), |marks| self.line_marks(snapshot, marks, items));
        };
        let history = snapshot.history;
        let color = self.theme.current;
        let center = (history.state(step.z), step.tree.to_children());
        let z = self.node_at(snapshot, step.z);
        let shows_z = marks.is_none_or(|marks| marks.shows_z);
        if shows_z {
            items.extend(self.annotated_region());
        }
        // A range is a fifth of the scene, and filled in it would flicker over the whole picture.
        items.extend(if !shows_z {
            Vec::new()
        } else if history.planner.has_batch {
            self.neighborhood(&history.space, center, step.radius, [color.with_opacity(0.12), color], 1.5)
        } else {
            let colors = [Color::CLEAR, color.with_opacity(0.6)];
            self.neighborhood(&history.space.without_cost_field(), center, step.radius, colors, 1.2)
        });
        if self.shows_rejections() && snapshot.is_whole {
            items.extend(history.rejections(snapshot.step).flat_map(|draw| self.rejection_mark(self.locate(draw).0)));
        }
        if let Some(target) = step.target.filter(|_| marks.is_none_or(|marks| marks.shows_aim)) {
            items.extend(self.aim_marks(&self.edge_segments(snapshot, step.tree, step.z, target)));
        }
        // High dimensions try hundreds of edges a step, and bold lines would hide the trees.
        let attempts = snapshot.step_attempts();
        let tried = attempts.iter().filter(|attempt| attempt.outcome != Outcome::Queued).count();
        let bold = (1.7 * self.stroke() * (25.0 / tried as f32).sqrt().min(1.0)).max(0.7 * self.weight);
        for attempt in attempts.iter().take(MAX_MARKS) {
            let edge = self.edge_segments(snapshot, attempt.tree, attempt.parent, attempt.node);
            match attempt.outcome {
                Outcome::Blocked => items.extend(self.blocked_edge(&edge, 0.7 * bold)),
                Outcome::Stranded | Outcome::Cut | Outcome::Queued => {}
                Outcome::Rewired | Outcome::Transferred => items.extend(Item::lines(&edge, 0.8 * bold, self.theme.ink)),
                _ => items.extend(self.geared_lines(&edge, bold, self.theme.current)),
            }
        }
        if let Some(marks) = marks {
            self.line_marks(snapshot, marks, items);
        }
        items.extend(shows_z.then(|| self.z_mark(z)));
    }

    pub(super) fn shown_path(&self, snapshot: Snapshot<'_>) -> Vec<Segment> {
        self.path_segments(&snapshot.history.space, &self.path_states())
    }

    fn path_width(&self, snapshot: Snapshot<'_>) -> f32 {
        let full = if snapshot.ending().is_some() && !self.draws_robot() { 5.5 } else { 3.5 };
        full * self.mark_scale().max(0.6) * self.weight
    }

    fn path_halo(&self, snapshot: Snapshot<'_>, path: &[Segment]) -> Vec<Item> {
        Item::lines(path, self.path_width(snapshot) + 3.0 * self.weight, self.theme.paper).collect()
    }

    fn best_path(&self, snapshot: Snapshot<'_>, items: &mut Vec<Item>) {
        let space = &snapshot.history.space;
        let path = self.shown_path(snapshot);
        // Over a body the halo would cut it in two, so there it is drawn with the robots, under them.
        if !self.draws_flat_body() {
            items.extend(self.path_halo(snapshot, &path));
        }
        items.extend(self.geared_lines(&path, self.path_width(snapshot), self.theme.path));
        self.path_arrows(&path, items);
        items.extend(self.cusp_marks(&path));
        if let Some(shortcut) = snapshot.ending().and_then(|solution| solution.shortcut.as_ref())
            && self.shows(Layer::Path)
        {
            let shortcut = self.path_segments(space, &shortcut.path);
            self.shortcut_line(&shortcut, items);
            items.extend(self.cusp_marks(&shortcut));
        }
    }

    /// Hollow, so that it differs from the path by more than colour.
    pub(super) fn shortcut_line(&self, path: &[Segment], items: &mut Vec<Item>) {
        items.extend(Item::lines(path, 5.0 * self.weight, self.theme.ink));
        let dash = |segment: &Segment| if segment.is_reverse { 4.0 * self.weight } else { 0.0 };
        items.extend(path.iter().map(|segment| segment.stroke(2.2 * self.weight, dash(segment), self.theme.paper)));
    }

    fn optimum(&self, items: &mut Vec<Item>) {
        let Some(optimum) = self.highlights.optimum.filter(|_| self.shows(Layer::Optimum)) else { return };
        let points: Vec<Point> = optimum.path.iter().map(|state| self.locate(state).0).collect();
        items.extend(Item::polyline(&points, 4.0 * self.weight, self.theme.paper));
        items.extend(points.windows(2).map(|edge| self.dashed(edge[0], edge[1], 2.2, self.theme.ink)));
    }

    pub(super) fn halo(&self, at: Point, radius: f32, color: Color) -> Item {
        Item::Mark {
            form: Form::Circle,
            at,
            radius,
            fill: color.with_opacity(0.12),
            rim: color,
            rim_width: 1.5 * self.weight,
        }
    }

    pub(super) fn range_mark(&self, at: Point, radius: f32) -> Item {
        let rim = self.theme.current.with_opacity(0.6);
        let rim_width = 1.2 * self.weight;
        Item::Mark { form: Form::Circle, at, radius, fill: Color::CLEAR, rim, rim_width }
    }

    pub(super) fn shows_rejections(&self) -> bool {
        let history = self.snapshot.map(|snapshot| snapshot.history).filter(|history| history.planner.has_wavefronts);
        history.is_some_and(|history| self.shows(Layer::Rejected) || history.scene.options.insert_near == Some(true))
    }

    pub(super) fn rejection_mark(&self, at: Point) -> [Item; 2] {
        [1.0, -1.0]
            .map(|slope| Point::new(3.0, 3.0 * slope) * self.weight)
            .map(|arm| Item::line(at - arm, at + arm, 1.3 * self.weight, self.theme.ink))
    }

    /// The way from z to the draw that it steers towards.
    pub(super) fn aim_marks(&self, way: &[Segment]) -> Vec<Item> {
        let target = way.last().map(|last| self.ring(last.to, 4.0, self.theme.frame));
        self.dashed_lines(way, 1.4, self.theme.frame).chain(target).collect()
    }

    fn badge(&self, form: Form, at: Point, radius: f32, fill: Color) -> Item {
        Item::Mark { form, at, radius: radius * self.weight, fill, rim: self.theme.paper, rim_width: 2.0 * self.weight }
    }

    pub(super) fn z_mark(&self, at: Point) -> Item {
        self.badge(Form::Circle, at, (3.2 * self.stroke() / self.weight).max(4.0), self.theme.current)
    }

    pub(super) fn meeting_mark(&self, at: Point) -> Item {
        Item::Mark {
            form: Form::Diamond,
            at,
            radius: 6.0 * self.weight,
            fill: self.theme.paper,
            rim: self.theme.ink,
            rim_width: 2.6 * self.weight,
        }
    }

    pub(super) fn root_badge(&self, tree: Tree, at: Point, scale: f32) -> Item {
        let (form, radius) =
            if tree == Tree::Forward { (Form::Circle, ROOT_RADIUS + 1.0) } else { (Form::Square, ROOT_RADIUS) };
        self.badge(form, at, radius * scale, self.theme.tree(tree))
    }

    fn root_mark(&self, tree: Tree, at: Point) -> [Item; 2] {
        let small = Picture { weight: self.mark_scale() * self.weight, ..*self };
        [small.root_badge(tree, at, 1.0), Item::dot(at, 2.6 * small.weight, self.theme.paper)]
    }

    /// Where the robot's shape is not drawn, a dot or an arrow stands for it at each of [`Self::posed_states`].
    fn posed_marks(&self, items: &mut Vec<Item>) {
        if self.draws_robot() {
            return;
        }
        for (state, color) in self.posed_states() {
            let (at, depth) = self.locate(&state);
            let radius = (self.transform.length(self.geometry.scene.robot_radius()) / depth).max(7.5 * self.weight);
            let rim_width = 2.0 * self.weight;
            if !self.is_car() || self.geometry.scene.robot_radius() > 0.0 {
                items.push(Item::Mark { form: Form::Circle, at, radius, fill: color, rim: self.theme.ink, rim_width });
            }
            if self.is_car() {
                items.extend(self.car_arrow(&state, 0.0, 14.0, [color, self.theme.ink]));
            }
        }
    }

    /// Dashed, with a cross on the node that it failed to reach.
    pub(super) fn blocked_edge(&self, edge: &[Segment], width: f32) -> Vec<Item> {
        let color = self.theme.blocked;
        let mut items: Vec<Item> = edge.iter().map(|segment| segment.stroke(width, 2.0 * width, color)).collect();
        if let Some(&Segment { to: end, .. }) = edge.last() {
            for slope in [1.0, -1.0] {
                let reach = Point::new(1.0, slope) * 1.7 * width;
                items.push(Item::line(end - reach, end + reach, 0.9 * width, color));
            }
        }
        items
    }

    /// The names of the marks, and of the axes.
    pub fn labels(&self) -> Vec<Label> {
        match self.kind() {
            ViewKind::Workspace => self.mark_labels(),
            ViewKind::Joints => [self.joint_labels(), self.mark_labels()].concat(),
            ViewKind::Parallel => self.parallel_labels(),
        }
    }

    /// Names for the start, the goal and the meeting, each clear of findings' rings, the path and a map's walls.
    fn mark_labels(&self) -> Vec<Label> {
        let scene = &self.geometry.scene;
        let size = self.label_size;
        let is_formal = self.shows(Layer::PaperLabels);
        let path = self.lines_to_keep_clear();
        let is_map = self.walled_grid().is_some();
        let rings = self.snapshot.map(|snapshot| self.named_places(snapshot)).unwrap_or_default();
        let label = |state: &[f64], [plain, formal]: [&'static str; 2], color: Color| {
            let (text, subscript) = if is_formal { ("x", formal) } else { (plain, "") };
            let label = Label { at: self.locate(state).0, text: text.into(), subscript, size, color, has_plate: true };
            let mark = label.at;
            let half = label.rough_size() / 2.0;
            let room = self.transform.visible;
            let place = |gap: f32, side: Point| {
                (mark + side * (half + gap * self.weight)).min(room.max - half).max(room.min + half)
            };
            let places = LABEL_GAPS.into_iter().flat_map(|gap| Label::SIDES.map(|side| (gap, place(gap, side))));
            let plate = |at: Point| Rect::centered(at, 2.0 * half).grown(3.0 * self.weight);
            let covers_path = |at: Point| is_crossed(plate(at), &path);
            let covers_ring =
                |at: Point| rings.iter().any(|&ring| plate(at).grown(NODE_RING_RADIUS * self.weight).contains(ring));
            let (_, at) = places.filter(|&(_, at)| !plate(at).grown(5.0 * self.weight).contains(mark)).min_by_key(
                |&(gap, at)| {
                    // Walls leave few places, so on a map a label also moves further off to clear the path.
                    let on_map = (is_map && covers_path(at), self.covers_wall(Rect::centered(at, 2.0 * half)));
                    (covers_ring(at), on_map, gap as u32, covers_path(at))
                },
            )?;
            room.contains(mark).then_some(Label { at, ..label })
        };
        let start = label(&scene.start, ["start", "init"], self.theme.tree_ink(Tree::Forward));
        let goal = label(&scene.goal, ["goal", "goal"], self.theme.tree_ink(Tree::Backward));
        let met = self
            .snapshot
            .filter(|snapshot| snapshot.history.is_bidirectional() && is_formal && self.shows(Layer::Path));
        let meeting = met
            .and_then(|snapshot| label(snapshot.history.state(snapshot.meeting()?.node), ["", "meet"], self.theme.ink));
        let mut labels: Vec<Label> =
            [start, goal, meeting].into_iter().flatten().filter(|_| is_formal || self.shows(Layer::Labels)).collect();
        if let Some((snapshot, focus)) = self.snapshot.zip(self.highlights.focus).filter(|_| self.shows(Layer::Step)) {
            self.line_labels(snapshot, &focus.marks, &mut labels);
        }
        labels
    }
}
