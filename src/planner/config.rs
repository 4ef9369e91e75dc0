//! A planner with its variant, as one pane of a race or one curve of a benchmark: `bfmt:balanced:radius-scale=2`.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::neighborhood::default_radius_scale;
use crate::keyword::parse;
use crate::options::{Algorithm, Options};
use crate::scene::{Replay, Scene};
use crate::words::quoted;

/// The panes of the largest race.
pub const MAX_RACE_PLANNERS: usize = 4;

/// Options to lay over a scene's own. None of them is one of the problem, which all planners share.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct PlannerConfig {
    options: Options,
    /// Whether it stands for the run that the scene replays.
    is_replay: bool,
}

const REPLAY: &str = "replay";

impl Options {
    /// What turns `base` into `scene`, roots included. `None` if they differ in more than options can say.
    pub(crate) fn reproducing(base: &Scene, scene: &Scene) -> Option<Self> {
        if scene.earlier != base.earlier {
            return None;
        }
        let robot_options = scene.robot_options_over(base)?;
        let root = |node: usize| {
            let is_settled = !base.query_unset[node] && !base.has_chosen_heading(node);
            Some(scene.root(node).clone()).filter(|root| !is_settled || root != base.root(node))
        };
        let others =
            Self::between(base, scene).over(&base.source.request_files.as_deref().cloned().unwrap_or_default());
        Some(Self { start: root(0), goal: root(1), ..robot_options.over(&others) })
    }

    /// The least that turns `base`'s options into `scene`'s when laid over them.
    pub(crate) fn between(base: &Scene, scene: &Scene) -> Self {
        let now = &scene.options;
        let was = &base.options;
        // Nothing can unset the scene's value, so the default is spelt out.
        let off = |now: Option<bool>, was: Option<bool>| now.or(was.map(|_| false));
        let explicit = Self {
            k_nearest: off(now.k_nearest, was.k_nearest).filter(|_| now.radius.is_none()),
            no_insert: off(now.no_insert, was.no_insert),
            heuristic: off(now.heuristic, was.heuristic),
            insert_near: off(now.insert_near, was.insert_near),
            anytime: off(now.anytime, was.anytime).or(was.batches.map(|_| now.is_anytime())),
            no_smoothing: off(now.no_smoothing, was.no_smoothing),
            shortcut: off(now.shortcut, was.shortcut),
            repair: off(now.repair, was.repair),
            unknown: now.unknown.or(was.unknown.map(|_| Default::default())),
            radius_scale: now
                .radius_scale
                .or(was.radius.filter(|_| now.radius.is_none()).map(|_| default_radius_scale(scene))),
            ..now.clone()
        };
        // These reset one another, so they go all together or not at all.
        let neighborhood = |options: &Self| (options.radius, options.radius_scale, options.eta, options.k_nearest);
        if neighborhood(now) == neighborhood(was) {
            explicit.without(was)
        } else {
            explicit.without(&Self { radius: None, radius_scale: None, eta: None, k_nearest: None, ..was.clone() })
        }
    }
}

impl PlannerConfig {
    /// What sets `scene` apart from `base`. It always names its planner.
    pub fn between(base: &Scene, scene: &Scene) -> Self {
        let changes = Options::between(base, scene).with_problem_of(&Options::default());
        let options = Options { planner: Some(scene.options.algorithm()), ..changes };
        if scene.replayed().is_some() { Self::replay() } else { Self { options, is_replay: false } }
    }

    /// The planner that `options` name, with all that they say of it.
    pub fn of(options: &Options) -> Self {
        let own = options.with_problem_of(&Options::default());
        Self { options: Options { planner: Some(options.algorithm()), ..own }, is_replay: false }
    }

    pub fn replay() -> Self {
        Self { options: Options::default(), is_replay: true }
    }

    pub fn is_replay(&self) -> bool {
        self.is_replay
    }

    /// The panes of a race. If there is a replay, it is one of them: the first, unless `race` places it.
    pub fn with_replay(race: &[Self], has_replay: bool) -> Result<Vec<Self>, String> {
        match (race.iter().any(Self::is_replay), has_replay) {
            (true, false) => Err("--race names `replay`, so it needs --replay RUN".into()),
            (false, true) if !race.is_empty() => Ok([&[Self::replay()], race].concat()),
            _ => Ok(race.to_vec()),
        }
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn is_anytime_in(&self, base: &Scene) -> bool {
        self.options.over(&base.options).is_anytime()
    }

    pub fn scene(&self, base: &Scene) -> Scene {
        let replay = base.replay.clone().map(|replay| Replay { is_rival: !self.is_replay, ..replay });
        Scene { options: self.options.over(&base.options), replay, ..base.without_changes() }
    }

    /// As `BFMT*, balanced, radius-scale 2`.
    pub fn title(&self) -> String {
        if self.is_replay {
            return "Replay".into();
        }
        let words = self.variant().into_iter().map(|word| word.replace("=false", " off").replace('=', " "));
        std::iter::once(self.options.algorithm().spec().title.to_owned()).chain(words).collect::<Vec<_>>().join(", ")
    }

    fn variant(&self) -> Vec<String> {
        let table = toml::Table::try_from(Options { planner: None, ..self.options.clone() }).unwrap_or_default();
        let word = |(key, value): (&String, &toml::Value)| match value {
            toml::Value::String(word) if keyword(word).is_some() => word.clone(),
            toml::Value::String(word) => format!("{}={word}", key.replace('_', "-")),
            toml::Value::Boolean(true) => key.replace('_', "-"),
            toml::Value::Float(number) => format!("{}={number}", key.replace('_', "-")),
            _ => format!("{}={value}", key.replace('_', "-")),
        };
        table.iter().map(word).collect()
    }
}

/// A value that needs no name, since only one option can have it.
fn keyword(word: &str) -> Option<Options> {
    let options = Options {
        expansion: parse(word).ok(),
        termination: parse(word).ok(),
        sampler: parse(word).ok(),
        ..Options::default()
    };
    Some(options).filter(|options| *options != Options::default())
}

impl FromStr for PlannerConfig {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.trim().eq_ignore_ascii_case(REPLAY) {
            return Ok(Self::replay());
        }
        let mut parts = text.split(':').map(str::trim);
        let mut options = Options { planner: Some(parse(parts.next().unwrap_or_default())?), ..Options::default() };
        for part in parts {
            let (key, value) = part.split_once('=').unwrap_or((part, "true"));
            let one = keyword(part).map_or_else(|| Options::parse_one(key, value), Ok);
            let one = one.map_err(|_| {
                format!("{} is not a variant; write it as in bfmt:balanced:radius-scale=2", quoted(part))
            })?;
            if one.with_problem_of(&Options::default()) != one {
                return Err(format!("{} is the same for every planner, so give it as a flag", quoted(key)));
            }
            options = one.over(&options);
        }
        match options.fault() {
            Some((key, rule)) => Err(format!("{} {rule}", key.replace('_', "-"))),
            None => Ok(Self { options, is_replay: false }),
        }
    }
}

impl fmt::Display for PlannerConfig {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_replay {
            return f.write_str(REPLAY);
        }
        write!(f, "{}", self.options.algorithm())?;
        for word in self.variant() {
            write!(f, ":{word}")?;
        }
        Ok(())
    }
}

impl TryFrom<String> for PlannerConfig {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<PlannerConfig> for String {
    fn from(config: PlannerConfig) -> Self {
        config.to_string()
    }
}

impl From<Algorithm> for PlannerConfig {
    fn from(planner: Algorithm) -> Self {
        Self::of(&Options { planner: Some(planner), ..Options::default() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planner::testing::{random_rival, random_scene};
    use crate::planner::{Planner, Solution};

    #[test]
    fn a_config_is_spelt_so_that_it_gives_the_same_run() {
        for seed in 0..60 {
            let base = random_scene(seed);
            let other = if seed % 2 == 0 { random_scene(seed + 100) } else { random_rival(seed / 2) };
            let scene = Scene { options: other.options.with_problem_of(&base.options), ..base.clone() };
            let config: PlannerConfig = PlannerConfig::between(&base, &scene).to_string().parse().unwrap();
            let plan = |scene: &Scene| Solution { seconds: 0.0, ..Planner::new(scene).unwrap().solve() };
            assert_eq!(plan(&config.scene(&base)), plan(&scene), "{config}");
        }
        let config: PlannerConfig = "BFMT:balanced:radius_scale=2:k-nearest".parse().unwrap();
        assert_eq!(config.title(), "BFMT*, balanced, k-nearest, radius-scale 2");
        for (text, cause) in [
            ("a-star", "not one of"),
            ("fmt:fast", "not a variant"),
            ("fmt:seed=1", "same for every"),
            ("sbl:range=7", "range must"),
        ] {
            assert!(text.parse::<PlannerConfig>().unwrap_err().contains(cause), "{text}");
        }
    }
}
