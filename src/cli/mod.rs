//! The command line. Each command parses its options, calls the library, renders the result and chooses
//! the exit code.

mod backstop;
mod check;
mod exact;
mod explore;
mod hints;
mod onwards;
mod options;
mod panics;
mod population;
mod run;
mod server;
mod store;
mod terminal;
mod time;
mod trace;
#[cfg(feature = "paper")]
mod verify;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::options::Globals;
use crate::simulation::Ending;
use crate::statistics::Support;
use crate::subject::Setup;

const EXAMPLES: &str = "Examples:
  spp verify                                           test every claim of the paper
  spp check leader --variant printed -n 3 -k 2         find a counterexample
  spp run leader --positions motes.csv --labels out.csv
  spp time greenish -k 1 -n 1e3,1e4,1e5 --trials 50    measure how time grows

Exit codes: 0 holds or stabilised; 1 violated, stuck or wrong; 2 bad usage or input; 3 inconclusive.";

/// Verify, simulate and time spatial population protocols (arXiv:2411.08434) in exact arithmetic
#[derive(Parser)]
#[command(name = "spp", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    #[command(flatten)]
    globals: Globals,
}

#[derive(Subcommand)]
enum Command {
    #[cfg(feature = "paper")]
    Verify(verify::VerifyArgs),
    Check(check::CheckArgs),
    Run(run::RunArgs),
    Time(time::TimeArgs),
    Merge(time::MergeArgs),
    Expect(exact::ExpectArgs),
    Export(exact::ExportArgs),
    /// Read, re-execute, view or shrink a trace
    #[command(subcommand)]
    Trace(trace::TraceCommand),
    Explore(explore::ExploreArgs),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  spp completions bash > ~/.local/share/bash-completion/completions/spp"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// The exit codes but 2, which an error gives.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Exit {
    Success = 0,
    Failure = 1,
    Inconclusive = 3,
}

impl Exit {
    /// A failure is a settled result, so it outweighs what is inconclusive.
    fn or_worse(self, other: Self) -> Self {
        if self == Self::Failure || other == Self::Success { self } else { other }
    }
}

impl From<Support> for Exit {
    fn from(support: Support) -> Self {
        match support {
            Support::Consistent => Self::Success,
            Support::Contradicted => Self::Failure,
            Support::Inconclusive => Self::Inconclusive,
        }
    }
}

impl From<Ending> for Exit {
    fn from(ending: Ending) -> Self {
        match ending {
            Ending::Stabilised => Self::Success,
            Ending::Wrong | Ending::Disconnected => Self::Failure,
            Ending::Unfinished => Self::Inconclusive,
        }
    }
}

/// `own_protocol` is the name of a user's protocol, if the program is theirs.
pub fn main(setup: &Setup, own_protocol: Option<&'static str>) -> ExitCode {
    let definition = own_protocol.map_or_else(Cli::command, for_own_protocol);
    let cli = Cli::from_arg_matches(&definition.clone().get_matches()).unwrap_or_else(|error| error.exit());
    let command = || dispatch(cli, setup, definition);
    match if own_protocol.is_some() { panics::as_errors(command) } else { command() } {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) => {
            terminal::note(format!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}

fn dispatch(Cli { command, globals }: Cli, setup: &Setup, mut definition: clap::Command) -> Result<Exit> {
    match command {
        #[cfg(feature = "paper")]
        Command::Verify(command) => command.execute(&globals),
        Command::Check(command) => command.execute(setup, &globals),
        Command::Run(command) => command.execute(setup, &globals),
        Command::Time(command) => command.execute(setup, &globals),
        Command::Merge(command) => command.execute(&globals),
        Command::Expect(command) => command.execute(setup, &globals),
        Command::Export(command) => command.execute(setup, &globals),
        Command::Trace(command) => command.execute(setup, &globals),
        Command::Explore(command) => command.execute(setup, &globals),
        Command::Completions { shell } => {
            let (name, mut script) = (definition.get_name().to_owned(), Vec::new());
            clap_complete::generate(shell, &mut definition, name, &mut script);
            terminal::print(String::from_utf8_lossy(&script)).map(|()| Exit::Success)
        }
    }
}

/// The same commands, with the paper's protocols out of sight.
fn for_own_protocol(name: &'static str) -> clap::Command {
    const OF_THE_PAPER: [&str; 8] = [
        "protocol",
        "variant",
        "log_n",
        "buffer_factor",
        "deadline_factor",
        "deadline",
        "tolerance",
        "versus",
    ];
    let plain = |command: clap::Command| {
        let (is_verify, is_explore) = (command.get_name() == "verify", command.get_name() == "explore");
        let hide = |argument: clap::Arg| match argument.get_id().as_str() {
            "start" => argument.help("One of the protocol's named starts"),
            "k" => argument.help("The dimension [default: 2, or the file's dimension]"),
            "trust_idle" => argument.hide(false),
            "protocol" if is_explore => {
                argument.value_name("TRACE").help("A trace file; without one, Stateright's Explorer")
            }
            id if OF_THE_PAPER.contains(&id) => argument.hide(true),
            _ => argument,
        };
        command.hide(is_verify).after_help(None).mut_args(hide)
    };
    let about = format!("Check, run and time the population protocol {name}");
    Cli::command()
        .name(name)
        .about(about)
        .after_help(format!("Example:\n  {name} check -n 4"))
        .mut_subcommands(plain)
}
