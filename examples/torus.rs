//! An epidemic on a torus. It moves as a front at a constant speed (Richardson, 1973), so it takes a parallel time of Θ(√n),
//! where the complete graph needs Θ(log n). A contact passes it on with a chance that you can set.
//!
//!     cargo run --release --example torus -- time -n 100,900,10000 --at-most 'sqrt(n)'    # consistent
//!     cargo run --release --example torus -- time -n 100,900,10000 --at-most 'log n'      # contradicted
//!     cargo run --release --example torus -- expect -n 5 --graph path --set chance=1e-9

use spatial_pp::{
    Colour, Graph, NoQueries, Parameter, Problem, Protocol, Query, Rational, Rule, Setup, Snapshot, World,
};

struct Epidemic {
    chance: Rational,
}

impl Protocol for Epidemic {
    type State = bool;
    type Queries = NoQueries;
    const NAME: &'static str = "epidemic";
    const RULES: &'static [Rule] = &["infect"];

    fn interact(&self, u: &mut bool, v: &mut bool, query: Query<NoQueries>) -> Option<Rule> {
        (u != v && query.coin(&self.chance)).then(|| {
            (*u, *v) = (true, true);
            "infect"
        })
    }
}

impl Problem for Epidemic {
    fn initial_states(&self, world: &World, agent: usize) -> Vec<bool> {
        vec![agent == world.leader()]
    }

    fn is_correct(&self, agents: Snapshot<bool>) -> bool {
        agents.states().all(|&is_infected| is_infected)
    }

    fn colour(&self, &is_infected: &bool) -> Colour {
        if is_infected { Colour::Green } else { Colour::Blue }
    }
}

fn main() -> std::process::ExitCode {
    let chance = Parameter::number(
        "chance",
        "the chance that a contact infects",
        Rational::ZERO..=Rational::ONE,
        |_, _| Rational::ONE,
    );
    let setup = Setup::with_parameters([chance], |values| Epidemic { chance: values.number("chance") });
    spatial_pp::main(setup.graph(Graph::torus()))
}
