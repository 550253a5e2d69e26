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

fn step(default: fn(usize, usize) -> Rational) -> Parameter {
    let range = Rational::fraction(1, 1000)..=Rational::ONE;
    Parameter::number("step", "the share of a pair's error that a meeting removes", range, default)
}

/// A search needs a coarse one, so that its labels are few.
fn grid() -> Parameter {
    let range = Rational::fraction(1, 10_i128.pow(15))..=Rational::integer(10_i128.pow(15));
    Parameter::number("grid", "the spacing of the labels", range, |_, _| Rational::fraction(1, 1_000_000))
        .in_searches(1)
}

/// [Pairwise distance adjustment](Springs), with the parameters `step`, `grid`, `extra-axes` and `flattening`.
pub fn springs() -> Setup {
    let shares = Rational::ZERO..=Rational::fraction(1, 2);
    let parameters = [
        step(|_, _| Rational::ONE),
        grid(),
        Parameter::whole("extra-axes", "the axes through which a fold can open", 0..=8, |_, _| 1)
            .in_searches(0),
        Parameter::number("flattening", "how fast those axes vanish", shares, |_, _| {
            Rational::fraction(1, 25)
        }),
    ];
    Setup::with_parameters(parameters, |values| {
        let mut springs = Springs::new(values.dimension(), values.number("grid"));
        springs.step = values.number("step");
        springs.extra_axes = values.whole("extra-axes") as usize;
        springs.flattening = values.number("flattening");
        springs
    })
}

/// [Vector queries with averaging](Averaging), with the parameters `step` and `grid`.
pub fn averaging() -> Setup {
    Setup::with_parameters([step(|_, _| Rational::fraction(1, 2)), grid()], |values| {
        let mut averaging = Averaging::new(values.number("grid"));
        averaging.step = values.number("step");
        averaging
    })
}
