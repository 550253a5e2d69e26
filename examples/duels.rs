//! Two ways to elect a leader, in one program. The second has a parameter.
//!
//!     cargo run --release --example duels -- check ranked -n 4 --set ranks=2
//!     cargo run --release --example duels -- time ranked -n 100,400 --versus duel
//!     cargo run --release --example duels -- time ranked -n 100,400 --set ranks=1,2,4,8 --plot ranks.svg

use spatial_pp::{NoQueries, Parameter, Problem, Protocol, Query, Rule, Setup, Snapshot, World};

/// Of two candidates who meet, the responder gives up.
struct Duel;

impl Protocol for Duel {
    type State = bool;
    type Queries = NoQueries;
    const NAME: &'static str = "duel";
    const RULES: &'static [Rule] = &["give-up"];

    fn interact(&self, u: &mut bool, v: &mut bool, _: Query<NoQueries>) -> Option<Rule> {
        (*u && std::mem::take(v)).then_some("give-up")
    }
}

impl Problem for Duel {
    fn initial_states(&self, _: &World, _: usize) -> Vec<bool> {
        vec![true]
    }

    fn is_correct(&self, agents: Snapshot<bool>) -> bool {
        agents.count(|&is_candidate| is_candidate) == 1
    }
}

/// The winner of a duel rises in rank, up to a limit. The highest rank spreads, and candidates who hear of it give up.
struct Ranked {
    ranks: u32,
}

impl Protocol for Ranked {
    /// Whether it is a candidate, and the highest rank that it knows.
    type State = (bool, u32);
    type Queries = NoQueries;
    const NAME: &'static str = "ranked";
    const RULES: &'static [Rule] = &["duel", "hear"];

    fn interact(&self, u: &mut (bool, u32), v: &mut (bool, u32), _: Query<NoQueries>) -> Option<Rule> {
        if v.1 < u.1 {
            *v = (false, u.1);
            Some("hear")
        } else if u.0 && u == v {
            (v.0, u.1) = (false, self.ranks.min(u.1 + 1));
            Some("duel")
        } else {
            None
        }
    }
}

impl Problem for Ranked {
    fn initial_states(&self, _: &World, _: usize) -> Vec<(bool, u32)> {
        vec![(true, 1)]
    }

    fn is_correct(&self, agents: Snapshot<(bool, u32)>) -> bool {
        agents.count(|&(is_candidate, _)| is_candidate) == 1
    }
}

fn main() -> std::process::ExitCode {
    let ranks = Parameter::whole("ranks", "the highest rank", 1..=64, |n, _| n.ilog2());
    let ranked = Setup::with_parameters([ranks], |values| Ranked { ranks: values.whole("ranks") });
    spatial_pp::main_of([Duel.into(), ranked])
}
