//! One test of a claim: a search of every schedule, or a statistical test.

use serde_json::Value;
use spatial_pp_checks::{Cut, PropertyReport, Verdict};

use super::context::Context;
use super::evidence::{Evidence, Standing};
use super::hypotheses::Hypothesis;
use super::statistical::{Rival, Statistical};
use super::studies::{Quantity, Study};
use crate::base::words::{counted, end_of_schedule};
use crate::base::{Error, InContext, Result, ensure};
use crate::library::{Check, check};
use crate::populations::Placements;
use crate::statistics::Formula;
use crate::subject::Setup;
use crate::traces::Trace;

struct Search {
    check: Check,
    placements: Placements,
    /// The properties that the claim is about; all of them, if none is listed.
    properties: &'static [&'static str],
    fires_every_rule: bool,
}

enum Method {
    Search(Box<Search>),
    Statistical(Box<Statistical>),
}

pub(crate) struct Probe {
    test: Method,
    /// The verdict that this release expects. The computed one is compared with it, and never replaced by it.
    recorded: Standing,
    pub is_deep: bool,
}

impl Probe {
    pub fn search(setup: Setup, on: impl Into<Placements>, properties: &'static [&'static str]) -> Self {
        Self::of(Search { check: check(setup), placements: on.into(), properties, fires_every_rule: false })
    }

    /// A search for a property that is checked only on request.
    pub fn requested_search(
        setup: Setup,
        on: impl Into<Placements>,
        properties: &'static [&'static str; 1],
    ) -> Self {
        let check = check(setup).property(properties[0]);
        Self::of(Search { check, placements: on.into(), properties, fires_every_rule: false })
    }

    /// A search for all properties that counts only if every rule fires in it.
    pub fn thorough_search(setup: Setup, on: impl Into<Placements>) -> Self {
        Self::of(Search {
            check: check(setup),
            placements: on.into(),
            properties: &[],
            fires_every_rule: true,
        })
    }

    fn of(search: Search) -> Self {
        Self { test: Method::Search(Box::new(search)), recorded: Standing::Holds, is_deep: false }
    }

    pub fn statistical(test: Statistical) -> Self {
        Self { test: Method::Statistical(Box::new(test)), recorded: Standing::Consistent, is_deep: false }
    }

    /// Adds the rival that another process passes the same test.
    pub fn unlike(self, process: Study) -> Self {
        self.with(Rival::Process(process))
    }

    /// Adds the rival that the same process passes the test of a false statement.
    pub fn but_not(self, statement: Hypothesis) -> Self {
        self.with(Rival::Statement(statement))
    }

    fn with(mut self, rival: Rival) -> Self {
        if let Method::Statistical(test) = &mut self.test {
            test.rivals.push(rival);
        }
        self
    }

    #[cfg(test)]
    pub fn has_rivals(&self) -> bool {
        matches!(&self.test, Method::Statistical(test) if !test.rivals.is_empty())
    }

    #[cfg(test)]
    pub fn is_on_a_grid(&self) -> bool {
        matches!(&self.test, Method::Search(test) if matches!(test.placements, Placements::All(_)))
    }

    pub fn is_statistical(&self) -> bool {
        matches!(self.test, Method::Statistical(_))
    }

    pub fn known_to_fail(self) -> Self {
        Self {
            recorded: if self.is_statistical() { Standing::Contradicted } else { Standing::Refuted },
            ..self
        }
    }

    pub fn deep(self) -> Self {
        Self { is_deep: true, ..self }
    }

    pub fn run(&self, claim: &str, is_repair: bool, context: &mut Context) -> Result<Evidence> {
        let mut evidence = Evidence {
            verdict: Standing::Inconclusive,
            recorded: self.recorded,
            is_repair,
            method: String::new(),
            result: String::new(),
            command: format!(
                "spp verify {claim}{} --seed {}",
                if context.is_deep { " --deep" } else { "" },
                context.seed
            ),
            schedule: None,
            agents: [0; 2],
            trace: None,
            plots: Vec::new(),
            engines: None,
            rivals: Vec::new(),
        };
        match &self.test {
            Method::Search(test) => search(test, context, &mut evidence)?,
            Method::Statistical(test) => match test.run(context, &mut evidence) {
                Err(Error::Inconclusive(cut)) => {
                    (evidence.verdict, evidence.result) = (Standing::Inconclusive, cut.to_string())
                }
                outcome => outcome?,
            },
        }
        Ok(evidence)
    }
}

fn search(test: &Search, context: &mut Context, evidence: &mut Evidence) -> Result<()> {
    let (checked, arguments) =
        (context.search(&test.check, &test.placements)?, test.check.arguments(&test.placements));
    let Search { properties, fires_every_rule, .. } = *test;
    let is_chosen =
        |property: &&PropertyReport<Value>| properties.is_empty() || properties.contains(&property.name);
    let chosen: Vec<_> = checked.properties().iter().filter(is_chosen).collect();
    ensure!(chosen.len() >= properties.len(), "{arguments} lacks one of the properties {properties:?}");
    let names = if properties.is_empty() {
        format!("all {} properties", chosen.len())
    } else {
        properties.join(", ")
    };
    evidence.method = format!("every schedule of {arguments}");
    evidence.command = format!("spp check {arguments} --seed {}", context.seed);

    (evidence.engines, evidence.agents) = (Some(checked.engines().into()), [checked.positions().len(); 2]);

    let mut size = format!(
        "{} from {}",
        counted(checked.exact_configurations(), "configuration"),
        counted(checked.starts(), "start")
    );
    if checked.placements() > 1 {
        size += &format!(", which cover {}", counted(checked.placements(), "placement"));
    }
    let idle_rule = checked.rules().iter().find(|rule| fires_every_rule && rule.witness.is_none());
    let violated = chosen.iter().find(|property| property.verdict == Verdict::Violated);
    (evidence.verdict, evidence.result) = if let Some(property) = violated {
        let example = property.counterexample.as_ref().context("a violation has a counterexample")?;
        // It must survive being stored, read back and run again.
        let stored = checked.trace(property.name, example)?.to_itf()?;
        let trace = Trace::from_itf(stored.as_bytes(), &checked.setup.catalog)?;
        let verdict = if trace.first_difference(&context.limits)?.is_none() {
            Standing::Refuted
        } else {
            Standing::Inconclusive
        };
        let when = end_of_schedule(&example.steps());
        if !arguments.contains("--property") {
            evidence.command += &format!(" --property {}", property.name);
        }
        (evidence.schedule, evidence.trace) = (Some(example.schedule.clone()), Some(trace));
        (verdict, format!("{} fails {when}: {}", property.name, example.fault.message))
    } else if chosen.iter().any(|property| property.verdict != Verdict::Holds) {
        (
            Standing::Inconclusive,
            checked.cut().map_or("another property fails on a placement".into(), Cut::to_string),
        )
    } else if let Some(name) = chosen
        .iter()
        .find(|property| property.is_vacuous)
        .map(|property| property.name)
        .or(idle_rule.map(|rule| rule.name))
    {
        (Standing::Inconclusive, format!("{name} never comes into play in {size}"))
    } else {
        let engines = if checked.engines().len() > 1 { "both engines agree" } else { "by the graph alone" };
        (
            Standing::Holds,
            format!(
                "{names} in {size}; {engines}{}",
                if fires_every_rule { "; every rule fires" } else { "" }
            ),
        )
    };
    Ok(())
}

impl Study {
    pub fn test(self, quantity: Quantity, hypothesis: Hypothesis) -> Probe {
        Probe::statistical(Statistical { study: self, quantity, hypothesis, rivals: Vec::new() })
    }

    pub fn at_most(self, quantity: Quantity, bound: Formula) -> Probe {
        self.test(quantity, Hypothesis::AtMost(bound))
    }
}
