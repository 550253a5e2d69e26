//! The starts and the accuracy of the two protocols that are not the paper's. This uses only what a user's crate can.

use std::borrow::Cow;

use spatial_pp_spec::beyond::{Averaging, Springs};
use spatial_pp_spec::{Label, Rational, Rule, Vector};

use crate::{Colour, Problem, Random, Shortcuts, Snapshot, Start, World, judge};

/// What the environment allows: the bound of the noise, and the way that agents go in four units of time. Without
/// either, it is the largest power of ten within a two-hundredth of the population's width.
fn usual_accuracy(world: &World, grid: &Rational) -> Rational {
    let movement = world.speed().map(|speed| speed * Rational::integer(4));
    let of_environment = world.noise().cloned().into_iter().chain(movement).reduce(|a, b| a + b);
    let of_width = || {
        let ([low, high], ten) = (world.bounding_box(), Rational::integer(10));
        let share =
            (&high - &low).iter().max().map_or(Rational::ZERO, |width| width / Rational::integer(200));
        let mut power = Rational::fraction(1, 1_000_000_000_000);
        while &power * &ten <= share {
            power *= ten.clone();
        }
        power
    };
    of_environment.unwrap_or_else(of_width).max(grid * Rational::integer(4))
}

/// States of so many `axes`, of which the first few are random. They lie within 1 of the origin, whatever the
/// population's size, or within 8 steps if the grid is coarse.
fn scattered(name: &'static str, [random_axes, axes]: [usize; 2], grid: &Rational) -> Start<'static, Vector> {
    let reach = (1.0 / judge::approximate(grid)).clamp(8.0, 1e15) as u64;
    Start::drawn(name, move |world: &World, random: &mut Random| {
        let mut coordinate = |axis| match axis < random_axes {
            true => Rational::integer(i128::from(random.below(2 * reach + 1)) - i128::from(reach)),
            false => Rational::ZERO,
        };
        (0..world.size()).map(|_| (0..axes).map(&mut coordinate).collect()).collect()
    })
}

fn at_origin(axes: impl Fn(&World) -> usize + 'static) -> Start<'static, Vector> {
    Start::each("origin", move |world, _| vec![Vector::from_integers(&vec![0; axes(world)])])
}

fn in_lengths(steps: &[Rational], grid: &Rational) -> Vector {
    steps.iter().map(|x| x * grid).collect()
}

/// `0.25` for a grid of decimals.
fn text(lengths: &[Rational]) -> String {
    Vec::from_iter(lengths.iter().map(|x| judge::approximate(x).to_string())).join(", ")
}

/// The methods that the two have in common.
macro_rules! approximate_labels {
    () => {
        fn accuracy(&self, world: &World) -> Option<Rational> {
            Some(usual_accuracy(world, &self.grid))
        }

        fn is_correct(&self, labels: Snapshot<'_, Vector>) -> bool {
            judge::accurate_labels(self, labels, &usual_accuracy(labels.world(), &self.grid)).is_ok()
        }

        fn needs_silence(&self) -> bool {
            false
        }

        fn shortcuts(&self) -> Shortcuts<'_, Vector> {
            Shortcuts::none().unguarded()
        }

        fn colour(&self, _: &Vector) -> Colour {
            Colour::Green
        }

        // No agent is ever done by itself.
        fn progress(&self, _: Snapshot<'_, Vector>) -> usize {
            0
        }
    };
}

impl Problem for Springs {
    approximate_labels!();

    fn starts(&self) -> Vec<Start<'_, Vector>> {
        let axes = self.dimension + self.extra_axes;
        vec![
            scattered("random", [axes; 2], &self.grid),
            scattered("line", [1, axes], &self.grid),
            at_origin(move |_| axes),
        ]
    }

    fn required_dimension(&self) -> Option<usize> {
        Some(self.dimension)
    }

    fn label<'a>(&self, state: &'a Vector) -> Option<Cow<'a, Label>> {
        Some(Cow::Owned(in_lengths(state.get(..self.dimension)?, &self.grid).into()))
    }

    fn describe_rule(&self, _: Rule) -> Option<String> {
        Some("The two agents move their labels apart or together, towards the distance that they have measured.".into())
    }

    fn describe(&self, state: &Vector) -> Vec<String> {
        let lengths = in_lengths(state, &self.grid);
        let (label, extra) = lengths.split_at(self.dimension.min(state.len()));
        [format!("label ({})", text(label))]
            .into_iter()
            .chain((!extra.is_empty()).then(|| format!("extra {}", text(extra))))
            .collect()
    }
}

impl Problem for Averaging {
    approximate_labels!();

    fn starts(&self) -> Vec<Start<'_, Vector>> {
        vec![at_origin(World::dimension)]
    }

    /// A label as far off as the population is wide.
    fn corrupt_states(&self, world: &World, agents: &[usize], random: &mut Random) -> Vec<Vector> {
        let mut elsewhere =
            |_| random.pick(world.positions()).iter().map(|x| x.truncated_div(&self.grid)).collect();
        agents.iter().map(&mut elsewhere).collect()
    }

    fn measures(&self, labels: Snapshot<'_, Vector>) -> Vec<(&'static str, Rational)> {
        let offsets = labels.states().zip(labels.world().positions());
        let sum: Rational =
            offsets.filter_map(|(state, position)| Some(state.first()? * &self.grid - &position[0])).sum();
        vec![("mean_offset", sum / Rational::integer(labels.world().size() as i128))]
    }

    fn label<'a>(&self, state: &'a Vector) -> Option<Cow<'a, Label>> {
        Some(Cow::Owned(in_lengths(state, &self.grid).into()))
    }

    fn describe_rule(&self, _: Rule) -> Option<String> {
        Some("The two agents move their labels by opposite amounts, towards the vector that they have measured.".into())
    }

    fn describe(&self, state: &Vector) -> Vec<String> {
        vec![format!("label ({})", text(&in_lengths(state, &self.grid)))]
    }
}
