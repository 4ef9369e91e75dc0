//! `bfmt audit`.

use std::path::PathBuf;

use super::{Verdict, note, open_scene, print};
use crate::error::{Error, Result};
use crate::history::audit::Audit;
use crate::options::{Algorithm, Options};
use crate::platform::threads::CancelToken;
use crate::scene::Replay;
use crate::words::counted;

#[derive(clap::Args)]
pub struct Arguments {
    /// A scene file, a map, a mesh, a saved run, or a name from `bfmt scenes`
    scene: PathBuf,
    /// A trace (.jsonl) or OMPL's GraphML; with --planner bfmt or fmt, a trace is also held against that algorithm
    run: PathBuf,
    /// Print a line of JSON for each finding, and nothing else
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let scene = open_scene(&arguments.scene, &arguments.options)?;
    scene.validate_query(&scene.checker())?;
    let file = Replay::read(&arguments.run)?.file;
    let audit = Audit::of(&scene, &file, arguments.options.planner, &CancelToken::default())?;
    for text in scene.notes().into_iter().chain(audit.notes) {
        note(text);
    }
    for finding in &audit.findings {
        print(&match arguments.json {
            true => serde_json::to_string(finding).map_err(Error::new)?,
            false => format!("{}:{}: {}", file.label(), finding.line, finding.message),
        })?;
    }
    if !arguments.json {
        let count = audit.findings.len();
        let result = if count == 0 { "Nothing is wrong".into() } else { counted(count, "finding") };
        print(&format!("{result}. {}", audit.scope))?;
        if let Some(hint) = choices_hint(arguments.options.planner).filter(|_| audit.is_of_trace) {
            print(&hint)?;
        }
    }
    Ok(if audit.findings.is_empty() { Verdict::Done } else { Verdict::Failed })
}

/// What to say of a trace whose choices were not held against an algorithm.
fn choices_hint(planner: Option<Algorithm>) -> Option<String> {
    match planner.map(Algorithm::spec) {
        None => Some(
            "If this is a run of FMT* or BFMT*, add `--planner fmt` or `--planner bfmt` to check its choices too."
                .into(),
        ),
        Some(spec) if spec.has_wavefronts => None,
        Some(spec) => {
            Some(format!("The choices of {} are not checked; only those of FMT* and BFMT* can be.", spec.title))
        }
    }
}
