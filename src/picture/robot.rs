//! A robot with a shape: at the roots, at the nodes in hand, and along the path.

use parry3d::math::{Pose, Vector};

use super::{Color, Item, Layer, Picture, Point};
use crate::history::Snapshot;
use crate::planner::Tree;
use crate::space::{Motion, Space, rigid};

impl Picture<'_> {
    /// A short line from a node in the direction that the robot faces there.
    pub(super) fn heading(&self, state: &[f64], at: Point, stroke: f32, color: Color) -> Option<Item> {
        if !self.scenery.scene.is_rigid() || self.scenery.projection.is_lifted() {
            return None;
        }
        let tip = self.lens.project(rigid::pose(state) * (Vector::X * self.lens.span(3.8 * stroke))).0;
        Some(Item::line(at, tip, 0.75 * stroke, color.mix(self.theme.ink, 0.4)))
    }

    /// In SE(3) the obstacles are drawn here too, over the trees, so that it shows how they and the robot interlock.
    pub(super) fn robots(&self, items: &mut Vec<Item>) {
        let mut panes = self.panes();
        for (pose, color, strength) in self.robot_poses() {
            let rim = color.mix(self.theme.ink, 0.3);
            self.flat_robot(pose, self.theme.paper.mix(color, strength), rim, items);
            let shades = [color.mix(Color::hex(0), 0.45), color.mix(Color::hex(0xffffff), 0.5)];
            panes.extend(
                self.scenery
                    .robot_meshes
                    .iter()
                    .flat_map(|mesh| self.panes_of(mesh, pose, shades, rim, (strength + 0.25).min(1.0))),
            );
        }
        super::depth::interleave(Vec::new(), panes, items);
    }

    /// Each with its colour, and how strongly it takes that colour.
    fn robot_poses(&self) -> Vec<(Pose, Color, f32)> {
        let (scene, theme, mut poses) = (&self.scenery.scene, self.theme, Vec::new());
        let path = self.snapshot.and_then(|snapshot| self.path_states(snapshot)).filter(|_| self.shows(Layer::Path));
        if let Some(path) = path.as_ref().filter(|_| self.shows(Layer::Ghosts)) {
            // About a robot's length apart, so that they do not pile up.
            let length: f64 = path.windows(2).map(|edge| Motion::new(edge[0], edge[1]).shift.length()).sum();
            let count = (length / (2.6 * self.scenery.robot_reach)).clamp(2.0, 24.0) as u32;
            poses.extend(
                (1..count).map(|ghost| (self.pose_along(path, f64::from(ghost) / f64::from(count)), theme.path, 0.3)),
            );
        }
        poses.extend(Tree::BOTH.map(|tree| (rigid::pose(scene.root(tree as usize)), theme.tree(tree), 0.65)));
        if let Some(snapshot) = self.snapshot {
            let z = snapshot
                .expand()
                .filter(|_| self.shows(Layer::Step) && snapshot.ending().is_none())
                .map(|step| (step.z, theme.current));
            let pointed = [self.highlights.selected, self.highlights.hovered]
                .into_iter()
                .flatten()
                .map(|node| (node, theme.frame));
            let nodes = z.into_iter().chain(pointed).filter(|(node, _)| (*node as usize) < snapshot.node_count());
            poses.extend(nodes.map(|(node, color)| (rigid::pose(snapshot.history.state(node)), color, 0.65)));
        }
        poses.extend(
            path.zip(self.highlights.robot_along).map(|(path, share)| (self.pose_along(&path, share), theme.path, 0.9)),
        );
        poses
    }

    fn path_states<'a>(&self, snapshot: Snapshot<'a>) -> Option<Vec<&'a [f64]>> {
        Some(
            snapshot
                .path_through(snapshot.best_path()?.0)
                .into_iter()
                .map(|node| snapshot.history.state(node))
                .collect(),
        )
    }

    /// `share` is of the path's length.
    fn pose_along(&self, path: &[&[f64]], share: f64) -> Pose {
        let space = self.scenery.scene.space().without_terrain();
        let costs = || path.windows(2).map(|edge| (edge, space.distance(edge[0], edge[1])));
        let mut left = share * costs().map(|(_, cost)| cost).sum::<f64>();
        for (edge, cost) in costs() {
            if left < cost {
                return Motion::new(edge[0], edge[1]).at(left / cost);
            }
            left -= cost;
        }
        rigid::pose(path[path.len() - 1])
    }

    /// Opaque, and in two passes, so that no seam shows between its parts.
    fn flat_robot(&self, pose: Pose, fill: Color, rim: Color, items: &mut Vec<Item>) {
        let flats = &self.scenery.robot_flats;
        let outlines: Vec<Vec<Point>> = flats
            .iter()
            .map(|flat| flat.outline().into_iter().map(|corner| self.on_floor(pose * corner)).collect())
            .collect();
        items.extend(outlines.iter().flat_map(|outline| Item::closed_line(outline, 3.2 * self.weight, rim)));
        for (flat, outline) in flats.iter().zip(outlines) {
            items.extend(Item::closed_line(&outline, 0.9 * self.weight, fill));
            items.push(Item::Fill { outline, triangles: flat.triangles(), color: fill });
        }
    }
}
