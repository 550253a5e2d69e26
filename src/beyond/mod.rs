//! Two protocols that are not the paper's, for noisy queries and moving agents. `docs/experiments.md` has what they achieve.
//!
//! ```
//! use spatial_pp::{Population, Rational, beyond, run};
//!
//! let yard = Population::points([[0, 0], [9, 0], [9, 7], [0, 7], [4, 3], [2, 5]]);
//! let ran = run(beyond::springs().noise(Rational::fraction(1, 10))).max_time(300.0).on(yard)?;
//! assert!(ran.errors().last().unwrap().error.unwrap() < 0.1);
//! # Ok::<(), spatial_pp::Error>(())
//! ```

use spatial_pp_spec::Rational;
pub use spatial_pp_spec::beyond::{Averaging, Springs};

use crate::subject::{Parameter, Setup};

fn step() -> Parameter {
    let range = Rational::fraction(1, 1000)..=Rational::ONE;
    Parameter::number("step", "the share of a pair's error that a meeting removes", range, |_, _| {
        Rational::ONE
    })
}

/// A search needs a coarse one, so that its labels are few.
fn grid() -> Parameter {
    let range = Rational::fraction(1, 10_i128.pow(15))..=Rational::integer(10_i128.pow(15));
    Parameter::number("grid", "the spacing of the labels", range, |_, _| Rational::fraction(1, 1_000_000))
        .in_searches(1)
}

/// [Pairwise distance adjustment](Springs), with the parameters `step`, `grid` and `extra-axes`.
pub fn springs() -> Setup {
    let extra_axes =
        Parameter::whole("extra-axes", "the axes through which a fold can open", 0..=8, |_, _| 1)
            .in_searches(0);
    Setup::with_parameters([step(), grid(), extra_axes], |values| {
        Springs::new(
            values.dimension(),
            values.whole("extra-axes") as usize,
            values.number("step"),
            values.number("grid"),
        )
    })
}

/// [Vector queries with averaging](Averaging), with the parameters `step` and `grid`.
pub fn averaging() -> Setup {
    Setup::with_parameters([step(), grid()], |values| {
        Averaging::new(values.number("step"), values.number("grid"))
    })
}
