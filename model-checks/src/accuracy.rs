//! How far labels are from right, where they cannot be exact. This is in floating point, and calls none of the
//! specification's geometry.

use spatial_pp_spec::{QueryKind, QueryModel, Rational, Surd};

use crate::decimals::{DIGITS, rounded};
use crate::numerics::approximate;
use crate::{Fault, Finding, Problem, Snapshot, World};

/// The error is taken over so many partners of each agent, or over all.
const PARTNERS: usize = 256;
/// Labels that seem accurate are then compared in up to so many pairs, which are all of them for 20,000 agents.
const CONFIRMING_PAIRS: usize = 200_000_000;

/// The agents that have a label, axis by axis.
pub(crate) struct LabelledAgents {
    labels: Vec<Vec<f64>>,
    positions: Vec<Vec<f64>>,
    shares_axes: bool,
}

impl LabelledAgents {
    pub fn of<P: Problem>(problem: &P, configuration: Snapshot<'_, P::State>) -> Self {
        let world = configuration.world();
        let (mut labels, mut positions) =
            (vec![Vec::new(); world.dimension()], vec![Vec::new(); world.dimension()]);
        for (state, position) in configuration.states().zip(world.positions()) {
            let Some(label) = problem.label(state) else { continue };
            labels.resize_with(labels.len().max(label.axes()), || vec![0.0; positions[0].len()]);
            labels.iter_mut().enumerate().for_each(|(axis, all)| all.push(length(&label.coordinate(axis))));
            // A distant origin would leave no digits for the differences.
            let offsets = position.iter().zip(world.positions()[0].iter()).map(|(x, origin)| x - origin);
            positions.iter_mut().zip(offsets).for_each(|(all, x)| all.push(approximate(&x)));
        }
        Self { labels, positions, shares_axes: P::Queries::KIND == QueryKind::Vector }
    }

    pub fn count(&self) -> usize {
        self.positions[0].len()
    }

    pub fn error(&self) -> Option<f64> {
        (self.count() > 1).then(|| self.error_with(PARTNERS))
    }

    /// More than rounding can have hidden of the error.
    fn rounding(&self) -> f64 {
        let largest = |axis: &Vec<f64>| axis.iter().fold(0.0, |most, x| x.abs().max(most));
        16.0 * f64::EPSILON * self.labels.iter().chain(&self.positions).map(largest).sum::<f64>()
    }

    fn error_with(&self, partners: usize) -> f64 {
        if self.shares_axes { self.mean_square_of_vectors() } else { self.mean_square_of_distances(partners) }
            .sqrt()
    }

    fn mean_square_of_vectors(&self) -> f64 {
        let along = |(axis, labels): (usize, &Vec<f64>)| {
            let offset =
                |agent: usize| labels[agent] - self.positions.get(axis).map_or(0.0, |all| all[agent]);
            mean_square_difference((0..labels.len()).map(offset))
        };
        self.labels.iter().enumerate().map(along).sum()
    }

    /// The agents stand in a ring, and each is paired with those at some evenly spread shifts.
    fn mean_square_of_distances(&self, partners: usize) -> f64 {
        let (n, shifts) = (self.count(), (self.count() / 2).min(partners / 2));
        let (mut sum, mut pairs, mut squares) = (0.0, 0, [vec![0.0; n], vec![0.0; n]]);
        for shift in (1..=shifts).map(|place| place * (n / 2) / shifts) {
            for (squares, axes) in squares.iter_mut().zip([&self.labels, &self.positions]) {
                squares.fill(0.0);
                for axis in axes {
                    let (early, late) = squares.split_at_mut(n - shift);
                    add_squares(early, axis, &axis[shift..]);
                    add_squares(late, &axis[n - shift..], axis);
                }
            }
            // Half way round the ring, each pair comes twice.
            let different = if 2 * shift == n { shift } else { n };
            let both = squares[0].iter().zip(&squares[1]).take(different);
            sum += both.map(|(claimed, real)| (claimed.sqrt() - real.sqrt()).powi(2)).sum::<f64>();
            pairs += different;
        }
        sum / pairs as f64
    }
}

/// Over all pairs of the numbers. It is twice their sample variance.
fn mean_square_difference(numbers: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
    let count = numbers.len() as f64;
    let mean = numbers.clone().sum::<f64>() / count;
    2.0 * numbers.map(|x| (x - mean).powi(2)).sum::<f64>() / (count - 1.0)
}

/// The root mean square of the true distances, which is the error of labels that all coincide.
pub fn usual_distance(world: &World) -> f64 {
    let positions = world.positions();
    let along = |axis: usize| {
        mean_square_difference(
            positions.iter().map(|point| approximate(&(&point[axis] - &positions[0][axis]))),
        )
    };
    (0..world.dimension()).map(along).sum::<f64>().sqrt()
}

fn length(root: &Surd) -> f64 {
    approximate(root.coefficient()) * approximate(root.radicand()).sqrt()
}

fn add_squares(sums: &mut [f64], these: &[f64], those: &[f64]) {
    sums.iter_mut().zip(these.iter().zip(those)).for_each(|(sum, (a, b))| *sum += (a - b) * (a - b));
}

/// The error of the [labels](Problem::label), in root mean square over the pairs of agents that have one; `None` if
/// there is no such pair.
///
/// A pair's error is the distance between its labels less its true distance. With vector queries it is the length of
/// the difference between the two vectors. Beyond 257 agents, distances are compared for 256 partners of each.
pub fn label_error<P: Problem>(problem: &P, configuration: Snapshot<'_, P::State>) -> Option<f64> {
    LabelledAgents::of(problem, configuration).error()
}

/// Whether every agent has a label, and [their error](label_error) is at most `accuracy`. Up to 20,000 agents, a yes
/// holds for the error over all pairs.
pub fn accurate_labels<P: Problem>(
    problem: &P,
    configuration: Snapshot<'_, P::State>,
    accuracy: &Rational,
) -> Finding {
    let (labelled, world, most) =
        (LabelledAgents::of(problem, configuration), configuration.world(), approximate(accuracy));
    if labelled.count() < world.size() {
        return Err(Fault::about(
            world,
            configuration.agents_where(|state| problem.label(state).is_none()),
            "without a label",
        ));
    }
    let mut error = labelled.error_with(PARTNERS);
    if error <= most && world.size() > PARTNERS + 1 {
        error = labelled.error_with((2 * CONFIRMING_PAIRS / world.size()).max(PARTNERS));
    }
    if error + labelled.rounding() <= most {
        return Ok(());
    }
    if error - labelled.rounding() <= most {
        return Err(Fault::new(
            "floating point is too coarse to show that the labels are within the accuracy",
            [],
        ));
    }
    let [error, most] = [error, most].map(|length| rounded(length, DIGITS));
    Err(Fault::new(
        format!("the labels are off by {error} in root mean square, which is more than the accuracy {most}"),
        [],
    ))
}
