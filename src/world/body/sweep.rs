//! Proves that a moving body stays clear of a still one.
//!
//! Two parts are clear over a span of time if, at its middle, some direction separates them by more
//! than any point of the moving part can travel along it in half the span. Where that fails, the
//! largest of the two parts and the span is divided. So only what comes close is looked at closely.
//! A stepped motion is the same search, with spans that are runs of steps.

use std::cell::OnceCell;

use parry3d::math::{Matrix, Vector};

use super::Body;
use super::overlap::{Findings, Placement};
use super::pieces::{Approach, Swept};
use super::wide::{Group, LANES, Mask, Member};
use crate::space::Motion;

/// Most blocked motions are plainly so, and a few poses show that sooner than a proof would fail.
const PROBE_TIMES: [f64; 3] = [0.5, 0.25, 0.75];
/// A motion that takes more tests than this to prove counts as blocked.
const MAX_TESTS: u32 = 2_000_000;
/// So does one that must be cut finer than this fraction.
const SHORTEST_SPAN: f64 = 1e-7;
/// A span is halved before a box is divided, once the box can travel this many times its half-length.
const TIME_FIRST: f32 = 0.3;
/// The long spans are met again and again, so their halves are kept.
const SHORTEST_KEPT_SPAN: f64 = 1.0 / 1024.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Clear,
    /// With the owner of the still piece that it touches, or could not be proved clear of.
    Blocked(usize),
}

/// The moving body's pose at the middle of a span of time.
struct Span {
    middle: f64,
    half: f64,
    /// Of a stepped motion, the first and the last step in it. The middle is a step too.
    steps: [u32; 2],
    pose: (Matrix, Vector),
    placement: Placement,
    halves: [OnceCell<Box<Span>>; 2],
}

pub struct Sweep<'a> {
    moving: &'a Body,
    still: &'a Body,
    motion: Motion,
    /// A gap this small counts as touching.
    tolerance: f64,
    tests: u32,
    /// `None` unless the motion is stepped.
    steps: Option<u32>,
}

impl<'a> Sweep<'a> {
    pub fn new(moving: &'a Body, still: &'a Body, motion: Motion, tolerance: f64) -> Self {
        Self { moving, still, motion, tolerance, tests: 0, steps: None }
    }

    /// Tests the pose at one time, from 0 to 1.
    pub fn at(&mut self, time: f64) -> Verdict {
        self.search(&self.span(time, 0.0, [0; 2]))
    }

    /// Tests the whole motion, continuously.
    pub fn throughout(mut self) -> Verdict {
        if self.motion.is_still() {
            return self.at(0.0);
        }
        for time in PROBE_TIMES {
            if let blocked @ Verdict::Blocked(_) = self.at(time) {
                return blocked;
            }
        }
        self.search(&self.span(0.5, 0.5, [0; 2]))
    }

    /// Tests the poses at the ends of so many equal steps.
    pub fn at_steps(mut self, steps: u32) -> Verdict {
        for time in PROBE_TIMES {
            if let blocked @ Verdict::Blocked(_) = self.at((time * f64::from(steps)).floor() / f64::from(steps)) {
                return blocked;
            }
        }
        self.steps = Some(steps);
        self.search(&self.run_of_steps([0, steps], steps))
    }

    fn span(&self, middle: f64, half: f64, steps: [u32; 2]) -> Span {
        let pose = self.motion.at(middle);
        let pose = (Matrix::from_quat(pose.rotation), pose.translation);
        let placement = Placement::new([&self.moving.tree, &self.still.tree], &self.motion, pose, half, self.tolerance);
        Span { middle, half, steps, pose, placement, halves: Default::default() }
    }

    fn run_of_steps(&self, [first, last]: [u32; 2], step_count: u32) -> Span {
        let middle = first.midpoint(last);
        let fraction = |steps: u32| f64::from(steps) / f64::from(step_count);
        self.span(fraction(middle), fraction(last - middle), [first, last])
    }

    /// The earlier or the later half of a span that is longer than an instant.
    fn half_of(&self, span: &Span, side: usize) -> Box<Span> {
        let [first, last] = span.steps;
        let quarter = span.half / 2.0;
        Box::new(match self.steps {
            Some(step_count) => {
                let middle = first.midpoint(last);
                self.run_of_steps(if side == 0 { [first, middle] } else { [middle + 1, last] }, step_count)
            }
            None => self.span(span.middle + [-quarter, quarter][side], quarter, span.steps),
        })
    }

    fn search(&mut self, span: &Span) -> Verdict {
        self.tests = 0;
        let (Some(moving), Some(still)) = (self.moving.tree.root(), self.still.tree.root()) else {
            return Verdict::Clear;
        };
        let group = self.still.tree.inside(still).unwrap_or(still.group);
        self.obstruction::<false>(moving, group, group.used, span).map_or(Verdict::Clear, Verdict::Blocked)
    }

    fn is_at_limit(&self, span: &Span) -> bool {
        self.steps.is_none() && (self.tests > MAX_TESTS || span.half < SHORTEST_SPAN)
    }

    /// Searches a box of one body against some lanes of a group of the other.
    fn obstruction<const GROUP_MOVES: bool>(
        &mut self,
        one: Member<'a>,
        group: &'a Group,
        mask: Mask,
        span: &Span,
    ) -> Option<usize> {
        self.tests = self.tests.saturating_add(1);
        let mut findings = Findings::default();
        let mut near = mask & span.placement.near(one, group, GROUP_MOVES, &mut findings);
        let mut for_halves: Mask = 0;
        while near != 0 {
            let lane = near.trailing_zeros() as usize % LANES;
            near &= near - 1;
            let (moving, still) =
                if GROUP_MOVES { (Member { group, lane }, one) } else { (one, Member { group, lane }) };
            let travel = findings.travel[lane] / TIME_FIRST;
            let is_fast = travel > moving.size() && !self.is_at_limit(span);
            let found = match (self.moving.tree.inside(moving), self.still.tree.inside(still)) {
                (None, None) => match self.approach(moving, still, span) {
                    Approach::Clear => None,
                    Approach::Unsure if !self.is_at_limit(span) => {
                        for_halves |= 1 << lane;
                        None
                    }
                    _ => Some(self.still.pieces[still.piece()].owner),
                },
                (_, still_inside) if is_fast && (still_inside.is_none() || still.size() < travel) => {
                    for_halves |= 1 << lane;
                    None
                }
                (Some(inside), Some(_)) if moving.size() > still.size() => {
                    self.obstruction::<true>(still, inside, inside.used, span)
                }
                (Some(inside), None) => self.obstruction::<true>(still, inside, inside.used, span),
                (_, Some(inside)) => self.obstruction::<false>(moving, inside, inside.used, span),
            };
            if found.is_some() {
                return found;
            }
        }
        (0..2).take_while(|_| for_halves != 0).find_map(|side| {
            if span.half < SHORTEST_KEPT_SPAN {
                return self.obstruction::<GROUP_MOVES>(one, group, for_halves, &self.half_of(span, side));
            }
            let half = span.halves[side].get_or_init(|| self.half_of(span, side));
            self.obstruction::<GROUP_MOVES>(one, group, for_halves, half)
        })
    }

    /// For two boxes that each hold a piece.
    #[inline(never)]
    fn approach(&self, moving: Member<'_>, still: Member<'_>, span: &Span) -> Approach {
        let piece = moving.piece();
        let reach = f64::from(moving.of(&moving.group.reach));
        let swept = Swept::new(
            &self.moving.pieces[piece],
            &self.moving.faces[piece],
            &self.motion,
            span.pose,
            span.half,
            reach,
        );
        swept.approach(&self.still.pieces[still.piece()], &self.still.faces[still.piece()], self.tolerance)
    }
}
