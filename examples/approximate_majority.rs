//! Three-state approximate majority (Angluin, Aspnes and Eisenstat, 2008), on up to billions of agents.
//!
//!     cargo run --release --example approximate_majority -- run -n 1e9 --counts votes.csv --plot votes.svg

use serde::{Deserialize, Serialize};
use spatial_pp::{NoQueries, Problem, Protocol, Query, Rule, Snapshot, World};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Opinion {
    Yes,
    No,
    Undecided,
}

struct ApproximateMajority;

impl Protocol for ApproximateMajority {
    type State = Opinion;
    type Queries = NoQueries;
    const NAME: &'static str = "approximate-majority";
    const RULES: &'static [Rule] = &["unsettle", "recruit"];

    fn interact(&self, u: &mut Opinion, v: &mut Opinion, _: Query<NoQueries>) -> Option<Rule> {
        let (opinion, rule) = match (*u, *v) {
            (Opinion::Yes, Opinion::No) | (Opinion::No, Opinion::Yes) => (Opinion::Undecided, "unsettle"),
            (Opinion::Yes | Opinion::No, Opinion::Undecided) => (*u, "recruit"),
            _ => return None,
        };
        *v = opinion;
        Some(rule)
    }
}

impl Problem for ApproximateMajority {
    /// 51% are for yes.
    fn initial_states(&self, world: &World, agent: usize) -> Vec<Opinion> {
        vec![if agent * 100 < world.size() * 51 { Opinion::Yes } else { Opinion::No }]
    }

    /// The protocol promises agreement. That the majority wins is only likely.
    fn is_correct(&self, opinions: Snapshot<Opinion>) -> bool {
        opinions.count(|opinion| opinion == opinions.state(0)) == opinions.world().size()
    }

    fn agents_are_alike(&self) -> bool {
        true
    }

    /// This is optional, and spares a billion calls of `initial_states`.
    fn initial_counts(&self, world: &World) -> Option<Vec<(Opinion, usize)>> {
        let yes = (world.size() * 51).div_ceil(100);
        Some(vec![(Opinion::Yes, yes), (Opinion::No, world.size() - yes)])
    }
}

fn main() -> std::process::ExitCode {
    spatial_pp::main(ApproximateMajority)
}
