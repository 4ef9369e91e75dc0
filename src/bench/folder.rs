//! An experiment's folder. Each run is added to `runs.csv` as it ends, so nothing finished is ever lost.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::improvements::ImprovementsFile;
use super::{Experiment, Plot, Trial};
use crate::error::{Error, Result};
use crate::options::CostRadius;
use crate::platform::files;
use crate::scene::Scene;
use crate::words::quoted;

const RUNS: &str = "runs.csv";
/// The scene with its options, by which a later command knows that it is the same experiment.
const PROBLEM: &str = "problem.txt";
const HEADER: &str =
    "planner,samples,seed,solved,cost,seconds,expansions,checks,state_checks,nodes,inserted,blocked,reason,raw_cost\n";
/// A line of the problem where there is dear ground and no rule is named. With neither, the runs have the global radius.
const DEFAULT_COST_RADIUS: &str = "# cost_radius is the default\n";
pub(super) const MAX_FILE_MIB: u64 = 2048;

pub struct Folder {
    path: PathBuf,
    runs: files::AppendFile,
    improvements: ImprovementsFile,
}

/// All that bears on a run, besides its planner, its count and its seed. The first line is the format's version.
fn problem(scene: &Scene) -> Result<String> {
    let mut scene = Scene { description: String::new(), ..scene.clone() };
    scene.options.samples = None;
    scene.options.seed = None;
    scene.options.planner = None;
    scene.options.first_samples = None;
    let has_default_rule = scene.has_dear_ground() && scene.options.cost_radius.is_none();
    scene.options.cost_radius.take_if(|rule| *rule == CostRadius::Global);
    let text = scene.to_standalone_toml()? + if has_default_rule { DEFAULT_COST_RADIUS } else { "" };
    let files =
        scene.scene_files.contents().map(|(name, bytes)| format!("# {name:?}: {:08x}\n", crc32fast::hash(bytes)));
    Ok(files.fold(text, |text, line| text + &line))
}

/// How `problem` differs from the `known` one, if it does in more than its version.
fn difference(known: &str, problem: &str) -> Option<String> {
    let [known, problem] = [known, problem].map(|text| text.lines().skip(1).collect::<Vec<&str>>());
    let only_in = |lines: &[&str], others: &[&str]| {
        let others: HashSet<&&str> = others.iter().collect();
        lines.iter().find(|line| !others.contains(line) && line.contains(['=', '#'])).map(|line| quoted(line))
    };
    (known != problem).then(|| match (only_in(&known, &problem), only_in(&problem, &known)) {
        (Some(old), _) => format!("{PROBLEM} beside it has {old}"),
        (None, Some(new)) => format!("{PROBLEM} beside it lacks {new}"),
        (None, None) => format!("see {PROBLEM} beside it"),
    })
}

pub(super) fn row(cells: &impl Serialize) -> Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    writer.serialize(cells).map_err(Error::new)?;
    writer.into_inner().map_err(Error::new)
}

/// Also gives whether the text is as this program writes it, so that rows can be added to it.
pub(super) fn parse_rows<T: DeserializeOwned>(text: &str, our_header: &str) -> Result<(Vec<T>, bool)> {
    let is_ours = text.starts_with(our_header);
    let header = text.lines().next().unwrap_or_default();
    let delimiter = [';', '\t'].into_iter().find(|&mark| header.contains(mark)).unwrap_or(',');
    // Where commas do not separate the cells, they are decimal marks.
    let text = if delimiter == ',' { text.to_owned() } else { text.replace(',', ".") };
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter as u8).trim(csv::Trim::All).from_reader(text.as_bytes());
    let mut rows: Vec<csv::Result<T>> = reader.deserialize().collect();
    // A crash can leave half a row.
    let is_truncated = !text.ends_with('\n');
    rows.pop_if(|last| is_truncated && (is_ours || last.is_err()));
    let describe = |error: csv::Error| {
        let line = error.position().map(|position| position.line() as usize);
        let cause = match error.kind() {
            csv::ErrorKind::Deserialize { err, .. } => err.to_string(),
            _ => "its cells do not match the header's".into(),
        };
        Error::new(format!("this run cannot be read: {cause}; mend or remove the row, or use another folder"))
            .at_line(line)
    };
    Ok((rows.into_iter().collect::<csv::Result<_>>().map_err(describe)?, is_ours && !is_truncated))
}

/// Gives `scene` the maths and the radius rule of the folder's runs. It fails unless they are of the same problem.
fn adopt_problem(folder: &Path, scene: &mut Scene) -> Result<()> {
    let refuse = |difference: String| {
        let cause = format!("it holds runs of another scene or other options ({difference}); use another folder");
        Error::new(cause).in_file(folder.join(RUNS).display())
    };
    let known = files::read_text(&folder.join(PROBLEM), MAX_FILE_MIB)
        .map_err(|_| refuse(format!("{PROBLEM} cannot be read")))?;
    if !known.lines().any(|line| line.trim_start_matches("# ").starts_with("cost_radius ")) {
        scene.default_to_global_radius();
    }
    if let Some(difference) = difference(&known, &problem(scene)?) {
        return Err(refuse(difference));
    }
    if known.starts_with("version = 1\n") {
        scene.default_to_system_maths();
    }
    Ok(())
}

impl Folder {
    /// Also returns the runs that are there. A folder of another problem's runs is refused.
    /// `scene` is given the maths and the radius rule that the folder's runs were made with.
    pub fn open(path: &Path, scene: &mut Scene) -> Result<(Self, Vec<Trial>)> {
        let runs = path.join(RUNS);
        let problem = problem(scene)?;
        files::create_folder(path)?;
        let text = if files::exists(&runs) { files::read_text(&runs, MAX_FILE_MIB)? } else { HEADER.into() };
        if text == HEADER {
            files::write(&path.join(PROBLEM), &problem)?;
        } else {
            adopt_problem(path, scene)?;
        }
        let (mut trials, can_append) =
            parse_rows::<Trial>(&text, HEADER).map_err(|error| error.in_file(runs.display()))?;
        if !can_append || !files::holds(&runs, text.as_bytes()) {
            if text
                .lines()
                .next()
                .is_some_and(|header| header.split([',', ';', '\t']).count() > HEADER.split(',').count())
            {
                return Err(
                    Error::new("it has columns that new runs would lack; use another folder").in_file(runs.display())
                );
            }
            let rows = trials.iter().map(row).collect::<Result<Vec<_>>>()?;
            files::write(&runs, [HEADER.as_bytes(), &rows.concat()].concat())?;
        }
        let runs = files::AppendFile::open(&runs)?;
        let improvements = ImprovementsFile::open(path, &mut trials)?;
        Ok((Self { path: path.into(), runs, improvements }, trials))
    }

    pub fn add(&mut self, trial: &Trial) -> Result<()> {
        self.improvements.add(trial)?;
        self.runs.append(&row(trial)?)
    }

    /// Writes the log and the plots.
    pub fn report(&self, experiment: &Experiment, trials: &[Trial], optimum: Option<f64>) -> Result<()> {
        files::write(&self.path.join("ompl.log"), experiment.ompl_log(trials))?;
        for plot in Plot::ALL {
            let chart = experiment.chart(trials, plot, optimum);
            let stem = self.path.join(plot.file_stem());
            for extension in ["svg", "pdf", "png"] {
                chart.write(&stem.with_extension(extension))?;
            }
        }
        Ok(())
    }
}
