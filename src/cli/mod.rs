//! The command line. Each command parses its options, calls the library, renders the result and chooses
//! the exit code.

mod backstop;
mod check;
mod exact;
mod exit;
mod explore;
mod hints;
mod onwards;
mod options;
mod panics;
mod population;
mod run;
mod server;
mod settings;
mod terminal;
mod time;
mod time_outputs;
mod trace;
#[cfg(feature = "paper")]
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::exit::Exit;
use self::options::Globals;
use crate::base::Result;
use crate::subject::{Catalog, Setup, SeveralProtocols};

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

/// The program `spp`.
pub fn main(program: &Setup) -> ExitCode {
    exit_code(execute(program, Cli::command()))
}

pub fn of_own_protocols(protocols: Vec<Setup>) -> ExitCode {
    exit_code(panics::as_errors(|| {
        let catalog = SeveralProtocols::new(protocols)?;
        let definition = for_own_protocols(&catalog);
        execute(&Setup::of(catalog), definition)
    }))
}

fn exit_code(outcome: Result<Exit>) -> ExitCode {
    match outcome {
        Ok(status) => ExitCode::from(status as u8),
        Err(error) => {
            terminal::note(format!("error: {error}"));
            ExitCode::from(2)
        }
    }
}

fn execute(setup: &Setup, mut definition: clap::Command) -> Result<Exit> {
    let Cli { command, globals } =
        Cli::from_arg_matches(&definition.clone().get_matches()).unwrap_or_else(|error| error.exit());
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
fn for_own_protocols(catalog: &dyn Catalog) -> clap::Command {
    const OF_THE_PAPER: [&str; 6] =
        ["variant", "log_n", "buffer_factor", "deadline_factor", "deadline", "tolerance"];
    let declarations = catalog.declarations();
    let (names, are_several) =
        (Vec::from_iter(declarations.iter().map(|(name, _)| *name)), declarations.len() > 1);
    let lines = declarations.iter().flat_map(|(name, parameters)| {
        let owner = if are_several { format!("for {name}, ") } else { String::new() };
        parameters.iter().map(move |parameter| format!("\n{owner}{}", parameter.help()))
    });
    let parameters: String = lines.collect();
    let plain = |command: clap::Command| {
        let (is_verify, is_explore) = (command.get_name() == "verify", command.get_name() == "explore");
        let hide = |argument: clap::Arg| match argument.get_id().as_str() {
            "start" => argument.help("One of the protocol's named starts"),
            "k" => argument.help("The dimension [default: 2, or the file's dimension]"),
            "trust_idle" => argument.hide(false),
            "set" => argument
                .hide(parameters.is_empty())
                .help(format!("Set a parameter. For `time`, a list such as c=2,4,8 is a sweep.{parameters}")),
            "protocol" if are_several && !is_explore => argument.help(names.join(", ")),
            "protocol" if are_several => argument,
            "versus" => argument
                .hide(!are_several)
                .help("Time this protocol too, on the same sizes, and give the ratio of the means"),
            "protocol" if !is_explore => argument.hide(true),
            "protocol" => {
                argument.value_name("TRACE").help("A trace file; without one, Stateright's Explorer")
            }
            id if OF_THE_PAPER.contains(&id) => argument.hide(true),
            _ => argument,
        };
        command.hide(is_verify).after_help(None).mut_args(hide)
    };
    let (first, plural) = (names[0], if are_several { "s" } else { "" });
    let about = format!("Check, run and time the population protocol{plural} {}", names.join(", "));
    let example = if are_several {
        format!("  {} check {first} -n 4", hints::program())
    } else {
        format!("  {first} check -n 4")
    };
    Cli::command().name(first).about(about).after_help(format!("Example:\n{example}")).mut_subcommands(plain)
}
