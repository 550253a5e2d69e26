//! Arbitrary starts, as finite sets for a check and as random draws for a run, and named hard ones.

use spatial_pp_spec::protocols::election::Coin;
use spatial_pp_spec::protocols::leader::State as Agent;
use spatial_pp_spec::protocols::self_stabilising::{SelfStabilising, State};
use spatial_pp_spec::{Contact, Label, Rational};

use crate::{Random, Start, StartSet, World};

/// The first three are the sets of arbitrary states, from the widest to the narrowest.
pub(super) const NAMES: &[&str] = &[
    "arbitrary",
    "medium",
    "narrow",
    "fresh",
    "two-frames",
    "no-leader",
    "one-wrong-label",
    "mirrored-half",
    "localised",
];

const COINS: [Coin; 3] = [Coin::Neutral, Coin::Heads, Coin::Tails];

#[derive(Clone, Copy)]
enum Viewpoint {
    /// The true position, seen from the world's leader.
    True,
    /// The same with the last axis reversed.
    Mirrored,
    /// The true position, seen from the agent after the leader.
    Shifted,
    /// √2 on the first axis, which fits no rational frame.
    Garbage,
}

/// Which labels and contacts a set of starts has. Every set has every phase, coin and counter.
pub(super) struct Breadth {
    labels: &'static [Viewpoint],
    /// Of a single contact with the next agent, at the true distance.
    contacts: &'static [Viewpoint],
    /// Adds a false distance, two distances to one label, and true contacts with up to k agents.
    garbled_contacts: bool,
    description: &'static str,
}

pub(super) const WIDE: Breadth = Breadth {
    labels: &[Viewpoint::True, Viewpoint::Mirrored, Viewpoint::Shifted, Viewpoint::Garbage],
    contacts: &[Viewpoint::True, Viewpoint::Mirrored, Viewpoint::Shifted, Viewpoint::Garbage],
    garbled_contacts: true,
    description: "a true, mirrored, shifted or garbage label; or blue with no contact, a contact with such a label, \
        up to k true contacts, a false distance, or two distances to one label",
};

const MEDIUM: Breadth = Breadth {
    labels: &[Viewpoint::True, Viewpoint::Mirrored, Viewpoint::Shifted],
    contacts: &[Viewpoint::Garbage],
    garbled_contacts: false,
    description: "a true, mirrored or shifted label; or blue with no contact or a garbage one",
};

const NARROW: Breadth = Breadth {
    labels: &[Viewpoint::True, Viewpoint::Mirrored],
    contacts: &[],
    garbled_contacts: false,
    description: "a true or mirrored label; or blue with no contact",
};

pub(super) fn all(protocol: &SelfStabilising) -> Vec<Start<'_, State>> {
    let start = |(place, &name): (usize, &&'static str)| match [&WIDE, &MEDIUM, &NARROW].get(place) {
        Some(&breadth) => {
            let draw = move |world: &World, random: &mut Random| {
                (0..world.size())
                    .map(|agent| arbitrary_state(protocol, breadth, world, agent, random))
                    .collect()
            };
            Start::drawn(name, draw).searched_as(move |world| set(protocol, breadth, world))
        }
        None => {
            let start = Start::drawn(name, move |world, random| hard_start(name, world, random));
            // The others are the same whatever is drawn.
            let only =
                move |world: &World| StartSet::single(hard_start(name, world, &mut Random::new(0, &[])));
            if name == "one-wrong-label" { start } else { start.searched_as(only) }
        }
    };
    NAMES.iter().enumerate().map(start).collect()
}

fn label(frame: Viewpoint, world: &World, agent: usize) -> Label {
    let from = |origin: usize| &world.positions()[agent] - &world.positions()[origin % world.size()];
    match frame {
        Viewpoint::True => from(world.leader()).into(),
        Viewpoint::Mirrored => {
            let (mut point, last) = (from(world.leader()), world.dimension() - 1);
            point[last] = -&point[last];
            point.into()
        }
        Viewpoint::Shifted => from(world.leader() + 1).into(),
        Viewpoint::Garbage => Label::from_signed_squares(&[Rational::integer(2)]),
    }
}

impl Breadth {
    fn greens(&self, world: &World, agent: usize) -> Vec<Agent> {
        let leaders = (0..=world.dimension()).map(|axes| Agent::Leader { axes });
        leaders.chain(self.labels.iter().map(|&frame| Agent::Green(label(frame, world, agent)))).collect()
    }

    fn blues(&self, world: &World, agent: usize) -> Vec<Agent> {
        let contact = |frame, places: usize| {
            let other = (agent + places) % world.size();
            Contact {
                label: label(frame, world, other),
                squared_distance: world.squared_distance([agent, other]),
            }
        };
        let mut sets = vec![Vec::new()];
        sets.extend(self.contacts.iter().map(|&frame| vec![contact(frame, 1)]));
        if self.garbled_contacts {
            let honest = contact(Viewpoint::True, 1);
            let false_distance =
                Contact { squared_distance: &honest.squared_distance + Rational::ONE, ..honest.clone() };
            sets.extend([vec![false_distance.clone()], vec![honest, false_distance]]);
            let most = world.dimension().min(world.size() - 1);
            sets.extend(
                (2..=most).map(|count| (1..=count).map(|places| contact(Viewpoint::True, places)).collect()),
            );
        }
        sets.into_iter().map(|set| Agent::Blue(set.into())).collect()
    }

    fn all_states(&self, protocol: &SelfStabilising, world: &World, agent: usize) -> Vec<State> {
        let mut states: Vec<_> = (1..=protocol.buffer.last()).map(State::Buffering).collect();
        let (greens, blues) = (self.greens(world, agent), self.blues(world, agent));
        for coin in COINS {
            for waited in 0..protocol.deadline {
                states.extend((1..=protocol.election.log_n).map(|toss| State::Electing {
                    coin,
                    toss,
                    waited,
                }));
                states.extend(blues.iter().map(|blue| State::Localising {
                    coin,
                    agent: blue.clone(),
                    waited,
                }));
            }
            states.extend(greens.iter().map(|green| State::Localising {
                coin,
                agent: green.clone(),
                waited: 0,
            }));
        }
        // In a special position two frames can give one label.
        let mut seen = std::collections::HashSet::new();
        states.retain(|state| seen.insert(state.clone()));
        states
    }
}

/// One of the states that a check would try: first a phase, then everything else, uniformly.
pub(super) fn arbitrary_state(
    protocol: &SelfStabilising,
    breadth: &Breadth,
    world: &World,
    agent: usize,
    random: &mut Random,
) -> State {
    let (coin, waited) = (*random.pick(&COINS), random.below(protocol.deadline.into()) as u32);
    match random.below(4) {
        0 => State::Buffering(1 + random.below(protocol.buffer.last().into()) as u32),
        1 => State::Electing { coin, toss: 1 + random.below(protocol.election.log_n.into()) as u32, waited },
        2 => State::Localising { coin, agent: random.pick(&breadth.blues(world, agent)).clone(), waited },
        _ => State::Localising { coin, agent: random.pick(&breadth.greens(world, agent)).clone(), waited: 0 },
    }
}

fn set(protocol: &SelfStabilising, breadth: &Breadth, world: &World) -> StartSet<State> {
    let choices: Vec<_> = (0..world.size()).map(|agent| breadth.all_states(protocol, world, agent)).collect();
    let most = choices.iter().map(Vec::len).max().unwrap_or(0);
    let description = format!(
        "each agent in any of up to {most} states: any buffer state; or any coin and counters while electing, \
         leading with any number of open axes, green with {}",
        breadth.description
    );
    StartSet::new(choices, description)
}

fn hard_start(name: &str, world: &World, random: &mut Random) -> Vec<State> {
    let (n, leader) = (world.size(), world.leader());
    let victim = (leader + 1 + random.index(n - 1)) % n;
    let state = |agent: usize| {
        let green = |frame| Agent::Green(label(frame, world, agent));
        let (places_after_leader, leading) =
            ((agent + n - leader) % n, Agent::Leader { axes: world.dimension() });
        let in_other_half = places_after_leader % 2 == 1;
        let agent = match name {
            "fresh" => return State::FRESH,
            "no-leader" => Agent::new_follower(),
            _ if agent == leader => leading,
            "two-frames" if places_after_leader == 1 => leading,
            "two-frames" if in_other_half => green(Viewpoint::Shifted),
            "mirrored-half" if in_other_half => green(Viewpoint::Mirrored),
            "one-wrong-label" if agent == victim => {
                let mut point = &world.positions()[agent] - &world.positions()[leader];
                point[0] += Rational::ONE;
                Agent::Green(point.into())
            }
            _ => green(Viewpoint::True),
        };
        State::Localising { coin: Coin::Neutral, agent, waited: 0 }
    };
    (0..n).map(state).collect()
}
