//! Plans on a scene that is written in code.

use bfmt::{Options, Planner, Scene, Termination};

const SCENE: &str = r#"
start = [1, 1]
goal = [9, 1]
bounds = { min = [0, 0], max = [10, 6] }
obstacles = [{ shape = "box", min = [4, 0], max = [6, 4] }]
"#;

fn main() -> Result<(), bfmt::Error> {
    let mut options = Options::default();
    options.samples = Some(5000);
    options.termination = Some(Termination::BestPath);
    let solution = Planner::new(&Scene::from_toml(SCENE)?.with_options(&options)?)?.solve();
    match solution.cost {
        Some(cost) => println!("{} states, cost {cost:.3}", solution.path.len()),
        None => println!("no path: {:?}", solution.reason),
    }
    Ok(())
}
