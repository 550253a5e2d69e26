//! Exact solutions by Dixon's method. Fractions grow during elimination, so that is done once, modulo a prime p. The
//! solution is then found digit by digit in base p, turned into fractions, and checked by substitution.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use spatial_pp_spec::Rational;

use super::elimination::{Equation, Field, Pivot, eliminate, substitute};
use crate::Cut;
use crate::search::Watch;

const BITS: u32 = 61;
/// Each of these below 2^61 is a prime. A later one is needed only if an earlier one divides a pivot.
const PRIMES_BELOW: [u64; 10] = [1, 31, 45, 229, 259, 283, 339, 391, 403, 465];
/// A fraction is taken for the answer only if it is so many bits shorter than the digits that give it.
const SPARE_BITS: u64 = 24;

struct Modulo {
    below: u64,
}

impl Modulo {
    fn prime(&self) -> u64 {
        (1 << BITS) - self.below
    }

    fn of(&self, number: &BigInt) -> u64 {
        number.mod_floor(&self.prime().into()).to_u64().expect("a remainder is below the prime")
    }
}

impl Field for Modulo {
    type Number = u64;

    fn add(&self, a: u64, b: u64) -> u64 {
        (a + b).checked_sub(self.prime()).unwrap_or(a + b)
    }

    fn multiply(&self, a: u64, b: u64) -> u64 {
        let fold = |x: u128| (x >> BITS) * u128::from(self.below) + (x & ((1 << BITS) - 1));
        self.add(fold(fold(u128::from(a) * u128::from(b))) as u64, 0)
    }

    fn invert(&self, a: u64) -> Option<u64> {
        let step = |power, bit: u32| {
            let square = self.multiply(power, power);
            if (self.prime() - 2) >> bit & 1 == 1 { self.multiply(square, a) } else { square }
        };
        (a != 0).then(|| (0..BITS).rev().fold(1, step))
    }
}

fn common_denominator<'a>(numbers: impl Iterator<Item = &'a Rational>) -> BigInt {
    numbers.fold(BigInt::one(), |common, number| {
        let number = number.to_big();
        if common.is_multiple_of(number.denom()) { common } else { common.lcm(number.denom()) }
    })
}

fn times(number: &Rational, multiple_of_denominator: &BigInt) -> BigInt {
    let number = number.to_big();
    number.numer() * (multiple_of_denominator / number.denom())
}

/// Equations that have been multiplied by `scale`, so that their weights are whole.
pub(super) struct Lifting {
    scale: BigInt,
    equations: Vec<Equation<BigInt>>,
    field: Modulo,
    pivots: Vec<Pivot<u64>>,
}

impl Lifting {
    pub fn of(equations: &[Equation<Rational>], watch: &Watch) -> Result<Self, Cut> {
        let weights =
            equations.iter().flat_map(|each| each.terms.iter().map(|(_, weight)| weight).chain([&each.exit]));
        let scale = common_denominator(weights);
        let equations = Vec::from_iter(equations.iter().map(|each| each.map(|weight| times(weight, &scale))));
        for field in PRIMES_BELOW.map(|below| Modulo { below }) {
            if let Some(pivots) =
                eliminate(&field, equations.iter().map(|each| each.map(|weight| field.of(weight))), watch)?
            {
                return Ok(Self { scale, equations, field, pivots });
            }
        }
        Err(Cut::Breach(
            "the chances of the coins are multiples of every prime that the exact solver knows".into(),
        ))
    }

    /// The numerators of the solution, and their common denominator.
    pub fn solve(&self, constants: &[Rational], watch: &Watch) -> Result<(Vec<BigInt>, BigInt), Cut> {
        let common = common_denominator(constants.iter());
        let constants =
            Vec::from_iter(constants.iter().map(|constant| times(constant, &common) * &self.scale));
        let (mut rest, mut sums, mut modulus) =
            (constants.clone(), vec![BigInt::zero(); constants.len()], BigInt::one());
        let mut next_try = 1;
        for count in 1.. {
            watch.poll("lifting", count)?;
            let mut digits = Vec::from_iter(rest.iter().map(|number| self.field.of(number)));
            substitute(&self.field, &self.pivots, &mut digits);
            let digits = Vec::from_iter(digits.into_iter().map(BigInt::from));
            for (unknown, (rest, sum)) in rest.iter_mut().zip(&mut sums).enumerate() {
                *rest = (&*rest - self.applied(unknown, &digits)) / self.field.prime();
                *sum += &digits[unknown] * &modulus;
            }
            modulus *= self.field.prime();
            if count < next_try {
                continue;
            }
            next_try += 1 + count / 4;
            let Some((numerators, denominator)) = as_fractions(&sums, &modulus, watch)? else { continue };
            if constants
                .iter()
                .enumerate()
                .all(|(unknown, constant)| self.applied(unknown, &numerators) == constant * &denominator)
            {
                return Ok((numerators, denominator * common));
            }
        }
        unreachable!("a limit ends the loop before its counter does")
    }

    /// The constant for which these values meet this equation.
    fn applied(&self, unknown: usize, values: &[BigInt]) -> BigInt {
        let Equation { exit, terms } = &self.equations[unknown];
        let own = &values[unknown];
        terms.iter().fold(exit * own, |sum, (other, weight)| sum + weight * (own - &values[*other]))
    }
}

/// Short fractions over one denominator that have these residues, if there are any. None of them is negative.
fn as_fractions(
    residues: &[BigInt],
    modulus: &BigInt,
    watch: &Watch,
) -> Result<Option<(Vec<BigInt>, BigInt)>, Cut> {
    let most = (modulus.bits() - SPARE_BITS) / 2;
    let (mut numerators, mut denominator) = (Vec::<BigInt>::new(), BigInt::one());
    for residue in residues {
        watch.tick("lifting", numerators.len())?;
        // Euclid's algorithm keeps `remainder ≡ factor · residue · denominator`. Most residues need no step of it.
        let ([mut earlier, mut remainder], [mut earlier_factor, mut factor]) =
            ([modulus.clone(), residue * &denominator % modulus], [BigInt::zero(), BigInt::one()]);
        while remainder.bits() > most {
            let (quotient, next) = earlier.div_rem(&remainder);
            (earlier, remainder) = (remainder, next);
            earlier_factor -= quotient * &factor;
            std::mem::swap(&mut earlier_factor, &mut factor);
        }
        denominator *= &factor;
        if denominator.bits() > most || factor.is_negative() {
            return Ok(None);
        }
        if !factor.is_one() {
            numerators.iter_mut().for_each(|numerator| *numerator *= &factor);
        }
        numerators.push(remainder);
    }
    Ok(Some((numerators, denominator)))
}
