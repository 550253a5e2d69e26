//! What `run` prints and draws.

use serde_json::{Map, Value, json};
use spatial_pp_checks::engine::schedule;
use spatial_pp_checks::{Goal, Limits, Until};

use super::scene::Scene;
use super::{Backdrop, Tone, coins, paint};
use super::{composition, readings, shortcuts};
use crate::base::Result;
use crate::base::words::{counted, rounded};
use crate::library::Ran;
use crate::populations::points_text;
use crate::simulation::Ending;
use crate::traces::Trace;

const LISTED_RESETS: usize = 20;

/// What a user can do about a long scan for silence.
pub const SPARING_THE_SCAN: &str = "To spare that, declare which pairs are idle and pass --trust-idle. \
    If every correct configuration is silent, `Problem::is_idle` can return its argument `when_correct`.";

impl Ran {
    fn title(&self) -> String {
        format!("{}, seed {}", self.subject.title(), self.seed)
    }

    pub(crate) fn text(&self) -> Result<String> {
        let story = self.trace.as_ref().filter(|_| self.is_scheduled).map(Trace::narrative).transpose()?;
        Ok(format!("{}\n{}{}", self.title(), story.unwrap_or_default(), self.summary()))
    }

    /// As SVG: the counts and the errors over time if the run kept them, and otherwise the last configuration.
    pub(crate) fn plot(&self) -> super::Figure {
        let charts =
            Vec::from_iter(self.end.kinds.iter().flat_map(super::counts::charts).chain(self.error_chart()));
        if !charts.is_empty() {
            return super::chart::figure(&self.title(), &charts);
        }
        let agents: Vec<_> = (0..self.world().size()).map(|agent| self.appearance(agent)).collect();
        let queries = self.subject.protocol.queries();
        let scene = Scene {
            world: self.world(),
            queries,
            backdrop: &Backdrop::new(&self.subject, agents.iter().map(|agent| &agent.words)),
            agents: &agents,
            pair: None,
            before: None,
            fault: self.fault(),
        };
        composition::figure(&scene, &format!("{}\n{}", self.title(), self.end.assessment.sentence()))
    }

    fn summary(&self) -> String {
        let (subject, run) = (&self.subject, &self.end);
        let (assessment, time) = (&run.assessment, self.parallel_time());
        let is_timed =
            matches!(assessment.ending, Ending::Stabilised | Ending::Reached) && !self.is_scheduled;
        let until = if is_timed && self.until() != Until::Silent {
            format!(
                " {}{}",
                self.until(),
                if self.recovery_time().is_some() { " after the fault" } else { "" }
            )
        } else {
            String::new()
        };
        let mut lines =
            vec![format!("{}{until}, parallel time {time:.3}", counted(run.interactions, "interaction"))];
        lines.extend(self.fork.as_ref().map(|fork| {
            format!(
                "counted from step {} of the trace, which came after {}",
                fork.step(),
                counted(fork.interactions(), "interaction")
            )
        }));
        let partly = if run.changed_over_at.is_some() { " partly" } else { "" };
        lines.extend(
            run.is_on_counts
                .then(|| format!("run{partly} on counts, since the protocol declares its agents alike")),
        );
        lines.extend((*self.goal() != Goal::None).then(|| format!("goal of its start: {}", self.goal())));
        lines.extend(shortcuts::line(&self.shortcuts));
        if assessment.is_correct && run.correct_at.clock < run.interactions {
            let caution = if assessment.ending == Ending::Unfinished {
                " until it was stopped; it may have been correct before"
            } else {
                ""
            };
            lines.push(format!("correct from time {:.3}{caution}", self.time_of(run.correct_at.clock)));
        }
        lines.extend(self.recovery_time().map(|time| format!("time since the fault {time:.3}")));
        if !run.resets.is_empty() {
            lines.push(format!(
                "{}, {}",
                counted(run.resets.len() + 1, "round"),
                counted(run.resets.len(), "reset")
            ));
            lines.extend(
                run.resets
                    .iter()
                    .take(LISTED_RESETS)
                    .map(|&(clock, cause)| format!("  reset at time {:.3}: {cause}", self.time_of(clock))),
            );
            lines.extend((run.resets.len() > LISTED_RESETS).then(|| "  and more, which --json lists".into()));
        }
        lines.extend(assessment.events.iter().map(|&(name, happened)| readings::event(name, happened)));
        for &(name, last) in &assessment.measures {
            let first = run.first_measure(name).filter(|_| !subject.world.is_ideal());
            let change =
                first.map_or(String::new(), |first| format!(", from {} at the start", rounded(first, 9)));
            lines.push(readings::measure(name, last, 9) + &change);
        }
        let tone = match assessment.ending {
            Ending::Stabilised => Tone::Good,
            Ending::Unfinished | Ending::Reached => Tone::Unsure,
            Ending::Wrong | Ending::Disconnected => Tone::Bad,
        };
        lines.extend(run.cut.as_ref().map(|cut| format!("stopped: {cut}")));
        lines.push(paint(assessment.sentence(), tone));
        lines.extend(self.caveats().into_iter().map(String::from));
        lines.extend(run.costly_silence.map(|tried| {
            format!(
                "The test for silence tried {}, which cost more than the run. {SPARING_THE_SCAN}",
                counted(tried, "pair")
            )
        }));
        lines.join("\n")
    }

    pub(crate) fn json(&self) -> Value {
        let (subject, seed, run) = (&self.subject, self.seed, &self.end);
        let assessment = &run.assessment;
        let reset =
            |&(clock, cause): &(u64, &str)| json!({ "parallel_time": self.time_of(clock), "cause": cause });
        let mut json = json!({
            "n": subject.world.size(),
            "k": subject.k(),
            "seed": seed,
            "stabilised": assessment.ending == Ending::Stabilised,
            "consistent": assessment.is_consistent,
            "interactions": run.interactions,
            "parallel_time": self.parallel_time(),
            "silent": assessment.is_silent,
            "ending": assessment.ending,
        "until": self.until(),
            "time_until_correct": self.time_until_correct(),
            "recovery_time": self.recovery_time(),
            "rounds": run.resets.len() + 1,
            "resets": run.resets.iter().map(reset).collect::<Vec<_>>(),
            "reason": assessment.fault.as_ref().map(|fault| &fault.message),
            "left": assessment.fault.iter().flat_map(|fault| &fault.agents).map(|&agent| run.world.id(agent)).collect::<Vec<_>>(),
            "events": assessment.events.iter().map(|&(name, happened)| (name.into(), json!(happened))).collect::<Map<_, _>>(),
            "measures": assessment.measures.iter().map(|&(name, value)| (name.into(), json!(value))).collect::<Map<_, _>>(),
            "cut": run.cut.as_ref().map(ToString::to_string),
            "on_counts": run.is_on_counts,
            "caveats": self.caveats(),
            "shortcuts": self.shortcuts,
            "settings": subject.settings,
        });
        if *self.goal() != Goal::None {
            json["goal"] = json!(self.goal());
        }
        if let Some(fork) = &self.fork {
            json["from_step"] = fork.step().into();
        }
        json
    }
}

impl Trace {
    /// What `--json` says of a trace that was made by shrinking another.
    pub(crate) fn shrunk_json(&self, limits: &Limits) -> Result<Value> {
        let (world, (pairs, tosses)) = (&self.subject.world, schedule::split(&self.schedule_after(0)));
        let mut json = json!({
            "n": world.size(),
            "ids": (0..world.size()).map(|agent| world.id(agent)).collect::<Vec<_>>(),
            "points": points_text(world.positions()),
            "schedule": pairs,
            "reason": self.conclusion(limits)?.fault.map(|fault| fault.message),
        });
        coins::add_to(&mut json, &tosses);
        Ok(json)
    }
}
