//! Reads a MoveIt motion plan request, with its planning scene.

mod world;
mod yaml;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use world::World;
use yaml::{Document, Value};

use super::robot::Joint;
use super::scene_files::file_name;
use super::source::Origins;
use super::urdf::{Description, JointChoice};
use super::{Robot, Scene, SceneFiles, Source};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::words::{counted, quoted};

pub const MAX_FILE_MIB: u64 = 64;
/// A start or a goal that is no farther than this beyond a joint's limit is moved onto it.
const LIMIT_TOLERANCE: f64 = 1e-4;

/// What a YAML file is, by a key that only one kind has.
pub enum YamlKind {
    Request,
    PlanningScene,
    Other,
}

impl YamlKind {
    pub fn of(text: &str) -> Self {
        let has_key = |key: &str| {
            let mut code = text.lines().filter_map(|line| line.split('#').next());
            code.any(|line| {
                line.split(key).skip(1).any(|rest| rest.trim_start_matches(['"', '\'', ' ']).starts_with(':'))
            })
        };
        if has_key("goal_constraints") || has_key("start_state") {
            Self::Request
        } else if has_key("collision_objects") {
            Self::PlanningScene
        } else {
            Self::Other
        }
    }
}

/// Whether a line of YAML holds no key and no value.
pub fn is_blank(line: &str) -> bool {
    ["", "---", "...", "{}"].contains(&line.split('#').next().unwrap_or_default().trim())
}

/// The values of joints, by name, with the place in the file that gives them.
struct JointValues<'a> {
    values: BTreeMap<&'a str, f64>,
    place: Value<'a>,
}

impl JointValues<'_> {
    fn state(&self, what: &str, robot: &Description, moving: &[usize]) -> Result<Vec<f64>> {
        let value = |&joint: &usize| {
            let name = robot.joint_name(joint);
            let missing =
                || self.place.error(format!("the {what} gives no position for the joint {}; add one", quoted(name)));
            self.values.get(name).copied().ok_or_else(missing)
        };
        moving.iter().map(value).collect()
    }
}

fn refuse_attached_objects(state: Value<'_>) -> Result<()> {
    match state.list("attached_collision_objects")?.first() {
        Some(object) => Err(object.error("an attached object cannot be read; add it to the URDF as a fixed link")),
        None => Ok(()),
    }
}

fn start_of(state: Value<'_>) -> Result<JointValues<'_>> {
    refuse_attached_objects(state)?;
    let place = state.required("joint_state")?;
    let [names, positions] = [place.list("name")?, place.list("position")?];
    if names.len() != positions.len() {
        let counts = format!("{} but {}", counted(names.len(), "name"), counted(positions.len(), "position"));
        return Err(place.error(format!("`joint_state` has {counts}")));
    }
    let values = names.into_iter().zip(positions).map(|(name, position)| Ok((name.name()?, position.number()?)));
    Ok(JointValues { values: values.collect::<Result<_>>()?, place })
}

/// The first constraint on a pose among those of a goal or a path.
fn pose_constraint(constraints: Value<'_>) -> Option<Value<'_>> {
    let kinds = ["position_constraints", "orientation_constraints", "visibility_constraints"];
    kinds.into_iter().find_map(|kind| constraints.list(kind).ok()?.first().copied())
}

fn goal_of(request: Value<'_>) -> Result<JointValues<'_>> {
    let on_path = request.get("path_constraints");
    let on_joints = || on_path?.list("joint_constraints").ok()?.first().copied();
    if let Some(constraint) = on_path.and_then(pose_constraint).or_else(on_joints) {
        return Err(constraint.error("a path constraint cannot be kept; remove `path_constraints`"));
    }
    let goals = request.required("goal_constraints")?;
    let place = goals.items()?.first().copied().ok_or_else(|| goals.error("`goal_constraints` has no goal in it"))?;
    if let Some(constraint) = pose_constraint(place) {
        let link = constraint.get("link_name").and_then(Value::text).map_or("a link".into(), quoted);
        return Err(constraint.error(format!(
            "the goal is a pose of {link}, but only joint values can be planned to; solve the inverse kinematics, and give \
             the result as `joint_constraints`"
        )));
    }
    let value = |constraint: Value<'_>| constraint.required("position")?.number();
    let constraints = place.required("joint_constraints")?.items()?;
    let values =
        constraints.into_iter().map(|constraint| Ok((constraint.required("joint_name")?.name()?, value(constraint)?)));
    Ok(JointValues { values: values.collect::<Result<_>>()?, place })
}

/// The request's group moves or, with no SRDF, the joints of its goal. The others stay as they start.
fn choose_joints(
    request: Value<'_>,
    [start, goal]: [&JointValues<'_>; 2],
    robot: &Description,
) -> Result<(JointChoice, Vec<usize>)> {
    if let Some(name) = goal.values.keys().find(|name| !robot.has_joint(name)) {
        return Err(goal
            .place
            .error(format!("the URDF has no joint {}; give this robot's own with --urdf", quoted(name))));
    }
    let group = request.get("group_name").filter(|_| robot.has_srdf());
    let in_goal = || goal.values.keys().copied().filter(|name| robot.can_move(name));
    let mut choice = match group {
        Some(group) => JointChoice { group: Some(group.name()?.into()), ..JointChoice::default() },
        None => JointChoice { joints: Some(in_goal().map(String::from).collect()), ..JointChoice::default() },
    };
    let moving = robot.moving_joints(&choice).map_err(|cause| group.unwrap_or(goal.place).error(cause))?;
    let is_held = |name: &str| robot.can_move(name) && moving.iter().all(|&joint| robot.joint_name(joint) != name);
    if let Some(name) = in_goal().find(|name| is_held(name) && start.values.get(name) != goal.values.get(name)) {
        return Err(goal.place.error(format!(
            "the goal moves {}, which is not in the group; remove it, or change `group_name`",
            quoted(name)
        )));
    }
    choice.held =
        start.values.iter().filter(|(name, _)| is_held(name)).map(|(&name, &value)| (name.into(), value)).collect();
    Ok((choice, moving))
}

/// A request may have π where the URDF has 3.14159.
fn round_onto_limits(state: &mut [f64], joints: &[Joint]) {
    for (value, joint) in state.iter_mut().zip(joints) {
        let confined = joint.confine(*value);
        if (confined - *value).abs() <= LIMIT_TOLERANCE {
            *value = confined;
        }
    }
}

/// `sceneNNNN.yaml` for `requestNNNN.yaml`. `None` if the request is not named so.
fn world_beside(request: &Path, scene_files: &SceneFiles) -> Result<Option<PathBuf>> {
    let name = file_name(request);
    let Some((before, after)) = name.rsplit_once("request") else { return Ok(None) };
    let world = format!("{before}scene{after}");
    let missing = || Error::new(format!("its planning scene, {world}, is not beside it; name one with --world FILE"));
    scene_files.find(request, &world).map(Some).ok_or_else(missing)
}

impl Scene {
    /// `files` has the `urdf`, and perhaps the `srdf` and the `world`.
    pub(super) fn from_request(path: &Path, text: &str, files: &Options, mut scene_files: SceneFiles) -> Result<Self> {
        let urdf = files.urdf.as_deref().ok_or_else(|| {
            Error::new(format!(
                "this is a MoveIt request, which does not say what the robot is; open it with `bfmt {} --urdf ROBOT.urdf`",
                file_name(path)
            ))
        })?;
        let document = Document::parse(text)?;
        let request = document.root();
        let start_state = request.required("start_state")?;
        let start = start_of(start_state)?;
        let goal = goal_of(request)?;
        let robot = Description::read(urdf, files.srdf.as_deref(), &mut scene_files)?;
        let (choice, moving) = choose_joints(request, [&start, &goal], &robot)?;
        let [start, goal] = [start.state("start", &robot, &moving)?, goal.state("goal", &robot, &moving)?];
        let arm = Robot::Urdf(robot.assemble(choice, &moving)?);

        let mut source = Source::file(path, "");
        source.request_files = Some(Box::new(files.request_files()));
        let base = world::base_pose(start_state)?;
        let world_file = match &files.world {
            Some(file) => Some(file.clone()),
            None => world_beside(path, &scene_files)?,
        };
        let world = match world_file {
            Some(file) => {
                World::read(&file, &robot, base, &mut scene_files).map_err(|error| error.in_file(file.display()))?
            }
            None => {
                World::none(format!("{}: there are no obstacles; --world FILE names a planning scene", path.display()))
            }
        };
        source.obstacles = Origins::of_all(world.obstacles.len());
        source.obstacle_names = world.names.into();
        source.remark = world.remark;

        let bare = Self::bare(&source.stem(), crate::space::Bounds::unit(3), start, goal);
        let mut scene = Self { obstacles: world.obstacles, robot: arm, scene_files, source, ..bare };
        scene.frame_the_arm();
        for root in [&mut scene.start, &mut scene.goal] {
            scene.robot.check_state(root, 3).map_err(Error::new)?;
            round_onto_limits(root, scene.robot.joints());
        }
        scene.validate().map(|()| scene)
    }
}
