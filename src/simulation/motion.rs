//! Agents that keep moving. Each takes one random step after every unit of parallel time.

use spatial_pp_checks::{Random, World};
use spatial_pp_spec::{Rational, Vector};

/// A step's coordinates are whole multiples of the speed divided by this.
const FINENESS: i64 = 1000;

pub(super) struct Motion {
    unit: Rational,
    /// The box around the first positions, which nobody leaves.
    area: [Vector; 2],
}

impl Motion {
    pub fn of(world: &World) -> Option<Self> {
        world.speed().map(|speed| Self { unit: speed / Rational::from(FINENESS), area: world.bounding_box() })
    }

    /// Everybody's next place.
    pub fn draw(&self, world: &World, random: &mut Random) -> Vec<(usize, Vector)> {
        let ([low, high], mut step) = (&self.area, vec![0; world.dimension()]);
        let next = |position: &Vector| {
            // The step is uniform in a cube, and is shortened if it is longer than the speed.
            step.fill_with(|| random.below(2 * FINENESS as u64 + 1) as i64 - FINENESS);
            let length = (step.iter().map(|x| x * x).sum::<i64>().isqrt() + 1).max(FINENESS);
            let along = |axis: usize| {
                let moved = &position[axis] + &self.unit * Rational::from(step[axis] * FINENESS / length);
                moved.clamp(low[axis].clone(), high[axis].clone())
            };
            (0..position.len()).map(along).collect()
        };
        world.positions().iter().map(next).enumerate().collect()
    }
}
