//! Takes a run a step at a time, and listens to what each step does.

use bfmt::{Event, Planner, Scene};

fn main() -> Result<(), bfmt::Error> {
    let mut planner = Planner::new(&Scene::open("two-ways")?)?;
    let mut observer = |event: Event| match event {
        Event::Meet { node, cost, .. } => println!("the trees meet at node {node}, for {cost:.3}"),
        Event::End { reason, .. } => println!("the run ends: {reason:?}"),
        _ => {}
    };
    while planner.step(&mut observer) {}
    println!("after {} steps", planner.solve().expansions);
    Ok(())
}
