//! Self-stabilising ranking (Cai, Izumi and Wada, 2012). Of two agents with one rank, the responder takes the next,
//! modulo n. The agent with rank 0 can then serve as the leader.
//!
//! From any start it falls silent with all ranks different, in a parallel time of Θ(n²). From the start `chain`, one
//! particular pair must meet at each of n − 1 steps, which takes n (n − 1)² / 2 interactions on average.
//!
//!     cargo run --release --example ranking -- check -n 2,3,4,5,6,7
//!     cargo run --release --example ranking -- expect -n 6 --start chain
//!     cargo run --release --example ranking -- time -n 25,100,400 --start chain --scheduler batch --at-most 'n^2'

use std::collections::HashSet;

use spatial_pp::{NoQueries, Problem, Protocol, Query, Rule, Setup, Snapshot, Start};

struct Ranking {
    n: usize,
}

impl Protocol for Ranking {
    type State = usize;
    type Queries = NoQueries;
    const NAME: &'static str = "ranking";
    const RULES: &'static [Rule] = &["move-on"];

    fn interact(&self, u: &mut usize, v: &mut usize, _: Query<NoQueries>) -> Option<Rule> {
        (u == v).then(|| {
            *v = (*v + 1) % self.n;
            "move-on"
        })
    }
}

impl Problem for Ranking {
    fn starts(&self) -> Vec<Start<'_, usize>> {
        vec![
            Start::each("any", |_, _| (0..self.n).collect()),
            Start::each("chain", |_, agent| vec![agent.saturating_sub(1)]),
        ]
    }

    fn is_correct(&self, ranks: Snapshot<usize>) -> bool {
        ranks.states().collect::<HashSet<_>>().len() == self.n
    }

    fn agents_are_alike(&self) -> bool {
        true
    }
}

fn main() -> std::process::ExitCode {
    spatial_pp::main(Setup::sized(|n, _| Ranking { n }))
}
