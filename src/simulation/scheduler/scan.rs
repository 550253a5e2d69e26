//! Tries pairs of a configuration, without changing it, until one acts.

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;
use spatial_pp_checks::engine::contract::{breach, catching, misnaming};
use spatial_pp_checks::engine::{Coins, Watch, each_outcome};
use spatial_pp_checks::{Cut, Pair, Problem, World};
use spatial_pp_spec::Rule;

/// Why a scan ended before it had tried every pair.
pub(super) enum Early {
    Acts(Pair, Rule),
    OverBudget,
    Cut(Cut),
}

pub(super) struct Scan<'a, P: Problem> {
    pub problem: &'a P,
    pub world: &'a World,
    pub states: &'a [P::State],
    pub watch: &'a Watch,
    /// The name under which progress is reported.
    pub stage: &'static str,
    /// How many meetings may be tried, and how many have been.
    pub budget: u64,
    pub tried: u64,
}

impl<P: Problem> Scan<'_, P> {
    /// Tries one pair with every error that its query can have and every fall of its coins, and says whether the rule read the query.
    pub fn pair(&mut self, pair: Pair) -> Result<bool, Early> {
        let Self { problem, world, states, .. } = *self;
        let (before, was_read) = (pair.map(|agent| &states[agent]), AtomicBool::new(false));
        let refuse = |what: String| Early::Cut(breach(P::NAME, world, pair, before, &what));
        for error in world.all_errors(pair) {
            self.tried += 1;
            if self.tried > self.budget {
                return Err(Early::OverBudget);
            }
            self.watch.tick(self.stage, self.tried as usize).map_err(Early::Cut)?;
            let meet = |given| {
                let ([mut u, mut v], mut coins) = (before.map(Clone::clone), Coins::given(given));
                let query = world.query(pair, error.as_ref()).watched(&was_read);
                let rule = coins.interact(problem, [&mut u, &mut v], query);
                (
                    coins.tossed(),
                    misnaming(problem.rule_names(), before, [&u, &v], rule).map(Err).or(rule.map(Ok)),
                )
            };
            if let Some(rule) = catching(|| each_outcome(meet).flatten().next()).map_err(refuse)? {
                return Err(Early::Acts(pair, rule.map_err(refuse)?));
            }
            if !was_read.load(Ordering::Relaxed) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Tries the pairs that can meet and whose states are `chosen`.
    ///
    /// Agents in equal states differ only in their positions. So where the rule does not read its
    /// query, one meeting answers for all pairs in those two states.
    pub fn by_states(&mut self, groups: &[Vec<u32>], chosen: impl Fn(Pair) -> bool) -> Result<(), Early> {
        diagonally(groups.len(), groups.len(), |a, b| {
            let (initiators, responders) = (&groups[a], &groups[b]);
            let sample = [initiators[0], responders[responders.len() - 1]].map(|agent| agent as usize);
            let is_one_pair = initiators.len() == 1 && responders.len() == 1;
            if sample[0] != sample[1] && chosen(sample) && self.pair(sample)? && !is_one_pair {
                self.block(initiators, responders)?;
            }
            Ok(())
        })
    }

    /// Tries each initiator with each responder.
    pub fn block(&mut self, initiators: &[u32], responders: &[u32]) -> Result<(), Early> {
        diagonally(initiators.len(), responders.len(), |a, b| match [initiators[a], responders[b]] {
            [u, v] if u == v => Ok(()),
            [u, v] => self.pair([u as usize, v as usize]).map(drop),
        })
    }

    /// Tries the `chosen` pairs that can meet.
    pub fn links(&mut self, chosen: impl Fn(Pair) -> bool) -> Result<(), Early> {
        self.world.pairs().filter(|&pair| chosen(pair)).try_for_each(|pair| self.pair(pair).map(drop))
    }
}

/// The agents, grouped by their states.
pub(super) fn group<S: Eq + std::hash::Hash>(states: &[S]) -> Vec<Vec<u32>> {
    let (mut places, mut groups) = (FxHashMap::default(), Vec::<Vec<u32>>::new());
    for (agent, state) in states.iter().enumerate() {
        let place = *places.entry(state).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(agent as u32);
    }
    groups
}

/// Visits a table along its diagonals, each of which touches every row and column. So if a single
/// agent is out of step with the others, it is found after n pairs and not after n².
fn diagonally(
    rows: usize,
    columns: usize,
    mut visit: impl FnMut(usize, usize) -> Result<(), Early>,
) -> Result<(), Early> {
    let shorter = rows.min(columns);
    for shift in 0..shorter {
        for (along, across) in (0..rows.max(columns)).zip((shift..shorter).chain((0..shorter).cycle())) {
            if rows >= columns { visit(along, across)? } else { visit(across, along)? }
        }
    }
    Ok(())
}
