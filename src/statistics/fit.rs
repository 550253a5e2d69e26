//! The exponent with which a mean grows.

use super::Estimate;

/// 95% intervals: the normal quantile, whose square is that of χ² with one degree of freedom.
const Z: f64 = 1.96;
/// Over a narrow range of sizes the two terms cannot be told apart, and their fit would only mislead.
const WIDEST: f64 = 0.3;
/// Between sizes in a smaller ratio than this, a slope shows noise or parity, and not growth.
const NARROWEST: f64 = 1.1;

#[derive(Clone, Copy)]
pub struct Mean {
    pub n: f64,
    pub value: f64,
    pub standard_error: f64,
}

/// The largest lower-order term that a time is expected to have.
#[derive(Clone, Copy, PartialEq)]
pub enum MinorTerm {
    /// A whole run ends by reaching its last few agents, which takes logarithmic time.
    Logarithm,
    /// A stage from the middle of a run has no such end.
    Constant,
}

impl MinorTerm {
    pub fn model(self) -> &'static str {
        if self == Self::Logarithm { "a·n^b + c·ln n" } else { "a·n^b + c" }
    }

    fn at(self, n: f64) -> f64 {
        if self == Self::Logarithm { libm::log(n) } else { 1.0 }
    }
}

pub struct Fit {
    /// b in a·n^b.
    pub straight: Estimate,
    /// b in a·n^b + c·ln n, from three sizes on. At small n the logarithmic end of a run pulls the
    /// straight slope well under the exponent.
    pub with_log_term: Option<Estimate>,
}

impl Fit {
    /// `None` without two sizes, far enough apart, whose means and standard errors are above zero.
    pub fn of(means: &[Mean], has_power_term: bool) -> Option<Self> {
        let with_log_term = has_power_term.then(|| exponent_beside(MinorTerm::Logarithm, means)).flatten();
        let means = usable(means);
        let sizes = || means.iter().map(|mean| mean.n);
        let is_wide = sizes().fold(0.0, f64::max) >= NARROWEST * sizes().fold(f64::MAX, f64::min);
        is_wide.then(|| Self { straight: straight(&means), with_log_term })
    }

    pub fn exponent(&self) -> Estimate {
        self.with_log_term.unwrap_or(self.straight)
    }
}

fn usable(means: &[Mean]) -> Vec<Mean> {
    means.iter().copied().filter(|mean| mean.value > 0.0 && mean.standard_error > 0.0).collect()
}

fn dot(rows: &[[f64; 3]], i: usize, j: usize) -> f64 {
    rows.iter().map(|row| row[i] * row[j]).sum()
}

/// Weighted least squares for y = a·f + c·g on rows `[f, g, y]` that are already divided by their
/// standard errors. Gives a, its variance, χ² and c.
fn least_squares(rows: &[[f64; 3]]) -> (f64, f64, f64, f64) {
    let sum = |i, j| dot(rows, i, j);
    let determinant = sum(0, 0) * sum(1, 1) - sum(0, 1).powi(2);
    let a = (sum(0, 2) * sum(1, 1) - sum(1, 2) * sum(0, 1)) / determinant;
    let c = (sum(1, 2) * sum(0, 0) - sum(0, 2) * sum(0, 1)) / determinant;
    (a, sum(1, 1) / determinant, rows.iter().map(|[f, g, y]| (y - a * f - c * g).powi(2)).sum(), c)
}

/// Where a model fits worse than chance explains, its interval widens by as much.
fn misfit(chi_squared: f64, observations: usize, parameters: usize) -> f64 {
    if observations > parameters { (chi_squared / (observations - parameters) as f64).max(1.0) } else { 1.0 }
}

fn straight(means: &[Mean]) -> Estimate {
    let row = |mean: &Mean| {
        [libm::log(mean.n), 1.0, libm::log(mean.value)].map(|x| x * mean.value / mean.standard_error)
    };
    let (slope, variance, chi_squared, _) = least_squares(&means.iter().map(row).collect::<Vec<_>>());
    Estimate::around(slope, Z * (variance * misfit(chi_squared, means.len(), 2)).sqrt())
}

/// χ² under c ≥ 0. A small power less a logarithm can mimic any exponent over a few decades.
fn chi_squared_without_negative_term(rows: &[[f64; 3]]) -> f64 {
    match least_squares(rows) {
        (_, _, chi_squared, 0.0..) => chi_squared,
        _ => dot(rows, 2, 2) - dot(rows, 0, 2).powi(2) / dot(rows, 0, 0),
    }
}

/// b in a·n^b + c·`term`, by the profile of χ² over a grid of exponents; `None` if the data do not confine it.
pub fn exponent_beside(term: MinorTerm, means: &[Mean]) -> Option<Estimate> {
    let means = Some(usable(means)).filter(|means| means.len() >= 3)?;
    let profile: Vec<_> = (50..=2500)
        .map(|thousandths| {
            let exponent = f64::from(thousandths) / 1000.0;
            let row = |mean: &Mean| {
                [libm::pow(mean.n, exponent), term.at(mean.n), mean.value].map(|x| x / mean.standard_error)
            };
            (exponent, chi_squared_without_negative_term(&means.iter().map(row).collect::<Vec<_>>()))
        })
        .collect();
    let &(value, least) = profile.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
    let is_plausible =
        |&&(_, chi_squared): &&(f64, f64)| chi_squared <= least + Z * Z * misfit(least, means.len(), 3);
    let (low, high) = (profile.iter().find(is_plausible)?.0, profile.iter().rfind(is_plausible)?.0);
    let is_confined = low > profile[0].0 && high < profile[profile.len() - 1].0 && high - low <= WIDEST;
    is_confined.then_some(Estimate { value, low, high })
}
