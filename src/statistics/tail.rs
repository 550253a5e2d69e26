//! The chance that a run is late, from independent ensembles. `docs/tails.md` has the measured coverage.

use serde::{Deserialize, Serialize};
use spatial_pp_checks::engine::Watch;
use spatial_pp_checks::{Cut, Random};

use super::{Estimate, RISK, Sample, critical_value};
use crate::base::Result;
use crate::simulation::{Ensemble, Plan, interactions_within};
use crate::subject::Subject;

/// The time until a run is late is cut into so many legs. At a chance of 10⁻¹², each then keeps two fifths of the weight.
const LEGS: u64 = 32;
/// The estimates of ensembles are skewed to the right, so a sample tends to miss the large ones. The upper part of the
/// interval is therefore so many times as long as Student's, on a logarithmic scale.
const STRETCH: f64 = 1.5;
/// The estimate is given only if it rests on so many ensembles in effect, by Kish's formula (Σx)² / Σx².
pub const LEAST_EFFECTIVE: f64 = 20.0;

/// Splitting cannot make one unlikely toss likelier. An outcome that fewer copies than this can expect to see might
/// decide a small chance unseen.
const LEAST_SEEN: f64 = 30.0;

/// What each trial estimates beside its own run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Splitting {
    pub time: f64,
    /// The size of the trial's ensemble.
    pub copies: usize,
}

/// What one ensemble has found.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Lateness {
    /// Its mean is the chance that a run is late.
    pub chance: f64,
    pub rarest_coins: f64,
}

impl Splitting {
    pub const USUAL_COPIES: usize = 1000;

    pub fn estimate(self, subject: &Subject, plan: &Plan, random: Random) -> Result<Lateness> {
        let (mut ensemble, watch) = (ensemble(subject, plan, self.copies, random)?, Watch::new(&plan.limits));
        let interactions = u128::from(interactions_within(self.time, subject.world.size()));
        let end_of = |leg: u64| (interactions * u128::from(leg) / u128::from(LEGS)) as u64;
        // The first few changes can decide a run. Where bins can show that, the first leg is cut into parts that grow.
        let early = std::iter::successors(ensemble.follows_states().then_some(1), |clock| {
            Some(clock + clock / 4 + 1)
        });
        let early = early.take_while(|&clock| clock < end_of(1));
        for clock in early.chain((1..=LEGS).map(end_of)) {
            ensemble.advance(clock, &watch)?;
        }
        Ok(Lateness { chance: ensemble.weight(), rarest_coins: ensemble.rarest })
    }
}

/// From one ensemble, the numbers of interactions that runs exceed with these falling chances.
#[cfg(feature = "cli")]
pub fn quantiles<const N: usize>(
    mut ensemble: Ensemble<'_>,
    leg: u64,
    chances: [f64; N],
    watch: &Watch,
) -> Result<[f64; N], Cut> {
    let (mut found, mut before) = ([f64::INFINITY; N], 1.0_f64);
    for (interactions, chance) in found.iter_mut().zip(chances) {
        while ensemble.weight() > chance && !ensemble.is_empty() {
            before = ensemble.weight();
            ensemble.advance(ensemble.clock + leg, watch)?;
        }
        if ensemble.weight() <= chance {
            // Within a leg, the chance is taken to fall exponentially.
            let share = libm::log(before / chance) / libm::log(before / ensemble.weight());
            *interactions = ensemble.clock as f64 - (1.0 - share) * leg as f64;
        }
    }
    Ok(found)
}

/// So many copies, each from a start of its own.
pub fn ensemble<'a>(
    subject: &'a Subject,
    plan: &Plan,
    copies: usize,
    mut random: Random,
) -> Result<Ensemble<'a>> {
    let (protocol, world) = (&subject.protocol, &*subject.world);
    let mut start = || match &plan.start {
        Some(states) => Ok(protocol.problem.list(&protocol.parse_all(states)?)),
        None => Ok(subject.start().draw(world, &mut random).map_err(Cut::Breach)?),
    };
    let starts = (0..copies).map(|_| start()).collect::<Result<_>>()?;
    Ok(Ensemble::new(protocol, world, starts, (plan.until(&*protocol.problem, world)?, plan.options), random))
}

/// The stream of a trial's ensemble, which is not that of its run.
pub fn ensemble_stream(seed: u64, n: usize, number: usize) -> Random {
    Random::new(seed, &[0, n as u64, number as u64, 1])
}

/// What the ensembles of one size say together.
pub struct Tail {
    pub effective: f64,
    /// The chance of an outcome of the coins that is too rare for so many copies.
    pub unseen: Option<f64>,
    /// `None` if there is such an outcome, or if the ensembles do not agree well enough.
    pub estimate: Option<Estimate>,
}

impl Tail {
    pub fn of(ensembles: &[Lateness], copies: usize) -> Self {
        let estimates = Vec::from_iter(ensembles.iter().map(|each| each.chance));
        // Squares of chances this small would leave the range of floating point.
        let largest = estimates.iter().copied().fold(0.0, f64::max);
        if largest == 0.0 {
            return Self { effective: 0.0, unseen: None, estimate: None };
        }
        let shares = Sample::new(estimates.iter().map(|estimate| estimate / largest));
        let effective = (shares.mean() * estimates.len() as f64).powi(2)
            / shares.values().iter().map(|x| x * x).sum::<f64>();
        let width = critical_value(RISK, effective as usize) * shares.standard_error() / shares.mean();
        let value = (shares.mean() * largest).min(1.0);
        let mut estimate = Estimate {
            value,
            low: value * libm::exp(-width),
            high: (value * libm::exp(STRETCH * width)).min(1.0),
        };
        // If no copy has ended, the ensembles agree exactly. All that is known is then that so many runs were late.
        if shares.standard_error() == 0.0 {
            estimate.low = value * Estimate::of_chance(estimates.len(), estimates.len(), RISK).low;
        }
        let rarest = ensembles.iter().fold(1.0, |least, each| each.rarest_coins.min(least));
        let unseen = (rarest.max(value) * ((copies * ensembles.len()) as f64) < LEAST_SEEN).then_some(rarest);
        Self {
            effective,
            unseen,
            estimate: (effective >= LEAST_EFFECTIVE && unseen.is_none()).then_some(estimate),
        }
    }
}
