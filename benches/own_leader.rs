//! The paper's `leader` as a user would write it, with public items alone. `compare.py` times it beside the built-in one.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use spatial_pp::protocols::printed_leader::PrintedLeader;
use spatial_pp::{
    Contact, Contacts, DistanceQueries, Growth, Label, Problem, Projection, Property, Protocol, Query,
    Rational, Rule, Setup, Shortcuts, Snapshot, Symmetry, World, judge,
};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[repr(u8)]
enum Agent {
    Leader { axes: usize },
    Green(Label),
    Blue(Contacts),
}

impl Agent {
    fn label(&self) -> Option<&Label> {
        match self {
            Self::Leader { .. } => Some(Label::origin()),
            Self::Green(label) => Some(label),
            Self::Blue(_) => None,
        }
    }

    fn rescaled(&self, factor: &Rational) -> Self {
        let contact = |Contact { label, squared_distance }: &Contact| Contact {
            label: label.times(factor),
            squared_distance: squared_distance * factor.squared(),
        };
        match self {
            Self::Leader { .. } => self.clone(),
            Self::Green(label) => Self::Green(label.times(factor)),
            Self::Blue(contacts) => Self::Blue(Vec::from_iter(contacts.iter().map(contact)).into()),
        }
    }
}

struct Leader {
    dimension: usize,
}

impl Protocol for Leader {
    type State = Agent;
    type Queries = DistanceQueries;
    const NAME: &'static str = "leader";
    const RULES: &'static [Rule] = &["keep-contact", "multilaterate", "open-axis"];

    fn interact(&self, u: &mut Agent, v: &mut Agent, query: Query<DistanceQueries>) -> Option<Rule> {
        let (blue, green) = if matches!(u, Agent::Blue(_)) { (u, v) } else { (v, u) };
        let (Agent::Blue(contacts), Some(label)) = (&mut *blue, green.label()) else { return None };
        let contact = Contact { label: label.clone(), squared_distance: query.squared_distance() };
        let projection = Projection::new(contacts.iter().chain([&contact]), self.dimension).ok()?;
        let (label, rule) = if let Some(position) = projection.position() {
            (position, "multilaterate")
        } else if let Agent::Leader { axes } = green
            && projection.spans(*axes)
        {
            *axes += 1;
            (projection.on_next_axis(), "open-axis")
        } else {
            let is_independent = projection.independent_contacts() > contacts.len();
            drop(projection);
            return (is_independent && contacts.insert(contact)).then_some("keep-contact");
        };
        drop(projection);
        *blue = Agent::Green(label);
        Some(rule)
    }
}

impl Problem for Leader {
    fn initial_states(&self, world: &World, agent: usize) -> Vec<Agent> {
        vec![if agent == world.leader() {
            Agent::Leader { axes: 0 }
        } else {
            Agent::Blue(Contacts::default())
        }]
    }

    fn is_correct(&self, agents: Snapshot<Agent>) -> bool {
        let labels = agents.states().enumerate().filter_map(|(agent, state)| Some((agent, state.label()?)));
        agents.states().all(|state| state.label().is_some())
            && judge::all_labels(agents.world(), labels).is_ok()
    }

    fn properties(&self) -> Vec<Property<Self>> {
        let statement = "all green labels agree with the true distances";
        vec![Property::<Self>::every_pair("consistent", statement, |_, world, pair, [u, v]| {
            u.label().zip(v.label()).map_or(Ok(()), |(x, y)| judge::two_labels(world, pair, [x, y]))
        })]
    }

    fn class(&self, state: &Agent) -> u8 {
        matches!(state, Agent::Blue(_)).into()
    }

    fn is_idle(&self, initiator: u8, responder: u8, _: bool) -> bool {
        initiator == responder
    }

    fn shortcuts(&self) -> Shortcuts<'_, Agent> {
        Shortcuts::none().unguarded().symmetry(Symmetry::IsometriesAndFollowers).rescaling(Agent::rescaled)
    }

    fn label<'a>(&self, state: &'a Agent) -> Option<Cow<'a, Label>> {
        state.label().map(Cow::Borrowed)
    }

    fn contacts<'a>(&self, state: &'a Agent) -> &'a [Contact] {
        if let Agent::Blue(contacts) = state { contacts } else { &[] }
    }
}

fn main() -> std::process::ExitCode {
    let leader = Setup::sized(|_, dimension| Leader { dimension })
        .with_printed(|values| PrintedLeader { dimension: values.dimension() })
        .with_growth(|values| Growth::Power(values.dimension() as u32, values.dimension() as u32 + 1));
    spatial_pp::main(leader)
}
