//! The parts of runs that the lemmas speak of.

use spatial_pp_checks::{Colour, Pair, Problem, World};
use spatial_pp_spec::protocols::buffer::Buffer;
use spatial_pp_spec::protocols::epidemic::{self, Epidemic, Token};
use spatial_pp_spec::protocols::greenish::Greenish;
use spatial_pp_spec::protocols::leader::{self, Leader};
use spatial_pp_spec::protocols::self_stabilising::{SelfStabilising, State as Stabilising};

use crate::claims::studies::{Extent, Study};
use crate::library::{Stage, stage};
use crate::paper;
use crate::populations::Population;

/// The goal that so many agents have this colour at once. It keeps a count, so as to take constant time.
fn until_coloured<P: Problem + Copy>(
    problem: P,
    start: &[P::State],
    colour: Colour,
    goal: usize,
) -> impl FnMut(Pair, &[P::State]) -> bool + use<P> {
    let mut have_it: Vec<_> = start.iter().map(|state| problem.colour(state) == colour).collect();
    let mut count = have_it.iter().filter(|&&has_it| has_it).count();
    move |pair, states| {
        for agent in pair {
            let has_it = problem.colour(&states[agent]) == colour;
            count = count + usize::from(has_it) - usize::from(std::mem::replace(&mut have_it[agent], has_it));
        }
        count >= goal
    }
}

/// From the problem's own start, until so many agents have this colour.
fn from_the_start<P: Problem + Copy>(problem: P, colour: Colour, goal: usize) -> Stage {
    stage(problem, move |problem, world, random| {
        let start = problem.random_start(None, world, random);
        let goal = until_coloured(*problem, &start, colour, goal);
        (start, goal)
    })
}

/// For a given n, how many agents are green when a stage begins, and how many when it ends.
pub(super) type Span = fn(f64) -> [f64; 2];

/// `state` gives an agent's first state, and is told whether that is to be green.
fn growth<P: Problem + Copy>(
    problem: P,
    span: Span,
    state: fn(&World, usize, bool) -> P::State,
) -> impl Fn(usize) -> (Stage, Population) {
    move |n| {
        let [from, to] = span(n as f64).map(|count| (count.ceil() as usize).min(n));
        let growing = stage(problem, move |problem, world, _| {
            let start: Vec<_> = (0..n).map(|agent| state(world, agent, agent < from)).collect();
            let goal = until_coloured(*problem, &start, Colour::Green, to);
            (start, goal)
        });
        (growing, Population::generic(n, 1))
    }
}

/// The epidemic from some green agents, and blue ones without contacts.
pub(super) fn epidemic_stage(contacts: usize, words: &str, span: Span, extent: Extent) -> Study {
    let state = |_: &World, agent, is_green| match Token(agent as u32) {
        token if is_green => epidemic::State::Green(token),
        token => epidemic::State::Blue { token, met: Default::default() },
    };
    Study::stage(
        format!("epidemic, k = {contacts}, {words}"),
        extent,
        false,
        growth(Epidemic { contacts }, span, state),
    )
}

/// The same for `greenish` on the line.
pub(super) fn greenish_stage(words: &str, span: Span, extent: Extent) -> Study {
    let state = |world: &World, agent: usize, is_green| match agent {
        0 => leader::State::Leader { axes: 1 },
        _ if is_green => leader::State::Green((&world.positions()[agent] - &world.positions()[0]).into()),
        _ => leader::State::new_follower(),
    };
    Study::stage(
        format!("greenish, k = 1, {words}"),
        extent,
        false,
        growth(Greenish { dimension: 1 }, span, state),
    )
}

/// `leader` in three dimensions, until i agents besides the leader are green.
pub(super) fn ith_green(i: usize, extent: Extent) -> Study {
    Study::stage(format!("leader, k = 3, until green agent i = {i}"), extent, false, move |n| {
        (from_the_start(Leader { dimension: 3 }, Colour::Green, i + 1), Population::generic(n, 3))
    })
}

/// From one reset signal until everybody is white at once. `half` is the number of red states, if it is not the default.
pub(super) fn buffer_until_white(half: Option<u32>, extent: Extent) -> Study {
    let length = half.map_or(String::new(), |half| format!(" with {half} red states at every n"));
    // Lemma 12 lets a reset miss now and then. Such a trial counts with its longer time until silence.
    Study::stage(format!("buffer{length}, until all agents are white at once"), extent, true, move |n| {
        let buffer = half.map_or(paper::self_stabilising_for(n, 1).buffer, |half| Buffer { half });
        (from_the_start(buffer, Colour::White, n), Population::generic(n, 1))
    })
}

#[derive(Clone, Copy)]
pub(super) enum Arrangement {
    /// One label is wrong, so it disagrees with nearly all others.
    General,
    /// All agents but two lie on a line, and one of the two is mirrored in it: one pair disagrees.
    NearlyCollinear,
}

/// From a population that is all green with one wrong label, until the first alarm.
pub(super) fn detection(arrangement: Arrangement, extent: Extent) -> Study {
    let (words, start) = match arrangement {
        Arrangement::General => ("one wrong label", "one-wrong-label"),
        Arrangement::NearlyCollinear => ("all but two collinear", "mirrored-half"),
    };
    Study::stage(format!("self-stabilising, k = 2, {words}, until the alarm"), extent, false, move |n| {
        let population = match arrangement {
            Arrangement::General => Population::generic(n, 2),
            Arrangement::NearlyCollinear => {
                Population::points((0..n as i64).map(|x| [x, i64::from(x == 1 || x == 2)]))
            }
        };
        let until_alarm = stage(paper::self_stabilising_for(n, 2), move |problem, world, random| {
            (problem.random_start(Some(start), world, random), is_alarm)
        });
        (until_alarm, population)
    })
}

/// Until a given agent first meets another, which is an exponential wait.
pub(super) fn first_meeting() -> Study {
    epidemic_stage(
        1,
        "until the first green agent meets anybody",
        |_| [1.0, 2.0],
        crate::claims::studies::TAIL,
    )
}

/// One round of the self-stabilising protocol from fresh states, until a reset or silence. `alter` changes its parameters.
pub(super) fn round(k: usize, words: &str, alter: fn(&mut SelfStabilising, usize), extent: Extent) -> Study {
    Study::stage(format!("self-stabilising, k = {k}, one round{words}"), extent, true, move |n| {
        let mut protocol = paper::self_stabilising_for(n, k);
        alter(&mut protocol, n);
        (stage(protocol, move |_, _, _| (vec![Stabilising::FRESH; n], is_alarm)), Population::generic(n, k))
    })
}

fn is_alarm([initiator, _]: Pair, states: &[Stabilising]) -> bool {
    states[initiator] == Stabilising::RESET
}
