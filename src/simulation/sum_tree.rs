//! Whole weights that change, from which a place can be drawn in logarithmic time.

/// So many places of one level add up to one place of the next.
const RADIX: usize = 16;

#[derive(Default)]
pub(super) struct SumTree {
    /// The weights themselves come first. The last level has at most `RADIX` places.
    levels: Vec<Vec<u64>>,
    total: u64,
}

impl SumTree {
    pub fn total(&self) -> u64 {
        self.total
    }

    #[inline]
    pub fn get(&self, place: usize) -> u64 {
        self.levels.first().and_then(|weights| weights.get(place)).map_or(0, |&weight| weight)
    }

    #[inline]
    pub fn set(&mut self, mut place: usize, weight: u64) {
        if self.levels.first().is_none_or(|weights| place >= weights.len()) {
            self.grow(place);
        }
        let change = weight.wrapping_sub(self.levels[0][place]);
        self.total = self.total.wrapping_add(change);
        for level in &mut self.levels {
            level[place] = level[place].wrapping_add(change);
            place /= RADIX;
        }
    }

    #[cold]
    fn grow(&mut self, place: usize) {
        self.levels.resize(1, Vec::new());
        self.levels[0].resize((place + 1).next_power_of_two(), 0);
        while let Some(last) = self.levels.last().filter(|last| last.len() > RADIX) {
            let sum = |chunk: &[u64]| chunk.iter().copied().fold(0, u64::wrapping_add);
            self.levels.push(last.chunks(RADIX).map(sum).collect());
        }
    }

    /// The same as [`locate`] of all the weights.
    #[inline]
    pub fn locate(&self, ticket: u64) -> (usize, u64) {
        self.levels.iter().rev().fold((0, ticket), |(above, ticket), level| {
            let (place, rest) = locate(level[above * RADIX..].iter().copied(), ticket);
            (above * RADIX + place, rest)
        })
    }
}

/// The place of the weight within which `ticket` falls, and how far into it.
#[inline]
pub(super) fn locate(weights: impl Iterator<Item = u64>, mut ticket: u64) -> (usize, u64) {
    for (place, weight) in weights.enumerate() {
        if ticket < weight {
            return (place, ticket);
        }
        ticket -= weight;
    }
    unreachable!("the ticket is below the sum of the weights")
}

#[cfg(test)]
mod tests {
    use spatial_pp_checks::Random;

    use super::*;

    #[test]
    fn the_levels_find_what_a_walk_along_the_weights_finds() {
        let (mut random, mut weights, mut plain) = (Random::new(1, &[]), SumTree::default(), vec![0; 5000]);
        for round in 1..=plain.len() {
            let (place, weight) = (random.index(round), 1 + random.below(5) * random.below(5));
            plain[place] =
                if round > 1 && plain[place] > 0 && weights.total() > plain[place] { 0 } else { weight };
            weights.set(place, plain[place]);
            assert_eq!((weights.total(), weights.get(place)), (plain.iter().sum(), plain[place]));
            let ticket = random.below(weights.total());
            assert_eq!(weights.locate(ticket), locate(plain.iter().copied(), ticket));
        }
    }
}
