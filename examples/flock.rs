//! The flock of birds (Angluin, Aspnes, Diamadi, Fischer and Peralta, 2004): are at least five birds sick? The initiator
//! takes over both birds' counts. If that makes five, both raise the alarm, which then spreads.
//!
//! It computes that predicate on every input. Below five, the counts move on for ever, so it does not fall silent.
//!
//!     cargo run --release --example flock -- check -n 2,3,4,5,6,20
//!     cargo run --release --example flock -- check -n 6 --set alarm=3    # three birds raise a false alarm
//!     cargo run --release --example flock -- time -n 25,100,400 --start five

use spatial_pp::{
    Fault, Goal, NoQueries, Parameter, Problem, Protocol, Query, Rule, Setup, Shortcuts, Snapshot, Start,
};

const MANY: usize = 5;

struct Flock {
    /// The count at which birds raise the alarm. It must be `MANY`.
    alarm: u32,
}

impl Protocol for Flock {
    type State = u32;
    type Queries = NoQueries;
    const NAME: &'static str = "flock";
    const RULES: &'static [Rule] = &["gather", "alarm"];

    fn interact(&self, u: &mut u32, v: &mut u32, _: Query<NoQueries>) -> Option<Rule> {
        let (after, rule) = if *u + *v >= self.alarm {
            ((self.alarm, self.alarm), "alarm")
        } else {
            ((*u + *v, 0), "gather")
        };
        let has_changed = after != (*u, *v);
        (*u, *v) = after;
        has_changed.then_some(rule)
    }
}

impl Flock {
    fn is_mistaken(&self, count: u32, goal: &Goal) -> bool {
        Goal::Answer(count == self.alarm) != *goal
    }
}

impl Problem for Flock {
    fn starts(&self) -> Vec<Start<'_, u32>> {
        let five = |n: usize| vec![(1, MANY.min(n)), (0, n.saturating_sub(MANY))];
        vec![Start::each("any", |_, _| vec![0, 1]), Start::counted("five", five)]
    }

    fn goal(&self, start: Snapshot<u32>) -> Goal {
        Goal::Answer(start.count(|&count| count == 1) >= MANY)
    }

    fn is_correct(&self, birds: Snapshot<u32>) -> bool {
        birds.states().all(|&count| !self.is_mistaken(count, birds.goal()))
    }

    fn needs_silence(&self) -> bool {
        false
    }

    fn agents_are_alike(&self) -> bool {
        true
    }

    /// The answers are final once all raise the alarm, or if the counts are too few to raise it.
    fn shortcuts(&self) -> Shortcuts<'_, u32> {
        Shortcuts::none().correct_for_good(|birds| {
            self.is_correct(birds)
                && (*birds.state(0) == self.alarm || birds.states().sum::<u32>() < self.alarm)
        })
    }

    fn fault(&self, birds: Snapshot<u32>) -> Fault {
        Fault::about(
            birds.world(),
            birds.agents_where(|&count| self.is_mistaken(count, birds.goal())),
            "mistaken",
        )
    }
}

fn main() -> std::process::ExitCode {
    let alarm = Parameter::whole("alarm", "the count that raises the alarm", 2..=100, |_, _| MANY as u32);
    spatial_pp::main(Setup::with_parameters([alarm], |values| Flock { alarm: values.whole("alarm") }))
}
