//! The bounds on time that `cargo prove` proves, held against the code. A theorem cannot fail here unless its
//! definitions in `model-checks/coq/Statements.v` are not those of the scheduler, or of `expect`.

use spatial_pp_checks::judge::approximate;

use crate::base::{InContext, Result};
use crate::claims::hypotheses::{Judgement, OwnHypothesis, chart, plotted};
use crate::claims::look::Look;
use crate::library::expect;
use crate::paper;
use crate::paper::predictions::one_contact_mean;
use crate::populations::Population;
use crate::statistics::{Column, Estimate, Series, Style, Support};
use crate::subject::Setup;

/// The mean is solved exactly for so many agents.
const SOLVED: usize = 5;
/// One bound is attained, and is compared in floating point.
const ROUNDING: f64 = 1e-12;

#[derive(Clone)]
pub(super) struct ProvedBound {
    theorem: &'static str,
    setup: Setup,
    dimension: usize,
    /// For an epidemic and for `leader`, the number of contacts.
    contacts: Option<usize>,
    divisor: f64,
}

impl ProvedBound {
    pub fn of_vector(dimension: usize) -> Self {
        Self { theorem: "time-vector", setup: paper::vector(), dimension, contacts: None, divisor: 1.0 }
    }

    pub fn of_epidemic(contacts: usize) -> Self {
        let setup = paper::epidemic(contacts);
        Self { theorem: "time-epidemic", setup, dimension: 2, contacts: Some(contacts), divisor: 1.0 }
    }

    pub fn of_leader(dimension: usize) -> Self {
        let contacts = Some(dimension + 1);
        Self { theorem: "time-leader", setup: paper::leader(), dimension, contacts, divisor: 1.0 }
    }

    /// A bound that is false. The epidemic's is so loose that nothing near it is.
    pub fn too_small(&self) -> Self {
        let divisor = self.contacts.map_or(2.0 * self.dimension as f64, |contacts| 10.0 * constant(contacts));
        Self { divisor, ..self.clone() }
    }

    /// The bound on the mean time, and the time that is exceeded with probability at most 1/n.
    fn at(&self, n: f64) -> [f64; 2] {
        let k = self.dimension as f64;
        let bounds = match self.contacts {
            None => [2.0 * k * one_contact_mean(n), 2.0 * (3.0 * n.ln() + k.ln())],
            Some(contacts) => [2.0, 1.0]
                .map(|times| times * constant(contacts) * n * (n.ln() / n).powf(1.0 / contacts as f64)),
        };
        bounds.map(|bound| bound / self.divisor)
    }

    pub fn mean_at(&self, n: f64) -> f64 {
        self.at(n)[0]
    }
}

impl OwnHypothesis for ProvedBound {
    fn principle(&self) -> &'static str {
        "A proved bound is held against the data, constants included. Data beyond it would show that the theorem's definitions are not those of the code."
    }

    fn intervals(&self) -> f64 {
        6.0
    }

    fn about(&self, quantity: &str) -> String {
        let share = if self.divisor == 1.0 { String::new() } else { format!("1/{} of ", self.divisor) };
        format!("the {quantity} is within {share}the bounds of the theorem {}", self.theorem)
    }

    fn judge(&self, columns: &[Column], look: &mut Look<'_>) -> Result<Judgement> {
        let solved = expect(self.setup.clone()).seed(look.context.seed).limits(look.limits.clone());
        let exact = solved.on(Population::generic(SOLVED, self.dimension))?.parallel_time();
        let exact =
            approximate(&exact.context("some run does not fall silent")?) / self.mean_at(SOLVED as f64);

        let (mut is_exceeded, mut shares, mut late) = (exact > 1.0 + ROUNDING, Vec::new(), 0);
        for Column { n, sample, .. } in columns {
            let [mean, deadline] = self.at(*n);
            let share = sample.mean_estimate(look.risk).map(|measured| measured / mean);
            let beyond = sample.values().iter().filter(|&&time| time > deadline).count();
            is_exceeded |= share.low > 1.0
                || Estimate::of_chance(beyond, sample.values().len(), look.risk).low > 1.0 / n;
            shares.push(format!("{} [{}, {}]", shown(share.value), shown(share.low), shown(share.high)));
            late += beyond;
        }
        let result = format!(
            "as a share of its bound, the exact mean at n = {SOLVED} is {}, and the measured means are {}. \
             Trials that exceed the time given for probability 1 − 1/n: {late}",
            shown(exact),
            shares.join(", ")
        );
        let proved = columns.iter().map(|column| [column.n, self.mean_at(column.n)]);
        let measured = plotted("measured mean", columns, |column| column.sample.mean_estimate(look.risk));
        Ok(Judgement {
            support: if is_exceeded { Support::Contradicted } else { Support::Consistent },
            result,
            chart: chart(
                look.quantity.1,
                true,
                vec![measured, Series::new("the bound", Style::Dashed, proved)],
            ),
        })
    }
}

/// The constant of `as_fast_as_epidemic`.
fn constant(contacts: usize) -> f64 {
    (((3 * contacts + 11) * contacts) << contacts) as f64
}

fn shown(share: f64) -> String {
    if share < 0.1 { format!("1/{:.0}", 1.0 / share) } else { format!("{share:.2}") }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_bounds_here_are_still_those_of_the_theorems() {
        let statements = include_str!("../../model-checks/coq/Statements.v");
        for bound in [
            "(3 * INR K + 11) * INR K * 2 ^ K * INR n * Rpower (ln (INR n) / INR n) (/ INR K) in",
            "mean_time_at_most (2 * time)",
            "(2 * INR k * harmonic (n - 1) * (INR n - 1) / INR n)",
            "(2 * ((eta + 2) * ln (INR n) + ln (INR k)))",
        ] {
            assert!(statements.contains(bound), "{bound}");
        }
        assert_eq!([1, 2, 3, 4].map(super::constant), [28.0, 136.0, 480.0, 1472.0]);
    }
}
