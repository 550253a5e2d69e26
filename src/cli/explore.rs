use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use serde_json::json;
use spatial_pp_checks::Fault;

use super::exit::Exit;
use super::onwards::Onwards;
use super::options::{Globals, SearchLimits, TargetArgs};
use super::server::{LocalServer, forward, respond};
use super::{hints, terminal};
use crate::base::files;
use crate::base::words::quoted;
use crate::base::{Error, Result, ensure};
use crate::library;
use crate::render::viewer::{Answer, WhatIf};
use crate::render::{Backdrop, Scene, composition};
use crate::simulation::Appearance;
use crate::subject::{Settings, Setup};
use crate::traces::Trace;

/// Try other schedules from any step of a trace, or walk through a state space; served on loopback
#[derive(clap::Args)]
#[command(
    mut_arg("protocol", |protocol| protocol.value_name("TRACE|PROTOCOL").help("A trace file, or a protocol for Stateright's Explorer")),
    mut_arg("step", |step| step.help("The step at which the page opens [default: 0]"))
)]
pub struct ExploreArgs {
    /// 0 takes any free port
    #[arg(long, value_name = "P", default_value = "3000")]
    port: u16,

    #[command(flatten)]
    target: TargetArgs,

    #[command(flatten)]
    onwards: Onwards,
}

impl ExploreArgs {
    pub(super) fn execute(mut self, program: &Setup, globals: &Globals) -> Result<Exit> {
        let (has_population, settings) = (self.target.has_population(), &mut self.target.settings);
        // With a population, JSON is a protocol of Peregrine's.
        let is_file = |name: &mut String| match files::extension(Path::new(name)).as_str() {
            "rules" => false,
            "json" => !has_population || name.ends_with(".itf.json"),
            _ => !has_population && Path::new(name).is_file(),
        };
        let file = settings.protocol.take_if(is_file);
        let (given, setup) = (settings.given()?, &self.target.setup(program)?);
        if let Some(file) = file {
            ensure!(
                !has_population
                    && self.onwards.from_trace.is_none()
                    && given == Settings { variant: given.variant, ..Settings::default() },
                "the trace has its own protocol and positions, so only --step, --variant and --port apply"
            );
            self.onwards.from_trace = Some(file.into());
        }
        self.onwards
            .from_trace
            .iter()
            .for_each(|path| terminal::note(format!("reading and replaying {}", path.display())));
        match self.onwards.trace(setup, &given)? {
            Some(trace) => self.serve_trace(trace, given.variant.is_some(), setup, globals),
            None => self.serve_state_space(setup, globals),
        }
        .map(|()| Exit::Success)
    }

    fn serve_trace(&self, trace: Trace, names_variant: bool, setup: &Setup, globals: &Globals) -> Result<()> {
        let (title, limits) = (trace.subject.title(), SearchLimits::default().limits(globals));
        let file = self
            .onwards
            .from_trace
            .iter()
            .map(|path| format!("--from-trace {}", quoted(&path.to_string_lossy())));
        let variant = trace.subject.settings.variant.filter(|_| names_variant);
        let options =
            file.chain(variant.map(|variant| format!(" --variant {variant:?}").to_lowercase())).collect();
        let mut what_if = WhatIf::new(
            trace,
            self.onwards.step.unwrap_or(0),
            [hints::program(), options],
            &setup.catalog,
            &limits,
        )?;
        let server = LocalServer::bind(self.port)?;
        ctrlc::set_handler(|| std::process::exit(0)).map_err(Error::file)?;
        let url = server.url();
        globals.print(
            json!({ "url": url }),
            format!("{title}\nOpen {url} and click two agents to let them meet (Ctrl-C stops it)"),
        )?;
        let html = ("Content-Type", "text/html; charset=utf-8");
        let download = [
            ("Content-Type", "application/json"),
            ("Content-Disposition", "attachment; filename=branch.itf.json"),
        ];
        server.serve(|request| match what_if.answer(request.url()) {
            Answer::Page(page) => respond(request, 200, &[html], page),
            Answer::TraceFile(text) => respond(request, 200, &download, text),
            Answer::Refusal(page) => respond(request, 400, &[html], page),
            Answer::NotFound => respond(request, 404, &[], "There is no such page.".into()),
        });
        Ok(())
    }

    fn serve_state_space(&self, setup: &Setup, globals: &Globals) -> Result<()> {
        ensure!(
            self.target.has_population(),
            "name a trace file that exists, or a protocol with a population such as -n 3"
        );
        let seed = globals.choose_seed();
        let subject =
            library::expect(setup.clone()).seed(seed).subject(&self.target.population(setup, globals)?)?;
        let (drawn, queries) = (Arc::clone(&subject), subject.protocol.queries());
        let draw = move |agents: &[Appearance], pair, fault: Option<&Fault>| {
            let backdrop = &Backdrop::new(&drawn, agents.iter().map(|agent| &agent.words));
            composition::figure(
                &Scene { world: &drawn.world, queries, backdrop, agents, pair, before: None, fault },
                "",
            )
            .whole
        };
        let exploration = subject.protocol.explorer(&subject, seed, Box::new(draw))?;
        if exploration.has_one_start {
            terminal::note(
                "note: there are too many starts to list, so the Explorer shows one, drawn from the seed",
            );
        }

        // The Explorer has no guard of its own, so it stands behind ours, on a port that nobody is told.
        let server = LocalServer::bind(self.port)?;
        let inner = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?.port();
        // It also prefers files in ./ui to its own, so it runs in an empty folder.
        let folder = tempfile::tempdir()?.keep();
        std::env::set_current_dir(&folder)?;
        ctrlc::set_handler(move || {
            std::env::set_current_dir(std::env::temp_dir()).and_then(|()| std::fs::remove_dir(&folder)).ok();
            std::process::exit(0);
        })
        .map_err(Error::file)?;
        let explorer = std::thread::spawn(move || (exploration.serve)(inner));
        while TcpStream::connect((Ipv4Addr::LOCALHOST, inner)).is_err() {
            ensure!(!explorer.is_finished(), "Stateright's Explorer did not start");
            std::thread::sleep(Duration::from_millis(10));
        }

        let url = server.url();
        let text = format!(
            "{}, seed {seed}\nExplorer at {url} (Ctrl-C stops it)\nIt shows the properties of single configurations and steps; `check` judges stabilisation.",
            subject.title()
        );
        terminal::note(
            "warning: the Explorer says \"Safety holds\" of any property that it has not yet seen fail, even in a state that violates it. \
             Press \"Run to completion\", wait and reload the page before you believe that; or use `check`.",
        );
        globals.print(json!({ "url": url, "seed": seed }), text)?;
        server.serve(|request| forward(request, inner));
        Ok(())
    }
}
