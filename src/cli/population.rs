use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::terminal;
use crate::base::values;
use crate::populations::positions::DecimalMark;
use crate::populations::{Grid, Population, PositionFile};
use crate::subject::Settings;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Population")]
pub struct PopulationArgs {
    /// The number of agents, generated from the seed; with positions, the first N. `time` takes a list: 1e3,1e4
    #[arg(short, value_delimiter = ',', value_parser = values::count, allow_negative_numbers = true)]
    pub n: Vec<usize>,

    /// A table (CSV or white space), TSPLIB or XYZ file
    #[arg(long, value_name = "FILE")]
    pub positions: Option<PathBuf>,

    /// Positions written out, such as "0,0 4,0 1,3" or "(0, 0) (4, 0) (1, 3)"
    #[arg(long, conflicts_with = "positions", allow_hyphen_values = true)]
    points: Option<String>,

    /// The file's coordinate columns, by name or by number from 1
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "positions")]
    columns: Vec<String>,

    /// Whether 1,234 in the file is a fraction (comma) or a thousand (point)
    #[arg(long, value_name = "MARK", requires = "positions")]
    decimal: Option<DecimalMark>,

    /// The id of the agent that leads [default: the first]
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    leader: Option<String>,
}

impl PopulationArgs {
    pub fn is_given(&self) -> bool {
        !self.n.is_empty() || self.positions.is_some() || self.points.is_some() || self.leader.is_some()
    }

    pub fn files(&self) -> Vec<&Path> {
        self.positions.as_deref().into_iter().collect()
    }

    /// The positions, and the sizes that are asked for. It says on standard error how it read them.
    pub fn load(&self, settings: &Settings) -> Result<(Population, Vec<usize>)> {
        settings.validate()?;
        let asked = settings.k.filter(|_| settings.k_is_dimension());
        let mut population = match (&self.positions, &self.points) {
            (Some(path), _) => {
                let mut file = PositionFile::new(path).columns(&self.columns);
                if let Some(mark) = self.decimal {
                    file = file.decimal_comma(matches!(mark, DecimalMark::Comma));
                }
                file.read()?
            }
            (None, Some(text)) => Population::parse(text).context("--points")?,
            (None, None) => {
                let n =
                    self.n.first().context("choose a population: -n N (with -k K), or --positions FILE")?;
                Population::generic(*n, asked.unwrap_or(2))
            }
        };
        population.reading().into_iter().for_each(terminal::note);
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

    pub fn load_one(&self, settings: &Settings) -> Result<Population> {
        let (population, sizes) = self.load(settings)?;
        ensure!(sizes.len() == 1, "only `time` takes a list of sizes; give one number to -n");
        Ok(population.first(sizes[0]))
    }

    pub fn grid(&self, settings: &Settings, width: usize) -> Result<Grid> {
        settings.validate()?;
        let [n] = self.n[..] else { bail!("--grid needs one number of agents: -n N") };
        Ok(Grid::new(n, settings.k.filter(|_| settings.k_is_dimension()).unwrap_or(2), width))
    }
}
