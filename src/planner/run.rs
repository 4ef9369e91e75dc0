//! [`Planner`]: one run of whichever planner a scene names.

use std::sync::Arc;

use super::advice::{Advice, Adviser};
use super::collision_test::CombinedChecker;
use super::digest::DigestCheck;
use super::step_planner::DynPlanner;
use super::termination::TerminationCondition;
use super::{
    CollisionTest, Event, Neighborhood, Origin, Problem, Reason, Shortcut, Solution, slow_run_warning, trials,
};
use crate::error::Result;
use crate::options::{Algorithm, Options};
use crate::platform::clock::Instant;
use crate::platform::monitor::Notice;
use crate::platform::threads::CancelToken;
use crate::scene::Scene;
use crate::space::{AnySpace, Space};
use crate::words::{counted, grouped, tuple};
use crate::world::barrier::Connectivity;
use crate::world::{CollisionChecker, SceneChecker};

/// One run on one scene, taken a step at a time or all at once.
#[non_exhaustive]
pub struct Planner {
    inner: Box<dyn DynPlanner>,
    algorithm: Algorithm,
    /// `None` while the run goes on.
    reason: Option<Reason>,
    /// Waits for the path, if shortcutting is on.
    shortener: Option<Shortener>,
    shortcut: Option<Shortcut>,
    seconds: f64,
    /// `None` unless the run is an anytime one.
    improvements: Option<Vec<[f64; 2]>>,
    /// When such a run began to be solved, and its seconds by then. From there on, the time between steps counts too.
    solving_since: Option<(Instant, f64)>,
    /// Set while `inner` is a trial that has ended, and nobody has asked for its steps or its result.
    replay: Option<Replay>,
    /// The count that was tried first, if it found no path and so was raised.
    raised_from: Option<usize>,
    /// Whether the run is to end before its first step, since the map is proved to have no path.
    is_disconnected: bool,
    adviser: Adviser,
    advice: Option<Advice>,
    cancel: CancelToken,
    digest_check: DigestCheck,
}

struct Replay {
    reason: Reason,
    /// How many numbers the nodes' states take before the first step.
    first_states: usize,
    start_again: Box<dyn FnOnce() -> Result<Box<dyn DynPlanner>> + Send>,
}

type Shortener = Box<dyn FnOnce(&[Vec<f64>]) -> Shortcut + Send>;

fn start(
    scene: &Scene,
    space: impl Space,
    checker: impl CollisionChecker,
    termination: TerminationCondition,
) -> Result<Box<dyn DynPlanner>> {
    let problem = Problem::new(scene, space, checker, termination);
    problem.start_planner().map_err(|error| error.in_file(scene.source.label()))
}

/// A point in plain R^d is where speed shows most, so the planners are compiled for it apart.
fn start_in_scene(
    scene: &Scene,
    checker: SceneChecker,
    termination: TerminationCondition,
) -> Result<Box<dyn DynPlanner>> {
    match (scene.space(), checker) {
        (AnySpace::Euclidean(space), SceneChecker::Point(checker)) => start(scene, space, *checker, termination),
        (space, checker) => start(scene, space, checker, termination),
    }
}

impl Planner {
    /// Draws and indexes the samples. It fails if the start or goal is not free, or if no samples can be had.
    ///
    /// On a map with no fixed sample count it also settles that count, by trial runs with ever more samples. That takes
    /// about as long as [`Self::solve`] otherwise would, and `solve` then has its answer at once.
    pub fn new(scene: &Scene) -> Result<Self> {
        Self::cancellable(scene, CancelToken::default())
    }

    /// As [`Self::new`], but a state or a motion must pass `test` as well as the scene's bounds and obstacles.
    pub fn with_collision_test(scene: &Scene, test: impl CollisionTest) -> Result<Self> {
        let began = Instant::now();
        let obstacles = scene.checker();
        scene.validate_query(&obstacles)?;
        let roots = [("start", &scene.start), ("goal", &scene.goal)];
        if let Some((name, state)) = roots.into_iter().find(|(_, state)| !test.state_is_free(state)) {
            return Err(scene.error(format!("the {name} {} is not free by the collision test", tuple(state))));
        }
        Self::begin(
            scene,
            CombinedChecker { scene: obstacles, user: Arc::new(test) },
            CancelToken::default(),
            began,
            |scene, checker, termination| start(scene, scene.space(), checker, termination),
        )
    }

    pub(crate) fn cancellable(scene: &Scene, cancel: CancelToken) -> Result<Self> {
        let warning = cancel.monitor().and_then(|monitor| Some((monitor, slow_run_warning(scene)?)));
        let began = Instant::now();
        let checker = scene.checker();
        scene.validate_query(&checker)?;
        if let Some((monitor, warning)) = warning {
            monitor.tell(Notice::Warning(warning));
        }
        Self::begin(scene, checker, cancel, began, start_in_scene)
    }

    fn begin<C: CollisionChecker + Clone>(
        scene: &Scene,
        checker: C,
        cancel: CancelToken,
        began: Instant,
        make: fn(&Scene, C, TerminationCondition) -> Result<Box<dyn DynPlanner>>,
    ) -> Result<Self> {
        let termination = TerminationCondition::new(&scene.options, cancel.clone());
        let shortener = (scene.options.shortcut == Some(true)).then(|| -> Shortener {
            let scene = scene.clone();
            let checker = checker.clone();
            let termination = TerminationCondition::new(&Options::default(), cancel.clone());
            Box::new(move |path| Shortcut::of(path, &scene, &checker, &termination))
        });
        let may_raise = scene.may_raise_sample_count();
        let is_disconnected = may_raise
            && scene
                .passage()
                .is_some_and(|passage| passage.connectivity(&|| termination.is_met()) == Connectivity::Disconnected);
        let first_count = scene.options.sample_count();
        let needs_trials = may_raise && !scene.options.algorithm().spec().grows_by_itself(&scene.options);
        let (run, replay, raised_from) = if needs_trials && !is_disconnected {
            let trials::Trial { scene, run, reason, first_states } =
                trials::settle(scene, &termination, |scene, termination| make(scene, checker.clone(), termination))?;
            let raised_from = (scene.options.sample_count() > first_count).then_some(first_count);
            let cancel = cancel.clone();
            let start_again =
                Box::new(move || make(&scene, checker, TerminationCondition::new(&scene.options, cancel)));
            (run, Some(Replay { reason, first_states, start_again }), raised_from)
        } else {
            (make(scene, checker, termination)?, None, None)
        };
        Ok(Self {
            inner: run,
            algorithm: scene.options.algorithm(),
            reason: None,
            shortener,
            shortcut: None,
            seconds: began.elapsed().as_secs_f64(),
            improvements: scene.options.is_anytime().then(Vec::new),
            solving_since: None,
            replay,
            raised_from,
            is_disconnected,
            adviser: Adviser::new(scene),
            advice: None,
            cancel,
            digest_check: DigestCheck::of(scene),
        })
    }

    /// Makes the trial that settled the sample count ready to be taken again, a step at a time.
    pub(crate) fn rewind(&mut self) {
        let Some(replay) = self.replay.take() else { return };
        let began = Instant::now();
        match (replay.start_again)() {
            Ok(run) => self.inner = run,
            Err(_) => self.reason = Some(replay.reason),
        }
        self.seconds += began.elapsed().as_secs_f64();
    }

    /// The size of the batch, or the iterations allowed.
    pub(crate) fn sample_count(&self) -> usize {
        self.inner.data().samples
    }

    /// Says so if the sample count was raised.
    pub(crate) fn note(&self) -> Option<String> {
        let noun = if self.algorithm.spec().has_batch { "sample" } else { "iteration" };
        Some(format!(
            "{} found no path with {}, so the count was raised to {}; `--samples N` fixes it.",
            self.algorithm.spec().title,
            counted(self.raised_from?, noun),
            grouped(self.sample_count())
        ))
    }

    /// Checks that a run on `scene` can start.
    pub(crate) fn validate(scene: &Scene) -> Result<()> {
        /// Enough to show that there is free space.
        const SAMPLES: usize = 8;
        let mut trial = scene.clone();
        if trial.options.sample_file.is_none() {
            trial.options.samples = Some(SAMPLES);
        }
        Self::new(&trial).map(drop)
    }

    /// Runs one Expand and the Insert that may follow it, or one iteration of another planner, telling `observer`
    /// what happens. Returns whether there is another step to take.
    pub fn step(&mut self, mut observer: impl FnMut(Event)) -> bool {
        self.rewind();
        if self.reason.is_none() {
            let mut check = std::mem::take(&mut self.digest_check);
            let mut least_cost = f64::INFINITY;
            let mut observe = |event: Event| {
                least_cost = event.path_cost().map_or(least_cost, |cost| cost.min(least_cost));
                check.observe(event);
                observer(event);
            };
            self.reason =
                if self.is_disconnected { Some(Reason::NoWay) } else { self.timed(|run| run.step(&mut observe).err()) };
            self.note_cost(least_cost);
            self.reason = self.reason.map(|reason| self.conclude(reason));
            check.end_step(self.reason);
            self.digest_check = check;
            if let Some(reason) = self.reason {
                observer(Event::End { reason });
            }
        }
        self.reason.is_none()
    }

    /// Lists `cost` among an anytime run's improvements, if it is one.
    fn note_cost(&mut self, cost: f64) {
        if let Some(improvements) = &mut self.improvements
            && cost < improvements.last().map_or(f64::INFINITY, |&[_, best]| best)
        {
            improvements.push([self.seconds, cost]);
        }
    }

    /// Ends an anytime run's improvements with its result, and tells an interrupt from its time limit.
    fn conclude(&mut self, reason: Reason) -> Reason {
        if self.improvements.is_none() {
            return reason;
        }
        self.note_cost(self.inner.path().map_or(f64::INFINITY, |path| path.cost));
        if reason == Reason::TimeLimit && self.cancel.is_cancelled() { Reason::Interrupted } else { reason }
    }

    /// Ends a run between two steps.
    pub(crate) fn stop(&mut self, reason: Reason) {
        self.reason = Some(self.conclude(reason));
    }

    /// Runs to the end.
    pub fn solve(&mut self) -> Solution {
        self.solving_since = self.improvements.is_some().then(|| (Instant::now(), self.seconds));
        while (self.digest_check.is_pending() || self.improvements.is_some()) && self.step(|_| {}) {}
        let replay = self.replay.take();
        if self.reason.is_none() {
            self.reason = Some(match replay {
                Some(replay) => replay.reason,
                None if self.is_disconnected => Reason::NoWay,
                None => self.timed(|run| run.run_to_end()),
            });
        }
        let solution = self.solution();
        if !solution.solved && self.advice.is_none() {
            self.advice = Some(self.adviser.advise(&solution, &|| self.cancel.is_cancelled()));
        }
        if let Some(shorten) = self.shortener.take().filter(|_| solution.solved) {
            self.shortcut = Some(shorten(&solution.path));
        }
        Solution { shortcut: self.shortcut.clone(), advice: self.advice.clone(), ..solution }
    }

    /// What has been found so far, with no shortcut and no advice.
    pub(crate) fn solution(&self) -> Solution {
        let data = self.inner.data();
        let counts = self.inner.stats();
        let path = self.inner.path();
        let cost = path.as_ref().map(|path| path.cost);
        let meet = path.as_ref().and_then(|path| path.meet);
        let nodes = path.map(|path| path.nodes).unwrap_or_default();
        Solution {
            solved: cost.is_some(),
            cost,
            path: nodes.iter().map(|&node| data.state(node).to_vec()).collect(),
            nodes,
            meet,
            expansions: counts.expansions,
            inserted: counts.inserted,
            blocked: counts.blocked,
            checks: counts.checks,
            state_checks: counts.state_checks,
            planner: self.algorithm,
            samples: data.samples,
            radius: data.neighborhood.and_then(Neighborhood::radius),
            k: data.neighborhood.and_then(Neighborhood::k),
            range: data.range,
            reason: self.reason.unwrap_or(Reason::TimeLimit),
            seconds: self.seconds,
            shortcut: None,
            improvements: self.improvements.clone(),
            batches: data.batches,
            advice: None,
            foreign_ending: None,
        }
    }

    /// A warning, once the run has turned out not to be the saved one that `scene` came from.
    pub(crate) fn digest_warning(&self, scene: &Scene) -> Option<String> {
        self.digest_check.warning(scene)
    }

    /// The state of a node, if the run has one of that number.
    pub fn state(&self, node: u32) -> Option<&[f64]> {
        self.states().chunks_exact(self.inner.data().state_len).nth(node as usize)
    }

    /// Every node's state, laid end to end.
    pub(crate) fn states(&self) -> &[f64] {
        let states = &self.inner.data().states;
        &states[..self.replay.as_ref().map_or(states.len(), |replay| replay.first_states)]
    }

    /// By node, for the batch. Empty if all were plain uniform draws.
    pub(crate) fn origins(&self) -> &[Origin] {
        &self.inner.data().origins
    }

    /// The first few of the draws that the last Insert turned down, laid end to end.
    pub(crate) fn rejected(&self) -> &[f64] {
        &self.inner.data().rejected
    }

    /// Its trees, if a repair can take them over.
    pub(super) fn repairable_trees(&self) -> Option<Vec<super::repair::Member>> {
        self.inner.repairable_trees()
    }

    /// The edges tested so far.
    pub(crate) fn checks(&self) -> u64 {
        self.inner.stats().checks
    }

    /// An incremental planner starts with its range.
    pub(crate) fn neighborhood(&self) -> Neighborhood {
        let data = self.inner.data();
        data.neighborhood.unwrap_or(Neighborhood::Radius(data.range.unwrap_or(0.0)))
    }

    fn timed<T>(&mut self, work: impl FnOnce(&mut dyn DynPlanner) -> T) -> T {
        let (began, before) = self.solving_since.unwrap_or_else(|| (Instant::now(), self.seconds));
        let result = work(self.inner.as_mut());
        self.seconds = before + began.elapsed().as_secs_f64();
        result
    }
}

#[cfg(test)]
impl Planner {
    /// The planner's own state, read without going through its events.
    pub(crate) fn inspect(&self) -> (super::testing::Members, Solution) {
        (self.inner.members(), self.solution())
    }
}
