//! How wide is the swarm? Each agent keeps the largest squared distance that it has measured or
//! heard of. The farthest two must meet in person, so it takes linear time, and a range defeats it.
//!
//!     cargo run --release --example diameter -- check -n 5 -k 2
//!     cargo run --release --example diameter -- check --points '0 3 7' --range 4
//!     cargo run --release --example diameter -- time -n 50,100,200

use spatial_pp::{
    DistanceQueries, Fault, Problem, Property, Protocol, Query, Rational, Rule, Snapshot, Surd, World,
};

struct Diameter;

impl Protocol for Diameter {
    type State = Rational;
    type Queries = DistanceQueries;
    const NAME: &'static str = "diameter";
    const RULES: &'static [Rule] = &["measure", "hear"];

    fn interact(&self, u: &mut Rational, v: &mut Rational, query: Query<DistanceQueries>) -> Option<Rule> {
        let (known, measured) = (u.clone().max(v.clone()), query.squared_distance());
        let (widest, rule) = if measured > known { (measured, "measure") } else { (known, "hear") };
        if *u == widest && *v == widest {
            return None;
        }
        (*u, *v) = (widest.clone(), widest);
        Some(rule)
    }
}

/// Only the observer can do this: it sees all the positions.
fn squared_diameter(world: &World) -> Rational {
    let pairs = (0..world.size()).flat_map(|u| (0..u).map(move |v| [u, v]));
    pairs.map(|pair| world.squared_distance(pair)).max().unwrap_or(Rational::ZERO)
}

impl Problem for Diameter {
    fn initial_states(&self, _: &World, _: usize) -> Vec<Rational> {
        vec![Rational::ZERO]
    }

    fn is_correct(&self, estimates: Snapshot<Rational>) -> bool {
        let truth = squared_diameter(estimates.world());
        estimates.states().all(|estimate| *estimate == truth)
    }

    fn fault(&self, estimates: Snapshot<Rational>) -> Fault {
        let truth = squared_diameter(estimates.world());
        let remark = format!("unaware that the width is {}", Surd::from_signed_square(&truth));
        Fault::about(estimates.world(), estimates.agents_where(|estimate| *estimate != truth), &remark)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::<Self>::always("never-too-wide", "no estimate is above the truth", |_, estimates| {
            let (world, truth) = (estimates.world(), squared_diameter(estimates.world()));
            Fault::unless_empty(world, estimates.agents_where(|estimate| *estimate > truth), "too high")
        })]
    }

    fn describe(&self, estimate: &Rational) -> Vec<String> {
        vec![format!("width {}", Surd::from_signed_square(estimate))]
    }
}

fn main() -> std::process::ExitCode {
    spatial_pp::main(Diameter)
}
