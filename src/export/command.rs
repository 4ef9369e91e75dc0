//! The `bfmt figure` command that makes a figure again.

use serde::Serialize;
use serde_json::Value;

use super::{FigureOptions, Format};
use crate::options::Options;
use crate::planner::PlannerConfig;
use crate::scene::Scene;

impl FigureOptions {
    /// `named` opens as `base`. `None` if flags cannot turn that into `scene`.
    pub fn command(
        &self,
        named: &str,
        base: &Scene,
        scene: &Scene,
        race: &[PlannerConfig],
        format: Format,
    ) -> Option<Vec<String>> {
        let options = Options::reproducing(base, scene)?;
        let mut words = vec!["bfmt".to_owned(), "figure".into(), named.into()];
        words.extend(flags(&options));
        if let Some(replay) = &scene.replay {
            words.push(format!("--replay={}", replay.file.path.as_ref()?.to_str()?));
        }
        let configs: Vec<String> = race.iter().map(PlannerConfig::to_string).collect();
        if !race.is_empty() {
            words.push(format!("--race={}", configs.join(",")));
        }
        words.extend(flags(&self.view));
        words.extend(flags(&self.page));
        if format.is_clip() {
            words.extend(flags(&self.clip));
        }
        words.extend(["-o".into(), format.file_name(scene.name())]);
        Some(words)
    }
}

/// `--name=value`, which keeps a value that starts with a dash from being read as a flag.
pub fn flags(options: &impl Serialize) -> Vec<String> {
    let word = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let flag = |(key, value): (&String, &Value)| {
        let name = key.replace('_', "-");
        Some(match value {
            Value::Null => return None,
            Value::Bool(true) => format!("--{name}"),
            Value::Array(items) if items.is_empty() => return None,
            Value::Array(items) => format!("--{name}={}", items.iter().map(word).collect::<Vec<_>>().join(",")),
            _ => format!("--{name}={}", word(value)),
        })
    };
    serde_json::to_value(options).unwrap_or_default().as_object().into_iter().flatten().filter_map(flag).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planner::Planner;
    use crate::planner::testing::random_scene;

    #[test]
    fn the_command_gives_the_same_run_and_page() {
        let mut options: FigureOptions = toml::from_str(
            "view = { step = 3, offset = [-0.1, 0.2, 0], show = [] }\npage = { size = 'slide', legend = true }",
        )
        .unwrap();
        options.page.title = Some("--it's $HOME".into());
        for (seed, name) in (0..30).zip(["islands", "two-ways"].into_iter().cycle()) {
            let base = Scene::open(name).unwrap();
            let mut scene = Scene { options: random_scene(seed).options, ..base.clone() };
            scene.start[1] = 0.25;
            scene.options.radius = (seed % 3 == 0).then_some(1.5);
            scene.options.k_nearest.take_if(|is_on| !*is_on || seed % 3 == 0);
            let figure = crate::cli::parse_figure(&options.command(name, &base, &scene, &[], Format::Pdf).unwrap());
            let plan = |scene: &Scene| crate::Solution { seconds: 0.0, ..Planner::new(scene).unwrap().solve() };
            assert_eq!(plan(&figure.panels[0].run.scene), plan(&scene), "seed {seed}");
            assert_eq!((&figure.page, figure.panels[0].run.view.camera.offset), (&options.page, [-0.1, 0.2, 0.0]));
            scene.remove_obstacle(0);
            assert_eq!(options.command(name, &base, &scene, &[], Format::Pdf), None);
        }
    }
}
