//! Every run option, one row each. A row makes the flag, the key in `[planner]` and the field of [`Options`].

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::choices::{Algorithm, CostRadius, Expansion, Sampler, Termination, Unknown};
use super::limits::{COSTS, GOAL_BIAS, RANGE, SPREAD, UNIFORM_SHARE, count_from, not_negative, positive, within};
use super::{footprint, parse_state};
use crate::space::{Car, Maths};

/// What an option belongs to.
#[derive(PartialEq)]
enum Scope {
    /// The problem and its samples, which every planner of a race or an experiment shares.
    Problem,
    Planner,
}

/// A row is `name: Type, Scope;`, or `name: Type, Scope, check;` with a check as in [`super::limits`].
macro_rules! options {
    ($($(#[$attribute:meta])* $name:ident: $kind:ty, $scope:ident $(, $check:expr)?;)*) => {
        /// How to plan. A field left at `None` takes the scene's value or else the default.
        #[derive(Clone, Debug, Default, PartialEq, clap::Args, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields, expecting = "a table of run options")]
        #[command(next_help_heading = "Run options (a flag overrides the scene's [planner] table)")]
        #[command(about = None, long_about = None)]
        #[non_exhaustive]
        pub struct Options {
            $($(#[$attribute])* pub $name: Option<$kind>,)*
        }

        impl Options {
            /// These options, with `base` filling in each field that is `None`.
            pub(super) fn or(self, base: Self) -> Self {
                Self { $($name: self.$name.or(base.$name),)* }
            }

            /// These options, less those that have the same value in `other`.
            pub(crate) fn without(self, other: &Self) -> Self {
                Self { $($name: self.$name.filter(|value| Some(value) != other.$name.as_ref()),)* }
            }

            /// These options, but with `other`'s for the problem, which every planner of a race shares.
            pub(crate) fn with_problem_of(&self, other: &Self) -> Self {
                let source = |scope: Scope| if scope == Scope::Problem { other } else { self };
                Self { $($name: source(Scope::$scope).$name.clone(),)* }
            }

            /// The key of the first value that fails its row's check, and the rule that it breaks.
            pub(super) fn first_out_of_range(&self) -> Option<(&'static str, String)> {
                $($(
                    let check: fn(&$kind) -> Option<String> = $check;
                    if let Some(rule) = self.$name.as_ref().and_then(check) {
                        return Some((stringify!($name), rule));
                    }
                )?)*
                None
            }
        }
    };
}

options! {
    /// The planner (default: bfmt)
    #[arg(long, ignore_case = true)]
    planner: Algorithm, Planner;

    /// Free samples to draw, or iterations for a planner that draws as it goes; at most 20 million (default: 1000; on a map, as many as it takes)
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    samples: usize, Problem, |&count| count_from(1, count);

    /// On a map, the sample count to try first, before more (default: 5000, or 1000 for a scene file's [map])
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    first_samples: usize, Problem, |&count| count_from(1, count);

    /// Seed of the random draws (default: 0)
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    #[serde(deserialize_with = "seed")]
    seed: u64, Problem;

    /// A fixed connection radius, in place of the automatic one
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    radius: f64, Planner, |&value| positive(value);

    /// Multiplies the automatic radius; 2 gives the paper's equation 1 (default: 1, but more for a rigid body, a car or a URDF arm)
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    radius_scale: f64, Planner, |&value| positive(value);

    /// The slack η in the automatic radius (default: 0)
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    eta: f64, Planner, |&value| not_negative(value);

    /// Connect to the k nearest samples, not within a radius
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    k_nearest: bool, Planner;

    /// How the radius allows for dear regions and map costs (default: local, but global with --radius)
    #[arg(long, ignore_case = true)]
    cost_radius: CostRadius, Planner;

    /// Which tree expands next (default: alternating)
    #[arg(long, ignore_case = true)]
    expansion: Expansion, Planner;

    /// When to stop (default: first-path)
    #[arg(long, ignore_case = true)]
    termination: Termination, Planner;

    /// Do not draw more samples when a wavefront is empty
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    no_insert: bool, Planner;

    /// Give up after Insert has added this many samples (default: the sample count, and at least 1000)
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_inserts: usize, Planner, |&count| count_from(0, count);

    /// Give up after Insert has rejected this many draws in a row (default: 1000000)
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_draws: u64, Planner;

    /// Stop after this long, with the best path so far if there is one
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    time_limit: f64, Problem, |&value| positive(value);

    /// Keep improving the path, batch after batch, until the time limit, the count of batches or Ctrl-C
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    anytime: bool, Planner;

    /// Run so many batches; it implies --anytime (default: until the time limit, or else 4 more once there is a path)
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    batches: usize, Planner, |&count| count_from(1, count);

    /// Do not smooth the path between the batches of an anytime run
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    no_smoothing: bool, Planner;

    /// Order each wavefront by cost plus distance to the other root
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    heuristic: bool, Planner;

    /// The longest step of a planner that draws as it goes, as a share of the space's extent (default: 0.2)
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    range: f64, Planner, |&value| within(&RANGE.limits, value);

    /// The share of draws that are the goal, in RRT, RRT* and RRT# (default: 0.05)
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    goal_bias: f64, Planner, |&value| within(&GOAL_BIAS.limits, value);

    /// How many of the nearest samples before it PRM connects each sample to (default: 10)
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    neighbors: usize, Planner, |&count| count_from(1, count);

    /// Have Insert draw near where its tree was stopped, not anywhere
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    insert_near: bool, Planner;

    /// Also shorten the path afterwards, and report that separately
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    shortcut: bool, Planner;

    /// In the window, repair the trees after an edit, and do not plan afresh
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    repair: bool, Problem;

    /// How samples are drawn (default: uniform)
    #[arg(long, ignore_case = true)]
    sampler: Sampler, Planner;

    /// The share of Gaussian and bridge samples that are uniform (default: 0.5)
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    uniform_share: f64, Planner, |&value| within(&UNIFORM_SHARE.limits, value);

    /// The standard deviation of a Gaussian pair's or a bridge's length, as a share of the space's extent (default: 0.03)
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    spread: f64, Planner, |&value| within(&SPREAD.limits, value);

    /// What a unit of length costs along each axis (default: 1)
    #[arg(long, value_name = "W,W,...", value_parser = parse_state, allow_hyphen_values = true)]
    axis_weights: ::std::vec::Vec<f64>, Problem, |weights| weights.iter().find_map(|&weight| within(&COSTS, weight));

    /// Makes a map's graded cells cost from 1 at grade 0 up to this at grade 100 (default: 1)
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    map_cost: f64, Problem, |&cost| within(&COSTS, cost);

    /// States, one a row, to use in order in place of random draws
    #[arg(long, value_name = "FILE")]
    sample_file: PathBuf, Problem;

    /// Replaces the scene's start
    #[arg(long, value_name = "X,Y,...", value_parser = parse_state, allow_hyphen_values = true)]
    start: ::std::vec::Vec<f64>, Problem;

    /// Replaces the scene's goal
    #[arg(long, value_name = "X,Y,...", value_parser = parse_state, allow_hyphen_values = true)]
    goal: ::std::vec::Vec<f64>, Problem;

    /// Takes start and goal from row K, counted from 0, of a Moving AI .scen
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    query: usize, Problem;

    /// The arm, when the scene is a MoveIt request
    #[arg(long, value_name = "FILE")]
    urdf: PathBuf, Problem;

    /// The arm's groups, and its links that are never tested against each other (default: the only SRDF beside the URDF)
    #[arg(long, value_name = "FILE")]
    srdf: PathBuf, Problem;

    /// The MoveIt planning scene (default: sceneNNNN.yaml beside requestNNNN.yaml)
    #[arg(long, value_name = "FILE")]
    world: PathBuf, Problem;

    /// What a ROS map's unknown cells are (default: blocked)
    #[arg(long, ignore_case = true)]
    unknown: Unknown, Problem;

    /// Makes the point robot a disc or ball
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    robot_radius: f64, Problem, |&value| not_negative(value);

    /// Gives the robot this outline in the plane, written as Nav2's list of points
    #[arg(long, value_name = "[[X,Y],...]")]
    #[serde(deserialize_with = "footprint::text_or_list")]
    footprint: String, Problem, |text| footprint::parse(text).err();

    /// Makes the robot a car, whose state is x,y,theta
    #[arg(long, ignore_case = true)]
    car: Car, Problem;

    /// The radius of the car's tightest turn (default: a round number near a twentieth of the scene's width)
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    turning_radius: f64, Problem, |&value| positive(value);

    /// For a rigid body, the length that a radian counts as (default: 0.5 in 2D, 1 in 3D)
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    rotation_weight: f64, Problem, |&value| positive(value);

    /// Check a rigid body's or an arm's motions only at steps of this share of the space, as OMPL does; by default they are proved free
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    resolution: f64, Problem, |fraction| (!(1e-7..=1.0).contains(fraction)).then(|| "must be from 1e-7 to 1".into());

    /// Whose sines, logarithms and powers the run uses (default: portable, but system for a version 1 file's own run)
    #[arg(long, ignore_case = true)]
    maths: Maths, Problem;

    /// The most threads that a run may use; it never changes the result
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    threads: usize, Problem, |&count| (count == 0).then(|| "must be 1 or more".into());
}

/// A seed too large for a TOML integer is written as text.
fn seed<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Option<u64>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a whole number, 0 or more")]
    enum Seed {
        Number(u64),
        Text(String),
    }
    let number = |seed| match seed {
        Seed::Number(number) => Ok(number),
        Seed::Text(text) => text.parse().map_err(|_| serde::de::Error::custom("expected a whole number, 0 or more")),
    };
    Option::deserialize(deserializer)?.map(number).transpose()
}
