use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use serde_json::{Map, Value, json};
use spatial_pp_checks::Limits;
use spatial_pp_checks::starts::stream;
use spatial_pp_spec::QueryKind;

use super::backstop::Backstop;
use super::options::{Globals, RunOptions, Target};
use super::{Status, terminal};
use crate::base::words::{counted, grouped, rounded};
use crate::base::{files, values};
use crate::render::{Tone, labels, paint, picture};
use crate::simulation::{Ending, Finished, Plan, caveats};
use crate::subject::{Catalog, Purpose, Subject};
use crate::traces::{Outcome, Trace};

const LISTED_RESETS: usize = 20;

/// Run one random schedule, and judge the result exactly
#[derive(clap::Args)]
#[command(after_help = "Examples:
  spp run leader -n 1e5 -k 3
  spp run self-stabilising --positions motes.csv --start two-frames --labels labels.csv --plot end.svg
  spp run leader --variant printed --points '0 3 -5' --schedule '0-1 0-2 0-2'")]
pub struct Run {
    /// Write the final labels as CSV
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,

    /// Draw the final configuration as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// Write the run as a trace
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// A trace keeps the last so many interactions that changed something
    #[arg(long, value_name = "STEPS", default_value = "10000", value_parser = values::positive_count)]
    trace_window: usize,

    /// Follow these pairs, initiator first and counted from 0, in place of the random scheduler
    #[arg(long, value_name = "PAIRS", conflicts_with_all = ["fault_at", "max_time"])]
    schedule: Option<String>,

    #[command(flatten)]
    target: Target,

    #[command(flatten)]
    options: RunOptions,
}

impl Run {
    pub(super) fn execute(self, catalog: &dyn Catalog, globals: &Globals) -> Result<Status> {
        files::check_outputs(&[&self.labels, &self.plot, &self.trace], &self.target.population.files())?;
        let seed = globals.choose_seed();
        let (mut limits, progress) = (self.options.limits(), terminal::ProgressDisplay::new(None));
        limits.progress = Some(Arc::new(move |stage, count| progress.say(|| progress_line(stage, count))));
        let nothing = json!({ "stabilised": false, "ending": Ending::Unfinished, "seed": seed });
        let backstop = Backstop::arm(&mut limits, globals.last_words(nothing));
        let subject = self.target.subject(catalog, seed, Purpose::Simulate)?;
        let is_traced = self.trace.is_some() || self.schedule.is_some();
        ensure!(
            !is_traced || subject.world.size() <= crate::traces::MAX_AGENTS,
            "a trace holds at most {} agents",
            grouped(crate::traces::MAX_AGENTS)
        );
        ensure!(self.trace_window <= 500_000, "--trace-window can be at most 500,000");
        ensure!(
            self.labels.is_none() || subject.protocol.queries() != QueryKind::Nothing,
            "{} gives no labels, so --labels does not apply",
            subject.settings.name()
        );

        let (mut run, story) = match &self.schedule {
            Some(text) => by_hand(&subject, text, seed, &limits)?,
            None => {
                let plan = Plan {
                    window: self.trace.as_ref().map(|_| self.trace_window),
                    audit: true,
                    limits: limits.clone(),
                    ..self.options.plan()
                };
                (subject.protocol.run(&subject, &plan, stream(seed))?, String::new())
            }
        };
        drop((backstop, limits));
        let title = format!("{}, seed {seed}", subject.title());
        if let Some((path, recording)) = self.trace.as_ref().zip(run.recording.take()) {
            Trace {
                subject: Arc::clone(&subject),
                recording,
                outcome: Outcome::Run(run.assessment.ending),
                seed: Some(seed),
            }
            .save(path)?;
        }
        if let Some(path) = &self.labels {
            files::write_file(path, |out| labels::write(&run.world, &run.appearance, out))?;
        }
        if let Some(path) = &self.plot {
            let agents: Vec<_> = (0..run.world.size()).map(&run.appearance).collect();
            let fault = run.assessment.fault.as_ref();
            let scene = picture::Scene {
                world: &run.world,
                queries: subject.protocol.queries(),
                agents: &agents,
                pair: None,
                before: None,
                fault,
            };
            files::write_text(
                path,
                &picture::svg(&scene, &format!("{title}\n{}", run.assessment.sentence())),
            )?;
        }
        globals.print(
            self.to_json(&subject, seed, &run),
            format!("{title}\n{story}{}", self.summary(&subject, &run)),
        )?;
        let status = run.assessment.ending.into();
        // Freeing millions of labels one by one would only delay the exit.
        std::mem::forget((run, subject));
        Ok(status)
    }

    fn recovery_time(&self, run: &Finished) -> Option<f64> {
        self.options.faults.fault_at.map(|fault| (parallel_time(run, run.interactions) - fault).max(0.0))
    }

    fn summary(&self, subject: &Subject, run: &Finished) -> String {
        let (assessment, time) = (&run.assessment, parallel_time(run, run.interactions));
        let mut lines =
            vec![format!("{}, parallel time {time:.3}", counted(run.interactions, "interaction"))];
        if assessment.is_correct && run.correct_at < run.interactions {
            lines.push(format!("correct from time {:.3}", parallel_time(run, run.correct_at)));
        }
        lines.extend(self.recovery_time(run).map(|time| format!("time since the fault {time:.3}")));
        if self.schedule.is_none() && (subject.settings.deadline.is_some() || !run.resets.is_empty()) {
            lines.push(format!(
                "{}, {}",
                counted(run.resets.len() + 1, "round"),
                counted(run.resets.len(), "reset")
            ));
            lines.extend(
                run.resets.iter().take(LISTED_RESETS).map(|&(clock, cause)| {
                    format!("  reset at time {:.3}: {cause}", parallel_time(run, clock))
                }),
            );
            lines.extend((run.resets.len() > LISTED_RESETS).then(|| "  and more, which --json lists".into()));
        }
        lines.extend(assessment.events.iter().map(|(name, happened)| {
            format!("{}: {}", name.replace('_', " "), if *happened { "yes" } else { "no" })
        }));
        for &(name, last) in &assessment.measures {
            let first = run.first_measure(name).filter(|_| subject.world.noise().is_some());
            let change =
                first.map_or(String::new(), |first| format!(", from {} at the start", rounded(first, 9)));
            lines.push(format!("{}: {}{change}", name.replace('_', " "), rounded(last, 9)));
        }
        let tone = match assessment.ending {
            Ending::Stabilised => Tone::Good,
            Ending::Unfinished => Tone::Unsure,
            Ending::Wrong | Ending::Disconnected => Tone::Bad,
        };
        lines.extend(run.cut.as_ref().map(|cut| format!("stopped: {cut}")));
        lines.push(paint(assessment.sentence(), tone));
        lines.extend(self.caveats(run).into_iter().map(String::from));
        lines.join("\n")
    }

    fn caveats(&self, run: &Finished) -> Vec<&'static str> {
        let mut caveats = caveats(run.assessment.tosses_coins, self.options.trust_idle);
        caveats.retain(|_| run.assessment.is_silent);
        caveats
    }

    fn to_json(&self, subject: &Subject, seed: u64, run: &Finished) -> Value {
        let assessment = &run.assessment;
        let reset = |&(clock, cause): &(u64, &str)| json!({ "parallel_time": parallel_time(run, clock), "cause": cause });
        json!({
            "n": subject.world.size(),
            "k": subject.k(),
            "seed": seed,
            "stabilised": assessment.ending == Ending::Stabilised,
            "consistent": assessment.is_consistent,
            "interactions": run.interactions,
            "parallel_time": parallel_time(run, run.interactions),
            "silent": assessment.is_silent,
            "ending": assessment.ending,
            "time_until_correct": assessment.is_correct.then(|| parallel_time(run, run.correct_at)),
            "recovery_time": self.recovery_time(run),
            "rounds": run.resets.len() + 1,
            "resets": run.resets.iter().map(reset).collect::<Vec<_>>(),
            "reason": assessment.fault.as_ref().map(|fault| &fault.message),
            "left": assessment.fault.iter().flat_map(|fault| &fault.agents).map(|&agent| run.world.id(agent)).collect::<Vec<_>>(),
            "events": assessment.events.iter().map(|&(name, happened)| (name.into(), json!(happened))).collect::<Map<_, _>>(),
            "measures": assessment.measures.iter().map(|&(name, value)| (name.into(), json!(value))).collect::<Map<_, _>>(),
            "cut": run.cut.as_ref().map(ToString::to_string),
            "caveats": self.caveats(run),
            "settings": subject.settings,
        })
    }
}

pub(super) fn progress_line(stage: &str, count: usize) -> String {
    match stage {
        "silence" => format!(
            "establishing silence: {} tried (see --trust-idle in docs/verdicts.md)",
            counted(count, "pair")
        ),
        _ => counted(count, "interaction"),
    }
}

fn parallel_time(run: &Finished, interactions: u64) -> f64 {
    interactions as f64 / run.world.size() as f64
}

/// The run along a given schedule, and its steps in words.
fn by_hand(subject: &Arc<Subject>, schedule: &str, seed: u64, limits: &Limits) -> Result<(Finished, String)> {
    let schedule = values::schedule(schedule).map_err(anyhow::Error::msg).context("--schedule")?;
    let (protocol, mut random) = (&subject.protocol, stream(seed));
    let start = protocol.start(subject, &mut random)?;
    let first_measures = protocol.assess(&subject.world, &start, limits)?.measures;
    let trace = Trace::play(subject, start, &schedule, &mut random, limits).context("--schedule")?;
    let (story, end) = (trace.narrative()?, trace.end()?);
    let agents = end.states.iter().map(|state| protocol.appearance(state)).collect::<Result<Vec<_>>>()?;
    let run = Finished {
        assessment: protocol.assess(&end.world, &end.states, limits)?,
        cut: None,
        interactions: schedule.len() as u64,
        correct_at: protocol.audit_schedule(&subject.world, &trace.recording)?,
        resets: Vec::new(),
        first_measures,
        curve: Vec::new(),
        recording: Some(trace.recording),
        world: end.world,
        appearance: Box::new(move |agent| agents[agent].clone()),
    };
    Ok((run, story))
}
