//! Lists of the agents in each of some groups, in which an agent is moved in constant time.

#[derive(Default)]
pub(super) struct Members {
    pub of_group: Vec<Vec<u32>>,
    place_of_agent: Vec<u32>,
}

impl Members {
    /// So many empty groups. More are added as agents come into them.
    pub fn new(agents: usize, groups: usize) -> Self {
        Self { of_group: vec![Vec::new(); groups], place_of_agent: vec![0; agents] }
    }

    #[inline]
    pub fn insert(&mut self, agent: usize, group: usize) {
        if group >= self.of_group.len() {
            self.of_group.resize_with(group + 1, Vec::new);
        }
        let list = &mut self.of_group[group];
        self.place_of_agent[agent] = list.len() as u32;
        list.push(agent as u32);
    }

    #[inline]
    pub fn remove(&mut self, agent: usize, group: usize) {
        let (list, place) = (&mut self.of_group[group], self.place_of_agent[agent]);
        list.swap_remove(place as usize);
        if let Some(&moved) = list.get(place as usize) {
            self.place_of_agent[moved as usize] = place;
        }
    }
}
