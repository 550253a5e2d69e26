//! The pairs of a network that may change something, from which one can be drawn in logarithmic time.

use spatial_pp_checks::engine::Network;
use spatial_pp_checks::{Pair, Random};

const WORD: usize = u64::BITS as usize;

/// The active pairs, by their numbers in the network.
pub(super) struct ActiveLinks {
    bits: Vec<u64>,
    /// A binary tree of weights, with its root at 1 and a leaf for each word of `bits`. A sum is always added up
    /// afresh, so that rounding errors do not gather.
    sums: Vec<f64>,
}

impl ActiveLinks {
    pub fn empty(network: &Network) -> Self {
        let words = network.pair_count().div_ceil(WORD);
        Self { bits: vec![0; words], sums: vec![0.0; 2 * words] }
    }

    pub fn weight(&self) -> f64 {
        self.sums[1]
    }

    pub fn is_empty(&self) -> bool {
        self.weight() == 0.0
    }

    fn members(&self, word: usize) -> impl Iterator<Item = usize> {
        let rests = std::iter::successors(Some(self.bits[word]), |bits| Some(bits & bits.wrapping_sub(1)));
        rests.take_while(|&bits| bits != 0).map(move |bits| word * WORD + bits.trailing_zeros() as usize)
    }

    pub fn set(&mut self, network: &Network, number: usize, is_active: bool) {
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
    pub fn draw(&self, network: &Network, random: &mut Random) -> Pair {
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
