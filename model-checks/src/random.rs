use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use spatial_pp_spec::Rational;

use crate::script::{Question, Reading, Script};

/// Seeded randomness that repeats on every machine and in every release. The generator is one whose
/// stream rand keeps stable. The sampling code is our own, since rand's may change.
#[derive(Clone, Debug)]
pub struct Random {
    generator: Xoshiro256PlusPlus,
    /// The default of `Problem::random_start` leaves this mark, by which `starts::released` knows it.
    pub(crate) has_drawn_default_start: bool,
    /// Answers in place of the generator, so that every outcome of a draw can be listed.
    script: Option<Reading>,
}

impl Random {
    /// The stream of this seed. Different `path`s under one seed give unrelated streams.
    pub fn new(seed: u64, path: &[u64]) -> Self {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
        for step in path {
            generator = Xoshiro256PlusPlus::seed_from_u64(generator.next_u64() ^ step);
        }
        Self { generator, has_drawn_default_start: false, script: None }
    }

    pub(crate) fn scripted(script: &Script) -> Self {
        Self { script: Some(script.reading()), ..Self::new(0, &[]) }
    }

    /// A number that is exactly uniform on `0..bound`, by Lemire's method.
    #[inline]
    pub fn below(&mut self, bound: u64) -> u64 {
        if let Some(script) = &mut self.script {
            return script.answer(Question::Below(bound));
        }
        loop {
            let product = u128::from(self.generator.next_u64()) * u128::from(bound);
            if is_unbiased(product as u64, bound) {
                return (product >> 64) as u64;
            }
        }
    }

    /// Two different numbers below `count`, which must be at least 2. Every ordered pair is equally likely.
    #[inline]
    pub fn distinct_pair(&mut self, count: u32) -> [u32; 2] {
        if let Some(script) = &mut self.script {
            let [first, other] =
                [count, count - 1].map(|bound| script.answer(Question::Below(bound.into())) as u32);
            return [first, other + u32::from(other >= first)];
        }
        distinct_pair(&mut self.generator, count)
    }

    /// A uniform index into a list of this length, which must not be 0.
    #[inline]
    pub fn index(&mut self, length: usize) -> usize {
        self.below(length as u64) as usize
    }

    /// A uniform choice among `items`, which must not be empty.
    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.index(items.len())]
    }

    /// Puts `items` into a uniformly random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.index(last + 1)));
    }

    /// True with exactly this chance, which is from 0 to 1.
    pub fn coin(&mut self, chance: &Rational) -> bool {
        if let Some(script) = &mut self.script {
            return script.answer(Question::Coin(chance.clone())) == 1;
        }
        if let Some((numerator, denominator)) = chance.words() {
            return i128::from(self.below(denominator)) < numerator;
        }
        // A uniform number is compared with the chance, one binary digit at a time.
        let mut rest = chance.clone();
        while !rest.is_negative() && rest < Rational::ONE {
            rest = &rest + &rest - Rational::integer(self.below(2).into());
        }
        !rest.is_negative()
    }

    /// A uniform number above 0 and at most 1.
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        if let Some(script) = &self.script {
            script.spoil();
        }
        ((self.generator.next_u64() >> 11) + 1) as f64 / (1_u64 << 53) as f64
    }

    /// The number of attempts up to and including the first success, where each has the chance `success`.
    #[inline]
    pub fn geometric(&mut self, success: f64) -> u64 {
        ((libm::log(self.fraction()) / libm::log1p(-success)) as u64).saturating_add(1)
    }
}

/// The same as so many calls of [`Random::distinct_pair`], for the scheduler, whose generator has no script.
#[inline]
pub fn fill_with_pairs(pairs: &mut [[u32; 2]], count: u32, random: &mut Random) {
    pairs.fill_with(|| distinct_pair(&mut random.generator, count));
}

/// This is the method of `below`, with the result read as two digits.
#[inline]
fn distinct_pair(generator: &mut Xoshiro256PlusPlus, count: u32) -> [u32; 2] {
    let pairs = u64::from(count) * u64::from(count - 1);
    loop {
        let first = u128::from(generator.next_u64()) * u128::from(count);
        let second = u128::from(first as u64) * u128::from(count - 1);
        if is_unbiased(second as u64, pairs) {
            let (first, other) = ((first >> 64) as u32, (second >> 64) as u32);
            return [first, other + u32::from(other >= first)];
        }
    }
}

/// Rejects the 2⁶⁴ mod `bound` draws that would favour some results. The first test spares a division.
#[inline]
fn is_unbiased(remainder: u64, bound: u64) -> bool {
    remainder >= bound || remainder >= bound.wrapping_neg() % bound
}
