//! Loosely stabilising leader election (Sudo, Nakamura, Yamauchi, Ooshita, Kakugawa and Masuzawa, 2012). A leader sets the
//! timers of those it meets to s. Two followers take the larger of their timers, less one, and if both have run out,
//! one of them leads.
//!
//! A timer can always run out by bad luck, so it never stabilises. But it gets one leader quickly from any start, and
//! keeps that leader for a time that grows exponentially with s.
//!
//!     cargo run --release --example loose_election -- check -n 4 --only recovers
//!     cargo run --release --example loose_election -- expect -n 4 --until correct --starts mean
//!     cargo run --release --example loose_election -- expect -n 4 --holding --start settled
//!     cargo run --release --example loose_election -- time -n 10 --holding --start settled --set s=2,4,6,8

use spatial_pp::{Fault, NoQueries, Parameter, Problem, Protocol, Query, Rule, Setup, Snapshot, Start};

/// Whether it leads, and its timer.
type Agent = (bool, u32);

struct LooseElection {
    s: u32,
}

impl Protocol for LooseElection {
    type State = Agent;
    type Queries = NoQueries;
    const NAME: &'static str = "loose-election";
    const RULES: &'static [Rule] = &["duel", "reset", "time-out", "count-down"];

    fn interact(&self, u: &mut Agent, v: &mut Agent, _: Query<NoQueries>) -> Option<Rule> {
        let (leader, follower) = ((true, self.s), (false, self.s));
        let (after, rule) = match (*u, *v) {
            ((true, _), (true, _)) => ([leader, follower], "duel"),
            ((true, _), _) => ([leader, follower], "reset"),
            (_, (true, _)) => ([follower, leader], "reset"),
            ((_, 0), (_, 0)) => ([leader, follower], "time-out"),
            ((_, one), (_, other)) => ([(false, one.max(other) - 1); 2], "count-down"),
        };
        let has_changed = after != [*u, *v];
        [*u, *v] = after;
        has_changed.then_some(rule)
    }
}

impl Problem for LooseElection {
    fn starts(&self) -> Vec<Start<'_, Agent>> {
        vec![
            Start::each("any", |_, _| {
                (0..=self.s).flat_map(|timer| [(false, timer), (true, timer)]).collect()
            }),
            Start::counted("settled", |n| vec![((true, self.s), 1), ((false, self.s), n - 1)]),
        ]
    }

    fn is_correct(&self, agents: Snapshot<Agent>) -> bool {
        agents.count(|&(leads, _)| leads) == 1
    }

    fn needs_silence(&self) -> bool {
        false
    }

    fn agents_are_alike(&self) -> bool {
        true
    }

    fn fault(&self, agents: Snapshot<Agent>) -> Fault {
        let leaders = agents.agents_where(|&(leads, _)| leads);
        Fault::new(format!("there are {} leaders", leaders.len()), leaders)
    }

    fn describe(&self, &(leads, timer): &Agent) -> Vec<String> {
        vec![if leads { "leader" } else { "follower" }.into(), format!("timer {timer}")]
    }
}

fn main() -> std::process::ExitCode {
    let s = Parameter::whole("s", "the largest timer", 1..=1000, |n, _| 8 * n.ilog2()).in_searches(3);
    spatial_pp::main(Setup::with_parameters([s], |values| LooseElection { s: values.whole("s") }))
}
