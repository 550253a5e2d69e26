//! Three-state approximate majority (Angluin, Aspnes and Eisenstat, 2008), on up to billions of agents.
//!
//!     cargo run --release --example approximate_majority -- run -n 1e9 --counts votes.csv --plot votes.svg

use serde::{Deserialize, Serialize};
use spatial_pp::{NoQueries, Problem, Protocol, Query, Rule, Snapshot, Start};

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
    /// By default, 51% are for yes.
    fn starts(&self) -> Vec<Start<'_, Opinion>> {
        let votes = |yes, n| vec![(Opinion::Yes, yes), (Opinion::No, n - yes)];
        vec![
            Start::counted("lead", move |n| votes((n * 51).div_ceil(100), n)),
            Start::counted("tie", move |n| votes(n / 2, n)),
        ]
    }

    /// The protocol promises agreement. That the majority wins is only likely.
    fn is_correct(&self, opinions: Snapshot<Opinion>) -> bool {
        opinions.count(|opinion| opinion == opinions.state(0)) == opinions.world().size()
    }

    fn agents_are_alike(&self) -> bool {
        true
    }
}

fn main() -> std::process::ExitCode {
    spatial_pp::main(ApproximateMajority)
}
