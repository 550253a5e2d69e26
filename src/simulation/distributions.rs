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
    let rows: Vec<_> = (0..chain.configurations()).map(|from| chain.chances(from)).collect();
    let (mut chances, mut silent_by) = (vec![0.0; rows.len()], vec![0.0]);
    chances[0] = 1.0;
    while silent_by[silent_by.len() - 1] < 1.0 - 1e-9 {
        let before = chances.clone();
        for (from, row) in rows.iter().enumerate() {
            for &(to, ref chance) in row {
                let flow = before[from] * approximate(chance);
                chances[from] -= flow;
                chances[to] += flow;
            }
        }
        silent_by.push(
            chances.iter().zip(&rows).filter(|(_, row)| row.is_empty()).map(|(chance, _)| chance).sum(),
        );
    }
    silent_by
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
