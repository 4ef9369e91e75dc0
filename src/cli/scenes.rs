//! `bfmt scenes`.

use super::{Verdict, print};
use crate::error::Result;
use crate::scene::{Scene, builtin};

pub fn run() -> Result<Verdict> {
    let row = |scene: &Scene| {
        let space =
            if scene.is_rigid() { format!("SE({})", scene.dimension()) } else { format!("{}D", scene.dimension()) };
        format!("{:<19} {space:>5}  {}\n", scene.name, scene.description)
    };
    print(&builtin::all()?.iter().map(row).collect::<String>())?;
    Ok(Verdict::Done)
}
