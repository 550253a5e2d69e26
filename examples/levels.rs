//! Leader election by geometric random levels, the lottery of Alistarh, Aspnes, Eisenstat, Gelashvili and Rivest
//! (2017) in its simplest form. Each agent tosses coins until it sees tails, and the number of heads is its level. The
//! highest level spreads, and candidates who tie at it duel.
//!
//! It always ends with one leader. For large n, the highest level is untied with a chance close to 1 / (2 ln 2) = 0.72.
//!
//!     cargo run --release --example levels -- check -n 2,3,4,5
//!     cargo run --release --example levels -- expect -n 3
//!     cargo run --release --example levels -- time -n 100,1000 --trials 1000

use serde::{Deserialize, Serialize};
use spatial_pp::{
    Event, NoQueries, Parameter, Problem, Protocol, Query, Rational, Rule, Setup, Snapshot, World,
};

/// With the highest level that it knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Agent {
    Fresh,
    Candidate(u32),
    /// It has lost a duel at this level.
    Tied(u32),
    Follower(u32),
}

impl Agent {
    fn level(self) -> Option<u32> {
        match self {
            Self::Fresh => None,
            Self::Candidate(level) | Self::Tied(level) | Self::Follower(level) => Some(level),
        }
    }
}

struct Levels {
    top: u32,
}

impl Protocol for Levels {
    type State = Agent;
    type Queries = NoQueries;
    const NAME: &'static str = "levels";
    const RULES: &'static [Rule] = &["draw", "hear", "duel"];

    fn interact(&self, u: &mut Agent, v: &mut Agent, query: Query<NoQueries>) -> Option<Rule> {
        let rule;
        (*v, rule) = match (u.level(), v.level()) {
            (_, None) => {
                let heads = (0..self.top).take_while(|_| query.coin(Rational::fraction(1, 2))).count();
                (Agent::Candidate(heads as u32), "draw")
            }
            (Some(heard), Some(own)) if heard > own => (Agent::Follower(heard), "hear"),
            (_, Some(own)) if [*u, *v] == [Agent::Candidate(own); 2] => (Agent::Tied(own), "duel"),
            _ => return None,
        };
        Some(rule)
    }
}

impl Problem for Levels {
    fn initial_states(&self, _: &World, _: usize) -> Vec<Agent> {
        vec![Agent::Fresh]
    }

    fn is_correct(&self, agents: Snapshot<Agent>) -> bool {
        agents.count(|agent| matches!(agent, Agent::Fresh | Agent::Candidate(_))) == 1
    }

    fn events(&self) -> Vec<Event<Self>> {
        vec![("untied", |_, agents| agents.count(|agent| matches!(agent, Agent::Tied(_))) == 0)]
    }

    fn agents_are_alike(&self) -> bool {
        true
    }
}

fn main() -> std::process::ExitCode {
    let top = Parameter::whole("top", "the highest level", 0..=64, |n, _| 2 * n.ilog2()).in_searches(2);
    spatial_pp::main(Setup::with_parameters([top], |values| Levels { top: values.whole("top") }))
}
