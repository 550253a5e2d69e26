//! The commands on the exact Markov chain.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use serde_json::{Map, json};
use spatial_pp_checks::judge::approximate;
use spatial_pp_checks::{Cut, contract};
use spatial_pp_spec::Rational;

use super::backstop::Backstop;
use super::options::{Globals, SearchLimits, Target};
use super::{Status, terminal};
use crate::base::files;
use crate::base::words::{counted, rounded};
use crate::subject::{Catalog, Format, Purpose};

/// Give the exact expected number of interactions until silence
#[derive(clap::Args)]
#[command(after_help = "Examples:
  spp expect leader -n 5 -k 2
  spp expect election -n 5        also gives the exact probability of a unique leader")]
pub struct Expect {
    #[command(flatten)]
    target: Target,

    #[command(flatten)]
    limits: SearchLimits,
}

/// Write the state graph, for Storm or Graphviz
#[derive(clap::Args)]
#[command(after_help = "Examples:
  spp export leader -n 3 -k 2 --format dot | dot -Tsvg > graph.svg
  spp export self-stabilising -n 2 -k 1 --format drn --out chain.drn")]
pub struct Export {
    #[arg(long)]
    format: Format,

    /// [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    #[command(flatten)]
    target: Target,

    #[command(flatten)]
    limits: SearchLimits,
}

fn with_decimal(exact: &Rational) -> String {
    if exact.denominator() == Rational::ONE {
        exact.to_string()
    } else {
        format!("{exact} ≈ {}", rounded(approximate(exact), 8))
    }
}

impl Expect {
    pub(super) fn execute(self, catalog: &dyn Catalog, globals: &Globals) -> Result<Status> {
        let seed = globals.choose_seed();
        let mut limits = self.limits.for_command(globals);
        let backstop =
            Backstop::arm(&mut limits, globals.last_words(json!({ "interactions": null, "seed": seed })));
        let subject = self.target.subject(catalog, seed, Purpose::SearchOneStart)?;
        let outcome = subject.protocol.expect(&subject, seed, &limits)?;
        let has_random_start = subject.protocol.has_random_start(&subject);
        drop((backstop, limits));
        let (title, n) = (format!("{}, seed {seed}", subject.title()), subject.world.size());
        let (expectation, configurations) = match outcome {
            Ok(solved) => solved,
            Err(cut) => {
                globals.print(
                    json!({ "interactions": null, "cut": cut.to_string(), "seed": seed }),
                    format!("{title}\ninconclusive: {cut}"),
                )?;
                return Ok(Status::Inconclusive);
            }
        };

        let time =
            expectation.interactions.as_ref().map(|interactions| interactions / Rational::integer(n as i128));
        let mut lines = vec![title, counted(configurations, "configuration")];
        lines.extend(
            has_random_start
                .then(|| "from one start, drawn from the seed; other starts give other figures".into()),
        );
        let disconnection = subject.world.disconnection().map(|fault| fault.message);
        lines.extend(disconnection.clone());
        let names: Vec<_> = expectation.probabilities.iter().map(|(name, _)| *name).collect();
        let key = |place: usize| contract::event_key(names[place], &names[..place.min(1)], &names[1..]);
        let chances: Vec<_> = expectation
            .probabilities
            .iter()
            .enumerate()
            .map(|(place, (_, chance))| (key(place), chance))
            .collect();
        lines.push(match expectation.interactions.as_ref().zip(time.as_ref()) {
            Some((interactions, time)) => {
                format!(
                    "expected interactions until silence: {}\nin parallel time: {}",
                    with_decimal(interactions),
                    rounded(approximate(time), 8)
                )
            }
            None => "expected interactions until silence: infinite, since some runs never fall silent".into(),
        });
        lines.extend(
            chances
                .iter()
                .map(|(name, chance)| format!("P({}) = {}", name.replace('_', " "), with_decimal(chance))),
        );
        let json = json!({
            "interactions": expectation.interactions.as_ref().map_or("infinity".into(), ToString::to_string),
            "parallel_time": time.as_ref().map(approximate),
            "probabilities": chances.iter().map(|(name, chance)| (name.clone(), json!(chance))).collect::<Map<_, _>>(),
            "configurations": configurations,
            "random_start": has_random_start,
            "n": n,
            "k": subject.k(),
            "seed": seed,
            "settings": subject.settings,
        });
        globals.print(json, lines.join("\n"))?;
        let always_stabilises =
            time.is_some() && expectation.probabilities[0].1 == Rational::ONE && disconnection.is_none();
        Ok(if always_stabilises { Status::Success } else { Status::Failure })
    }
}

impl Export {
    pub(super) fn execute(self, catalog: &dyn Catalog, globals: &Globals) -> Result<Status> {
        ensure!(!globals.json || self.out.is_some(), "the graph is not JSON, so --json needs --out FILE");
        files::check_outputs(&[&self.out], &self.target.population.files())?;
        let seed = globals.choose_seed();
        let mut limits = self.limits.for_command(globals);
        let json = globals.json.then(|| json!({ "written": false, "seed": seed }));
        let backstop = Backstop::arm(&mut limits, move |cut| {
            files::discard_drafts();
            terminal::note(format!("inconclusive: {cut}, so the graph was not written whole"));
            json.iter().try_for_each(terminal::print_json).ok();
        });
        let subject = self.target.subject(catalog, seed, Purpose::SearchOneStart)?;
        terminal::note(format!("{}, seed {seed}", subject.title()));

        // A cut must leave no file behind, so inside the writer it is an error.
        let mut cut: Option<Cut> = None;
        let write = |out: &mut dyn std::io::Write| {
            let outcome = subject.protocol.export(&subject, seed, &limits, self.format, out)?;
            drop((backstop, limits));
            outcome.map_err(|reason| anyhow!("{}", cut.insert(reason)))
        };
        let written = match &self.out {
            Some(path) => files::write_file(path, write),
            None => terminal::print_with(write),
        };
        match &cut {
            Some(cut) => terminal::note(format!("inconclusive: {cut}, so the graph was not written whole")),
            None => written?,
        }
        globals
            .json
            .then(|| terminal::print_json(&json!({ "written": cut.is_none(), "seed": seed })))
            .transpose()?;
        Ok(if cut.is_some() { Status::Inconclusive } else { Status::Success })
    }
}
