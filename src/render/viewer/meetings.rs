//! The meetings that can happen after each step, by their rule and by what can follow them.

use serde::Serialize;
use spatial_pp_checks::engine::any::AnyState;
use spatial_pp_checks::engine::{Action, Outlook};
use spatial_pp_checks::{Pair, Tosses, World};
use spatial_pp_spec::Rule;

use crate::base::Result;
use crate::simulation::Erased;

const MOST_AGENTS: usize = 128;
/// For all steps of a page together.
const MOST_OUTCOMES: usize = 1_000_000;
/// Of the meetings in a group, so many are named.
const NAMED: usize = 20;

#[derive(Default, Serialize)]
pub(super) struct MeetingGroup {
    /// `None` for idle meetings.
    pub rule: Option<Rule>,
    outlook: Option<&'static str>,
    named: Vec<String>,
    count: usize,
    /// The range or the graph keeps these pairs apart.
    is_barred: bool,
}

pub(super) fn in_words(outlook: Outlook) -> &'static str {
    match outlook {
        Outlook::CannotFail => "cannot fail any more",
        Outlook::MayFail => "may still fail",
        Outlook::MustFail => "must fail",
    }
}

/// Each fall of a meeting's coins, with its rule.
type Falls = Vec<(Tosses, Option<Rule>)>;

/// What each pair would do now. A step changes that only for the pairs with one of its agents.
pub(super) struct PossibleMeetings {
    pairs: Vec<(Pair, Falls)>,
    /// Once it is 0, nothing more is listed.
    budget: usize,
}

impl PossibleMeetings {
    pub fn among(n: usize) -> Self {
        let (n, budget) = if n <= MOST_AGENTS { (n, MOST_OUTCOMES) } else { (0, 0) };
        Self { pairs: (0..n * n).map(|pair| ([pair / n, pair % n], Vec::new())).collect(), budget }
    }

    pub fn update(
        &mut self,
        protocol: &Erased,
        world: &World,
        states: &[AnyState],
        changed: &[usize],
    ) -> Result<()> {
        for (pair, outcomes) in
            self.pairs.iter_mut().filter(|([u, v], _)| changed.contains(u) || changed.contains(v))
        {
            let most = if world.can_meet(*pair) { self.budget } else { 0 };
            *outcomes = protocol.outcomes(world, *pair, pair.map(|agent| &states[agent]), most)?;
            self.budget -= outcomes.len();
        }
        Ok(())
    }

    /// `None` if there are too many. The idle ones come last, but for the pairs that cannot meet.
    pub fn groups(&self, outlook_after: impl Fn(Action) -> Option<Outlook>) -> Option<Vec<MeetingGroup>> {
        let mut groups: Vec<MeetingGroup> = Vec::new();
        for (pair, outcomes) in &self.pairs {
            for &(coins, rule) in outcomes {
                let action = Action { pair: *pair, coins };
                let outlook = outlook_after(action).map(in_words);
                let place = groups
                    .iter()
                    .position(|group| (group.rule, group.outlook) == (rule, outlook))
                    .unwrap_or(groups.len());
                groups.extend((place == groups.len()).then(|| MeetingGroup {
                    rule,
                    outlook,
                    ..MeetingGroup::default()
                }));
                let group = &mut groups[place];
                group.count += 1;
                group.named.extend((group.count <= NAMED).then(|| action.to_string()));
            }
        }
        groups.sort_by_key(|group| (group.rule.is_none(), group.outlook, group.rule));
        let barred = self.pairs.iter().filter(|([u, v], outcomes)| u != v && outcomes.is_empty());
        let (named, count) =
            (barred.clone().take(NAMED).map(|([u, v], _)| format!("{u}-{v}")).collect(), barred.count());
        groups.extend((count > 0).then_some(MeetingGroup {
            named,
            count,
            is_barred: true,
            ..MeetingGroup::default()
        }));
        (self.budget > 0).then_some(groups)
    }
}
