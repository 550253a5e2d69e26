//! Whether an agent can come back to a state that it has left. If none can, no schedule repeats a configuration.

use petgraph::Graph;
use petgraph::algo::toposort;

use super::system::{System, numbers_in};

impl System {
    /// Whether the remembered meetings lead the agents of some group through a cycle of states.
    pub(super) fn can_undo(&self) -> bool {
        let groups = self.groups();
        let mut firsts = vec![0];
        (0..groups.members.len())
            .for_each(|group| firsts.push(firsts[group] + self.state_count(group) as u32));
        let mut changes = Vec::new();
        for memory in &self.pairs {
            let firsts = memory.pair.map(|agent| firsts[usize::from(groups.of_agent[agent])]);
            for (&key, encounter) in &memory.encounters {
                let before = numbers_in(key);
                for effect in &self.effects[encounter.effects.start as usize..encounter.effects.end as usize]
                {
                    for side in 0..2 {
                        let [from, to] = [before[side], effect.after[side ^ usize::from(effect.is_reversed)]]
                            .map(|number| firsts[side] + u32::from(number));
                        changes.extend((from != to).then_some((from, to)));
                    }
                }
            }
        }
        toposort(&Graph::<(), ()>::from_edges(changes), None).is_err()
    }
}
