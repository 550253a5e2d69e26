//! Kolmogorov's tests, with which the schedulers are compared with the exact chain and with each other.
//! Every sample is sorted.

use spatial_pp_checks::engine::AnyChain;
use spatial_pp_checks::judge::approximate;

/// Kolmogorov's statistic, scaled, passes this once in a thousand times by chance.
const CRITICAL: f64 = 1.95;

fn share_up_to(sample: &[u64], time: u64) -> f64 {
    sample.partition_point(|&each| each <= time) as f64 / sample.len() as f64
}

/// The chance to be silent after 0, 1, 2, … interactions, until the rest is below a billionth.
pub fn silent_by(chain: &AnyChain) -> Vec<f64> {
    let is_silent = |configuration| chain.weights(configuration).is_empty();
    arrived_by(chain, is_silent).take_while(|&chance| chance < 1.0 - 1e-9).collect()
}

/// The chance to have been in a configuration that passes `is_end` after 0, 1, 2, … interactions.
pub fn arrived_by(chain: &AnyChain, is_end: impl Fn(usize) -> bool) -> impl Iterator<Item = f64> {
    let row = |from| {
        let rounded = |(to, chance)| (to, approximate(&chance));
        (!is_end(from)).then(|| Vec::from_iter(chain.chances(from).into_iter().map(rounded)))
    };
    let rows: Vec<_> = (0..chain.configurations()).map(row).collect();
    let mut chances = vec![0.0; rows.len()];
    chances[0] = 1.0;
    std::iter::repeat_with(move || {
        let before = chances.clone();
        for (from, row) in rows.iter().enumerate() {
            for &(to, chance) in row.iter().flatten() {
                chances[from] -= before[from] * chance;
                chances[to] += before[from] * chance;
            }
        }
        before.iter().zip(&rows).filter(|(_, row)| row.is_none()).map(|(chance, _)| chance).sum()
    })
}

pub fn has_distribution(sample: &[u64], exact: &[f64]) -> bool {
    let gaps = exact.iter().zip(0..).map(|(chance, time)| (share_up_to(sample, time) - chance).abs());
    gaps.fold(0.0, f64::max) * (sample.len() as f64).sqrt() < CRITICAL
}

/// Whether the test finds no difference between two samples of one size.
pub fn are_alike(one: &[u64], other: &[u64]) -> bool {
    let gaps = one.iter().chain(other).map(|&time| (share_up_to(one, time) - share_up_to(other, time)).abs());
    gaps.fold(0.0, f64::max) * (one.len() as f64 / 2.0).sqrt() < CRITICAL
}
