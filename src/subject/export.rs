//! The Markov chain for other tools.

use std::collections::BTreeMap;
use std::io::Write;

use anyhow::Result;
use spatial_pp_checks::{Chain, Problem, contract};
use spatial_pp_spec::Rational;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Format {
    /// Storm's explicit format, with exact probabilities and a reward of 1 for each interaction
    Drn,
    /// Graphviz, without the interactions that change nothing
    Dot,
}

pub(super) fn write<P: Problem>(
    problem: &P,
    mut chain: Chain<P>,
    title: &str,
    format: Format,
    out: &mut dyn Write,
) -> Result<()> {
    match format {
        Format::Drn => drn(problem, &chain, title, out),
        Format::Dot => dot(problem, &mut chain, title, out),
    }
}

fn drn<P: Problem>(problem: &P, chain: &Chain<P>, title: &str, out: &mut dyn Write) -> Result<()> {
    let (count, pairs, events) = (chain.configurations(), chain.pairs().max(1), problem.events());
    writeln!(out, "// {title}\n@type: DTMC\n@parameters\n\n@reward_models\ninteractions")?;
    writeln!(out, "@nr_states\n{count}\n@nr_choices\n{count}\n@model")?;
    // A label is one word, and three are the chain's own.
    let words: Vec<_> = events
        .iter()
        .map(|(name, _)| name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_"))
        .collect();
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    contract::require_distinct("the labels of events", words.iter().copied()).map_err(anyhow::Error::msg)?;
    let keys: Vec<_> = words
        .iter()
        .map(|word| contract::event_key(word, &["init", "silent", "correct", ""], &words))
        .collect();
    for configuration in 0..count {
        chain.tick(configuration)?;
        let (snapshot, mut transitions) = (chain.snapshot(configuration), chain.transitions(configuration));
        let is_silent = transitions.is_empty();
        let labels =
            [("init", configuration == 0), ("silent", is_silent), ("correct", problem.is_correct(snapshot))];
        let events = keys
            .iter()
            .zip(&events)
            .map(|(key, (_, test))| (key.as_str(), is_silent && test(problem, snapshot)));
        let labels: String = labels
            .into_iter()
            .chain(events)
            .filter(|(_, applies)| *applies)
            .map(|(name, _)| format!(" {name}"))
            .collect();
        writeln!(out, "state {configuration} [1]{labels}\n\taction 0 [0]")?;

        let idle = pairs - transitions.iter().map(|(_, count)| count).sum::<u64>();
        transitions.extend((idle > 0).then_some((configuration, idle)));
        transitions.sort_unstable();
        for (next, count) in transitions {
            writeln!(out, "\t\t{next} : {}", Rational::fraction(count.into(), pairs.into()))?;
        }
    }
    Ok(())
}

fn dot<P: Problem>(problem: &P, chain: &mut Chain<P>, title: &str, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "digraph {{\n  label={}; labelloc=t;", dot_lines([title.to_owned()]))?;
    writeln!(
        out,
        "  node [shape=box, style=\"rounded,filled\", fontname=sans, fontsize=10];\n  edge [fontname=sans, fontsize=9];"
    )?;
    for configuration in 0..chain.configurations() {
        let moves = chain.tick(configuration).and_then(|()| chain.moves(configuration))?;
        let snapshot = chain.snapshot(configuration);
        let line = |(agent, state)| {
            format!("{}: {}", snapshot.world().name(agent), problem.describe(state).join(", "))
        };
        let fill = match (problem.is_correct(snapshot), moves.is_empty()) {
            (true, _) => "palegreen",
            (false, true) => "lightpink",
            (false, false) => "white",
        };
        let (label, border) =
            (dot_lines(snapshot.states().enumerate().map(line)), if configuration == 0 { 3 } else { 1 });
        writeln!(out, "  {configuration} [label={label}, fillcolor={fill}, penwidth={border}];")?;

        let mut edges = BTreeMap::<_, BTreeMap<_, String>>::new();
        for ([u, v], rule, next) in moves {
            edges.entry(next).or_default().entry(rule).or_default().push_str(&format!("{u}-{v} "));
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
