//! `bfmt scenes`.

use super::{Verdict, print};
use crate::error::Result;
use crate::scene::{Scene, builtin};

pub fn run() -> Result<Verdict> {
    let row = |scene: &Scene| format!("{:<16} {:>2}D  {}\n", scene.name, scene.dimension(), scene.description);
    print(&builtin::all()?.iter().map(row).collect::<String>())?;
    Ok(Verdict::Done)
}
