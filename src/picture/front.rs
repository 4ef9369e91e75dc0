//! What lies on top: the current Expand, the path, the roots and their labels.

use super::{Color, Form, Item, Label, Layer, Picture, Point};
use crate::history::{Outcome, Snapshot};
use crate::planner::Tree;

/// The most marks of one kind that are redrawn at every step. More would only merge into a blot.
pub const MOST_MARKS: usize = 20_000;
pub const ROOT_RADIUS: f32 = 8.0;

impl Picture<'_> {
    pub(super) fn front(&self, items: &mut Vec<Item>) {
        let first = items.len();
        if let Some(snapshot) = self.snapshot {
            self.analyses(snapshot, items);
            self.best_path(snapshot, items);
            for node in [self.highlights.selected, self.highlights.hovered].into_iter().flatten() {
                let is_preview = self.highlights.previews_path && Some(node) == self.highlights.selected;
                self.branches(if is_preview { snapshot.history.after(u32::MAX) } else { snapshot }, node, items);
            }
            // At the end the path matters more than the last step, which goes under it.
            let mut step = Vec::new();
            self.current_step(snapshot, &mut step);
            let place = if snapshot.ending().is_some() { first } else { items.len() };
            items.splice(place..place, step);
        }
        let scene = &self.scenery.scene;
        for (tree, state) in Tree::BOTH.into_iter().zip([&scene.start, &scene.goal]) {
            let (at, depth) = self.locate(state);
            if scene.robot_radius() > 0.0 {
                items.push(self.halo(at, self.lens.length(scene.robot_radius()) / depth, self.theme.tree(tree)));
            }
            items.extend(self.root_mark(tree, at));
        }
        if let Some(snapshot) = self.snapshot.filter(|_| self.shows(Layer::Path))
            && let Some(meeting) = snapshot.meeting()
        {
            items.push(self.meeting_mark(self.node_at(snapshot, meeting.node)));
        }
    }

    fn current_step(&self, snapshot: Snapshot<'_>, items: &mut Vec<Item>) {
        let Some(step) = snapshot.expand().filter(|_| self.shows(Layer::Step)) else { return };
        let (z, depth) = self.locate(snapshot.history.state(step.z));
        items.push(self.halo(z, self.lens.length(step.radius) / depth, self.theme.current));
        // High dimensions try hundreds of edges a step, and bold lines would hide the trees.
        let attempts = snapshot.step_attempts();
        let bold = (1.7 * self.stroke() * (25.0 / attempts.len() as f32).sqrt().min(1.0)).max(0.7 * self.weight);
        for attempt in attempts.iter().take(MOST_MARKS) {
            let [from, to] = [attempt.parent, attempt.node].map(|node| self.node_at(snapshot, node));
            match attempt.outcome {
                Outcome::Joined | Outcome::Inserted => items.push(Item::line(from, to, bold, self.theme.current)),
                Outcome::Blocked => items.extend(self.blocked_edge(from, to, 0.7 * bold)),
                Outcome::Stranded => {}
            }
        }
        if let Some(focus) = self.highlights.focus {
            self.focus(snapshot, focus, items);
        }
        items.push(self.z_mark(z));
    }

    fn best_path(&self, snapshot: Snapshot<'_>, items: &mut Vec<Item>) {
        let Some((through, _)) = snapshot.best_path().filter(|_| self.shows(Layer::Path)) else { return };
        let points: Vec<Point> =
            snapshot.history.path_through(through).into_iter().map(|node| self.node_at(snapshot, node)).collect();
        let width = if snapshot.ending().is_some() { 5.5 } else { 3.5 } * self.weight;
        items.extend(Item::polyline(&points, width + 3.0 * self.weight, self.theme.paper));
        items.extend(Item::polyline(&points, width, self.theme.path));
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

    fn root_mark(&self, tree: Tree, at: Point) -> [Item; 2] {
        let (form, radius) =
            if tree == Tree::Forward { (Form::Circle, ROOT_RADIUS + 1.0) } else { (Form::Square, ROOT_RADIUS) };
        [self.badge(form, at, radius, self.theme.tree(tree)), Item::dot(at, 2.6 * self.weight, self.theme.paper)]
    }

    /// Dashed, with a cross on the node that it failed to reach.
    pub(super) fn blocked_edge(&self, from: Point, to: Point, width: f32) -> [Item; 3] {
        let color = self.theme.blocked;
        let arm = |slope: f32| {
            let reach = Point::new(1.0, slope) * 1.7 * width;
            Item::line(to - reach, to + reach, 0.9 * width, color)
        };
        [Item::Line { from, to, width, dash: 2.0 * width, color }, arm(1.0), arm(-1.0)]
    }

    /// Names for the start and the goal, on the side of each that faces away from the path.
    pub fn labels(&self) -> Vec<Label> {
        let (scene, size) = (&self.scenery.scene, 15.0 * self.weight);
        let room = self.lens.visible.grown(-0.7 * size);
        let path = self
            .snapshot
            .and_then(|snapshot| Some(&snapshot.history.solution.as_ref()?.path))
            .filter(|path| path.len() > 1);
        let label = |state: &[f64], next: Option<&Vec<f64>>, text: &str, tree: Tree| {
            let at = self.locate(state).0;
            let lift = Point::new(0.0, 1.5 * size);
            let path_goes_up = next.is_some_and(|next| self.locate(next).0.y < at.y);
            let sides = if path_goes_up { [at + lift, at - lift] } else { [at - lift, at + lift] };
            let side = sides.into_iter().find(|side| (room.min.y..room.max.y).contains(&side.y))?;
            self.lens.visible.contains(at).then(|| Label {
                at: side,
                text: text.into(),
                subscript: "",
                size,
                color: self.theme.tree(tree),
            })
        };
        let start = label(&scene.start, path.map(|path| &path[1]), "start", Tree::Forward);
        let goal = label(&scene.goal, path.map(|path| &path[path.len() - 2]), "goal", Tree::Backward);
        let mut labels: Vec<Label> = start.into_iter().chain(goal).filter(|_| self.shows(Layer::Labels)).collect();
        if let Some((snapshot, focus)) = self.snapshot.zip(self.highlights.focus).filter(|_| self.shows(Layer::Step)) {
            self.focus_labels(snapshot, focus, &mut labels);
        }
        labels
    }
}
