//! The Markov chain for other tools.

use std::collections::BTreeMap;
use std::io::Write;

use spatial_pp_checks::engine::any::AnyProblem;
use spatial_pp_checks::engine::{AnyChain, contract};
use spatial_pp_spec::Rational;

use crate::base::words::printable;
use crate::base::{Error, Result};

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Format {
    /// Storm's explicit format, with exact probabilities and a reward of 1 for each interaction
    Drn,
    /// Graphviz, without the interactions that change nothing
    Dot,
}

pub(super) fn write(
    problem: &dyn AnyProblem,
    chain: AnyChain,
    title: &str,
    format: Format,
    out: &mut dyn Write,
) -> Result<()> {
    match format {
        Format::Drn => drn(problem, &chain, title, out),
        Format::Dot => dot(problem, &chain, title, out),
    }
}

fn drn(problem: &dyn AnyProblem, chain: &AnyChain, title: &str, out: &mut dyn Write) -> Result<()> {
    let (count, events) = (chain.configurations(), problem.event_names());
    contract::require_distinct("events", events.iter().copied()).map_err(Error::Contract)?;
    let names = label_names(&events);
    let labels_of = |configuration: usize, is_silent: bool| {
        let snapshot = chain.snapshot(configuration);
        let own = [configuration == 0, is_silent, problem.is_correct(snapshot)];
        let applies = own
            .into_iter()
            .chain((0..events.len()).map(|event| is_silent && problem.has_happened(event, snapshot)));
        names
            .iter()
            .zip(applies)
            .filter(|(_, applies)| *applies)
            .map(|(name, _)| name.as_str())
            .collect::<Vec<_>>()
    };
    // The format cannot declare a label, so those that no configuration has go to a state that is never reached.
    let mut unused: Vec<_> = names.iter().map(String::as_str).collect();
    for configuration in 0..count {
        chain.tick(configuration)?;
        let labels = labels_of(configuration, chain.weights(configuration).is_empty());
        unused.retain(|name| !labels.contains(name));
    }
    let states = count + usize::from(!unused.is_empty());
    writeln!(out, "// {title}\n@type: DTMC\n@parameters\n\n@reward_models\ninteractions")?;
    writeln!(out, "@nr_states\n{states}\n@nr_choices\n{states}\n@model")?;
    for configuration in 0..count {
        chain.tick(configuration)?;
        let mut transitions = chain.chances(configuration);
        let labels: String =
            labels_of(configuration, transitions.is_empty()).iter().map(|name| format!(" {name}")).collect();
        writeln!(out, "state {configuration} [1]{labels}")?;
        if let Some(counts) = counts(problem, chain, configuration) {
            writeln!(out, "//[{}]", printable(&counts.join(" & ")))?;
        }
        writeln!(out, "\taction 0 [0]")?;

        let idle = Rational::ONE - transitions.iter().map(|(_, chance)| chance.clone()).sum::<Rational>();
        transitions.extend((!idle.is_zero()).then_some((configuration, idle)));
        transitions.sort_unstable();
        for (next, chance) in transitions {
            writeln!(out, "\t\t{next} : {chance}")?;
        }
    }
    if states > count {
        writeln!(out, "state {count} [1] {}\n\taction 0 [0]\n\t\t{count} : 1", unused.join(" "))?;
    }
    Ok(())
}

/// `A=2` for each state, if the chain is on counts.
fn counts(problem: &dyn AnyProblem, chain: &AnyChain, configuration: usize) -> Option<Vec<String>> {
    chain.census().1?;
    let mut counts = BTreeMap::new();
    problem.for_each_run(chain.snapshot(configuration), &mut |state, count| {
        *counts.entry(problem.describe(&state).join(" ")).or_insert(0) += count;
    });
    Some(counts.into_iter().map(|(words, count)| format!("{words}={count}")).collect())
}

/// The chain's own three labels, and one for each event. A formula can name a label only if it is an identifier.
fn label_names(events: &[&str]) -> Vec<String> {
    let mut names: Vec<_> = ["init", "silent", "correct"].map(String::from).into();
    for event in events {
        let mut name = event.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let is_taken =
            |name: &String| names.contains(name) || name != event && events.contains(&name.as_str());
        while is_taken(&name) || !name.starts_with(|c: char| !c.is_ascii_digit()) {
            name.insert_str(0, "event_");
        }
        names.push(name);
    }
    names
}

fn dot(problem: &dyn AnyProblem, chain: &AnyChain, title: &str, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "digraph {{\n  label={}; labelloc=t;", dot_lines([title.to_owned()]))?;
    writeln!(
        out,
        "  node [shape=box, style=\"rounded,filled\", fontname=sans, fontsize=10];\n  edge [fontname=sans, fontsize=9];"
    )?;
    for configuration in 0..chain.configurations() {
        let moves = chain.tick(configuration).map(|()| chain.moves(configuration))?;
        let snapshot = chain.snapshot(configuration);
        let mut lines = Vec::new();
        problem.for_each_run(snapshot, &mut |state, count| {
            let words = problem.describe(&state).join(", ");
            lines.extend(
                (lines.len()..).take(count).map(|agent| format!("{}: {words}", snapshot.world.name(agent))),
            );
        });
        let lines = counts(problem, chain, configuration).unwrap_or(lines);
        let fill = match (problem.is_correct(snapshot), moves.is_empty()) {
            (true, _) => "palegreen",
            (false, true) => "lightpink",
            (false, false) => "white",
        };
        let (label, border) = (dot_lines(lines), if configuration == 0 { 3 } else { 1 });
        writeln!(out, "  {configuration} [label={label}, fillcolor={fill}, penwidth={border}];")?;

        let mut edges = BTreeMap::<_, BTreeMap<_, String>>::new();
        for (action, rule, next) in moves {
            let pairs = edges.entry(next).or_default().entry(rule).or_default();
            pairs.extend(chain.census().1.is_none().then(|| format!("{action} ")));
        }
        for (next, rules) in edges {
            writeln!(
                out,
                "  {configuration} -> {next} [label={}];",
                dot_lines(rules.into_iter().map(|(rule, pairs)| pairs + rule))
            )?;
        }
    }
    Ok(writeln!(out, "}}")?)
}

/// A quoted string of left-aligned lines. Graphviz reads entities even in these, hence the `&`.
fn dot_lines(lines: impl IntoIterator<Item = String>) -> String {
    let escaped = lines
        .into_iter()
        .map(|line| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;") + "\\l");
    format!("\"{}\"", escaped.collect::<String>())
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_event_gets_an_identifier_of_its_own() {
        let names = super::label_names(&["one-leader", "a b", "a_b", "2nd", "silent", ""]);
        assert_eq!(names[3..], ["one_leader", "event_a_b", "a_b", "event_2nd", "event_silent", "event_"]);
    }
}
