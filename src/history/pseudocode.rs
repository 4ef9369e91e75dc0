//! Algorithms 1 to 3 in this project's words, under the paper's line numbers, for one variant; or another planner's steps.
//!
//! An underscore makes the letters after it a subscript.

use crate::scene::{Algorithm, Expansion, Options, Termination};

pub struct Listing {
    pub title: &'static str,
    /// From line 1. Leading spaces are levels of indentation; an empty line is one that the variant leaves out.
    pub lines: Vec<&'static str>,
}

const PRM_STAR: [&str; 8] = [
    "draw n free samples",
    "for each sample z, a step each:",
    " for each x near z, not yet tried with z:",
    "  if the edge from z to x is free:",
    "   add it to the roadmap",
    "until the goal is settled, a step each:",
    " settle the roadmap’s next cheapest node",
    "return the branch to the goal",
];
const RRT_STAR: [&str; 11] = [
    "T ← a tree rooted at the start",
    "n times, a step each:",
    " s ← a draw, or now and then the goal",
    " z ← T’s node nearest to s",
    " x ← from z towards s, within the range",
    " if the edge from z to x is free:",
    "  X_near ← T’s nodes near x",
    "  add x to T by its cheapest free edge",
    "  for each y in X_near that x makes cheaper:",
    "   if that edge is free: y’s parent ← x",
    "return the branch to the goal",
];
const RRT_CONNECT: [&str; 11] = [
    "T, T′ ← trees at the start and the goal",
    "up to n times, a step each:",
    " s ← a draw",
    " z ← T’s node nearest to s",
    " x ← from z towards s, within the range",
    " if the edge from z to x is free:",
    "  add x to T",
    "  extend T′ towards x until it is blocked",
    "  if T′ reaches x: return the path",
    " swap T and T′",
    "fail",
];
const SBL: [&str; 12] = [
    "plant trees at the start and the goal",
    "up to n times, a step each:",
    " T ← either tree; T′ ← the other",
    " z ← a node of T, likelier where T is sparse",
    " x ← a free draw near z",
    " add x to T, with its edge untested",
    " if a node y of T′ is within range of x:",
    "  test the path over the bridge x, y",
    "  if it is free: return the path",
    "  drop the blocked edge",
    "  pass what it cut off to the other tree",
    "fail",
];

pub fn listings(options: &Options) -> Vec<Listing> {
    let lines = match options.algorithm() {
        Algorithm::Bfmt | Algorithm::Fmt => return marching(options),
        Algorithm::PrmStar => PRM_STAR.into(),
        Algorithm::RrtStar => RRT_STAR.into(),
        Algorithm::RrtConnect => RRT_CONNECT.into(),
        Algorithm::Sbl => SBL.into(),
    };
    vec![Listing { title: options.algorithm().title(), lines }]
}

fn marching(options: &Options) -> Vec<Listing> {
    let has_two_trees = options.algorithm().has_two_trees();
    let (has_insert, has_radius) = (options.no_insert != Some(true), options.k_nearest != Some(true));
    let pick = |condition: bool, yes: &'static str, no: &'static str| if condition { yes } else { no };
    let mut main = vec![
        "draw n free samples",
        "T ← a tree rooted at the start",
        pick(has_two_trees, "T′ ← a tree rooted at the goal", ""),
        pick(has_two_trees, "z ← the start; no x_meet yet", "z ← the start"),
        "until there is a path:",
        " Expand T from z",
        match options.termination.unwrap_or_default() {
            _ if !has_two_trees => " if the goal is next on the wavefront:",
            Termination::FirstPath => " if there is an x_meet:",
            Termination::BestPath => " if T′ has closed z too:",
        },
        pick(has_two_trees, "  path ← both branches to x_meet", "  path ← the branch to the goal"),
        "  leave the loop",
        " if told to stop: fail",
        match (has_insert, has_two_trees) {
            (false, _) => " (Insert is off)",
            (true, true) => " if T′ has nothing open: Insert into T′",
            (true, false) => " if T has nothing open: Insert into T",
        },
    ];
    let by_cost = options.heuristic != Some(true);
    let from_own = pick(by_cost, " z ← T’s cheapest open node", " z ← T’s best open node, by cost + h");
    match options.expansion.unwrap_or_default() {
        _ if !has_two_trees => main.extend([from_own, ""]),
        Expansion::Alternating => main.extend([
            pick(by_cost, " z ← cheapest open node of T′", " z ← best open node of T′, by cost + h"),
            " swap T and T′",
        ]),
        Expansion::Balanced => main.extend([
            pick(by_cost, " z_1 ← cheapest open node of T", " z_1 ← best open node of T, by cost + h"),
            pick(by_cost, " z_2 ← cheapest open node of T′", " z_2 ← best open node of T′, by cost + h"),
            " z ← the cheaper; T ← its tree",
            " T′ ← the other tree",
        ]),
    }
    main.push("return the path");
    let expand = vec![
        "Expand T from z:",
        " no node is new yet",
        pick(has_radius, " Z_near ← unvisited samples within r of z", " Z_near ← unvisited among z’s k nearest"),
        " for each x in Z_near:",
        pick(has_radius, "  X_near ← open nodes within r of x", "  X_near ← open among x’s k nearest"),
        "  x_min ← x’s cheapest parent in X_near",
        "  if the edge from x_min to x is free:",
        "   add x to T, as a new node",
        pick(has_two_trees, "   if x is in T′ and beats x_meet:", ""),
        pick(has_two_trees, "    x_meet ← x", ""),
        " open the new nodes; close z",
        pick(has_two_trees, " return T and x_meet", " return T"),
    ];
    let insert = vec![
        "Insert into T:",
        " while nothing is open, within budget:",
        pick(
            options.insert_near != Some(true),
            "  s ← one more free sample",
            "  s ← a free sample near where T stopped",
        ),
        pick(has_radius, "  V_near ← T’s nodes within r of s", "  V_near ← T’s nodes among s’s k nearest"),
        "  while V_near has a node:",
        "   x_min ← s’s cheapest parent in V_near",
        "   if the edge from x_min to s is free:",
        "    add s to T, open",
        "    leave the inner loop",
        "   otherwise drop x_min from V_near",
        " return T",
    ];
    let mut listings = vec![
        Listing { title: pick(has_two_trees, "Algorithm 1: BFMT*", "Algorithm 1, with one tree: FMT*"), lines: main },
        Listing { title: "Algorithm 2: Expand", lines: expand },
    ];
    listings.extend(has_insert.then_some(Listing { title: "Algorithm 3: Insert", lines: insert }));
    listings
}
