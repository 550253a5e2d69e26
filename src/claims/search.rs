//! A test of a claim by a search of every schedule, or by a proof for every n.

use std::sync::Arc;

use serde_json::Value;
use spatial_pp_checks::{Cut, PropertyReport, Verdict};

use super::context::Context;
use super::evidence::{Evidence, Searched, Standing};
use crate::base::words::{counted, end_of_schedule};
use crate::base::{InContext, Result, ensure};
use crate::library::{Check, Checked, ProofVerdict, Prove};
use crate::populations::{Placements, points_text};
use crate::traces::Trace;

pub(super) struct Search {
    pub check: Check,
    pub placements: Placements,
    /// The properties that the claim is about; all of them, if none is listed.
    pub properties: &'static [&'static str],
    pub fires_every_rule: bool,
    /// Those of `spp check`, if they say all there is to say of it. Two protocols of a user may share a name.
    pub arguments: Option<String>,
}

impl Search {
    pub fn population(&self) -> String {
        let space = |dimension| match dimension {
            1 => "on the line".into(),
            2 => "in the plane".into(),
            _ => format!("in {dimension} dimensions"),
        };
        match &self.placements {
            Placements::All(grid) => {
                format!(
                    "{} agents {}, in every placement on a grid of width {}",
                    grid.agents,
                    space(grid.dimension),
                    grid.width
                )
            }
            Placements::One(population) => {
                let (agents, space) = (counted(population.size(), "agent"), space(population.dimension()));
                match population.given_points() {
                    Some(points) => {
                        format!("{agents} {space}, at {}", points_text(points).replace(' ', "; "))
                    }
                    None if self.check.setup.measures_nothing() => agents,
                    None => format!("{agents} {space}, at one generic placement"),
                }
            }
        }
    }

    pub fn run(&self, context: &mut Context, evidence: &mut Evidence) -> Result<()> {
        let (checked, properties) =
            (context.search(&self.check, &self.placements, self.arguments.as_ref())?, self.properties);
        let (title, is_chosen) = (checked.subject.title(), |property: &&PropertyReport<Value>| {
            properties.is_empty() || properties.contains(&property.name)
        });
        let chosen: Vec<_> = checked.properties().iter().filter(is_chosen).collect();
        ensure!(chosen.len() >= properties.len(), "{title} lacks one of the properties {properties:?}");
        evidence.method = format!("every schedule of {}", self.arguments.as_ref().unwrap_or(&title));
        (evidence.engines, evidence.agents) =
            (Some(checked.engines().into()), [checked.positions().len(); 2]);
        let settings = &checked.subject.settings;
        let limited = settings
            .range
            .as_ref()
            .map(|range| format!(", of which only those within distance {range} can meet"));
        evidence.rules = settings.rules().cloned();
        evidence.extent = Some(Searched {
            population: self.population() + &limited.unwrap_or_default(),
            protocol: title,
            starts: checked.start_description().into(),
            has_named_start: settings.start.is_some(),
            properties: chosen.iter().map(|property| [property.name, property.statement]).collect(),
        });

        let mut size = format!(
            "{} from {}",
            counted(checked.exact_configurations(), "configuration"),
            counted(checked.starts(), "start")
        );
        if checked.placements() > 1 {
            size += &format!(", which cover {}", counted(checked.placements(), "placement"));
        }
        let idle_rule = checked.rules().iter().find(|rule| self.fires_every_rule && rule.witness.is_none());
        let unused = chosen
            .iter()
            .find(|property| property.is_vacuous)
            .map(|property| property.name)
            .or(idle_rule.map(|rule| rule.name));
        if let Some(property) = chosen.iter().find(|property| property.verdict == Verdict::Violated) {
            refute(&checked, property, context, evidence)?;
        } else if chosen.iter().any(|property| property.verdict != Verdict::Holds) {
            evidence.result =
                checked.cut().map_or("another property fails on a placement".into(), Cut::to_string);
        } else if let Some(name) = unused {
            evidence.result = format!("{name} never comes into play in {size}");
        } else {
            let names = if properties.is_empty() {
                format!("all {} properties", chosen.len())
            } else {
                properties.join(", ")
            };
            let engines =
                if checked.engines().len() > 1 { "both engines agree" } else { "by the graph alone" };
            let rules = if self.fires_every_rule { "; every rule fires" } else { "" };
            let errors = if checked.subject.world.noise().is_some() {
                "; only for errors that are 0 or extreme"
            } else {
                ""
            };
            (evidence.verdict, evidence.result) =
                (Standing::Holds, format!("{names} in {size}; {engines}{rules}{errors}"));
        }
        if let Some(arguments) =
            self.arguments.as_ref().filter(|_| evidence.verdict != Standing::Inconclusive)
        {
            let only: String = properties.iter().map(|name| format!(" --only {name}")).collect();
            // `--only` also turns on a property that is checked only on request.
            let arguments = arguments.split(" --property ").next().unwrap_or_default();
            evidence.command = format!("spp check {arguments}{only} --seed {}", context.seed);
        }
        Ok(())
    }
}

/// A counterexample counts only if it survives being stored, read back and run again.
fn refute(
    checked: &Checked,
    property: &PropertyReport<Value>,
    context: &Context,
    evidence: &mut Evidence,
) -> Result<()> {
    let (example, catalog) = (
        property.counterexample.as_ref().context("a violation has a counterexample")?,
        &checked.setup.catalog,
    );
    let trace = Trace::from_itf(checked.trace(property.name, example)?.to_itf()?.as_bytes(), catalog)?;
    if trace.first_difference(&context.limits)?.is_none() {
        evidence.verdict = Standing::Refuted;
    }
    evidence.result =
        format!("{} fails {}: {}", property.name, end_of_schedule(&example.steps()), example.fault.message);
    (evidence.schedule, evidence.trace) =
        (Some(example.schedule.clone()), Some((trace, Arc::clone(catalog))));
    Ok(())
}

pub(super) fn prove(prove: &Prove, context: &Context, evidence: &mut Evidence) -> Result<()> {
    let proof = prove.clone().limits(context.limits.clone()).run()?;
    evidence.method = format!("the rule file {} for every n, checked by {}", proof.rules.name, proof.solver);
    evidence.rules = Some(proof.rules.clone());
    let violated = proof.counterexample().and_then(|checked| {
        Some((checked, checked.properties().iter().find(|property| property.verdict == Verdict::Violated)?))
    });
    match (violated, proof.verdict()) {
        (Some((checked, property)), _) => refute(checked, property, context, evidence)?,
        (None, ProofVerdict::Proved) => {
            (evidence.verdict, evidence.result) =
                (Standing::Proved, "what the file claims is true, of the starts that it admits".into());
        }
        _ => {
            evidence.result =
                "neither a proof nor a counterexample was found; `prove` says what is in the way".into()
        }
    }
    Ok(())
}
