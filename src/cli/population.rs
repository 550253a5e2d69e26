use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::terminal;
use crate::base::{InContext, Result, ensure, files, values};
use crate::populations::{Grid, Population};
use crate::positions::{self, Input, ReadingChoices};
use crate::subject::Setup;

/// What the position file gave, since standard input can be read only once. Every JSON result then has its `input`.
pub type InputSlot = Arc<OnceLock<(Population, Input)>>;

const STANDARD_INPUT: &str = "-";

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Population")]
pub struct PopulationArgs {
    /// The number of agents, generated from the seed; with positions, the first N. `check` and `time` take a list: 3,4,5
    #[arg(short, value_delimiter = ',', value_parser = values::count, allow_negative_numbers = true)]
    pub n: Vec<usize>,

    /// A table (CSV or white space), JSON, YAML, TSPLIB, XYZ or ns-2 file; - is standard input
    #[arg(long, value_name = "FILE")]
    pub positions: Option<PathBuf>,

    /// Positions written out, such as "0,0 4,0 1,3" or "(0, 0) (4, 0) (1, 3)"
    #[arg(long, conflicts_with = "positions", allow_hyphen_values = true)]
    points: Option<String>,

    /// The id of the agent that leads [default: the first]
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    leader: Option<String>,

    #[command(flatten)]
    choices: ReadingChoices,
}

/// `time` names the file of its finished trials after this text, so it must not change for the same options.
impl std::fmt::Debug for PopulationArgs {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let others = ReadingChoices { columns: Vec::new(), decimal: None, ..self.choices.clone() };
        let mut fields = f.debug_struct("PopulationArgs");
        fields.field("n", &self.n).field("positions", &self.positions).field("points", &self.points);
        fields
            .field("columns", &self.choices.columns)
            .field("decimal", &self.choices.decimal)
            .field("leader", &self.leader);
        if others != ReadingChoices::default() {
            fields.field("choices", &others);
        }
        fields.finish()
    }
}

impl PopulationArgs {
    pub fn is_given(&self) -> bool {
        !self.n.is_empty() || self.positions.is_some() || self.points.is_some() || self.leader.is_some()
    }

    /// Standard input may be a file too, which no output must replace.
    pub fn files(&self) -> Vec<&Path> {
        self.positions
            .iter()
            .map(|path| if path.as_os_str() == STANDARD_INPUT { Path::new("/dev/stdin") } else { path })
            .collect()
    }

    fn read(&self, path: &Path, input: &InputSlot) -> Result<Population> {
        if let Some((known, _)) = input.get() {
            return Ok(known.clone());
        }
        let file = if path.as_os_str() == STANDARD_INPUT {
            let name = "standard input";
            positions::parse(
                &files::read_stream(std::io::stdin(), name, positions::ALLOWANCE)?,
                name,
                &self.choices,
            )?
        } else {
            positions::read(path, &self.choices)?
        };
        let reading = file.input.clone();
        terminal::note(reading.summary());
        Ok(input.get_or_init(|| (Population::of_file(file), reading)).0.clone())
    }

    /// The positions, and the sizes that are asked for. It says on standard error how it read them.
    pub fn load(&self, setup: &Setup, input: &InputSlot) -> Result<(Population, Vec<usize>)> {
        setup.settings.validate()?;
        let asked = setup.settings.k.filter(|_| setup.k_is_dimension());
        let mut population = match (&self.positions, &self.points) {
            (Some(path), _) => self.read(path, input)?,
            (None, Some(text)) => Population::parse(text).context("--points")?,
            (None, None) => {
                let dimension = asked.unwrap_or(2);
                let of_graph = setup.settings.graph().and_then(|graph| graph.population(dimension));
                let counts = setup.settings.rules().zip(setup.settings.start.as_deref());
                let counted = counts.map(|(rules, start)| rules.size_of(start)).transpose()?.flatten();
                let generated =
                    self.n.first().copied().or(counted).map(|n| Population::generic(n, dimension));
                of_graph
                    .or(generated)
                    .context("choose a population: -n N (with -k K), or --positions FILE")?
            }
        };
        let dimension = population.dimension();
        ensure!(
            asked.is_none_or(|k| k == dimension),
            "the positions have k = {dimension}; leave out -k, or choose with --columns"
        );
        if let Some(id) = &self.leader {
            population = population.led_by(id);
        }
        let sizes = if self.n.is_empty() { vec![population.size()] } else { self.n.clone() };
        population.admit(&sizes)?;
        sizes.iter().filter_map(|&n| population.flatness(n)).for_each(terminal::note);
        Ok((population, sizes))
    }

    pub fn load_one(&self, setup: &Setup, input: &InputSlot) -> Result<Population> {
        let (population, sizes) = self.load(setup, input)?;
        ensure!(sizes.len() == 1, "only `check` and `time` take a list of sizes; give one number to -n");
        Ok(population.first(sizes[0]))
    }

    pub fn grids(&self, setup: &Setup, width: usize) -> Result<Vec<Grid>> {
        setup.settings.validate()?;
        ensure!(!self.n.is_empty(), "--grid needs the number of agents: -n N");
        let dimension = setup.settings.k.filter(|_| setup.k_is_dimension()).unwrap_or(2);
        Ok(self.n.iter().map(|&n| Grid::new(n, dimension, width)).collect())
    }
}
