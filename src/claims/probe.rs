//! One test of a claim: a search of every schedule, or a statistical test.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use anyhow::{Context as _, Result, ensure};
use serde::Serialize;
use serde_json::Value;
use spatial_pp_checks::{Cut, Limits, Report, Verdict};

use super::Standing;
use super::bounds::Statistical;
use super::studies::Observation;
use crate::base::words::{counted, end_of_schedule};
use crate::subject::{PaperProtocols, Subject};
use crate::traces::Trace;

type Search = Rc<(Arc<Subject>, Report<Value>)>;

/// The options of one `verify`, and the work that its claims share.
pub struct Context {
    pub seed: u64,
    pub is_deep: bool,
    pub threads: usize,
    pub limits: Limits,
    /// For each statistical test.
    pub(super) risk: f64,
    searches: HashMap<String, Search>,
    pub(super) observations: HashMap<(String, usize), Vec<Observation>>,
}

impl Context {
    pub fn new(seed: u64, is_deep: bool, threads: usize, limits: Limits) -> Self {
        let risk = super::FAMILY_RISK / super::statistical_tests() as f64;
        Self { seed, is_deep, threads, limits, risk, searches: HashMap::new(), observations: HashMap::new() }
    }

    fn search(&mut self, arguments: &str) -> Result<Search> {
        if !self.searches.contains_key(arguments) {
            let (subject, requested) = crate::cli::subject_from(arguments, self.seed)?;
            let report = subject.protocol.check(&subject, self.seed, &requested, &self.limits)?;
            self.searches.insert(arguments.into(), Rc::new((subject, report)));
        }
        Ok(Rc::clone(&self.searches[arguments]))
    }
}

#[derive(Serialize)]
pub struct Evidence {
    pub verdict: Standing,
    pub recorded: Standing,
    /// It concerns what holds in place of a refuted reading, and not the reading itself.
    #[serde(rename = "repair")]
    pub is_repair: bool,
    /// How it was tested, on what bounds, and what came of it.
    pub method: String,
    pub result: String,
    pub command: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub schedule: Option<Vec<[usize; 2]>>,
    #[serde(skip)]
    pub trace: Option<Trace>,
    #[serde(skip)]
    pub plot: Option<String>,
}

enum Method {
    /// The arguments of `spp check`, and the properties that the claim is about; all, if none.
    Search {
        arguments: String,
        properties: &'static [&'static str],
        fires_every_rule: bool,
    },
    Statistical(Statistical),
}

pub(super) struct Probe {
    test: Method,
    /// The verdict on record, which the computed one is compared with and never replaced by.
    recorded: Standing,
    pub is_deep: bool,
}

impl Probe {
    pub fn search(arguments: impl Into<String>, properties: &'static [&'static str]) -> Self {
        Self {
            test: Method::Search { arguments: arguments.into(), properties, fires_every_rule: false },
            recorded: Standing::Holds,
            is_deep: false,
        }
    }

    /// A search for all properties that counts only if every rule fires in it.
    pub fn thorough_search(arguments: &str) -> Self {
        Self {
            test: Method::Search { arguments: arguments.into(), properties: &[], fires_every_rule: true },
            recorded: Standing::Holds,
            is_deep: false,
        }
    }

    pub fn statistical(test: Statistical) -> Self {
        Self { test: Method::Statistical(test), recorded: Standing::Consistent, is_deep: false }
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
            trace: None,
            plot: None,
        };
        match &self.test {
            Method::Search { arguments, properties, fires_every_rule } => {
                search(arguments, properties, *fires_every_rule, context, &mut evidence)?
            }
            Method::Statistical(test) => {
                if let Err(error) = test.run(context, &mut evidence) {
                    evidence.result = error.downcast::<Cut>()?.to_string();
                }
            }
        }
        Ok(evidence)
    }
}

fn search(
    arguments: &str,
    properties: &[&str],
    fires_every_rule: bool,
    context: &mut Context,
    evidence: &mut Evidence,
) -> Result<()> {
    let found = context.search(arguments)?;
    let (subject, report) = &*found;
    let chosen: Vec<_> = report
        .properties
        .iter()
        .filter(|property| properties.is_empty() || properties.contains(&property.name))
        .collect();
    ensure!(chosen.len() >= properties.len(), "{arguments} lacks one of the properties {properties:?}");
    let names = if properties.is_empty() {
        format!("all {} properties", chosen.len())
    } else {
        properties.join(", ")
    };
    evidence.method = format!("every schedule of {arguments}");
    evidence.command = format!("spp check {arguments} --seed {}", context.seed);

    let size = format!(
        "{} from {}",
        counted(report.configurations, "configuration"),
        counted(report.starts, "start")
    );
    let idle_rule = report.rules.iter().find(|rule| fires_every_rule && rule.witness.is_none());
    let violated = chosen.iter().find(|property| property.verdict == Verdict::Violated);
    (evidence.verdict, evidence.result) = if let Some(property) = violated {
        let example = property.counterexample.as_ref().context("a violation has a counterexample")?;
        // It must survive being stored, read back and run again.
        let stored = Trace::of_counterexample(subject, property.name, example, context.seed)?.to_itf()?;
        let trace = Trace::from_itf(stored.as_bytes(), &PaperProtocols)?;
        let verdict = if trace.first_difference(&context.limits)?.is_none() {
            Standing::Refuted
        } else {
            Standing::Inconclusive
        };
        let when = end_of_schedule(&example.schedule);
        if !arguments.contains("--property") {
            evidence.command += &format!(" --property {}", property.name);
        }
        (evidence.schedule, evidence.trace) = (Some(example.schedule.clone()), Some(trace));
        (verdict, format!("{} fails {when}: {}", property.name, example.fault.message))
    } else if let Some(cut) = &report.cut {
        (Standing::Inconclusive, cut.to_string())
    } else if let Some(name) = chosen
        .iter()
        .find(|property| property.is_vacuous)
        .map(|property| property.name)
        .or(idle_rule.map(|rule| rule.name))
    {
        (Standing::Inconclusive, format!("{name} never comes into play in {size}"))
    } else {
        (
            Standing::Holds,
            format!("{names} in {size}{}", if fires_every_rule { "; every rule fires" } else { "" }),
        )
    };
    Ok(())
}
