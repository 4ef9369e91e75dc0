//! The rules that a scene must keep, whichever reader or editor made it.

use std::ops::RangeInclusive;

use super::source::Key::{self, Index, Name};
use super::{Region, Robot, Scene, Source};
use crate::error::{Error, Result};
use crate::options::limits::{COSTS, LARGEST_NUMBER, within};
use crate::space::{Bounds, MAX_DIMENSION, MIN_DIMENSION};
use crate::words::{counted, grouped, quoted, tuple};
use crate::world::{self, Blocker, SceneChecker, Shape};

/// With [`LARGEST_NUMBER`], this keeps a 16-dimensional measure well inside the range of `f64`.
const SHORTEST_SIDE: f64 = 1e-9;
pub const MAX_OBSTACLES: usize = 100_000;
/// Every edge is measured against each of them.
pub const MAX_REGIONS: usize = 1000;
/// What a density may be. Draws are thrown away in proportion to it.
pub const DENSITIES: RangeInclusive<f64> = 0.01..=100.0;
const MAX_SHAPE_POINTS: usize = 5000;

/// A broken rule, and the keys that lead to the value that breaks it.
pub struct Fault {
    pub keys: Vec<Key>,
    pub cause: String,
}

impl Fault {
    pub fn at(key: &'static str, cause: impl Into<String>) -> Self {
        Self { keys: vec![Name(key)], cause: cause.into() }
    }

    pub fn value(key: &'static str, rule: impl std::fmt::Display) -> Self {
        Self::at(key, format!("`{key}` {rule}"))
    }

    /// Places the fault in one item of a list of tables.
    pub fn within(mut self, list: &'static str, noun: &str, index: usize) -> Self {
        self.keys.splice(0..0, [Name(list), Index(index)]);
        self.cause = format!("{noun} {}: {}", index + 1, self.cause);
        self
    }

    pub fn under(mut self, table: &'static str) -> Self {
        self.keys.insert(0, Name(table));
        self.cause = format!("{table}: {}", self.cause);
        self
    }

    pub fn locate(self, source: &Source) -> Error {
        source.error(&self.keys, self.cause)
    }
}

type Check = std::result::Result<(), Fault>;

pub fn dimension(dimension: usize) -> std::result::Result<(), String> {
    if (MIN_DIMENSION..=MAX_DIMENSION).contains(&dimension) {
        return Ok(());
    }
    Err(format!(
        "`start` has {}, but a scene has {MIN_DIMENSION} to {MAX_DIMENSION} dimensions",
        counted(dimension, "number")
    ))
}

pub fn point(point: &[f64], length: usize) -> std::result::Result<(), String> {
    if point.len() != length {
        return Err(format!("has {}, but this scene needs {length}", counted(point.len(), "number")));
    }
    match point.iter().find(|value| value.is_nan() || value.abs() > LARGEST_NUMBER) {
        Some(value) if value.is_finite() => {
            Err(format!("holds {value:e}, which is beyond the limit of ±{LARGEST_NUMBER:e}"))
        }
        Some(value) => Err(format!("holds {value}, which is not a finite number")),
        None => Ok(()),
    }
}

fn keyed_point(key: &'static str, values: &[f64], length: usize) -> Check {
    point(values, length).map_err(|rule| Fault::value(key, rule))
}

fn positive(key: &'static str, value: f64) -> Check {
    keyed_point(key, &[value], 1)?;
    if value > 0.0 { Ok(()) } else { Err(Fault::value(key, format!("must be above 0, not {value}"))) }
}

fn extent(extent: &Bounds, dimension: usize, shortest: f64) -> Check {
    keyed_point("min", &extent.min, dimension)?;
    keyed_point("max", &extent.max, dimension)?;
    let Some((axis, (min, max))) = extent.spans().enumerate().find(|(_, (min, max))| max - min < shortest) else {
        return Ok(());
    };
    let rule = if shortest > 0.0 {
        format!("must exceed `min` by {shortest:e} or more")
    } else {
        "must not be below `min`".into()
    };
    Err(Fault::value("max", format!("{rule}, but axis {} runs from {min} to {max}", axis + 1)))
}

fn point_list<const N: usize>(points: &[[f64; N]], min_count: usize) -> Check {
    if !(min_count..=MAX_SHAPE_POINTS).contains(&points.len()) {
        let rule = format!(
            "must list from {} to {} points, not {}",
            min_count,
            grouped(MAX_SHAPE_POINTS),
            grouped(points.len())
        );
        return Err(Fault::value("points", rule));
    }
    for point in points {
        keyed_point("points", point, N)?;
    }
    Ok(())
}

pub fn shape(shape: &Shape, dimension: usize) -> Check {
    match shape {
        Shape::Box { extent: corners, degrees } => {
            extent(corners, dimension, 0.0).and(keyed_point("rotation_degrees", degrees, 3))
        }
        Shape::Ball { center, radius } => keyed_point("center", center, dimension).and(positive("radius", *radius)),
        Shape::Cylinder { center, radius, height, degrees } => keyed_point("center", center, dimension)
            .and(positive("radius", *radius))
            .and(positive("height", *height))
            .and(keyed_point("rotation_degrees", degrees, 3)),
        Shape::Hull { points } => point_list(points, 4),
        Shape::Tube { points, radius } => point_list(points, 2).and(positive("radius", *radius)),
        Shape::Mesh(mesh) => keyed_point("position", &mesh.position, 3)
            .and(keyed_point("rotation_degrees", &mesh.degrees, 3))
            .and(positive("scale", mesh.scale)),
        Shape::Polygon { points } => {
            point_list(points, 3)?;
            let Some((first, second)) = world::self_crossing(points) else { return Ok(()) };
            let cause =
                format!("the polygon crosses itself: the sides from points {} and {} meet", first + 1, second + 1);
            Err(Fault::at("points", cause))
        }
    }
}

pub fn region(region: &Region, dimension: usize) -> Check {
    shape(&region.shape, dimension)?;
    if !world::Field::can_hold(&region.shape) {
        return Err(Fault::at(
            "shape",
            format!("a region is a box, a ball or a polygon, not a {}", region.shape.keyword()),
        ));
    }
    if region.cost.or(region.density).is_none() {
        return Err(Fault::at("shape", "a region needs `cost`, `density` or both"));
    }
    for (key, value, range) in [("cost", region.cost, COSTS), ("density", region.density, DENSITIES)] {
        if let Some(rule) = value.and_then(|value| within(&range, value)) {
            return Err(Fault::value(key, rule));
        }
    }
    Ok(())
}

impl Scene {
    /// Checks everything but whether start and goal are free, since a flag may yet replace them.
    pub(crate) fn validate(&self) -> Result<()> {
        self.first_fault().map_err(|fault| fault.locate(&self.source))
    }

    pub(crate) fn first_fault(&self) -> Check {
        // A point's start sets the dimension, so that a fault is found in whatever disagrees with it.
        let dimension = if self.robot == Robot::POINT { self.start.len() } else { self.dimension() };
        self.robot.validate(self)?;
        for (key, root) in [("start", &self.start), ("goal", &self.goal)] {
            self.robot.check_state(&mut root.clone(), dimension).map_err(|rule| Fault::value(key, rule))?;
        }
        extent(&self.bounds, dimension, SHORTEST_SIDE).map_err(|fault| fault.under("bounds"))?;
        if self.regions.len() > MAX_REGIONS {
            return Err(Fault::at(
                "regions",
                format!("there are more regions than the limit of {}", grouped(MAX_REGIONS)),
            ));
        }
        for (index, part) in self.regions.iter().enumerate() {
            region(part, dimension).map_err(|fault| fault.within("regions", "region", index))?;
        }
        if self.obstacles.len() > MAX_OBSTACLES {
            let cause = format!(
                "there are {} obstacles, and the limit is {}",
                grouped(self.obstacles.len()),
                grouped(MAX_OBSTACLES)
            );
            return Err(Fault::at("obstacles", cause));
        }
        for (index, obstacle) in self.obstacles.iter().enumerate() {
            shape(obstacle, dimension).map_err(|fault| fault.within("obstacles", "obstacle", index))?;
        }
        self.motions.validate(dimension)
    }

    /// Checks all that a file must keep to, options too, so that an edited scene can be saved and opened again.
    pub(crate) fn first_fault_for_saving(&self) -> Check {
        self.first_fault()?;
        let turning = self.turning_radius_fault().map(|rule| ("turning_radius", rule));
        let fault = turning.or_else(|| self.robot.option_fault(&self.options)).or_else(|| self.options.fault());
        fault.map_or(Ok(()), |(key, rule)| Err(Fault::value(key, rule)))
    }

    pub(crate) fn validate_map(&self) -> Result<()> {
        match &self.map {
            Some(map) if map.grid.free_area(self.unknown_is_free()) == 0.0 => {
                let hint =
                    if map.grid.free_area(true) > 0.0 { "; `--unknown free` frees its unknown cells" } else { "" };
                Err(self.error(format!("the map has no free cell{hint}")))
            }
            _ => Ok(()),
        }
    }

    /// What a command says when it is given a map without a whole query.
    fn map_needs_query(&self) -> Error {
        let flags = ["--start X,Y", "--goal X,Y"].into_iter().zip(self.query_unset);
        let missing: Vec<&str> = flags.filter_map(|(flag, is_unset)| is_unset.then_some(flag)).collect();
        let flags = missing.join(" and ");
        let rows = match self.map.as_ref().map(|map| map.queries.as_ref()) {
            Some(Ok(queries)) => format!(", or --query K with K from 0 to {}", queries.rows.len() - 1),
            _ => String::new(),
        };
        let min = tuple(&self.bounds.min);
        let max = tuple(&self.bounds.max);
        let example = self.example_query().map(|flags| format!(" `{flags}` would do.")).unwrap_or_default();
        self.error(format!("a map needs a query: give {flags}{rows}. It spans {min} to {max}.{example}"))
    }

    /// Checks that the robot is free at the start and at the goal.
    pub(crate) fn validate_query(&self, checker: &SceneChecker) -> Result<()> {
        self.validate_map()?;
        if self.query_unset != [false; 2] {
            return Err(if self.map.is_some() { self.map_needs_query() } else { self.mesh_needs_query() });
        }
        for (key, state) in [("start", &self.start), ("goal", &self.goal)] {
            let Some(blocker) = checker.blocker(state, state) else { continue };
            let problem = match blocker {
                Blocker::Bounds => {
                    format!("is outside the bounds, {} to {}", tuple(&self.bounds.min), tuple(&self.bounds.max))
                }
                Blocker::OffMap => "is outside the map".into(),
                Blocker::JointLimit(joint) => {
                    format!(
                        "is outside {}; move that joint from {} to within them",
                        self.describe(blocker),
                        state[joint]
                    )
                }
                Blocker::Link { link, obstacle } => {
                    format!("has {} in or against {}", self.robot.link_name(link), self.describe_obstacle(obstacle))
                }
                Blocker::Links([first, second]) => {
                    let [first, second] = [first, second].map(|link| self.robot.link_name(link));
                    let is_urdf = matches!(self.robot, Robot::Urdf(_));
                    let advice =
                        if is_urdf { "; if they may touch, put them in an SRDF's <disable_collisions>" } else { "" };
                    format!("has {second} in or against {first}{advice}")
                }
                _ if self.robot_radius() > 0.0 => {
                    format!("is within the robot's radius, {}, of {}", self.robot_radius(), self.describe(blocker))
                }
                _ if self.robot.has_parts() => format!("has the robot in or against {}", self.describe(blocker)),
                _ => format!("is inside or touching {}", self.describe(blocker)),
            };
            let free = matches!(blocker, Blocker::Cell(_)).then(|| self.free_state_near(state, checker)).flatten();
            let hint = free.map(|free| format!("; {} is free", tuple(&free))).unwrap_or_default();
            let error = self.error(format!("the {key} {} {problem}{hint}", tuple(state)));
            return Err(error.at_line(self.line_holding(key, state)));
        }
        Ok(())
    }

    /// The line of `key`, unless a flag or an edit has replaced what the file says there.
    fn line_holding(&self, key: &'static str, state: &[f64]) -> Option<usize> {
        let written: Vec<f64> = self.source.deserialize::<toml::Table>().ok()?.remove(key)?.try_into().ok()?;
        self.source.line_of(&[Name(key)]).filter(|_| written == state)
    }

    /// For example `obstacle 3 (the box on line 21)`.
    pub(crate) fn describe(&self, blocker: Blocker) -> String {
        match blocker {
            Blocker::Bounds => "the bounds".into(),
            Blocker::OffMap => "the map".into(),
            Blocker::Cell([x, y]) => match &self.map {
                Some(map) if map.grid.cells[y * map.grid.width + x] == world::grid::UNKNOWN => {
                    format!("the unknown cell ({x}, {y}) of the map, which `--unknown free` would free")
                }
                _ => format!("the occupied cell ({x}, {y}) of the map"),
            },
            Blocker::Obstacle(index) => self.describe_obstacle(index),
            Blocker::JointLimit(index) => {
                let joint = &self.robot.joints()[index];
                let [min, max] = joint.range();
                format!("the limits of {}, {min} to {max}", joint.name)
            }
            Blocker::Link { link, obstacle } => {
                format!("{} with {}", self.describe_obstacle(obstacle), self.robot.link_name(link))
            }
            Blocker::Links([first, second]) => {
                format!("the arm's own {} with {}", self.robot.link_name(first), self.robot.link_name(second))
            }
        }
    }

    fn describe_obstacle(&self, index: usize) -> String {
        let keyword = self.obstacles[index].keyword();
        let origin = self.source.obstacles.get(index);
        let name = self.source.obstacle_name(index).map_or(String::new(), |name| format!(", {}", quoted(name)));
        match origin.and_then(|origin| self.source.line_of(&[Name("obstacles"), Index(origin)])) {
            Some(line) => format!("obstacle {}{name} (the {keyword} on line {line})", index + 1),
            None => format!("obstacle {}{name} (a {keyword})", index + 1),
        }
    }
}
