//! Skipping on a network. Each agent has few partners there, so the scheduler can try those after every change, and
//! know which ordered pairs are *active*: may change something. That needs no declaration.

use spatial_pp_checks::engine::Network;
use spatial_pp_checks::{Cut, Pair, Problem, Random};

use super::scan::Early;
use super::{Scheduler, Simulation};

/// Trying a pair costs about as much as so many idle interactions. This changes no distribution.
const COST: f64 = 8.0;
const WORD: usize = u64::BITS as usize;

/// The active pairs, by their numbers in the network.
pub(super) struct Frontier {
    bits: Vec<u64>,
    /// A binary tree of weights, with its root at 1 and a leaf for each word of `bits`. A sum is always added up
    /// afresh, so that rounding errors do not gather.
    sums: Vec<f64>,
}

/// What the scheduler has done since it last asked whether skipping pays.
#[derive(Default)]
pub(super) struct Expenses {
    since: u64,
    /// Changes while it does not skip, and pairs that were drawn or tried while it does.
    pub count: u64,
}

impl Frontier {
    fn empty(network: &Network) -> Self {
        let words = network.pair_count().div_ceil(WORD);
        Self { bits: vec![0; words], sums: vec![0.0; 2 * words] }
    }

    fn weight(&self) -> f64 {
        self.sums[1]
    }

    pub fn is_empty(&self) -> bool {
        self.weight() == 0.0
    }

    fn members(&self, word: usize) -> impl Iterator<Item = usize> {
        let rests = std::iter::successors(Some(self.bits[word]), |bits| Some(bits & bits.wrapping_sub(1)));
        rests.take_while(|&bits| bits != 0).map(move |bits| word * WORD + bits.trailing_zeros() as usize)
    }

    fn set(&mut self, network: &Network, number: usize, is_active: bool) {
        let (word, bit) = (number / WORD, 1 << (number % WORD));
        if (self.bits[word] & bit != 0) == is_active {
            return;
        }
        self.bits[word] ^= bit;
        let mut node = self.bits.len() + word;
        self.sums[node] = self.members(word).map(|member| network.rounded_weight(member)).sum();
        while node > 1 {
            node /= 2;
            self.sums[node] = self.sums[2 * node] + self.sums[2 * node + 1];
        }
    }

    /// An active pair, in proportion to its weight. There must be one.
    fn draw(&self, network: &Network, random: &mut Random) -> Pair {
        let (mut node, mut ticket) = (1, random.fraction() * self.weight());
        while node < self.bits.len() {
            let [left, right] = [self.sums[2 * node], self.sums[2 * node + 1]];
            let goes_right = right > 0.0 && (ticket > left || left == 0.0);
            (node, ticket) = if goes_right { (2 * node + 1, ticket - left) } else { (2 * node, ticket) };
        }
        let mut chosen = 0;
        for member in self.members(node - self.bits.len()) {
            (chosen, ticket) = (member, ticket - network.rounded_weight(member));
            if ticket <= 0.0 {
                break;
            }
        }
        network.pair(chosen)
    }
}

impl<P: Problem> Simulation<'_, P> {
    /// Begins to skip if changes have been rare for long enough to pay for trying every pair. Only the past decides
    /// that, so the distribution stays the plain scheduler's.
    pub(super) fn consider_frontier(&mut self) -> Result<(), Cut> {
        let may_begin =
            self.options.scheduler == Scheduler::Skip && self.frontier.is_none() && !self.hides_coins();
        let Some(network) = self.world.network().filter(|_| may_begin) else { return Ok(()) };
        let passed = (self.clock - self.expenses.since) as f64;
        if passed < COST * network.pair_count() as f64 {
            return Ok(());
        }
        let is_quiet = COST * self.expenses.count as f64 * network.mean_overlap() < passed;
        self.expenses = Expenses { since: self.clock, count: 0 };
        if is_quiet { self.open_frontier(network) } else { Ok(()) }
    }

    pub(super) fn open_frontier(&mut self, network: &Network) -> Result<(), Cut> {
        let mut frontier = Frontier::empty(network);
        for number in 0..network.pair_count() {
            self.watch.tick("interactions", number)?;
            frontier.set(network, number, self.may_act(network.pair(number))?);
        }
        self.frontier = Some(frontier);
        Ok(())
    }

    /// The next active pair, unless `until` comes first.
    #[inline(never)]
    pub(super) fn skip_to_frontier(&mut self, until: u64) -> Option<Pair> {
        let network = self.world.network()?;
        let chance = self.frontier.as_ref()?.weight() / network.rounded_whole_weight();
        self.skip(chance, until)?;
        Some(self.frontier.as_ref()?.draw(network, &mut self.random))
    }

    /// Follows a meeting of this pair, and stops skipping if that no longer pays.
    #[inline(never)]
    pub(super) fn move_frontier(&mut self, pair: Pair, has_changed: bool) -> Result<(), Cut> {
        let (Some(network), Some(mut frontier)) = (self.world.network(), self.frontier.take()) else {
            return Ok(());
        };
        self.expenses.count += 1;
        for number in pair.into_iter().filter(|_| has_changed).flat_map(|agent| network.pairs_with(agent)) {
            self.expenses.count += 1;
            frontier.set(network, number, self.may_act(network.pair(number))?);
        }
        // One try does not show what a hidden coin may do.
        let mut goes_on = !self.hides_coins();
        if self.expenses.count >= super::POLL_EVERY.max(network.pair_count() as u64) {
            goes_on &= COST * self.expenses.count as f64 <= 2.0 * (self.clock - self.expenses.since) as f64;
            self.expenses = Expenses { since: self.clock, count: 0 };
            self.watch.poll("interactions", self.clock as usize)?;
        }
        self.frontier = goes_on.then_some(frontier);
        Ok(())
    }

    fn may_act(&self, pair: Pair) -> Result<bool, Cut> {
        let [a, b] = pair.map(|agent| self.problem.class(&self.states[agent]));
        if self.guard.is_none() && self.problem.is_idle(a, b, false) {
            return Ok(false);
        }
        match self.scanner(u64::MAX).pair(pair) {
            Err(Early::Cut(cut)) => Err(cut),
            found => Ok(found.is_err()),
        }
    }
}
