//! Our conjecture for the limit of T / n^(1 − 1/c), where T is the time of the epidemic with c ≥ 2 contacts.
//!
//! In the limit, a blue agent has met a green one of age a with a chance proportional to a. So the expected number
//! that have met c of them is the elementary symmetric polynomial e_c of the ages, and the births are a Poisson process
//! that runs to this clock. It explodes in finite time. An agent takes part in two interactions per unit of parallel
//! time, so the law is that of half the time of the explosion.

use spatial_pp_checks::Random;

use crate::statistics::Sample;

/// After so many births the process is close to deterministic, and the rest of its time is computed.
const BIRTHS: usize = 300;
/// With more contacts, that many births are too few.
pub const MAX_CONTACTS: usize = 6;

type Coefficients = [f64; MAX_CONTACTS + 1];

pub fn sample(contacts: usize, size: usize, seed: u64) -> Sample {
    // The first step keeps this stream apart from those of trials and positions.
    let mut random = Random::new(seed, &[1, 0, contacts as u64]);
    Sample::new((0..size).map(|_| explosion_time(contacts, &mut random) / 2.0))
}

fn explosion_time(c: usize, random: &mut Random) -> f64 {
    // The elementary symmetric polynomials of the ages, from e_0 to e_c.
    let (mut symmetric, mut time) = (std::array::from_fn(|degree| f64::from(degree == 0)), 0.0);
    for greens in c..c + BIRTHS {
        let gap = -libm::log((random.below(1 << 53) + 1) as f64 / (1_u64 << 53) as f64);
        let wait = root(&after_waiting(&symmetric, greens, c), gap);
        let before = symmetric;
        for (degree, value) in symmetric.iter_mut().enumerate().take(c + 1) {
            *value = evaluated(&after_waiting(&before, greens, degree), wait).0;
        }
        time += wait;
    }
    // From here the sum S of the ages obeys S′ = S^c / c!.
    let factorial: f64 = (1..=c).map(|factor| factor as f64).product();
    time + factorial / ((c - 1) as f64 * libm::pow(symmetric[1], (c - 1) as f64))
}

/// e_degree of the ages as a polynomial in a further wait, when no agent is born during it.
fn after_waiting(symmetric: &Coefficients, greens: usize, degree: usize) -> Coefficients {
    let (mut coefficients, mut ways) = ([0.0; MAX_CONTACTS + 1], 1.0);
    for power in 0..=degree {
        coefficients[power] = ways * symmetric[degree - power];
        ways *= (greens - degree + power + 1) as f64 / (power + 1) as f64;
    }
    coefficients
}

/// The value and the derivative.
fn evaluated(polynomial: &Coefficients, x: f64) -> (f64, f64) {
    polynomial
        .iter()
        .rev()
        .fold((0.0, 0.0), |(value, slope), coefficient| (value * x + coefficient, slope * x + value))
}

/// Where the polynomial has grown by `gap`. It is convex, so Newton's method descends to that from above.
fn root(polynomial: &Coefficients, gap: f64) -> f64 {
    let mut x = if polynomial[1] > 0.0 { gap / polynomial[1] } else { f64::MAX }.min(1.0 + gap);
    loop {
        let (value, slope) = evaluated(polynomial, x);
        let step = (value - polynomial[0] - gap) / slope;
        if step.is_nan() || step <= 1e-9 * x {
            return x;
        }
        x -= step;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_limit_law_agrees_with_an_independent_sample() {
        for line in include_str!("../../tests/data/limit-law.csv").lines().skip(1) {
            let figures: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
            let law = super::sample(figures[0] as usize, 20_000, 1);
            let own = [law.mean(), law.standard_deviation()]
                .into_iter()
                .chain([0.1, 0.5, 0.9, 0.99].map(|level| law.quantile(level)));
            // Each limit is about four standard errors of the difference, in units of the spread, and the rounding.
            for ((own, theirs), limit) in own.zip(&figures[2..]).zip([0.04, 0.035, 0.06, 0.05, 0.09, 0.22]) {
                assert!(
                    (own - theirs).abs() < limit * figures[3] + 0.0005,
                    "{own} in place of {theirs}, in {line}"
                );
            }
        }
    }
}
