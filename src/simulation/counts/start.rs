//! The start of a run as counts, with no memory for each agent if the problem allows that.

use spatial_pp_checks::engine::any::AnyList;
use spatial_pp_checks::engine::starts::ChosenStart;
use spatial_pp_checks::engine::{Watch, starts};
use spatial_pp_checks::{Cut, Random};
use spatial_pp_spec::Rational;

use super::laws::binomial;
use super::moment::{Ledger, Moment};
use super::transitions::Transitions;
use crate::base::machine;
use crate::simulation::Handover;

/// The limits are looked at once in so many agents.
const STRETCH: usize = 1 << 20;
/// This pays for a survey of a start with up to 200 states.
const FIRST_CREDIT: f64 = 1e6;

pub(super) fn draw(
    transitions: &mut Transitions<'_>,
    name: Option<&str>,
    mut random: Random,
    watch: &Watch,
) -> Result<Moment, Cut> {
    for _ in 0..starts::LEAST_ATTEMPTS {
        let mut counts = Vec::new();
        draw_any(transitions, name, &mut random, watch)?.close(&mut counts);
        if transitions.problem.admits(transitions.listed(&counts).snapshot(transitions.world)) {
            return Ok(Moment { counts, random, clock: 0, credit: FIRST_CREDIT });
        }
    }
    Err(Cut::Breach(starts::none_drawn(starts::LEAST_ATTEMPTS)))
}

/// The same, whether the problem admits it or not.
fn draw_any(
    transitions: &mut Transitions<'_>,
    name: Option<&str>,
    random: &mut Random,
    watch: &Watch,
) -> Result<Ledger, Cut> {
    let (problem, world, n) = (transitions.problem, transitions.world, transitions.world.size());
    let mut start = Ledger::default();
    let chosen = ChosenStart { problem, name };
    if !chosen.has_independent_agents(world) {
        // A named start may be drawn twice, to see whether the name is known.
        if n.saturating_mul(2 * problem.state_size().max(1)) > machine::memory() {
            return Err(Cut::Breach(format!(
                "the list of {n} states that is drawn would not fit into memory; a start from `initial_states` or `Start::counted` needs no list"
            )));
        }
        let states = chosen.draw(world, random).map_err(Cut::Breach)?;
        return count(transitions, &states);
    }

    if let Some(counts) = chosen.counts(world).map_err(Cut::Breach)? {
        for (state, count) in counts {
            start.add(transitions.number(&state)?, count as u64);
        }
        return Ok(start);
    }

    // Neighbours with the same choices choose all at once.
    let mut first = 0;
    while first < n {
        let (choices, limit) = (chosen.choices(world, first), n.min((first / STRETCH + 1) * STRETCH));
        if choices.is_empty() {
            return Err(Cut::Breach(starts::no_state_for(first)));
        }
        let end = problem.first_unlike(name, world, first..limit).unwrap_or(limit);
        let mut rest = (end - first) as u64;
        for (place, state) in choices.iter().enumerate() {
            let agents = binomial(rest, &Rational::fraction(1, (choices.len() - place) as i128), random);
            start.add(transitions.number(state)?, agents);
            rest -= agents;
        }
        if end == limit {
            watch.poll("starting", end)?;
        }
        first = end;
    }
    Ok(start)
}

fn count(transitions: &mut Transitions<'_>, states: &AnyList) -> Result<Ledger, Cut> {
    let (problem, world, mut ledger, mut outcome) =
        (transitions.problem, transitions.world, Ledger::default(), Ok(()));
    problem.for_each_run(states.snapshot(world), &mut |state, count| {
        if outcome.is_ok() {
            outcome = transitions.number(&state).map(|number| ledger.add(number, count as u64));
        }
    });
    outcome.map(|()| ledger)
}

/// The moment at which a run that has kept every agent goes on on counts.
pub(super) fn take_over(
    transitions: &mut Transitions<'_>,
    parts: Handover,
    clock: u64,
) -> Result<Moment, Cut> {
    let mut counts = Vec::new();
    count(transitions, &parts.states)?.close(&mut counts);
    Ok(Moment { counts, random: parts.random, clock, credit: FIRST_CREDIT })
}
