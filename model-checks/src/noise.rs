//! The errors that a query can have. There are finitely many, so silence can still be decided.
//!
//! An error is made of one whole number, its *level*, for each number in the answer. An ordinary level runs from
//! −`top` to `top`, where `top` stands for the full size of the noise.

use spatial_pp_spec::{Rational, Vector};

use crate::Random;

/// An outlier's error is so many times an ordinary one.
const OUTLIER: i64 = 10;

/// The true positions of the initiator and the responder.
type Ends<'a> = [&'a Vector; 2];

#[derive(Clone, Debug)]
pub struct Noise {
    /// The largest ordinary error: a length, or a share of what is measured.
    pub size: Rational,
    pub is_relative: bool,
    /// The mean of three uniform errors, whose standard deviation is about a third of the size.
    pub is_normal: bool,
    /// The chance of an outlier, which is below 1.
    pub outliers: Rational,
    pub is_of_distances: bool,
}

impl Noise {
    /// A level is the sum of so many numbers, each uniform from minus the second result to that result. A vector has few
    /// levels, since a test of silence tries all their combinations.
    fn terms(&self) -> (i64, i64) {
        (if self.is_normal { 3 } else { 1 }, if self.is_of_distances { 50 } else { 2 })
    }

    fn top(&self) -> i64 {
        self.terms().0 * self.terms().1
    }

    fn factors(&self) -> &'static [i64] {
        if self.outliers.is_zero() { &[1] } else { &[1, OUTLIER] }
    }

    /// How many numbers an answer has.
    fn numbers(&self, dimension: usize) -> usize {
        if self.is_of_distances { 1 } else { dimension }
    }

    /// The largest error, outliers included, in the units of the size.
    pub fn largest(&self) -> Rational {
        &self.size * Rational::from(self.factors()[self.factors().len() - 1])
    }

    /// What the level of one number adds to it. For a distance, that number is its square.
    fn amount(&self, [from, to]: Ends<'_>, place: usize, level: i64) -> Rational {
        let (step, steps) = (&self.size / Rational::from(self.top()), Rational::from(level));
        if !self.is_of_distances {
            let amount = step * steps;
            return if self.is_relative { amount * (&to[place] - &from[place]) } else { amount };
        }
        let square = from.squared_distance(to);
        if self.is_relative || level == 0 {
            return (Rational::ONE + step * steps).max(Rational::ZERO).squared() * &square - square;
        }
        // A distance is seldom rational. It is first rounded to whole steps, against the error, which thus keeps its bound.
        let squared_step = step.squared();
        let below = square.truncated_div(&squared_step).truncated_sqrt();
        let is_raised = level < 0 && below.squared() * &squared_step != square;
        let rounded = if is_raised { below + Rational::ONE } else { below };
        (rounded + steps).max(Rational::ZERO).squared() * squared_step - square
    }

    fn error(&self, ends: Ends<'_>, factor: i64, mut level: impl FnMut() -> i64) -> Vector {
        (0..self.numbers(ends[0].len())).map(|place| self.amount(ends, place, factor * level())).collect()
    }

    pub fn draw(&self, ends: Ends<'_>, random: &mut Random) -> Vector {
        let is_outlier = !self.outliers.is_zero() && random.coin(&self.outliers);
        let (terms, half) = self.terms();
        let level = || (0..terms).map(|_| random.below(2 * half as u64 + 1) as i64 - half).sum();
        self.error(ends, if is_outlier { OUTLIER } else { 1 }, level)
    }

    /// One of the few errors that a search tries: the extremes and 0. `choose` picks a number below its argument.
    pub fn chosen(&self, ends: Ends<'_>, mut choose: impl FnMut(u64) -> u64) -> Vector {
        let factor = self.factors()[choose(self.factors().len() as u64) as usize];
        self.error(ends, factor, || [0, 1, -1][choose(3) as usize] * self.top())
    }

    /// How many errors [`numbered`](Self::numbered) knows.
    pub fn count(&self, dimension: usize) -> u64 {
        let ordinary = (2 * self.top() as u64 + 1).saturating_pow(self.numbers(dimension) as u32);
        ordinary.saturating_mul(self.factors().len() as u64)
    }

    /// Each error that can be drawn has a number.
    pub fn numbered(&self, ends: Ends<'_>, mut number: u64) -> Vector {
        let mut digit = |base: u64| {
            let digit = number % base;
            number /= base;
            digit
        };
        let factor = self.factors()[digit(self.factors().len() as u64) as usize];
        self.error(ends, factor, || digit(2 * self.top() as u64 + 1) as i64 - self.top())
    }

    /// Whether this error can be drawn.
    pub fn is_possible(&self, ends: Ends<'_>, error: &Vector) -> bool {
        let levels = Vec::from_iter(-self.top()..=self.top());
        let has_level = |factor: i64, (place, wanted): (usize, &Rational)| {
            // The amounts rise with the level, or fall with it where they are shares of a negative coordinate.
            let amount = |level: &i64| self.amount(ends, place, factor * level);
            levels.binary_search_by(|level| amount(level).cmp(wanted)).is_ok()
                || levels.binary_search_by(|level| wanted.cmp(&amount(level))).is_ok()
        };
        error.len() == self.numbers(ends[0].len())
            && self
                .factors()
                .iter()
                .any(|&factor| error.iter().enumerate().all(|each| has_level(factor, each)))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::numerics::approximate;

    fn every_kind() -> impl Iterator<Item = Noise> {
        (0..16).map(|bits| Noise {
            size: Rational::fraction(3, 10),
            is_relative: bits & 1 > 0,
            is_normal: bits & 2 > 0,
            outliers: Rational::fraction((bits & 4) / 4, 5),
            is_of_distances: bits & 8 > 0,
        })
    }

    #[test]
    fn what_is_drawn_or_searched_is_listed_and_possible_and_nothing_else_is() {
        let ends = [&Vector::from_integers(&[5, 0]), &Vector::from_integers(&[1, 7])];
        for noise in every_kind() {
            let listed: HashSet<_> = (0..noise.count(2)).map(|number| noise.numbered(ends, number)).collect();
            let mut random = Random::new(1, &[]);
            for _ in 0..200 {
                let searched = noise.chosen(ends, |count| random.below(count));
                assert!(
                    listed.contains(&searched) && listed.contains(&noise.draw(ends, &mut random)),
                    "{noise:?}"
                );
            }
            for error in &listed {
                let near = error.iter().map(|x| x + Rational::fraction(1, 1_000_003)).collect();
                assert!(noise.is_possible(ends, error) && !noise.is_possible(ends, &near), "{noise:?}");
            }
        }
    }

    #[test]
    fn the_error_of_a_distance_has_its_bound_its_spread_and_no_bias() {
        let (ends, distance) =
            ([&Vector::from_integers(&[50, 0]), &Vector::from_integers(&[1, 7])], 2450_f64.sqrt());
        for noise in every_kind().filter(|noise| noise.is_of_distances) {
            let size = Rational::fraction(3, 100);
            let (noise, mut random) = (Noise { size, ..noise }, Random::new(2, &[]));
            let unit = 0.03 * if noise.is_relative { distance } else { 1.0 };
            let errors = Vec::from_iter((0..20_000).map(|_| {
                ((2450.0 + approximate(&noise.draw(ends, &mut random)[0])).sqrt() - distance) / unit
            }));
            let moment = |power| errors.iter().map(|error| error.powi(power)).sum::<f64>() / 20_000.0;
            let (bound, widening) = if noise.outliers.is_zero() { (1.0, 1.0) } else { (10.0, 20.8) };
            let variance: f64 = widening / if noise.is_normal { 9.0 } else { 3.0 };
            assert!(errors.iter().all(|error| error.abs() <= bound + 1e-9), "{noise:?}");
            assert!(
                moment(1).abs() < 0.03 * variance.sqrt() && (moment(2) / variance - 1.0).abs() < 0.08,
                "{noise:?}"
            );
        }
    }
}
