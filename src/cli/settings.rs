//! The options that choose a protocol, its parameters and its environment.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use spatial_pp_checks::engine::spelling;
use spatial_pp_spec::Rational;

use super::released::ReleasedArgs;
use super::terminal;
use crate::base::{Result, bail, ensure};
use crate::base::{files, values};
use crate::populations::{Family, Graph, GraphSetting};
use crate::rules::Rules;
use crate::subject::{Conditions, Settings, Setup, Variant};

#[derive(clap::Args)]
pub struct SettingsArgs {
    /// One of the program's protocols, or a rule file
    pub protocol: Option<String>,

    /// What that says of the settings. A file is read, and warned of, only once.
    #[arg(skip)]
    named: OnceLock<Settings>,

    /// The dimension [default: 2, or the file's dimension]
    #[arg(short, value_parser = values::count, allow_negative_numbers = true, help_heading = "Population")]
    k: Option<usize>,

    /// The protocol as repaired, or as its paper prints it [default: repaired]
    #[arg(long, help_heading = "Protocol")]
    variant: Option<Variant>,

    /// One of the protocol's named starts, or for a rule file, counts such as A=7,B=5 or A=60%,B=rest
    #[arg(long, value_name = "NAME", help_heading = "Protocol")]
    start: Option<String>,

    #[command(flatten)]
    released: ReleasedArgs,

    /// Set a parameter that the protocol declares. For `time`, a list such as c=2,4,8 is a sweep
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment, help_heading = "Protocol")]
    set: Vec<Assignment>,

    /// Only agents at most this far apart meet
    #[arg(long, value_name = "R", value_parser = values::amount, allow_negative_numbers = true, help_heading = "Environment")]
    range: Option<Rational>,

    /// Only neighbours meet: ring, directed-ring, path, star, torus, complete, or a file with `u v` or `u v weight` on each line
    #[arg(long, value_name = "G", value_parser = graph, conflicts_with = "range", help_heading = "Environment")]
    graph: Option<(Option<Graph>, Option<PathBuf>)>,

    /// Each edge of the file goes one way, and u initiates
    #[arg(long, requires = "graph", help_heading = "Environment")]
    directed: bool,

    /// Each distance, or each coordinate of a vector, is off by up to E
    #[arg(long, value_name = "E", value_parser = values::amount, allow_negative_numbers = true, help_heading = "Environment")]
    noise: Option<Rational>,

    #[command(flatten)]
    conditions: Conditions,
}

/// A parameter with one value, or with the values of a sweep.
#[derive(Clone)]
pub struct Assignment {
    pub name: String,
    pub values: Vec<Rational>,
}

fn assignment(text: &str) -> Result<Assignment, String> {
    let (name, list) = text.split_once('=').ok_or("write NAME=VALUE, such as c=4")?;
    let number = |text: &str| values::number(text.trim()).map_err(|error| format!("{text:?} {error}"));
    let values = list.split(',').map(number).collect::<Result<Vec<_>, _>>()?;
    match values.iter().enumerate().find(|(place, value)| values[..*place].contains(value)) {
        Some((_, value)) => Err(format!("the value {value} is there twice")),
        None => Ok(Assignment { name: name.trim().into(), values }),
    }
}

/// The graph unless it is complete, and its file if it has one. That may be a pipe, so it is read only here.
fn graph(text: &str) -> Result<(Option<Graph>, Option<PathBuf>)> {
    if spelling::is_same(text, "complete") {
        return Ok((None, None));
    }
    if let Some(family) = Family::ALL.into_iter().find(|family| spelling::is_same(family.name(), text)) {
        return Ok((Some(Graph::of(family)), None));
    }
    let names = Family::ALL.map(Family::name);
    ensure!(
        Path::new(text).exists(),
        "there is no such file or family{}; the families are {}",
        spelling::suggestion(text, &names),
        names.join(", ")
    );
    Ok((Some(Graph::read(text)?), Some(text.into())))
}

fn is_rule_file(protocol: &str) -> bool {
    ["rules", "json"].contains(&files::extension(Path::new(protocol)).as_str())
}

/// Reads a rule file, and prints its warnings.
pub fn read_rules(path: &Path) -> Result<Rules> {
    let rules = Rules::read(path)?;
    rules
        .warnings()
        .iter()
        .for_each(|warning| terminal::note(format!("warning: {}: {warning}", path.display())));
    Ok(rules)
}

/// The settings that have only this protocol or rule file.
pub fn naming(protocol: &str) -> Result<Settings> {
    if is_rule_file(protocol) {
        return read_rules(Path::new(protocol)).map(Settings::of_rules);
    }
    Ok(Settings { protocol: Some(protocol.into()), ..Settings::default() })
}

impl SettingsArgs {
    fn named(&self) -> Result<Settings> {
        if let Some(protocol) = self.protocol.as_deref().filter(|_| self.named.get().is_none()) {
            self.named.set(naming(protocol)?).ok();
        }
        Ok(self.named.get().cloned().unwrap_or_default())
    }

    pub fn rule_file(&self) -> Option<&Path> {
        self.protocol.as_deref().filter(|protocol| is_rule_file(protocol)).map(Path::new)
    }

    /// Whether a start's counts may say how many agents there are.
    pub fn has_counts(&self) -> bool {
        self.rule_file().is_some() && self.start.is_some()
    }

    pub fn graph_file(&self) -> Option<&Path> {
        self.graph.as_ref()?.1.as_deref()
    }

    /// What was given, with the first value of a sweep.
    pub fn given(&self) -> Result<Settings> {
        ensure!(
            !self.directed || self.graph_file().is_some(),
            "--directed applies to a file of edges; the directed family is directed-ring"
        );
        let graph = self
            .graph
            .clone()
            .and_then(|(graph, _)| graph)
            .map(|graph| if self.directed { graph.directed() } else { graph });
        let mut settings = Settings {
            k: self.k,
            variant: self.variant,
            start: self.start.clone(),
            parameters: self.released.given(),
            range: self.range.clone(),
            graph: graph.map(GraphSetting),
            noise: self.noise.clone(),
            conditions: self.conditions.clone(),
            ..self.named()?
        };
        for Assignment { name, values } in &self.set {
            let before = settings.parameters.len();
            settings.set(name, values[0].clone());
            ensure!(settings.parameters.len() > before, "--set {name}: another option has set that already");
        }
        Ok(settings)
    }

    /// The program's protocols with these settings, and where they say nothing, with the program's own.
    pub fn applied_to(&self, program: &Setup, given: Settings) -> Setup {
        let preset = program.catalog.preset(&given);
        let preset = Settings { graph: preset.graph.filter(|_| self.graph.is_none()), ..preset };
        Setup { settings: given.or(preset), ..program.clone() }
    }

    pub fn sweep(&self) -> Result<Option<&Assignment>> {
        match Vec::from_iter(self.set.iter().filter(|assignment| assignment.values.len() > 1))[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            _ => bail!("only one parameter can have a list of values"),
        }
    }
}
