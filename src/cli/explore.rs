use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;

use anyhow::{Context, Result};
use serde_json::json;
use spatial_pp_checks::Fault;

use super::options::{Globals, TargetArgs};
use super::{Exit, terminal};
use crate::library;
use crate::render::picture;
use crate::simulation::Appearance;
use crate::subject::Setup;

/// Walk through the state space in Stateright's Explorer, served on loopback
#[derive(clap::Args)]
#[command(after_help = "Example:\n  spp explore leader --variant printed -n 3 -k 2 --port 3000")]
pub struct ExploreArgs {
    /// 0 takes any free port
    #[arg(long, value_name = "P", default_value = "3000")]
    port: u16,

    #[command(flatten)]
    target: TargetArgs,
}

impl ExploreArgs {
    pub(super) fn execute(self, setup: &Setup, globals: &Globals) -> Result<Exit> {
        let seed = globals.choose_seed();
        let subject =
            library::expect(self.target.setup(setup)).seed(seed).subject(&self.target.population()?)?;
        let (world, queries) = (Arc::clone(&subject.world), subject.protocol.queries());
        let draw = move |agents: &[Appearance], pair, fault: Option<&Fault>| {
            picture::svg(&picture::Scene { world: &world, queries, agents, pair, before: None, fault }, "")
        };
        let exploration = subject.protocol.explorer(&subject, seed, Box::new(draw))?;
        if exploration.has_one_start {
            terminal::note(
                "note: there are too many starts to list, so the Explorer shows one, drawn from the seed",
            );
        }

        // The Explorer panics on a busy port, so the port is tried first.
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, self.port));
        let port = listener
            .with_context(|| format!("cannot listen on port {}; choose another with --port", self.port))?
            .local_addr()?
            .port();
        // It also prefers files in ./ui to its own, so it runs in an empty folder.
        let folder = tempfile::tempdir()?.keep();
        std::env::set_current_dir(&folder)?;
        ctrlc::set_handler(move || {
            std::fs::remove_dir(&folder).ok();
            std::process::exit(0);
        })?;

        let url = format!("http://127.0.0.1:{port}/");
        let text = format!(
            "{}, seed {seed}\nExplorer at {url} (Ctrl-C stops it)\nIt shows the properties of single configurations and steps; `check` judges stabilisation.",
            subject.title()
        );
        globals.print(json!({ "url": url, "seed": seed }), text)?;
        (exploration.serve)(port);
        Ok(Exit::Success)
    }
}
