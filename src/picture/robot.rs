//! A robot with a shape: at the roots, at the nodes in hand, and along the path.

use parry3d::math::{Pose, Vector};

use super::{Color, Item, Layer, Picture, Point};
use crate::history::Snapshot;
use crate::planner::Tree;
use crate::space::{Motion, Space, rigid};

impl Picture<'_> {
    /// A short line from a node in the direction that the robot faces there.
    pub(super) fn heading(&self, state: &[f64], at: Point, stroke: f32, color: Color) -> Option<Item> {
        self.scenery.scene.is_rigid().then_some(()).filter(|()| !self.scenery.projection.is_lifted())?;
        let tip = self.lens.project(rigid::pose(state) * (Vector::X * self.lens.span(3.8 * stroke))).0;
        Some(Item::line(at, tip, 0.75 * stroke, color.mix(self.theme.ink, 0.55)))
    }

    pub(super) fn robots(&self, items: &mut Vec<Item>) {
        let (scene, theme) = (&self.scenery.scene, self.theme);
        if !scene.is_rigid() {
            return;
        }
        let path = self.snapshot.and_then(|snapshot| self.path_states(snapshot)).filter(|_| self.shows(Layer::Path));
        if let Some(path) = path.as_ref().filter(|_| self.shows(Layer::Ghosts)) {
            // About a robot's length apart, so that they do not pile up.
            let length: f64 = path.windows(2).map(|edge| Motion::new(edge[0], edge[1]).shift.length()).sum();
            let count = (length / (2.6 * self.scenery.robot_reach)).clamp(2.0, 24.0) as u32;
            (1..count).for_each(|ghost| {
                self.robot(self.pose_along(path, f64::from(ghost) / f64::from(count)), theme.path, 0.3, items)
            });
        }
        for tree in Tree::BOTH {
            self.robot(rigid::pose(scene.root(tree as usize)), theme.tree(tree), 0.6, items);
        }
        let Some(snapshot) = self.snapshot else { return };
        let z = snapshot
            .expand()
            .filter(|_| self.shows(Layer::Step) && snapshot.ending().is_none())
            .map(|step| (step.z, theme.current));
        let pointed =
            [self.highlights.selected, self.highlights.hovered].into_iter().flatten().map(|node| (node, theme.frame));
        for (node, color) in z.into_iter().chain(pointed).filter(|(node, _)| (*node as usize) < snapshot.node_count()) {
            self.robot(rigid::pose(snapshot.history.state(node)), color, 0.6, items);
        }
        if let Some((path, share)) = path.zip(self.highlights.robot_along) {
            self.robot(self.pose_along(&path, share), theme.path, 0.9, items);
        }
    }

    fn path_states<'a>(&self, snapshot: Snapshot<'a>) -> Option<Vec<&'a [f64]>> {
        Some(
            snapshot
                .history
                .path_through(snapshot.best_path()?.0)
                .into_iter()
                .map(|node| snapshot.history.state(node))
                .collect(),
        )
    }

    /// `share` is of the path's cost.
    fn pose_along(&self, path: &[&[f64]], share: f64) -> Pose {
        let space = self.scenery.scene.space();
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

    fn robot(&self, pose: Pose, color: Color, strength: f32, items: &mut Vec<Item>) {
        let (scenery, rim) = (self.scenery, color.mix(self.theme.ink, 0.3));
        // A flat robot is filled opaque in two passes, so that no seam shows between its parts.
        let outlines: Vec<Vec<Point>> = scenery
            .robot_flats
            .iter()
            .map(|flat| flat.outline().into_iter().map(|corner| self.on_floor(pose * corner)).collect())
            .collect();
        let fill = self.theme.paper.mix(color, strength);
        items.extend(outlines.iter().flat_map(|outline| Item::closed_line(outline, 3.2 * self.weight, rim)));
        for (flat, outline) in scenery.robot_flats.iter().zip(outlines) {
            items.extend(Item::closed_line(&outline, 0.9 * self.weight, fill));
            items.push(Item::Fill { outline, triangles: flat.triangles(), color: fill });
        }
        let shades = [color.mix(Color::hex(0), 0.45), color.mix(Color::hex(0xffffff), 0.5)];
        let panes = scenery.robot_meshes.iter().flat_map(|mesh| self.panes_of(mesh, pose, shades, rim, strength + 0.1));
        super::depth::interleave(Vec::new(), panes.collect(), items);
    }
}
