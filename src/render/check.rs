//! What `check` prints.

use serde_json::{Value, json};
use spatial_pp_checks::{Engine, Goal, PropertyReport, RuleReport, Verdict};
use spatial_pp_spec::QueryKind;

use super::census::{self, census};
use super::{Tone, coins, paint, shortcuts};
use crate::base::words::{counted, end_of_schedule, grouped, some_of, table};
use crate::base::{Error, Result};
use crate::library::{Checked, Coverage};
use crate::populations::points_text;

/// Of a longer list, only a few are printed.
const LISTED_RULES: usize = 32;

fn painted(verdict: Verdict) -> String {
    let tone = match verdict {
        Verdict::Holds => Tone::Good,
        Verdict::Violated => Tone::Bad,
        Verdict::Inconclusive => Tone::Unsure,
    };
    paint(verdict, tone)
}

impl Checked {
    /// All but the verdict.
    pub(super) fn findings(&self) -> Result<String> {
        let story = self.first_violation().map(|(name, example)| {
            let narrative = self.trace(name, example)?.narrative()?;
            Ok::<_, Error>(format!(
                "\nA shortest counterexample to {name}{}:\n{narrative}Violates {name}: {}.\n",
                self.fork.as_ref().map_or(String::new(), |fork| format!(
                    " that begins with the trace's first {}",
                    counted(fork.step(), "step")
                )),
                example.fault.message
            ))
        });
        Ok(format!("{}\n{}{}", self.coverage(), self.listing(), story.transpose()?.unwrap_or_default()))
    }

    pub(crate) fn text(&self) -> Result<String> {
        Ok(format!(
            "{}{}\n{}verdict: {}{}",
            self.earlier_sizes(),
            self.findings()?,
            self.advice().unwrap_or_default(),
            painted(self.verdict()),
            self.sizes()
                + &self.scope()
                + &self.onwards()
                + &self.cut().map_or(String::new(), |cut| format!(" ({cut})"))
        ))
    }

    fn size(&self) -> usize {
        self.subject.world.size()
    }

    fn earlier_sizes(&self) -> String {
        let line = |each: &Self| {
            let census = census(each.exact_configurations(), each.classes());
            format!(
                "n = {}: {}; {census}; engines: {}\n",
                each.size(),
                painted(each.verdict()),
                each.engine_words()
            )
        };
        let lines: String = self.earlier.iter().flatten().map(line).collect();
        if lines.is_empty() { lines } else { lines + "\n" }
    }

    /// Which sizes of a list the verdict concerns.
    fn sizes(&self) -> String {
        let Some(earlier) = &self.earlier else { return String::new() };
        let alike = earlier.iter().chain([self]).filter(|each| each.verdict() == self.verdict());
        format!(" for n = {}", Vec::from_iter(alike.map(|each| each.size().to_string())).join(", "))
    }

    /// The properties that the verdict concerns, if those are not all.
    fn only(&self) -> Option<Vec<&'static str>> {
        self.is_partial.then(|| self.properties().iter().map(|property| property.name).collect())
    }

    fn scope(&self) -> String {
        let has_few_errors = self.subject.world.noise().is_some() && self.verdict() == Verdict::Holds;
        self.only().map_or(String::new(), |names| format!(" (only {} checked)", names.join(", ")))
            + if has_few_errors { " (only for errors that are 0 or extreme)" } else { "" }
    }

    /// What a verdict from a step of a trace must not be read without.
    fn onwards(&self) -> String {
        let Some(fork) = &self.fork else { return String::new() };
        let earlier = fork.violated.as_ref().filter(|_| self.verdict() == Verdict::Holds);
        let caution = earlier.map(|property| format!(", though the trace has violated {property} by then"));
        format!(" from step {} onwards{}", fork.step(), caution.unwrap_or_default())
    }

    /// Where a counterexample ends.
    fn end_of(&self, steps: &str) -> String {
        match &self.fork {
            Some(fork) if steps.is_empty() => format!("at step {}", fork.step()),
            _ => end_of_schedule(steps),
        }
    }

    fn has_geometry(&self) -> bool {
        self.subject.protocol.queries() != QueryKind::Nothing
    }

    /// What was searched, and by which engines.
    fn coverage(&self) -> String {
        let mut text = format!("{}, seed {}\n", self.subject.title(), self.seed);
        if let Some(coverage) = &self.coverage {
            text += &self.grid_coverage(coverage);
        } else if self.has_geometry() {
            let positions: Vec<_> = self.positions().iter().map(ToString::to_string).collect();
            text += &format!("positions: {}\n", positions.join(" "));
        }
        if let Some(fork) = &self.fork {
            text += &format!(
                "starts: step {} of the trace; the verdict covers only what can follow it\n",
                fork.step()
            );
        }
        if !self.report.start_description.is_empty() {
            text += &format!("starts: {}\n", self.report.start_description);
        }
        if self.classes().is_some() {
            text += "symmetry: the protocol declares its agents alike, so one configuration stands for each class\n";
        }
        text.extend(shortcuts::line(self.shortcuts()).map(|line| line + "\n"));
        let starts = if self.starts() == u64::MAX {
            "more than 10^19 starts".into()
        } else {
            counted(self.starts(), "start")
        };
        text + &format!(
            "{} from {starts}\nengines: {}\n",
            census(self.exact_configurations(), self.classes()),
            self.engine_words()
        )
    }

    fn engine_words(&self) -> &'static str {
        match self.engines() {
            [] => "none finished",
            [Engine::Stateright] => "Stateright alone",
            [_] if self.cut().is_some() => "the graph alone",
            [_] => "the graph alone (--engine both demands a second opinion)",
            _ if self.cut().is_some() => "Stateright and the graph",
            _ => "Stateright and the graph, which agree",
        }
    }

    fn grid_coverage(&self, Coverage { grid, placements, searched, disconnected, .. }: &Coverage) -> String {
        let side = match grid.width {
            ..=4 => (0..grid.width).map(|x| x.to_string()).collect::<Vec<_>>().join(", "),
            width => format!("0, …, {}", width - 1),
        };
        let all = format!("{} on {{{side}}}^{}", counted(placements, "placement"), grid.dimension);
        let (work, points) = (counted(searched, "search"), points_text(self.positions()));
        let coverage = match self.verdict() {
            Verdict::Holds if *disconnected > 0 => {
                let connected = grouped(placements - disconnected);
                format!("the {connected} of the {all} that the range leaves connected, in {work}")
            }
            Verdict::Holds if searched == placements => format!("all {all}"),
            Verdict::Holds => format!(
                "all {all}, of which {} were searched and the rest follow by symmetry",
                grouped(searched)
            ),
            Verdict::Violated => {
                format!("{all}; the check ended after {work}\nfailing placement: --points '{points}'")
            }
            Verdict::Inconclusive => {
                format!("{all}; the check was stopped after {work}\nlast placement: --points '{points}'")
            }
        };
        format!("grid: {coverage}\n")
    }

    fn listing(&self) -> String {
        let mut rows = Vec::new();
        for property in self.properties() {
            let vacuous = if property.is_vacuous { " (vacuously: its premise is never met)" } else { "" };
            rows.push(vec![
                painted(property.verdict),
                property.name.into(),
                format!("{}{vacuous}", property.statement),
            ]);
            rows.extend(property.counterexample.as_ref().map(|example| {
                vec![
                    String::new(),
                    String::new(),
                    format!("{}: {}", self.end_of(&example.steps()), example.fault.message),
                ]
            }));
        }
        let mut text = table(&rows, 3);
        for (heading, fires) in [("rules that fire", true), ("rules not seen to fire", false)] {
            let chosen = self.rules().iter().filter(|rule| rule.witness.is_some() == fires);
            let names: Vec<_> = chosen.map(|rule| rule.name).collect();
            let listed = if names.len() > LISTED_RULES {
                some_of(&names)
            } else {
                names.join(if names.iter().any(|name| name.contains(',')) { "; " } else { ", " })
            };
            text.extend((!names.is_empty()).then(|| format!("{heading}: {listed}\n")));
        }
        text
    }

    fn advice(&self) -> Option<&'static str> {
        let failing = self.properties().iter().filter(|property| property.verdict != Verdict::Holds);
        if failing.map(|property| property.name).eq(["silent"])
            && self.subject.protocol.problem.needs_silence()
        {
            return Some(
                "If the protocol need not fall silent, say so with `needs_silence` or in a rule file with `silent: no`, or use --only stabilises.\n",
            );
        }
        (self.is_generated && self.has_geometry() && self.verdict() == Verdict::Holds).then_some(
            "Generated points avoid ties, coincident and collinear points. To cover those too,\n\
             check every placement on a small grid with --grid 3.\n",
        )
    }

    pub(crate) fn json(&self) -> Value {
        let subject = &self.subject;
        let property = |property: &PropertyReport<Value>| {
            let mut fields = json!({ "name": property.name, "verdict": property.verdict, "statement": property.statement, "vacuous": property.is_vacuous });
            if let Some(example) = &property.counterexample {
                let described = |state| subject.protocol.describe(state).unwrap_or_default().join(", ");
                fields["schedule"] = json!(example.schedule);
                coins::add_to(&mut fields, &example.coins);
                fields["cycle_from"] = json!(example.cycle_from);
                fields["start"] = example.start.iter().map(described).collect();
                if example.goal != Goal::None {
                    fields["goal"] = json!(example.goal);
                }
                fields["reason"] = json!(example.fault.message);
            }
            fields
        };
        let rule = |rule: &RuleReport| {
            let mut fields = json!({ "name": rule.name, "witness": rule.witness });
            coins::add_to(&mut fields, &rule.coins);
            fields
        };
        let mut json = json!({
            "verdict": self.verdict(),
            "configurations": self.configurations(),
            "engines": self.engines(),
            "properties": self.properties().iter().map(property).collect::<Vec<_>>(),
            "rules": self.rules().iter().map(rule).collect::<Vec<_>>(),
            "cut": self.cut().map(ToString::to_string),
            "starts": self.starts(),
            "start_set": self.report.start_description,
            "shortcuts": self.shortcuts(),
            "n": subject.world.size(),
            "k": subject.k(),
            "seed": self.seed,
            "settings": subject.settings,
            "positions": self.positions(),
        });
        if let Some(earlier) = &self.earlier {
            let entry = |each: &Self| json!({ "n": each.size(), "verdict": each.verdict(), "engines": each.engines() });
            json["sizes"] = earlier.iter().chain([self]).map(entry).collect();
        }
        if let Some(names) = self.only() {
            json["only"] = json!(names);
        }
        census::add_to(&mut json, self.exact_configurations(), self.classes());
        if let Some(fork) = &self.fork {
            json["from_step"] = fork.step().into();
        }
        if let Some(coverage) = &self.coverage {
            (json["placements"], json["placements_searched"]) =
                (coverage.placements.into(), coverage.searched.into());
            json["placements_disconnected"] = coverage.disconnected.into();
            for (place, points) in coverage.witness_points.iter().enumerate() {
                json["rules"][place]["points"] = json!(points);
            }
            match self.verdict() {
                Verdict::Violated => json["points"] = points_text(self.positions()).into(),
                _ => json["positions"] = Value::Null,
            }
        }
        json
    }
}
