pub mod positions;

use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, bail, ensure};
use spatial_pp_checks::{World, generate_positions, judge};
use spatial_pp_spec::Vector;

use crate::base::values::MAX_K;
use crate::base::words::{counted, grouped};
use crate::base::{machine, values};
use crate::cli::terminal;
use crate::populations::positions::DecimalMark;
use crate::subject::Settings;

const MAX_AGENTS: usize = 100_000_000;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Population")]
pub struct PopulationArgs {
    /// The number of agents, generated from the seed; with positions, the first N. `time` takes a list: 1e3,1e4
    #[arg(short, value_delimiter = ',', value_parser = values::count, allow_negative_numbers = true)]
    pub n: Vec<usize>,

    /// A table (CSV or white space), TSPLIB or XYZ file
    #[arg(long, value_name = "FILE")]
    pub positions: Option<PathBuf>,

    /// Positions written out, such as "0,0 4,0 1,3"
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

/// Where positions come from, for one size or several.
pub struct Population {
    pub sizes: Vec<usize>,
    given: Option<(Vec<Vector>, Option<Vec<String>>)>,
    dimension: usize,
    leader: Option<String>,
}

impl PopulationArgs {
    pub fn files(&self) -> Vec<&Path> {
        self.positions.as_deref().into_iter().collect()
    }

    pub fn load(&self, settings: &Settings) -> Result<Population> {
        settings.validate()?;
        let given = match (&self.positions, &self.points) {
            (Some(path), _) => {
                let file = positions::read(path, &self.columns, self.decimal)?;
                terminal::note(file.summary(path));
                Some((file.points, file.ids))
            }
            (None, Some(text)) => Some((parse_points(text)?, None)),
            (None, None) => None,
        };
        let asked = settings.k.filter(|_| settings.k_is_dimension());
        let mut sizes = self.n.clone();
        let mut dimension = asked.unwrap_or(2);
        if let Some((points, _)) = &given {
            dimension = points.first().map_or(dimension, |point| point.len());
            ensure!(
                dimension <= MAX_K,
                "the positions have {dimension} coordinates, and the limit is {MAX_K}"
            );
            ensure!(
                asked.is_none_or(|k| k == dimension),
                "the positions have k = {dimension}; leave out -k, or choose with --columns"
            );
            if sizes.is_empty() {
                sizes.push(points.len());
            }
            if let Some(n) = sizes.iter().find(|&&n| n > points.len()) {
                bail!("-n {n} asks for more than the {} given", counted(points.len(), "position"));
            }
        }
        ensure!(!sizes.is_empty(), "choose a population: -n N (with -k K), or --positions FILE");
        for (place, &n) in sizes.iter().enumerate() {
            ensure!(n >= 2, "a population needs at least 2 agents to interact, and this has {n}");
            ensure!(n <= MAX_AGENTS, "-n {n} is above the limit of {} agents", grouped(MAX_AGENTS));
            ensure!(!sizes[..place].contains(&n), "-n lists {n} twice");
        }
        let population = Population { sizes, given, dimension, leader: self.leader.clone() };
        population.check_memory(1)?;
        Ok(population)
    }
}

impl Population {
    /// Refuses what would not fit, with `runs` of the largest size going on at once.
    pub fn check_memory(&self, runs: usize) -> Result<()> {
        let (largest, all) = (self.sizes.iter().max().unwrap_or(&0), self.sizes.iter().sum::<usize>());
        let per_position = 64 + if self.dimension > 2 { 48 * self.dimension } else { 0 };
        let needed = all * per_position + (largest * (140 + per_position)).saturating_mul(runs);
        let available = machine::memory();
        let advice = if runs > 1 { "fewer agents or --threads" } else { "fewer agents" };
        ensure!(
            needed <= available,
            "{} agents need about {} MiB, and {} MiB are available; use {advice}",
            grouped(largest),
            needed >> 20,
            available >> 20
        );
        Ok(())
    }

    /// None, if the positions are generated.
    pub fn given_points(&self) -> &[Vector] {
        self.given.as_ref().map_or(&[], |(points, _)| points)
    }

    pub fn only_world(&self, seed: u64) -> Result<World> {
        ensure!(self.sizes.len() == 1, "only `time` takes a list of sizes; give one number to -n");
        self.world(self.sizes[0], seed)
    }

    pub fn world(&self, n: usize, seed: u64) -> Result<World> {
        let world = match &self.given {
            None => World::new(generate_positions(n, self.dimension, seed)),
            Some((points, None)) => World::new(points[..n].to_vec()),
            Some((points, Some(ids))) => {
                World::new(points[..n].to_vec()).map(|world| world.with_ids(ids[..n].to_vec()))
            }
        };
        let world = world.map_err(Error::msg)?;
        let spanned =
            self.given.as_ref().map(|_| judge::affine_basis(world.positions().iter().enumerate()).len() - 1);
        if let Some(spanned) = spanned.filter(|&spanned| spanned < self.dimension) {
            terminal::note(format!(
                "note: the {n} points span only {}, though they have {} coordinates",
                counted(spanned, "dimension"),
                self.dimension
            ));
        }
        let Some(id) = &self.leader else { return Ok(world) };
        let leader = (0..n).find(|&agent| world.id(agent) == *id);
        let leader = leader.with_context(|| {
            format!("--leader: no agent has the id {id:?}; the first has {:?}", world.id(0))
        })?;
        world.with_leader(leader).map_err(Error::msg)
    }
}

fn parse_points(text: &str) -> Result<Vec<Vector>> {
    let coordinate =
        |text: &str| values::number(text).map_err(|error| anyhow::anyhow!("--points: {text:?} {error}"));
    text.split_whitespace().map(|point| point.split(',').map(coordinate).collect()).collect()
}
