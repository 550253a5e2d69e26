//! A phase clock without a leader (Alistarh, Aspnes and Gelashvili, 2018), as a protocol with many states that all act.
//! Of two agents, the one that is behind on the dial advances.

use spatial_pp::{NoQueries, Parameter, Problem, Protocol, Query, Rule, Setup, Snapshot, Start};

struct Clock {
    dial: u32,
}

impl Protocol for Clock {
    type State = u32;
    type Queries = NoQueries;
    const NAME: &'static str = "clock";
    const RULES: &'static [Rule] = &["tick"];

    fn interact(&self, u: &mut u32, v: &mut u32, _: Query<NoQueries>) -> Option<Rule> {
        let behind = if (*u <= *v) == (u.abs_diff(*v) < self.dial / 2) { u } else { v };
        *behind = (*behind + 1) % self.dial;
        Some("tick")
    }
}

impl Problem for Clock {
    fn starts(&self) -> Vec<Start<'_, u32>> {
        let share = |n: usize, hour: u32| (hour, (n + hour as usize) / self.dial as usize);
        vec![
            Start::counted("together", |n| vec![(0, n)]),
            Start::counted("spread", move |n| (0..self.dial).map(|hour| share(n, hour)).collect()),
        ]
    }

    /// The hands are within 64 hours of each other, unless they are passing the top of the dial.
    fn is_correct(&self, hours: Snapshot<u32>) -> bool {
        let hours = || hours.runs().map(|(hour, _)| *hour);
        hours().max() <= hours().min().map(|first| first + 64)
    }

    fn agents_are_alike(&self) -> bool {
        true
    }
}

fn main() -> std::process::ExitCode {
    let dial = Parameter::whole("dial", "the number of states", 4..=1_000_000, |_, _| 4096);
    spatial_pp::main(Setup::with_parameters([dial], |values| Clock { dial: values.whole("dial") }))
}
