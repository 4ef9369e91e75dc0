//! `bfmt figure`.

use std::path::PathBuf;

use super::Verdict;
use super::progress::write_with_meter;
use crate::error::{Error, Result};
use crate::export::{Description, Figure, FigureOptions, PanelTable};
use crate::options::Options;
use crate::planner::PlannerConfig;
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
    /// A panel for each planner, with a scoreboard, as in bfmt,bfmt:balanced,rrt-star
    #[arg(long, value_name = "PLANNER,...", value_delimiter = ',')]
    race: Vec<PlannerConfig>,
    /// Draw this trace (.jsonl) or OMPL graph (.graphml) in place of planning; with --race, as the first panel
    #[arg(long, value_name = "RUN")]
    replay: Option<PathBuf>,

    /// The next panel's caption; give it once for each
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    caption: Vec<String>,
    #[command(flatten)]
    figure: FigureOptions,
    #[command(flatten)]
    options: Options,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let figure = arguments.figure()?;
    write_with_meter(&arguments.output, |progress| figure.export(&arguments.output, progress))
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
        for panel in &mut description.panels {
            panel.replay = self.replay.clone().or(panel.replay.take());
        }
        let race = match self.replay {
            Some(_) => PlannerConfig::with_replay(&self.race, true).map_err(Error::new)?,
            None => self.race.clone(),
        };
        description.split_races(&race)?;
        for choice in &self.vary {
            let (key, values) = choice
                .split_once('=')
                .ok_or_else(|| Error::new("--vary needs OPTION=VALUE,VALUE, as in samples=500,2000"))?;
            description.multiply(&values.split(',').map(str::trim).collect::<Vec<_>>(), |panel, value| {
                let options = Options::parse_one(key, value)
                    .map_err(|cause| Error::new(format!("--vary {}: {cause}", quoted(choice))))?;
                panel.planner = options.over(&panel.planner);
                Ok(format!("{key} {value}"))
            })?;
        }
        description.multiply(&self.steps.iter().map(|step| step.trim()).collect::<Vec<_>>(), |panel, &step| {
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
        for (panel, caption) in description.panels.iter_mut().zip(&self.caption) {
            panel.caption.clone_from(caption);
        }
        description.figure(&self.figure, &self.options)
    }
}
