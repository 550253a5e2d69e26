use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;
use serde_json::{Value, json};
use spatial_pp_checks::{PropertyReport, Report, Verdict};

use super::backstop::Backstop;
use super::options::{Globals, SearchLimits, Target};
use super::{Status, terminal};
use crate::base::files;
use crate::base::words::{counted, end_of_schedule, table};
use crate::render::{Tone, paint};
use crate::subject::{Catalog, Purpose, Subject};
use crate::traces::Trace;

/// Search every schedule of a small population
#[derive(clap::Args)]
#[command(after_help = "Examples:
  spp check leader -n 6 -k 2
  spp check leader --variant printed --points '0 3 -5' --trace wrong.itf.json
  spp check self-stabilising -n 3 -k 1")]
pub struct Check {
    /// Write a counterexample here, if there is one
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// Show and trace this property's counterexample first; also turns on one that is checked only on request
    #[arg(long, value_name = "NAME")]
    property: Vec<String>,

    #[command(flatten)]
    target: Target,

    #[command(flatten)]
    limits: SearchLimits,
}

impl Check {
    pub(super) fn execute(self, catalog: &dyn Catalog, globals: &Globals) -> Result<Status> {
        files::check_outputs(&[&self.trace], &self.target.population.files())?;
        let seed = globals.choose_seed();
        let mut limits = self.limits.for_command(globals);
        let nothing =
            json!({ "verdict": Verdict::Inconclusive, "configurations": 0, "properties": [], "seed": seed });
        let backstop = Backstop::arm(&mut limits, globals.last_words(nothing));
        let subject = self.target.subject(catalog, seed, Purpose::SearchAllStarts)?;
        let report = subject.protocol.check(&subject, seed, &self.property, &limits)?;
        drop((backstop, limits));

        let violated = report
            .properties
            .iter()
            .filter_map(|property| Some((property.name, property.counterexample.as_ref()?)));
        let shown = violated.min_by_key(|(name, _)| !self.property.iter().any(|wanted| wanted == name));
        let mut story = String::new();
        if let Some((name, example)) = shown {
            let trace = Trace::of_counterexample(&subject, name, example, seed)?;
            story = format!(
                "\nA shortest counterexample to {name}:\n{}Violates {name}: {}.\n",
                trace.narrative()?,
                example.fault.message
            );
            self.trace.iter().try_for_each(|path| trace.save(path))?;
        } else if let Some(path) = &self.trace {
            terminal::note(format!(
                "note: there is no counterexample, so {} was not written",
                path.display()
            ));
        }
        globals.print(
            to_json(&subject, seed, &report),
            format!("{}{story}\n{}", listing(&subject, seed, &report), last_line(&report)),
        )?;
        Ok(match report.verdict() {
            Verdict::Holds => Status::Success,
            Verdict::Violated => Status::Failure,
            Verdict::Inconclusive => Status::Inconclusive,
        })
    }
}

fn painted(verdict: Verdict) -> String {
    let tone = match verdict {
        Verdict::Holds => Tone::Good,
        Verdict::Violated => Tone::Bad,
        Verdict::Inconclusive => Tone::Unsure,
    };
    paint(verdict, tone)
}

fn listing(subject: &Arc<Subject>, seed: u64, report: &Report<Value>) -> String {
    let mut text = format!("{}, seed {seed}\n", subject.title());
    if subject.protocol.queries() != spatial_pp_spec::QueryKind::Nothing {
        text += &format!(
            "positions: {}\n",
            subject.world.positions().iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
        );
    }
    if !report.start_description.is_empty() {
        text += &format!("starts: {}\n", report.start_description);
    }
    let starts = if report.starts == u64::MAX {
        "more than 10^19 starts".into()
    } else {
        counted(report.starts, "start")
    };
    text += &format!("{} from {starts}\n\n", counted(report.configurations, "configuration"));

    let mut rows = Vec::new();
    for property in &report.properties {
        let vacuous = if property.is_vacuous { " (vacuously: its premise is never met)" } else { "" };
        rows.push(vec![
            painted(property.verdict),
            property.name.into(),
            format!("{}{vacuous}", property.statement),
        ]);
        rows.extend(property.counterexample.as_ref().map(|example| {
            let when = end_of_schedule(&example.schedule);
            vec![String::new(), String::new(), format!("{when}: {}", example.fault.message)]
        }));
    }
    text += &table(&rows, 3);
    for (heading, fires) in [("rules that fire", true), ("rules not seen to fire", false)] {
        let names: Vec<_> = report
            .rules
            .iter()
            .filter(|rule| rule.witness.is_some() == fires)
            .map(|rule| rule.name)
            .collect();
        text.extend((!names.is_empty()).then(|| format!("{heading}: {}\n", names.join(", "))));
    }
    text
}

fn last_line(report: &Report<Value>) -> String {
    format!(
        "verdict: {}{}",
        painted(report.verdict()),
        report.cut.as_ref().map_or(String::new(), |cut| format!(" ({cut})"))
    )
}

fn to_json(subject: &Subject, seed: u64, report: &Report<Value>) -> Value {
    let property = |property: &PropertyReport<Value>| {
        let mut fields = json!({ "name": property.name, "verdict": property.verdict, "statement": property.statement, "vacuous": property.is_vacuous });
        if let Some(example) = &property.counterexample {
            fields["schedule"] = json!(example.schedule);
            fields["cycle_from"] = json!(example.cycle_from);
            fields["start"] = example
                .start
                .iter()
                .map(|state| subject.protocol.describe(state).unwrap_or_default().join(", "))
                .collect();
            fields["reason"] = json!(example.fault.message);
        }
        fields
    };
    json!({
        "verdict": report.verdict(),
        "configurations": report.configurations,
        "properties": report.properties.iter().map(property).collect::<Vec<_>>(),
        "rules": report.rules.iter().map(|rule| json!({ "name": rule.name, "witness": rule.witness })).collect::<Vec<_>>(),
        "cut": report.cut.as_ref().map(ToString::to_string),
        "starts": report.starts,
        "start_set": report.start_description,
        "n": subject.world.size(),
        "k": subject.k(),
        "seed": seed,
        "settings": subject.settings,
        "positions": subject.world.positions(),
    })
}
