//! The command line. Each command parses its options, calls the library, renders the result and chooses
//! the exit code.

mod backstop;
mod check;
mod counterexample;
mod exact;
mod exit;
mod explore;
mod help;
mod hints;
mod onwards;
mod options;
mod panics;
mod population;
mod prove;
mod released;
mod run;
mod server;
mod settings;
mod slowest;
#[cfg(feature = "paper")]
mod spp;
mod terminal;
mod time;
mod time_outputs;
mod trace;
mod until;
#[cfg(feature = "paper")]
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::exit::Exit;
use self::options::Globals;
use crate::base::Result;
use crate::subject::Setup;

/// Verify, simulate and time spatial population protocols (arXiv:2411.08434) in exact arithmetic
#[derive(Parser)]
#[command(name = "spp", version, after_help = help::EXIT_CODES, max_term_width = 110)]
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
    Prove(prove::ProveArgs),
    Run(run::RunArgs),
    Time(time::TimeArgs),
    Merge(time::MergeArgs),
    Slowest(slowest::SlowestArgs),
    Expect(exact::ExpectArgs),
    Export(exact::ExportArgs),
    /// Read, re-execute, view or shrink a trace
    #[command(subcommand)]
    Trace(trace::TraceCommand),
    Explore(explore::ExploreArgs),
    /// Print a completion script for a shell
    Completions {
        shell: clap_complete::Shell,
    },
}

/// The program `spp`.
#[cfg(feature = "paper")]
pub fn spp() -> ExitCode {
    exit_code(execute(&crate::paper::program(), spp::described(Cli::command())))
}

pub fn of_own_protocols(protocols: Vec<Setup>) -> ExitCode {
    exit_code(panics::as_errors(|| {
        let program = Setup::of_program(protocols)?;
        execute(&program, help::for_own_protocols(Cli::command(), &program.catalog))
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
        Command::Prove(command) => command.execute(&globals),
        Command::Run(command) => command.execute(setup, &globals),
        Command::Time(command) => command.execute(setup, &globals),
        Command::Merge(command) => command.execute(setup, &globals),
        Command::Slowest(command) => command.execute(setup, &globals),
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
