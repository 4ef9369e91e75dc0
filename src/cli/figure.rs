//! `bfmt figure`.

use std::cell::Cell;
use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use super::{Verdict, note};
use crate::error::{Error, Result};
use crate::export::{Description, Figure, FigureOptions, PanelTable, Progress};
use crate::planner::Cancel;
use crate::scene::Options;
use crate::words::{grouped, quoted};

#[derive(clap::Args)]
pub struct Arguments {
    /// Scenes, maps, saved runs, earlier stills or built-in names, a panel each; or one figure file
    #[arg(value_name = "SCENE", required = true)]
    scenes: Vec<PathBuf>,
    /// A still (.svg .pdf .png .tex) or a clip (.gif .mp4, or frames as in out/%04d.png)
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// A panel for each of these steps; `end` is the last
    #[arg(long, value_name = "K,...", value_delimiter = ',', conflicts_with = "step")]
    steps: Vec<String>,
    /// A panel for each value of a run option, as in termination=first-path,best-path
    #[arg(long, value_name = "OPTION=VALUE,...")]
    vary: Vec<String>,
    /// The next panel's caption; give it once for each
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    caption: Vec<String>,
    #[command(flatten)]
    figure: FigureOptions,
    #[command(flatten)]
    options: Options,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let (figure, cancel) = (arguments.figure()?, Cancel::default());
    let on_interrupt = cancel.clone();
    // Without the handler an interrupt still harms no earlier file; it only leaves a hidden draft.
    let _ = ctrlc::set_handler(move || on_interrupt.raise());
    let (is_terminal, last_shown) = (std::io::stderr().is_terminal(), Cell::new(None));
    let report = |activity: &'static str, done: usize, total: usize| {
        // A log gets a line for each quarter, and a terminal one line that counts up.
        let stage = Some((activity, done * if is_terminal { 100 } else { 4 } / total));
        if (total > 1 || is_terminal) && last_shown.replace(stage) != stage {
            let (start, end) = if is_terminal { ("\r\x1b[K", "") } else { ("", "\n") };
            let _ = write!(std::io::stderr(), "{start}{activity}: {} of {}{end}", grouped(done), grouped(total));
        }
    };
    let outcome = figure.export(&arguments.output, &Progress { cancel: &cancel, report: &report });
    if is_terminal {
        let _ = write!(std::io::stderr(), "\r\x1b[K");
    }
    if cancel.is_raised() && outcome.is_err() {
        note("Interrupted; nothing was written.");
        return Ok(Verdict::Interrupted);
    }
    outcome?.iter().for_each(|warning| note(format_args!("warning: {warning}")));
    note(format_args!("Wrote {}.", arguments.output.display()));
    Ok(Verdict::Done)
}

impl Arguments {
    pub fn figure(&self) -> Result<Figure> {
        let file = if let [only] = &self.scenes[..] { Description::read(only)? } else { None };
        let name = |scene: &PathBuf| {
            if self.scenes.len() > 1 {
                scene.file_stem().unwrap_or_default().to_string_lossy().into()
            } else {
                String::new()
            }
        };
        let mut description = file.unwrap_or_else(|| {
            Description::of(
                self.scenes
                    .iter()
                    .map(|scene| PanelTable { scene: scene.clone(), caption: name(scene), ..PanelTable::default() })
                    .collect(),
            )
        });
        for choice in &self.vary {
            let (key, values) = choice
                .split_once('=')
                .ok_or_else(|| Error::new("--vary needs OPTION=VALUE,VALUE, as in samples=500,2000"))?;
            description.multiply(&values.split(',').collect::<Vec<_>>(), |panel, value| {
                let options = one_option(key, value)
                    .map_err(|cause| Error::new(format!("--vary {}: {cause}", quoted(choice))))?;
                panel.planner = options.over(&panel.planner);
                Ok(format!("{key} {value}"))
            })?;
        }
        description.multiply(&self.steps.iter().map(String::as_str).collect::<Vec<_>>(), |panel, step| {
            let number = (step != "end").then(|| step.parse()).transpose();
            panel.view.step = number
                .map_err(|_| Error::new(format!("--steps takes whole numbers and `end`, not {}", quoted(step))))?;
            Ok(panel.view.step.map_or("the end".into(), |step| format!("step {}", grouped(step))))
        })?;
        if !self.caption.is_empty() && self.caption.len() != description.panels.len() {
            return Err(Error::new(format!(
                "there are {} panels, but --caption is given {} times",
                description.panels.len(),
                self.caption.len()
            )));
        }
        description.panels.iter_mut().zip(&self.caption).for_each(|(panel, caption)| panel.caption.clone_from(caption));
        description.figure(&self.figure, &self.options)
    }
}

fn one_option(key: &str, value: &str) -> std::result::Result<Options, String> {
    let value = value.parse().unwrap_or_else(|_| toml::Value::from(value));
    toml::Table::from_iter([(key.replace('-', "_"), value)])
        .try_into()
        .map_err(|error: toml::de::Error| error.message().into())
}
