//! Watches the meetings of a protocol for breaches of its contract.

use spatial_pp_checks::engine::Coins;
use spatial_pp_checks::engine::contract::{breach, catching, class_of, is_unguarded, misnaming, place_of};
use spatial_pp_checks::{Cut, Pair, Problem, Random, Tosses, World};
use spatial_pp_spec::{Rule, Vector};

use super::history::{History, Turn};

/// Each rule's first so many changes are repeated to see whether it tosses a hidden coin, and later one in so many.
const REPEATED: u64 = 64;

pub(super) struct Guard<S> {
    pub history: History<S>,
    /// A meeting has been seen to have two outcomes with the same fall of its coins.
    pub hides_coins: bool,
    /// Apart from the run's stream, so that watching a run does not alter it.
    pub random: Random,
    /// The protocol is unguarded, but its queries are noisy, so the moment at which it became correct needs watching.
    keeps_history_only: bool,
    /// For each rule.
    changes: Vec<u64>,
}

impl<S: Clone + Eq + std::fmt::Debug> Guard<S> {
    pub fn new<P: Problem<State = S>>(problem: &P, correct_since: Turn) -> Self {
        Self {
            keeps_history_only: is_unguarded(problem),
            history: History::new(correct_since),
            hides_coins: false,
            random: Random::new(0, &[]),
            changes: vec![0; problem.rule_names().len()],
        }
    }

    pub fn has_seen_change(&self) -> bool {
        self.changes.iter().any(|&count| count > 0)
    }

    /// Whether each rule has had all its early repeats, and no hidden coin has shown.
    pub fn has_cleared(&self) -> bool {
        !self.hides_coins && self.changes.iter().all(|&count| count >= REPEATED)
    }

    /// One interaction of the run. `is_idle` says whether the protocol declares this pair idle.
    #[inline]
    pub fn step<P: Problem<State = S>>(
        &mut self,
        (problem, world): (&P, &World),
        states: &mut [S],
        (pair, error, coins): (Pair, Option<&Vector>, &mut Coins),
        is_idle: bool,
        clock: u64,
    ) -> Result<Option<Rule>, Cut> {
        coins.begin(Tosses::default());
        // With an accuracy, a run is judged from outside and at fixed times.
        let is_logged = world.accuracy().is_none();
        if self.keeps_history_only && !is_logged {
            return Ok(world.step(problem, states, pair, error, coins));
        }
        let before = pair.map(|agent| states[agent].clone());
        if self.keeps_history_only {
            let rule = world.step(problem, states, pair, error, coins);
            if rule.is_some() {
                self.history.note(clock, pair, before);
            }
            return Ok(rule);
        }
        let refuse = |what: String| breach(P::NAME, world, pair, before.each_ref(), &what);
        let rule = catching(|| world.step(problem, states, pair, error, coins)).map_err(refuse)?;
        let after = pair.map(|agent| &states[agent]);
        if let Some(what) = misnaming(problem.rule_names(), before.each_ref(), after, rule) {
            return Err(refuse(what));
        }
        let Some(rule) = rule else { return Ok(None) };
        if is_idle {
            return Err(refuse(false_idleness(problem, before.each_ref(), rule)));
        }
        after.iter().try_for_each(|state| class_of(problem, state).map(drop)).map_err(refuse)?;

        let count = &mut self.changes[place_of(problem.rule_names(), rule).unwrap_or_default()];
        *count += 1;
        if !self.hides_coins && (*count <= REPEATED || count.is_multiple_of(REPEATED)) {
            let mut again = before.clone();
            let same = Coins::given(coins.tossed());
            catching(|| same.interact(problem, again.each_mut(), world.query(pair, error)))
                .map_err(refuse)?;
            self.hides_coins = again.each_ref() != after;
        }
        if is_logged {
            self.history.note(clock, pair, before);
        }
        Ok(Some(rule))
    }
}

/// Why it is a breach that a pair which is declared idle has fired `rule`.
pub(super) fn false_idleness<P: Problem>(problem: &P, before: [&P::State; 2], rule: Rule) -> String {
    let [a, b] = before.map(|state| problem.class(state));
    if !problem.is_idle(a, b, false) && !problem.is_idle(a, b, true) {
        return format!(
            "the rule {rule:?} fires, though the shortcut `finality` says that this initiator changes nothing"
        );
    }
    let when = if problem.is_idle(a, b, false) { "" } else { " in a correct configuration" };
    format!("`is_idle` declares classes {a} and {b} idle{when}, but the rule {rule:?} fires")
}

/// Up to this size, even an unguarded protocol's idle pairs are tried when a run is audited.
pub(super) const SMALL: usize = 64;
