//! Maps: a path wherever there is a way, a reason where there is none, and the Moving AI query lists.

use bfmt::{CollisionTest, Options, Planner, Reason, Scene, Solution};
use serde_json::Value;

use crate::program::{Folder, SCENE};

const ACROSS: &str = "--start 5.5,5.5 --goal 250.5,5.5";
const YAML: &str =
    "image: m.pgm\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";

fn grid(width: usize, height: usize, is_wall: impl Fn(usize, usize) -> bool) -> String {
    let row = |y: usize| (0..width).map(|x| if is_wall(x, y) { '@' } else { '.' }).collect::<String>() + "\n";
    format!("type octile\nheight {height}\nwidth {width}\nmap\n{}", (0..height).map(row).collect::<String>())
}

/// `doors.map` has three walls, each with a tunnel one cell wide. In `shut.map` they have none.
fn with_walls() -> Folder {
    let folder = Folder::new();
    let is_wall = |x: usize| x >= 64 && x % 64 < 6;
    folder.write("doors.map", grid(256, 256, |x, y| is_wall(x) && y != x / 64 * 50));
    folder.write("shut.map", grid(256, 256, |x, _| is_wall(x)));
    folder
}

fn timeless(mut json: Value) -> Value {
    json["seconds"].take();
    json
}

fn across(folder: &Folder, name: &str) -> Scene {
    let mut options = Options::default();
    options.start = Some(vec![5.5, 5.5]);
    options.goal = Some(vec![250.5, 5.5]);
    Scene::open(folder.path(name)).unwrap().with_options(&options).unwrap()
}

#[test]
fn the_count_is_raised_until_there_is_a_path_and_gives_the_same_run_when_fixed() {
    let folder = with_walls();
    folder.write("strip.map", grid(256, 24, |x, y| x >= 64 && x % 64 < 3 && y != x / 64 * 7));
    // A small budget keeps the first trial short.
    let query = format!("strip.map {ACROSS} --max-inserts 20");
    let fixed = folder.run(&format!("plan doors.map {ACROSS} --samples 5000"));
    assert_eq!(fixed.status, Some(1));
    assert!(fixed.stdout.contains("The map has a way through. Try `--samples 20000`"), "{fixed:?}");

    let raised = folder.run(&format!("plan {query} --json -o p.path"));
    assert!(raised.assert_done().stderr.contains("no path with 5,000 samples, so the count was raised"), "{raised:?}");
    folder.run("check strip.map p.path").assert_done();
    let run = timeless(raised.json());
    let again = folder.run(&format!("plan {query} --json --samples {}", run["samples"]));
    assert_eq!((timeless(again.json()), again.stderr.as_str()), (run.clone(), ""));

    let watched = folder.run(&format!("plan {query} --json --trace t.jsonl"));
    assert_eq!(timeless(watched.json()), run);
    let trace = folder.read("t.jsonl");
    assert_eq!(trace.matches(r#""event":"expand""#).count(), run["expansions"]);
    assert!(trace.contains(r#""tree":"forward""#) && trace.contains(r#""tree":"backward""#));

    let figure = folder.run(&format!("figure {query} -o f.svg"));
    assert!(figure.assert_done().stderr.contains("the count was raised"), "{figure:?}");
    assert_eq!(timeless(folder.run("plan f.svg --json").json()), run);
}

#[test]
fn the_first_count_is_kept_if_it_finds_a_path() {
    let folder = Folder::new();
    folder.write("open.map", grid(256, 16, |x, y| x == 100 && y < 8));
    folder.write("s.toml", "[map]\nfile = 'open.map'");
    for (scene, count) in [("open.map", 5000), ("s.toml", 1000), ("s.toml --first-samples 700", 700)] {
        let free = folder.run(&format!("plan {scene} {ACROSS} --json"));
        let fixed = folder.run(&format!("plan open.map {ACROSS} --json --samples {count}"));
        assert_eq!((timeless(free.json()), free.stderr.as_str()), (timeless(fixed.json()), ""));
    }
}

#[test]
fn every_planner_and_a_disc_get_a_path() {
    let folder = Folder::new();
    folder.write("door.map", grid(40, 40, |x, y| (19..21).contains(&x) && y != 30));
    let planners = ["fmt", "prm-star", "rrt-star", "rrt-connect", "sbl"].map(|name| format!("--planner {name}"));
    for flags in planners.iter().map(String::as_str).chain(["--robot-radius 0.3", "--k-nearest"]) {
        let output =
            folder.run(&format!("plan door.map --start 2,2 --goal 38,2 --first-samples 10 --no-insert --json {flags}"));
        assert!(output.assert_done().json()["samples"].as_u64() > Some(10), "{flags}");
    }
}

/// It passes everything, and keeps the planner from knowing that its world is only a map.
struct Anything;

impl CollisionTest for Anything {
    fn state_is_free(&self, _: &[f64]) -> bool {
        true
    }

    fn motion_is_free(&self, _: &[f64], _: &[f64]) -> bool {
        true
    }
}

fn without_time(mut solution: Solution) -> Solution {
    solution.seconds = 0.0;
    solution
}

#[test]
fn the_library_steps_through_the_run_that_it_solves() {
    let folder = with_walls();
    let scene = across(&folder, "doors.map");
    let solution = without_time(Planner::new(&scene).unwrap().solve());
    assert!(solution.solved && solution.samples > 5000);
    let mut planner = Planner::new(&scene).unwrap();
    let nodes = solution.samples as u32 + 2;
    assert!(planner.state(nodes - 1).is_some() && planner.state(nodes).is_none());
    let mut steps = 1;
    while planner.step(|_| {}) {
        steps += 1;
    }
    assert_eq!(steps, solution.expansions);
    assert_eq!(without_time(planner.solve()), solution);
    assert_eq!(Planner::new(&across(&folder, "shut.map")).unwrap().solve().reason, Reason::NoWay);
}

#[test]
fn ruling_out_a_crowd_behind_a_wall_changes_neither_the_run_nor_its_counts() {
    let folder = Folder::new();
    folder.write("comb.map", grid(24, 24, |x, y| y % 2 == 1 && x != if y % 4 == 1 { 23 } else { 0 }));
    let mut options = Options::default();
    options.start = Some(vec![0.5, 0.5]);
    options.goal = Some(vec![0.5, 22.5]);
    options.samples = Some(20);
    for seed in 0..4 {
        options.seed = Some(seed);
        let scene = Scene::open(folder.path("comb.map")).unwrap().with_options(&options).unwrap();
        let edge_by_edge = without_time(Planner::with_collision_test(&scene, Anything).unwrap().solve());
        assert!(edge_by_edge.inserted > 300, "{edge_by_edge:?}");
        assert_eq!(without_time(Planner::new(&scene).unwrap().solve()), edge_by_edge);
    }
}

#[test]
fn a_way_that_is_shut_is_told_at_once_with_what_opens_it() {
    let folder = with_walls();
    let wall = "[[obstacles]]\nshape = 'box'\nmin = [30, 0]\nmax = [30, 256]";
    folder.write("walled.toml", format!("[map]\nfile = 'doors.map'\n{wall}"));
    folder.write("low.toml", "[map]\nfile = 'doors.map'\n[bounds]\nmin = [0, 0]\nmax = [256, 120]");
    folder.write("m.yaml", YAML);
    folder.write("m.pgm", "P2 3 1 255 254 205 254");
    for (arguments, advice) in [
        (format!("shut.map {ACROSS}"), "More samples cannot help; choose another `--start` or `--goal`"),
        (format!("shut.map {ACROSS} --planner rrt-star"), "More samples cannot help"),
        (format!("doors.map {ACROSS} --robot-radius 0.5"), "too wide: `--robot-radius 0.4"),
        (format!("walled.toml {ACROSS}"), "The scene's obstacles shut it"),
        (format!("low.toml {ACROSS}"), "The scene's bounds shut it"),
        ("m.yaml --start 0.5,0.5 --goal 2.5,0.5".into(), "`--unknown free` opens one"),
    ] {
        let output = folder.run(&format!("plan {arguments} --json"));
        assert_eq!(output.status, Some(1), "{output:?}");
        assert_eq!((&output.json()["reason"], &output.json()["expansions"]), (&"no-way".into(), &0.into()));
        assert!(output.stderr.contains(advice), "{output:?}");
    }
    let figure = folder.run(&format!("figure shut.map {ACROSS} -o f.svg"));
    assert!(figure.assert_done().stderr.contains("there is no way"), "{figure:?}");
    let fixed = folder.run(&format!("plan shut.map {ACROSS} --samples 300 --json"));
    assert_eq!(fixed.json()["reason"], "max-inserts");
    assert!(fixed.stderr.contains("There is no way from the start to the goal."), "{fixed:?}");
}

#[test]
fn every_run_without_a_path_names_a_flag() {
    let folder = Folder::with_scene(&SCENE.replace("0.6]", "1.0]"));
    folder.write("few.csv", "0.2,0.2\n0.8,0.8");
    for (flags, advice) in [
        ("", "`--samples 400`"),
        ("--no-insert", "`--no-insert=false`"),
        ("--max-inserts 3", "`--max-inserts 1000`"),
        ("--max-draws 1", "`--max-draws 1000000`"),
        ("--radius 0.1", "`--radius 0.2`"),
        ("--time-limit 1e-9", "`--time-limit`"),
        ("--samples 2 --sample-file few.csv", "a longer `--sample-file`"),
        ("--planner prm-star", "`--samples 400`"),
        ("--planner rrt-connect", "`--samples 400`"),
    ] {
        let output = folder.run(&format!("plan scene.toml --samples 100 {flags}"));
        assert!(output.status == Some(1) && output.stdout.contains(advice), "{flags}: {output:?}");
    }
    let bench = folder.run("bench scene.toml --samples 50,100 --trials 1 --planner bfmt -o out");
    assert!(bench.stderr.contains("`--samples 400`"), "{bench:?}");
}

/// A list of two maps, both named from two folders above, with three faulty rows.
fn with_queries() -> Folder {
    let folder = Folder::new();
    for name in ["maps/set", "scenarios/set"] {
        std::fs::create_dir_all(folder.path(name)).unwrap();
    }
    folder.write("maps/set/a.map", "type octile\nheight 3\nwidth 5\nmap\nE...E\n.S@S.\n.....\n");
    folder.write("maps/set/b.map", grid(9, 9, |x, y| x == 4 && y < 8));
    let rows = [
        "0 maps/set/a.map 5 3 0 0 4 0 4",
        "0 maps/set/a.map 5 3 0 0 0 5 5",
        "0 maps/set/gone.map 5 3 0 0 4 0 4",
        "0 maps/set/a.map 5",
        "0 maps/set/b.map 9 9 0 0 8 0 20",
    ];
    folder.write("scenarios/set/all.scen", format!("version 1\n{}", rows.join("\n")));
    folder
}

#[test]
fn a_faulty_row_spoils_only_itself() {
    let folder = with_queries();
    let plan = |row: usize| folder.run(&format!("plan scenarios/set/all.scen --query {row} --json"));
    let sound = plan(0);
    assert!(sound.assert_done().stderr.contains("query 1 cannot be used; nor can 2 others"), "{sound:?}");
    plan(1).assert_refused(&["all.scen:3: the start or the goal is off the map"]);
    plan(2).assert_refused(&["all.scen:4: its map `maps/set/gone.map` is not"]);
    plan(3).assert_refused(&["all.scen:5: a query has 9 columns"]);
}

#[test]
fn a_row_picks_its_map_and_a_still_keeps_it() {
    let folder = with_queries();
    let run = timeless(folder.run("plan scenarios/set/all.scen --query 4 --json").json());
    let shortest = 2.0 * 3.5f64.hypot(7.5) + 1.0;
    assert!((shortest..1.1 * shortest).contains(&run["cost"].as_f64().unwrap()), "{run}");
    let map = "[map]\nfile = 'scenarios/set/all.scen'\nname = 'maps/set/b.map'";
    folder.write("s.toml", format!("start = [0.5, 0.5]\ngoal = [8.5, 0.5]\n{map}"));
    assert_eq!(timeless(folder.run("plan s.toml --samples 5000 --json").json()), run);
    folder.write("s.toml", map.replace("b.map", "c.map"));
    folder.run("plan s.toml").assert_refused(&["s.toml:3: `name` is `maps/set/c.map`"]);

    let first = timeless(folder.run("plan scenarios/set/all.scen --query 0 --json").json());
    folder.run("figure scenarios/set/all.scen --query 4 -o f.svg").assert_done();
    std::fs::remove_dir_all(folder.path("maps")).unwrap();
    assert_eq!(timeless(folder.run("plan f.svg --json").json()), run);
    assert_eq!(timeless(folder.run("plan f.svg --query 0 --json").json()), first);
}

#[test]
fn the_query_and_the_free_point_that_an_error_offers_will_do() {
    let folder = Folder::new();
    folder.write("block.map", grid(40, 30, |x, y| (10..30).contains(&x) && (5..25).contains(&y)));
    let between = |text: &str, before: &str, after: &str| {
        text.rsplit_once(before).and_then(|(_, rest)| rest.split_once(after)).expect(text).0.to_owned()
    };
    let query = between(&folder.run("plan block.map").stderr, ". `", "` would do");
    assert_eq!(folder.run(&format!("plan block.map {query}")).status, Some(0));
    let start = between(&folder.run("plan block.map --start 12,15 --goal 38,2").stderr, "; (", ") is free");
    assert!(start.starts_with('9'), "{start}");
    assert_eq!(folder.run(&format!("plan block.map --start {} --goal 38,2", start.replace(' ', ""))).status, Some(0));
}

#[test]
fn the_radius_that_is_advised_for_a_tiny_one_finds_a_path() {
    let folder = Folder::new();
    let failed = folder.run("plan islands --samples 600 --radius 0.1 --max-inserts 1000");
    let (_, rest) = failed.stdout.split_once("`--radius ").expect(&failed.stdout);
    let radius = rest.split('`').next().unwrap();
    assert_eq!(folder.run(&format!("plan islands --samples 600 --radius {radius}")).status, Some(0));
}
