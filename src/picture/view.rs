//! The viewer's choices: where to look from, and what to show.

use clap::ValueEnum;

use super::{Camera, Projection, ThemeName};
use crate::history::analysis::{Gap, Laziness};
use crate::history::{Focus, History};
use crate::keyword::keyword_enum;
use crate::planner::Optimum;
use crate::scene::Scene;
use crate::space::{Bounds, NodeId};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct View {
    /// For the workspace.
    pub camera: Camera,
    pub joint_camera: Camera,
    pub layers: Layers,
    pub theme: ThemeName,
    /// The axes shown, from 0, or none for the scene's default.
    pub axes: Vec<usize>,
    /// The views shown side by side, or none for the scene's default.
    pub kinds: Vec<ViewKind>,
}

keyword_enum! {
    /// A way of showing a run.
    pub enum ViewKind {
        /// The robot among its obstacles; an arm's trees are drawn at its tip
        #[default]
        Workspace,
        /// The plane of two of an arm's joints, with each obstacle's image
        Joints,
        /// Parallel coordinates, for an arm or a scene above 3D
        Parallel,
    }
}

impl ViewKind {
    pub fn suits(self, scene: &Scene) -> bool {
        match self {
            Self::Workspace => true,
            Self::Joints => scene.robot.joints().len() >= 2,
            Self::Parallel => scene.robot.joints().len() >= 2 || scene.dimension() > 3,
        }
    }

    fn defaults(scene: &Scene) -> Vec<Self> {
        match scene.robot.joints().len() {
            0 | 1 => vec![Self::Workspace],
            2 => vec![Self::Workspace, Self::Joints],
            _ => vec![Self::Workspace, Self::Parallel],
        }
    }
}

keyword_enum! {
    /// A part of the picture that can be shown or hidden.
    pub enum Layer {
        /// The obstacles
        #[default]
        Obstacles,
        /// The cost and density regions
        Regions,
        /// The unvisited samples
        Samples,
        /// The trees
        Trees,
        /// The open nodes, or BIT*'s queue of edges
        Wavefronts,
        /// z, its radius, and the edges just added and just blocked
        Step,
        /// The path and the meeting node
        Path,
        /// A rigid body or an arm at intervals along the path
        Ghosts,
        /// The names of the start and the goal
        Labels,
        /// The paper's names in their place: x_init, x_goal and x_meet
        PaperLabels,
        /// Overlay: cost from the root, as colour
        Cost,
        /// Overlay: every edge that has been blocked
        Blocked,
        /// Overlay: the nodes that cost more than in the fully checked graph
        Laziness,
        /// Overlay: the exact shortest path, for a point among boxes and polygons in 2D
        Optimum,
        /// Overlay: samples coloured by where they came from
        Origins,
        /// Overlay: the draws that the step's Insert turned down, which Insert near the wavefront always shows
        Rejected,
        /// The informed set of BIT* or an anytime run: where a cheaper path could pass
        Informed,
    }
}

keyword_enum! {
    /// A tab of the debug panel.
    pub enum Tab {
        #[default]
        Code,
        Node,
        Meetings,
        Breakpoints,
        Plots,
        Why,
    }
}

/// The layers that are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layers(u32);

impl Default for Layers {
    fn default() -> Self {
        Self(0).changed(
            Layer::value_variants(),
            &[
                Layer::PaperLabels,
                Layer::Cost,
                Layer::Blocked,
                Layer::Laziness,
                Layer::Optimum,
                Layer::Origins,
                Layer::Rejected,
            ],
        )
    }
}

impl Layers {
    pub fn has(self, layer: Layer) -> bool {
        self.0 >> layer as u32 & 1 == 1
    }

    pub fn toggle(&mut self, layer: Layer) {
        self.0 ^= 1 << layer as u32;
    }

    pub fn changed(self, show: &[Layer], hide: &[Layer]) -> Self {
        let bits = |layers: &[Layer]| layers.iter().fold(0, |bits, &layer| bits | 1 << layer as u32);
        Self((self.0 | bits(show)) & !bits(hide))
    }

    /// What to show and what to hide to get from `base` to these.
    pub fn differences(self, base: Self) -> (Vec<Layer>, Vec<Layer>) {
        Layer::value_variants()
            .iter()
            .filter(|&&layer| self.has(layer) != base.has(layer))
            .partition(|&&layer| self.has(layer))
    }
}

/// What the debugger points at.
#[derive(Clone, Copy, Default)]
pub struct Highlights<'a> {
    pub focus: Option<&'a Focus>,
    /// A finished run keeps the marks of its last step.
    pub shows_last_step: bool,
    /// Their branches to the roots light up.
    pub selected: Option<NodeId>,
    pub hovered: Option<NodeId>,
    /// The selected node's branches show even if they have yet to grow.
    pub previews_path: bool,
    pub laziness: Option<&'a Laziness>,
    pub optimum: Option<&'a Optimum>,
    /// The path that the other termination finds.
    pub rival_path: Option<&'a [Vec<f64>]>,
    pub gap: Option<Gap>,
    /// Those of an audit's finding. The run may lack any of them.
    pub named: &'a [NodeId],
    /// The robot is drawn this fraction of the way along the path.
    pub robot_along: Option<f64>,
    pub poses: &'a [PointedPose],
    pub region: Option<&'a Bounds>,
}

/// A state that the pointer stands for, at which the robot is drawn in every view.
#[derive(Clone, Debug, PartialEq)]
pub struct PointedPose {
    pub state: Vec<f64>,
    pub is_free: bool,
}

impl View {
    /// One or two. Views that do not suit the scene give way to its default.
    pub fn kinds_in(&self, scene: &Scene) -> Vec<ViewKind> {
        let is_chosen = !self.kinds.is_empty() && self.kinds.iter().all(|kind| kind.suits(scene));
        if is_chosen { self.kinds.clone() } else { ViewKind::defaults(scene) }
    }

    /// One for each view. A slice goes through the selected node.
    pub fn projections(&self, scene: &Scene, history: Option<&History>, selected: Option<NodeId>) -> Vec<Projection> {
        let existing = history.zip(selected).filter(|&(history, node)| (node as usize) < history.node_count());
        let through = existing.map(|(history, node)| (format!("node {node}"), history.state(node)));
        let kinds = self.kinds_in(scene);
        let projection = |&kind: &ViewKind| {
            let mut projection = Projection::new(kind, scene, &self.axes, through.clone());
            projection.tints_obstacles = kinds.contains(&ViewKind::Joints);
            projection
        };
        kinds.iter().map(projection).collect()
    }

    /// Whether any view is in 3D.
    pub fn is_spatial(&self, scene: &Scene) -> bool {
        self.projections(scene, None, None).iter().any(Projection::is_spatial)
    }

    /// Parallel coordinates always fit their area.
    pub fn camera_of(&self, kind: ViewKind) -> Camera {
        match kind {
            ViewKind::Workspace => self.camera,
            ViewKind::Joints => self.joint_camera,
            ViewKind::Parallel => Camera::default(),
        }
    }

    pub fn set_camera(&mut self, kind: ViewKind, camera: Camera) {
        match kind {
            ViewKind::Workspace => self.camera = camera,
            ViewKind::Joints => self.joint_camera = camera,
            ViewKind::Parallel => {}
        }
    }

    pub fn choose_kinds(&mut self, scene: &Scene, kinds: &[ViewKind]) -> Result<(), String> {
        if kinds.len() > 2 || matches!(kinds, [first, second] if first == second) {
            return Err("`views` takes one view, or two different ones".into());
        }
        if let Some(kind) = kinds.iter().find(|kind| !kind.suits(scene)) {
            let users = if *kind == ViewKind::Joints { "an arm" } else { "an arm or a scene above 3D" };
            return Err(format!("the view `{kind}` is for {users}"));
        }
        self.kinds = kinds.into();
        Ok(())
    }

    /// Takes axes as people number them, from 1.
    pub fn choose_axes(&mut self, scene: &Scene, axes: &[usize]) -> Result<(), String> {
        self.axes = axes.iter().map(|axis| axis.wrapping_sub(1)).collect();
        let rule = "`axes` takes two or three different axes, from 1, of a scene above 3D; two joints of an arm; or 1,2,3 to show SE(2) with its angle upward";
        if Projection::allows(scene, &self.axes) { Ok(()) } else { Err(rule.into()) }
    }

    pub fn numbered_axes(&self) -> Vec<usize> {
        self.axes.iter().map(|axis| axis + 1).collect()
    }
}
