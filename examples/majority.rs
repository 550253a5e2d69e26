//! Four-state exact majority, a classic without geometry. Opposite strong votes cancel, and the
//! strong votes that are left convince everybody else.
//!
//!     cargo run --release --example majority -- check -n 5    # holds
//!     cargo run --release --example majority -- check -n 4    # a tie: nobody is left to convince

use serde::{Deserialize, Serialize};
use spatial_pp::{Colour, Fault, Goal, NoQueries, Problem, Protocol, Query, Rule, Snapshot, World};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Vote {
    yes: bool,
    strong: bool,
}

struct Majority;

impl Protocol for Majority {
    type State = Vote;
    type Queries = NoQueries;
    const NAME: &'static str = "majority";
    const RULES: &'static [Rule] = &["cancel", "convince"];

    fn interact(&self, u: &mut Vote, v: &mut Vote, _: Query<NoQueries>) -> Option<Rule> {
        if u.yes == v.yes {
            return None;
        }
        match (u.strong, v.strong) {
            (true, true) => {
                (u.strong, v.strong) = (false, false);
                return Some("cancel");
            }
            (true, false) => v.yes = u.yes,
            (false, true) => u.yes = v.yes,
            (false, false) => return None,
        }
        Some("convince")
    }
}

impl Problem for Majority {
    fn initial_states(&self, _: &World, _: usize) -> Vec<Vote> {
        vec![Vote { yes: true, strong: true }, Vote { yes: false, strong: true }]
    }

    /// A tie counts as no.
    fn goal(&self, votes: Snapshot<Vote>) -> Goal {
        Goal::Answer(2 * votes.count(|vote| vote.yes) > votes.world().size())
    }

    fn is_correct(&self, votes: Snapshot<Vote>) -> bool {
        votes.count(|vote| Goal::Answer(vote.yes) != *votes.goal()) == 0
    }

    /// Nothing here asks which agent has which vote, so checks and runs can work on counts.
    fn agents_are_alike(&self) -> bool {
        true
    }

    fn fault(&self, votes: Snapshot<Vote>) -> Fault {
        let mistaken = votes.agents_where(|vote| Goal::Answer(vote.yes) != *votes.goal());
        Fault::about(votes.world(), mistaken, "mistaken")
    }

    fn describe(&self, vote: &Vote) -> Vec<String> {
        vec![if vote.strong { "strong" } else { "weak" }.into(), if vote.yes { "yes" } else { "no" }.into()]
    }

    fn colour(&self, vote: &Vote) -> Colour {
        if vote.yes { Colour::Green } else { Colour::Red }
    }
}

fn main() -> std::process::ExitCode {
    spatial_pp::main(Majority)
}
