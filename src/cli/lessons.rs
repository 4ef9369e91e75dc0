//! `bfmt lessons` and `bfmt handout`.

use std::path::PathBuf;

use super::progress::write_with_meter;
use super::{Verdict, print};
use crate::error::Result;
use crate::lesson::{Lesson, builtin};

#[derive(clap::Args)]
pub struct Arguments {
    /// Print this lesson's file, as a start for your own
    #[arg(value_name = "NAME")]
    name: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct HandoutArguments {
    /// A .lesson file, or a name from `bfmt lessons`
    lesson: PathBuf,
    /// The PDF to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let row =
        |lesson: &Lesson| format!("{:<14} {:>2} pages  {}\n", lesson.source.label(), lesson.pages.len(), lesson.title);
    match &arguments.name {
        Some(name) => print(Lesson::open(name)?.source.contents())?,
        None => print(&builtin::all()?.iter().map(row).collect::<String>())?,
    };
    Ok(Verdict::Done)
}

pub fn handout(arguments: &HandoutArguments) -> Result<Verdict> {
    let lesson = Lesson::open(&arguments.lesson)?;
    write_with_meter(&arguments.output, |progress| lesson.write_handout(&arguments.output, progress))
}
