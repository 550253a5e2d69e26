//! Dijkstra's self-stabilising token ring (1974), with K values. Each machine looks at its predecessor. The first holds a
//! token if their values are equal, and then counts on. Any other holds one if they differ, and then copies.
//!
//! From any start, exactly one token is left, and it goes round for ever. The random scheduler achieves that with
//! K = 2 already. Only an adversarial one needs K to be about n.
//!
//!     cargo run --release --example token_ring -- check -n 2,3,4,5
//!     cargo run --release --example token_ring -- expect -n 4 --starts mean
//!     cargo run --release --example token_ring -- time -n 10,40,160

use spatial_pp::{
    Fault, Graph, NoQueries, Parameter, Problem, Protocol, Query, Rule, Setup, Shortcuts, Snapshot, World,
};

/// Whether it is the first, and its value.
type Machine = (bool, u32);

struct TokenRing {
    values: u32,
}

fn has_token(&(_, before): &Machine, &(is_first, own): &Machine) -> bool {
    is_first == (before == own)
}

impl Protocol for TokenRing {
    type State = Machine;
    type Queries = NoQueries;
    const NAME: &'static str = "token-ring";
    const RULES: &'static [Rule] = &["count", "copy"];

    fn interact(&self, before: &mut Machine, own: &mut Machine, _: Query<NoQueries>) -> Option<Rule> {
        has_token(before, own).then(|| {
            own.1 = (before.1 + u32::from(own.0)) % self.values;
            if own.0 { "count" } else { "copy" }
        })
    }
}

fn holders(ring: Snapshot<Machine>) -> impl Iterator<Item = usize> {
    let n = ring.world().size();
    (0..n).filter(move |&own| has_token(ring.state((own + n - 1) % n), ring.state(own)))
}

impl Problem for TokenRing {
    fn initial_states(&self, _: &World, agent: usize) -> Vec<Machine> {
        (0..self.values).map(|value| (agent == 0, value)).collect()
    }

    fn is_correct(&self, ring: Snapshot<Machine>) -> bool {
        holders(ring).take(2).count() == 1
    }

    fn needs_silence(&self) -> bool {
        false
    }

    /// No move makes a second token, so a run can stop at one. `check` confirms that.
    fn shortcuts(&self) -> Shortcuts<'_, Machine> {
        Shortcuts::none().correct_for_good(|ring| self.is_correct(ring))
    }

    fn fault(&self, ring: Snapshot<Machine>) -> Fault {
        Fault::about(ring.world(), holders(ring).collect(), "holding a token")
    }

    fn describe(&self, (_, value): &Machine) -> Vec<String> {
        vec![value.to_string()]
    }
}

fn main() -> std::process::ExitCode {
    let values = Parameter::whole("values", "K, the number of values", 2..=1_000_000, |n, _| n as u32);
    let setup = Setup::with_parameters([values], |given| TokenRing { values: given.whole("values") });
    spatial_pp::main(setup.graph(Graph::directed_ring()))
}
