//! The one-way epidemic as a user would write it, for the comparison with ppsim.

use spatial_pp::{NoQueries, Problem, Protocol, Query, Rule, Snapshot, Start};

struct Rumour;

impl Protocol for Rumour {
    type State = bool;
    type Queries = NoQueries;
    const NAME: &'static str = "rumour";
    const RULES: &'static [Rule] = &["learn"];

    fn interact(&self, knows: &mut bool, other_knows: &mut bool, _: Query<NoQueries>) -> Option<Rule> {
        (*other_knows && !std::mem::replace(knows, true)).then_some("learn")
    }
}

impl Problem for Rumour {
    fn starts(&self) -> Vec<Start<'_, bool>> {
        vec![Start::counted("one-source", |n| vec![(true, 1), (false, n - 1)])]
    }

    fn is_correct(&self, configuration: Snapshot<bool>) -> bool {
        configuration.states().all(|&knows| knows)
    }

    fn agents_are_alike(&self) -> bool {
        true
    }
}

fn main() -> std::process::ExitCode {
    spatial_pp::main(Rumour)
}
