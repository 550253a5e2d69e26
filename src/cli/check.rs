use serde_json::json;
use spatial_pp_checks::{Engine, Verdict};

use super::backstop::Backstop;
use super::counterexample::CounterexampleFiles;
use super::exit::Exit;
use super::onwards::Onwards;
use super::options::{Globals, SearchLimits, TargetArgs};
use super::{hints, terminal};
use crate::base::{Result, values};
use crate::library;
use crate::subject::Setup;

/// Search every schedule of a small population
#[derive(clap::Args)]
pub struct CheckArgs {
    #[command(flatten)]
    files: CounterexampleFiles,

    /// Show and trace this property's counterexample first; also turns on one that is checked only on request
    #[arg(long, value_name = "NAME")]
    property: Vec<String>,

    /// Check only these properties, such as stabilises; the verdict and the exit code concern them alone
    #[arg(long, value_name = "NAME", value_delimiter = ',', conflicts_with = "property")]
    only: Vec<String>,

    /// Which search to use [default: the graph, and Stateright too if the search is small]
    #[arg(long)]
    engine: Option<EngineChoice>,

    /// Keep every agent apart and search every placement of a grid, whatever symmetry the protocol declares
    #[arg(long)]
    no_symmetry: bool,

    /// Check every placement of the -n agents on {0, …, W−1}^K, coincident ones included
    #[arg(long, value_name = "W", value_parser = values::positive_count, allow_negative_numbers = true, conflicts_with_all = ["positions", "points", "leader", "from_trace"], help_heading = "Population")]
    grid: Option<usize>,

    #[command(flatten)]
    target: TargetArgs,

    #[command(flatten)]
    onwards: Onwards,

    #[command(flatten)]
    limits: SearchLimits,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EngineChoice {
    /// The plain model, which is the definition of the system
    Stateright,
    /// The fast search
    Graph,
    /// Both must finish and agree
    Both,
}

impl CheckArgs {
    pub(super) fn execute(self, program: &Setup, globals: &Globals) -> Result<Exit> {
        let setup = &self.target.setup(program)?;
        self.files.admit(&self.onwards.among(self.target.files()))?;
        let seed = globals.choose_seed();
        let mut limits = self.limits.for_command(globals);
        let nothing = json!({ "verdict": Verdict::Inconclusive, "configurations": 0, "engines": [], "properties": [], "seed": seed });
        let backstop = Backstop::arm(&mut limits, globals.last_words(nothing));
        let fork = self.onwards.fork(setup, &self.target.settings.given()?, &limits)?;
        let entry = library::check(setup.clone()).seed(seed).limits(limits).threads(globals.threads());
        let entry = self.property.iter().fold(entry, library::Check::property).engines(match self.engine {
            None => vec![],
            Some(EngineChoice::Stateright) => vec![Engine::Stateright],
            Some(EngineChoice::Graph) => vec![Engine::Graph],
            Some(EngineChoice::Both) => vec![Engine::Stateright, Engine::Graph],
        });
        let entry = self.only.iter().fold(entry, library::Check::only);
        let entry = if self.no_symmetry { entry.without_symmetry() } else { entry };
        let checked = match (fork, self.grid) {
            (Some(fork), _) => entry.onwards(fork)?,
            (None, Some(width)) => entry.on_each(self.target.population.grids(setup, width)?)?,
            (None, None) => {
                let (population, sizes) = self.target.population.load(setup, &globals.input)?;
                entry.on_each(sizes.into_iter().map(|n| population.clone().first(n)))?
            }
        };
        drop((backstop, entry));

        let (mut text, violated) =
            (checked.text()?, Some(&checked).filter(|it| it.verdict() == Verdict::Violated));
        let written = self.files.write(violated, &self.limits.limits(globals));
        if violated.is_some() && self.files.plot.is_none() {
            let again = || hints::for_this_command(seed, "--plot counterexample.html");
            text += &format!("\n{}", self.files.trace.as_deref().map_or_else(again, hints::for_trace));
        }
        terminal::report_failures(written.into_iter().chain([globals.print(checked.json(), text)]))?;
        Ok(match checked.verdict() {
            Verdict::Holds => Exit::Success,
            Verdict::Violated => Exit::Failure,
            Verdict::Inconclusive => Exit::Inconclusive,
        })
    }
}
