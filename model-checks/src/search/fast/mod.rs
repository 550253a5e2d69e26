//! The fast engine. It numbers each agent's states, remembers the result of each meeting, and keeps
//! the configurations in a compact graph.

pub(crate) mod components;
mod expansion;
pub(crate) mod explore;
pub(crate) mod graph;
mod index;
mod likeness;
mod liveness;
#[cfg(test)]
pub(super) mod planted;
mod schedules;
pub(crate) mod system;
mod undoing;

use std::sync::Arc;
use std::time::Duration;

use self::explore::{Edges, Explored, explore};
use self::graph::Node;
use self::schedules::{lead, witness};
use self::system::System;
use super::findings::{Census, Findings};
use super::{Cut, Limits, Watch};
use crate::any::{AnyInstance, Kind};

/// After a cut, so much more time is given to the test that the rules toss no hidden coins.
const LAST_AUDIT: Duration = Duration::from_millis(200);

/// For each bit of a mask, the first node that set it.
#[derive(Default)]
struct Firsts {
    seen: u32,
    nodes: [Option<Node>; u32::BITS as usize],
}

impl Firsts {
    #[inline]
    fn note(&mut self, node: Node, bits: u32) {
        if bits & !self.seen != 0 {
            for (_, first) in self.nodes.iter_mut().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1) {
                first.get_or_insert(node);
            }
            self.seen |= bits;
        }
    }
}

pub(super) fn search(instance: &Arc<AnyInstance>, watch: &Watch) -> Findings {
    let (mut system, mut findings) = (System::new(instance), Findings::nothing(instance));
    let (mut violated, mut moves) = (Firsts::default(), 0);
    let follows_paths = |kind: &Kind| matches!(kind, Kind::Reaches { .. } | Kind::Within(_));
    let needs_all = instance.properties.iter().any(|property| follows_paths(&property.kind));
    let edges = if needs_all { Edges::Distinct } else { Edges::FirstIfAcyclic };
    let Explored { graph, configurations, starts, first_with, outcome } =
        explore(&mut system, None, edges, watch, |node, expansion| {
            violated.note(node, expansion.violated);
            moves += expansion.moves;
        });
    let classes = instance.groups.are_alike.then_some(graph.len());
    findings.census = Census { configurations, starts, classes, moves, bottom_components: 0 };

    let mut paths: Vec<_> =
        violated.nodes.iter().map(|first| first.map(|node| graph.path_to(node))).collect();
    match outcome.and_then(|()| liveness::analyse(&system, &graph, watch)) {
        Ok(analysis) => {
            (findings.census.bottom_components, findings.vacuous) =
                (analysis.bottom_components, analysis.vacuous);
            for (path, of_whole_runs) in paths.iter_mut().zip(analysis.violations) {
                *path = of_whole_runs.or(path.take());
            }
        }
        Err(cut) => {
            // A violation that was found before a cut must not be the luck of a hidden coin.
            let brief = Watch::new(&Limits { time: Some(LAST_AUDIT), ..Limits::default() });
            let flaw = (violated.seen != 0).then(|| system.audit(&brief).err()).flatten();
            findings.cut = Some(flaw.filter(|flaw| matches!(flaw, Cut::Breach(_))).unwrap_or(cut));
        }
    }
    if matches!(findings.cut, Some(Cut::Breach(_))) {
        return findings;
    }

    for (place, (property, path)) in instance.properties.iter().zip(paths).enumerate() {
        let is_lasso = findings.cut.is_none() && property.kind.concerns_the_end();
        match path.map(|path| lead(&system, &graph, &path, is_lasso)).transpose() {
            Ok(lead) => findings.violations[place] = lead,
            Err(cut) => findings.cut = findings.cut.or(Some(cut)),
        }
    }
    for (&rule, node) in system.rules.iter().zip(first_with) {
        if let Some(rule) = rule.filter(|&rule| findings.witnesses[rule].is_none()) {
            findings.witnesses[rule] = witness(&system, &graph, node, rule);
        }
    }
    findings
}
