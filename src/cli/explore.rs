use std::net::{Ipv4Addr, TcpListener};

use anyhow::{Context, Result};
use serde_json::json;

use super::Status;
use super::options::{Globals, Target};
use crate::subject::{Catalog, Purpose};

/// Walk through the state space in Stateright's Explorer, served on loopback
#[derive(clap::Args)]
#[command(after_help = "Example:\n  spp explore leader --variant printed -n 3 -k 2 --port 3000")]
pub struct Explore {
    /// 0 takes any free port
    #[arg(long, value_name = "P", default_value = "3000")]
    port: u16,

    #[command(flatten)]
    target: Target,
}

impl Explore {
    pub(super) fn execute(self, catalog: &dyn Catalog, globals: &Globals) -> Result<Status> {
        let seed = globals.choose_seed();
        let subject = self.target.subject(catalog, seed, Purpose::SearchOneStart)?;
        let serve = subject.protocol.explorer(&subject, seed)?;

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
        serve(port);
        Ok(Status::Success)
    }
}
