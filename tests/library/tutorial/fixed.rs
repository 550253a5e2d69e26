use spatial_pp::{Problem, Protocol, Query, Rule, Snapshot, VectorQueries, World};

/// Elects the agent that is furthest west. A state says whether the agent is still a candidate.
pub struct Westmost;

impl Protocol for Westmost {
    type State = bool;
    type Queries = VectorQueries;
    const NAME: &'static str = "westmost";
    const RULES: &'static [Rule] = &["give-up"];

    fn interact(&self, u: &mut bool, v: &mut bool, query: Query<VectorQueries>) -> Option<Rule> {
        let eastwards = query.component(0);
        if eastwards.is_zero() && !*u {
            return None;
        }
        let eastern = if eastwards.is_negative() { u } else { v };
        std::mem::replace(eastern, false).then_some("give-up")
    }
}

impl Problem for Westmost {
    fn initial_states(&self, _: &World, _: usize) -> Vec<bool> {
        vec![true]
    }

    fn is_correct(&self, agents: Snapshot<bool>) -> bool {
        let places = agents.world().positions();
        match agents.agents_where(|&is_candidate| is_candidate)[..] {
            [winner] => places.iter().all(|place| places[winner][0] <= place[0]),
            _ => false,
        }
    }
}
