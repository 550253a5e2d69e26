//! Whether a chain of meetings links any two agents. Both agents learn from a meeting, so its direction does not matter.

use crate::Fault;
use crate::world::World;

impl World {
    /// The agents whom no chain of meetings connects with the leader.
    fn cut_off(&self) -> Vec<usize> {
        let Some(network) = self.network() else {
            return Vec::new();
        };
        let mut parents: Vec<usize> = (0..self.size()).collect();
        fn root(parents: &mut [usize], mut agent: usize) -> usize {
            while parents[agent] != agent {
                parents[agent] = parents[parents[agent]];
                agent = parents[agent];
            }
            agent
        }
        for link in network.links() {
            let [u, v] = link.map(|agent| root(&mut parents, agent as usize));
            parents[u] = v;
        }
        let leaders = root(&mut parents, self.leader());
        (0..self.size()).filter(|&agent| root(&mut parents, agent) != leaders).collect()
    }

    /// Who is cut off, if the network is disconnected. No protocol can succeed then. Moving agents are never cut off.
    pub fn disconnection(&self) -> Option<Fault> {
        let cut_off = self.speed().is_none().then(|| self.cut_off()).filter(|agents| !agents.is_empty())?;
        let count = cut_off.len();
        let fault = Fault::about(self, cut_off, &format!("cut off from agent {}", self.name(self.leader())));
        Some(Fault::new(
            format!(
                "the network is disconnected, with {count} of {} left out: {}",
                self.size(),
                fault.message
            ),
            fault.agents,
        ))
    }
}
