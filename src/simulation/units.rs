//! Positions with decimals cost a greatest common divisor at every step of the arithmetic. If a problem knows no
//! unit of length, a run can measure in one that makes all coordinates integers. It is the very same run.

use spatial_pp_checks::World;
use spatial_pp_checks::engine::any::{AnyProblem, AnyState};
use spatial_pp_spec::Rational;

/// A larger common denominator would make the integers longer than the fractions were.
const LARGEST: Rational = Rational::integer(1 << 100);

/// The factor that turns the user's lengths into integers.
#[derive(Clone)]
pub(super) struct Magnification(Rational);

impl Magnification {
    /// `None` if the coordinates are integers already, or if the problem cannot change its unit.
    pub fn of(problem: &dyn AnyProblem, world: &World, any_state: &AnyState) -> Option<Self> {
        problem.rescaled(any_state, &Rational::ONE).filter(|_| world.is_ideal())?;
        let mut common = Rational::ONE;
        for x in world.positions().iter().flat_map(|position| position.iter()) {
            if !matches!(x.words(), Some((_, 1))) {
                common = Some((x * &common).denominator() * common).filter(|common| *common <= LARGEST)?;
            }
        }
        (common != Rational::ONE).then_some(Self(common))
    }

    pub fn world(&self, world: &World) -> World {
        world.rescaled(&self.0)
    }

    pub fn state(&self, problem: &dyn AnyProblem, state: &AnyState) -> AnyState {
        problem.rescaled(state, &self.0).expect("a problem rescales all of its states or none")
    }

    pub fn inverse(&self) -> Self {
        Self(Rational::ONE / &self.0)
    }
}
