//! Hypergeometric and binomial numbers, in constant expected time, by Stadlober's ratio of uniforms.
//!
//! The usual code subtracts logarithms of factorials, which at a billion agents leaves only five
//! digits of the chance to accept. This works with their differences throughout.

use spatial_pp_checks::Random;
use spatial_pp_checks::judge::approximate;
use spatial_pp_spec::Rational;

use super::logarithm::ln;

/// Up to this distance from the mode, and for factorials below it, a ratio of chances is multiplied out.
const DIRECT: u64 = 24;

/// How many of `draws` items, taken without replacement from `all`, are among the `marked` ones.
pub(super) fn hypergeometric(all: u64, marked: u64, draws: u64, random: &mut Random) -> u64 {
    if marked == 0 || draws == 0 {
        return 0;
    }
    if marked > all - marked {
        return draws - hypergeometric(all, all - marked, draws, random);
    }
    if draws > all - draws {
        return marked - hypergeometric(all, marked, all - draws, random);
    }
    let (whole, share) = (real(all), real(marked) / real(all));
    let mean = real(draws) * share;
    let mode = (marked + 1) * (draws + 1) / (all + 2);
    let law = Law {
        rising: [mode, all - marked - draws + mode],
        falling: [marked - mode, draws - mode],
        odds: 1.0,
    };
    law.draw(mean, mean * (1.0 - share) * real(all - draws) / (whole - 1.0), random)
}

/// How many of so many `trials` succeed, each with this chance.
pub(super) fn binomial(trials: u64, chance: &Rational, random: &mut Random) -> u64 {
    if trials == 0 || chance.is_zero() {
        return 0;
    }
    if chance + chance > Rational::ONE {
        return trials - binomial(trials, &(Rational::ONE - chance), random);
    }
    let chance = approximate(chance);
    let mode = ((trials + 1) as f64 * chance) as u64;
    let law = Law { rising: [mode], falling: [trials - mode], odds: chance / (1.0 - chance) };
    law.draw(trials as f64 * chance, trials as f64 * chance * (1.0 - chance), random)
}

/// For a count, which is far below 2⁶³. Processors convert signed numbers much faster.
#[inline(always)]
fn real(count: u64) -> f64 {
    count as i64 as f64
}

/// The chance of the mode plus d is in proportion to odds^d / ∏ (rising + d)! (falling − d)!.
/// The mode is the first of `rising`.
struct Law<const N: usize> {
    rising: [u64; N],
    falling: [u64; N],
    odds: f64,
}

impl<const N: usize> Law<N> {
    fn draw(&self, mean: f64, variance: f64, random: &mut Random) -> u64 {
        // These are 2√(2/e) and 3 − 2√(3/e), rounded up.
        let width = 1.715_527_77 * (variance + 0.5).sqrt() + 0.898_916_17;
        let mode = self.rising[0];
        let end = real(mode + self.falling.into_iter().fold(u64::MAX, u64::min) + 1);
        let parabola = Parabola::of(self);
        loop {
            let height = random.fraction();
            let point = mean + 0.5 + width * (random.fraction() - 0.5) / height;
            if !(0.0..end).contains(&point) {
                continue;
            }
            let (value, least) = (point as i64 as u64, height * height);
            let is_accepted = parabola.exceeds(real(value) - real(mode), least).unwrap_or_else(|| {
                if value >= mode {
                    self.is_likely(value - mode, least)
                } else {
                    self.mirrored().is_likely(mode - value, least)
                }
            });
            if is_accepted {
                return value;
            }
        }
    }

    fn mirrored(&self) -> Self {
        Self { rising: self.falling, falling: self.rising, odds: 1.0 / self.odds }
    }

    /// Whether the chance of the mode plus `steps` is at least `least` times that of the mode.
    #[inline(never)]
    fn is_likely(&self, steps: u64, least: f64) -> bool {
        let smallest =
            self.rising.into_iter().chain(self.falling.map(|count| count - steps)).fold(u64::MAX, u64::min);
        if steps <= DIRECT || smallest < DIRECT {
            let mut ratio = 1.0;
            return (0..steps).all(|step| {
                let gained: f64 = self.falling.iter().map(|&count| (count - step) as f64).product();
                let lost: f64 = self.rising.iter().map(|&count| (count + step + 1) as f64).product();
                ratio *= self.odds * gained / lost;
                ratio >= least
            });
        }
        self.log_ratio(steps as f64) >= libm::log(least)
    }

    /// By Stirling's series, ln (m + d)! − ln m! = (m + ½) ln(1 + d/m) + d ln(m + d) − d, and a small rest.
    fn log_ratio(&self, steps: f64) -> f64 {
        let rest = |m: f64| {
            let inverse = 1.0 / m;
            inverse * (1.0 / 12.0 - inverse * inverse * (1.0 / 360.0 - inverse * inverse / 1260.0))
        };
        let curved = |m: f64, d: f64| (m + 0.5) * libm::log1p(d / m) + rest(m + d) - rest(m);
        let (mut slope, mut sum) = (self.odds, 0.0);
        for (up, down) in self.rising.into_iter().zip(self.falling) {
            let (up, down) = (up as f64, down as f64);
            slope *= (down - steps) / (up + steps);
            sum += curved(up, steps) + curved(down, -steps);
        }
        steps * libm::log(slope) - sum
    }
}

/// The logarithm of a law near its mode, with a bound on the error. It decides nearly every draw of a large batch.
///
/// For a d of either sign, ln (m + d)! − ln m! is d ln m plus a sum of terms ln(1 + j/m), whose j add up to d (d + 1) / 2.
/// While |x| is at most ½, ln(1 + x) is within x² of x.
struct Parabola {
    /// odds · ∏ falling / ∏ rising − 1.
    tilt: f64,
    /// The sums of the reciprocals of `rising` and of `falling`.
    reciprocals: [f64; 2],
}

impl Parabola {
    #[inline(always)]
    fn of<const N: usize>(law: &Law<N>) -> Self {
        let [rising, falling] = [law.rising, law.falling].map(|counts| counts.map(|count| 1.0 / real(count)));
        let ratio =
            law.falling.into_iter().zip(rising).fold(law.odds, |all, (down, up)| all * real(down) * up);
        Self { tilt: ratio - 1.0, reciprocals: [rising, falling].map(|each| each.iter().sum()) }
    }

    /// Whether the chance of the mode plus `steps` is at least `least` times that of the mode, if the bound can tell.
    #[inline(always)]
    fn exceeds(&self, steps: f64, least: f64) -> Option<bool> {
        let Self { tilt, reciprocals: [rising, falling] } = *self;
        // A count of 0 makes this infinite or no number, and the test below false.
        let largest_x = steps.abs() * (rising + falling);
        if !(largest_x <= 0.5 && tilt.abs() <= 0.5) {
            return None;
        }
        let bend = 0.5 * steps * ((steps + 1.0) * rising + (steps - 1.0) * falling);
        let (gap, error) = (steps * tilt - bend - ln(least), steps.abs() * tilt * tilt + bend * largest_x);
        (gap.abs() > error).then_some(gap > 0.0)
    }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Binomial, ChiSquared, ContinuousCDF, Discrete, Hypergeometric};

    use super::*;

    /// Pearson's test, on cells that each expect at least 200 of the draws.
    fn fits(mut draw: impl FnMut(&mut Random) -> u64, log_chance: impl Fn(u64) -> f64) -> bool {
        let (mut random, draws) = (Random::new(1, &[]), 40_000);
        let mut sample: Vec<_> = (0..draws).map(|_| draw(&mut random)).collect();
        sample.sort_unstable();
        let (mut cells, mut expected, mut seen) = (Vec::new(), 0.0, 0);
        for value in sample[0].saturating_sub(9)..=sample[draws - 1] {
            expected += log_chance(value).exp() * draws as f64;
            let below = sample.partition_point(|&each| each <= value);
            if expected >= 200.0 && draws - below >= 200 {
                cells.push((std::mem::take(&mut expected), (below - seen) as f64));
                seen = below;
            }
        }
        cells.push((draws as f64 - cells.iter().map(|cell| cell.0).sum::<f64>(), (draws - seen) as f64));
        let statistic: f64 = cells.iter().map(|(expected, seen)| (seen - expected).powi(2) / expected).sum();
        ChiSquared::new(cells.len() as f64 - 1.0).unwrap().sf(statistic) > 0.001
    }

    fn hypergeometric_fits([all, marked, draws]: [u64; 3], true_marked: u64) -> bool {
        let law = Hypergeometric::new(all, true_marked, draws).unwrap();
        let least = (draws + true_marked).saturating_sub(all);
        let log_chance = |value| if value < least { f64::NEG_INFINITY } else { law.ln_pmf(value) };
        fits(|random| hypergeometric(all, marked, draws, random), log_chance)
    }

    #[test]
    fn the_samplers_have_their_laws() {
        let billion = 1_000_000_000;
        for case in [
            [2, 1, 1],
            [9, 7, 6],
            [100, 3, 50],
            [900, 400, 300],
            [billion, 9000, 50_000],
            [4 * billion, billion, 1 << 20],
        ] {
            assert!(hypergeometric_fits(case, case[1]), "{case:?}");
        }
        assert!(!hypergeometric_fits([900, 400, 300], 401));
        for (trials, top, bottom) in
            [(1, 1, 2), (7, 1, 3), (500, 1, 100), (billion, 1, 3), (40, 9, 10), (9, 1, 500)]
        {
            let (law, chance) =
                (Binomial::new(top as f64 / bottom as f64, trials).unwrap(), Rational::fraction(top, bottom));
            assert!(fits(|random| binomial(trials, &chance, random), |value| law.ln_pmf(value)), "{trials}");
        }
    }

    #[test]
    fn the_parabola_decides_as_the_law_does() {
        let (mut random, mut decided) = (Random::new(1, &[]), 0);
        for _ in 0..40_000 {
            let [a, b, c] = [(); 3].map(|()| 1 + (random.below(1 << 20) >> random.below(20)));
            let law =
                Law { rising: [a, b], falling: [c, 1 + a * b / c], odds: 0.7 + 0.6 * random.fraction() };
            let law = if random.below(2) == 0 { law } else { Law { odds: 1.0, ..law } };
            let steps = random.below(law.falling[0].min(law.falling[1]).min(300));
            let gained = |step| law.falling.iter().map(|count| real(count - step)).product::<f64>();
            let lost = |step| law.rising.iter().map(|count| real(count + step + 1)).product::<f64>();
            let truth: f64 = (0..steps).map(|step| (law.odds * gained(step) / lost(step)).ln()).sum();
            // Limits on both sides of the truth, from very near to far.
            let gap = (random.fraction() - 0.5) / real(1 << random.below(16));
            let least = (truth + gap).exp();
            for answer in [
                Parabola::of(&law).exceeds(real(steps), least),
                Parabola::of(&law.mirrored()).exceeds(-real(steps), least),
            ] {
                assert!(
                    truth < -600.0 || answer != Some(gap > 0.0),
                    "{:?} {:?} {steps}",
                    law.rising,
                    law.falling
                );
                decided += usize::from(answer.is_some());
            }
        }
        assert!(decided > 10_000, "{decided}");
    }

    #[test]
    fn a_ratio_of_chances_keeps_its_digits_at_a_billion() {
        let law = Law { rising: [250_000, 2_999_250_000], falling: [999_750_000, 750_000], odds: 1.0 };
        let step =
            |d: f64| ((999_750_000.0 - d) * (750_000.0 - d) / ((250_001.0 + d) * (2_999_250_001.0 + d))).ln();
        let sum: f64 = (0..900).map(|d| step(f64::from(d))).sum();
        assert!((law.log_ratio(900.0) - sum).abs() < 1e-11);
    }
}
