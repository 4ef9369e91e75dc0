//! `bfmt bench`, and races drawn as figures.

use std::process::{Command, Stdio};

use crate::program::{Folder, Output, SCENE};

const SMALL: &str =
    "bench scene.toml -o out --planners bfmt,bfmt:balanced,prm-star,rrt-star,rrt-connect,sbl --samples 10,300";

fn rows(folder: &Folder) -> Vec<Vec<String>> {
    folder.read("out/runs.csv").lines().skip(1).map(|line| line.split(',').map(String::from).collect()).collect()
}

#[test]
fn each_row_is_the_run_that_plan_gives() {
    let folder = Folder::with_scene(SCENE);
    folder.run(&format!("{SMALL} --trials 3 --seed 7")).assert_done();
    let rows = rows(&folder);
    assert_eq!(rows.len(), 36);
    for row in &rows {
        let planner = row[0].replace(":", " --expansion ");
        let plan = folder
            .run(&format!("plan scene.toml --json --planner {planner} --samples {} --seed {}", row[1], row[2]))
            .json();
        assert_eq!(
            (row[4].parse().ok(), row[7].parse().ok()),
            (plan["cost"].as_f64(), plan["checks"].as_u64()),
            "{row:?}"
        );
    }
    for plot in ["cost-time", "success-time", "cost-samples", "checks-samples"] {
        assert!(folder.read(&format!("out/{plot}.svg")).contains("BFMT*, balanced"));
        assert!(std::fs::read(folder.path(&format!("out/{plot}.pdf"))).unwrap().starts_with(b"%PDF"));
    }
    assert!(folder.read("out/cost-time.svg").contains("optimum"));
}

#[test]
fn it_resumes_from_a_cut_or_resaved_table_and_refuses_another_problem() {
    let folder = Folder::with_scene(SCENE);
    folder.run(&format!("{SMALL} --trials 2")).assert_done();
    let whole = folder.read("out/runs.csv");
    let before = rows(&folder);
    let resaved = "\u{feff}".to_owned()
        + &whole.replace(',', ";").replace('.', ",").replace("true", "TRUE").replace('\n', "\r\n");
    for (table, kept) in [(&whole[..whole.len() - 30], 23), (&resaved, 24)] {
        folder.write("out/runs.csv", table);
        let output = folder.run(&format!("{SMALL} --trials 3"));
        assert!(output.assert_done().stderr.contains(&format!("after {kept} finished runs")), "{output:?}");
        assert_eq!((&rows(&folder)[..kept], rows(&folder).len()), (&before[..kept], 36), "the old times stay");
    }
    folder.run(&format!("{SMALL} --radius-scale 2")).assert_refused(&[
        "runs.csv",
        "another scene or other options",
        "lacks `radius_scale = 2",
    ]);
    folder.write("out/runs.csv", whole.replacen(",300,", ",many,", 1));
    folder.run(SMALL).assert_refused(&["runs.csv:8:", "cannot be read"]);
    folder.run("bench scene.toml -o new --samples 0").assert_refused(&["--samples must be"]);
    folder.run("bench scene.toml -o new --planners a-star").assert_refused(&["a-star", "rrt-connect"]);
}

#[cfg(unix)]
#[test]
fn an_interrupt_keeps_the_finished_runs() {
    let folder = Folder::with_scene(SCENE);
    let mut command = folder.command("bench scene.toml -o out --planners bfmt --samples 5000 --trials 100000");
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while std::fs::read_to_string(folder.path("out/runs.csv")).unwrap_or_default().lines().count() < 4 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::yield_now();
    }
    Output::of(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())])).assert_done();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let rows = rows(&folder);
    assert!(rows.iter().all(|row| row[12] == "first-path"), "the run that was cut short is left out");
    assert!(folder.read("out/ompl.log").contains(&format!("\n{} runs\n", rows.len())));
}

#[test]
#[ignore = "needs ompl-demos and sqlite3; run scripts/test"]
fn ompls_own_reader_finds_every_run_in_the_log() {
    let folder = Folder::with_scene(&format!("name = \"two words\\n|>>>\"\n{SCENE}"));
    folder.run(&format!("{SMALL} --trials 4")).assert_done();
    let tool = |program: &str, arguments: &[&str]| {
        Output::of(Command::new(program).args(arguments).current_dir(folder.path("out")))
    };
    tool("ompl_benchmark_statistics", &["ompl.log", "-d", "runs.db"]).assert_done();
    let query = "select name, trial_seed, solved, printf('%.6f', solution_length), motion_checks \
                 from runs join plannerConfigs on plannerid = plannerConfigs.id";
    let mut stored: Vec<String> = tool("sqlite3", &["runs.db", query]).stdout.lines().map(String::from).collect();
    let as_stored = |row: &Vec<String>| {
        let solved = u8::from(row[3] == "true");
        let cost = row[4].parse().unwrap_or(0.0);
        format!("{} n={}|{}|{solved}|{cost:.6}|{}", row[0], row[1], row[2], row[7])
    };
    let mut expected: Vec<String> = rows(&folder).iter().map(as_stored).collect();
    stored.sort();
    expected.sort();
    assert_eq!((stored.len(), stored), (48, expected));
}

#[test]
fn a_race_is_drawn_with_each_planners_own_score() {
    let folder = Folder::with_scene(SCENE);
    folder.run("figure scene.toml --samples 200 --race fmt,rrt-star --show optimum -o race.svg").assert_done();
    for planner in ["fmt", "rrt-star"] {
        let plan = folder.run(&format!("plan scene.toml --samples 200 --planner {planner} --optimum --json")).json();
        let [cost, excess, optimum] = ["cost", "excess", "optimum"].map(|key| plan[key].as_f64().unwrap());
        assert!((optimum - (0.5 + 0.1 + 0.32f64.sqrt())).abs() < 1e-12);
        let score = format!(
            "{} steps · {} checks · cost {cost:.3} (+{:.2}%)",
            plan["expansions"],
            plan["checks"],
            100.0 * excess
        );
        assert!(folder.read("race.svg").contains(&score), "{score}");
    }
    folder
        .run("figure scene.toml --race rrt-star,rrt-star:range=0.05 --pace checks --step 1 -o race.svg")
        .assert_done();
    assert_eq!(folder.read("race.svg").matches("1 step · 1 check ").count(), 2);
    folder
        .run("figure scene.toml --samples 200 --race sbl,prm-star --pace checks --length 0.3 -o race.gif")
        .assert_done();
    folder.run("plan courtyard-3d --optimum").assert_refused(&["courtyard-3d", "a point or a disc in 2D"]);
}
