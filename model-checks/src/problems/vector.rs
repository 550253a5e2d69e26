use std::borrow::Cow;

use spatial_pp_spec::protocols::vector::{TolerantVector, VectorProtocol};
use spatial_pp_spec::{Label, Rational, Rule, Vector};

use crate::{
    Colour, Fault, Finding, Pair, Problem, Property, Random, Shortcuts, Snapshot, Start, StartSet, Symmetry,
    World, judge,
};

type Labels<'a> = Snapshot<'a, Vector>;

/// More offsets for one agent than this could never be searched, and are not even listed.
const MAX_OFFSETS: usize = 1 << 16;

/// Label less true position, along one axis, for each agent. A label that lacks the axis is at 0.
fn offsets(labels: Labels<'_>, axis: usize) -> impl Iterator<Item = Rational> {
    let agents = labels.states().zip(labels.world().positions());
    agents.map(
        #[inline(always)]
        move |(label, position)| label.get(axis).unwrap_or(&Rational::ZERO) - &position[axis],
    )
}

/// The paper's M.
fn largest_offset(labels: Labels<'_>, axis: usize) -> Rational {
    offsets(labels, axis).max().unwrap_or(Rational::ZERO)
}

/// The paper's S_M.
fn holders(labels: Labels<'_>, axis: usize) -> Vec<usize> {
    let largest = largest_offset(labels, axis);
    offsets(labels, axis)
        .enumerate()
        .filter(|(_, offset)| *offset == largest)
        .map(|(agent, _)| agent)
        .collect()
}

fn axes(labels: Labels<'_>) -> std::ops::Range<usize> {
    0..labels.world().dimension()
}

/// Whether, along each axis, no two offsets differ by more than `tolerance`.
fn is_within(labels: Labels<'_>, tolerance: &Rational) -> bool {
    axes(labels).all(|axis| {
        let mut offsets = offsets(labels, axis);
        let Some(first) = offsets.next() else { return true };
        let (mut low, mut high) = (first.clone(), first);
        offsets.all(|offset| {
            match offset {
                _ if offset < low => low = offset,
                _ if offset > high => high = offset,
                _ => return true,
            }
            &high - &low <= *tolerance
        })
    })
}

/// The largest difference of two offsets along one axis, with that axis and the two agents.
fn worst_error(labels: Labels<'_>) -> (Rational, usize, Pair) {
    let along = |axis| {
        let (low, lowest) = offsets(labels, axis).zip(0..).min()?;
        let (high, highest) = offsets(labels, axis).zip(0..).max()?;
        Some((high - low, axis, [lowest, highest]))
    };
    axes(labels).filter_map(along).max().unwrap_or((Rational::ZERO, 0, [0, 0]))
}

fn fault(labels: Labels<'_>) -> Fault {
    let (error, axis, pair) = worst_error(labels);
    let names = pair.map(|agent| labels.world().name(agent)).join(" and ");
    Fault::new(
        format!(
            "along axis {}, the labels of agents {names} differ from the vector between them by {error}",
            axis + 1
        ),
        pair,
    )
}

/// The rule only compares offsets and copies them. So with n values to choose from, every order of
/// n offsets occurs, ties included, and the check covers all real labels.
fn label_count(world: &World) -> usize {
    world.size().saturating_pow(world.dimension() as u32).min(MAX_OFFSETS)
}

/// The label whose offsets are the digits of `number` in base n.
fn numbered_label(world: &World, agent: usize, mut number: usize) -> Vector {
    let next = |x: &Rational| {
        let offset = number % world.size();
        number /= world.size();
        x + Rational::integer(offset as i128)
    };
    world.positions()[agent].iter().map(next).collect()
}

fn starts(world: &World, tolerance: &Rational) -> StartSet<Vector> {
    let plain = format!("each coordinate of each label off by 0 to {}", world.size() - 1);
    if tolerance.is_zero() {
        let description = plain + ", which gives every order of offsets and so stands for all labels";
        return StartSet::numbered(world, label_count(world), numbered_label, description);
    }
    // With a tolerance, the sizes of the differences matter too. Errors that are each just tolerated can add up.
    let choices = |agent: usize| {
        let position = &world.positions()[agent];
        let labels = (0..label_count(world)).map(|number| numbered_label(world, agent, number));
        let stretched = |label: Vector| {
            label.iter().zip(position.iter()).map(|(own, x)| x + (own - x) * tolerance).collect()
        };
        labels.clone().chain(labels.map(stretched)).collect()
    };
    let description =
        plain + ", or by so many tolerances; with a tolerance, no finite set stands for all labels";
    StartSet::new((0..world.size()).map(choices).collect(), description)
}

/// A meeting raises a label if the two offsets differ, with the query's error, by more than the
/// tolerance. The error can be as large as `noise` in either direction, along each axis by itself.
fn is_silent_under(noise: &Rational, labels: Labels<'_>, tolerance: &Rational) -> bool {
    let slack = tolerance - noise;
    if labels.world().network().is_none() {
        return !slack.is_negative() && is_within(labels, &slack);
    }
    axes(labels).all(|axis| {
        let offsets: Vec<_> = offsets(labels, axis).collect();
        labels.world().pairs().all(|[u, v]| &offsets[v] - &offsets[u] <= slack)
    })
}

/// An integer about as large as the population is wide, so that wrong labels still fit a picture.
fn offset_bound(world: &World) -> u64 {
    let [low, high] = world.bounding_box();
    let width = (&high - &low).iter().map(judge::approximate).fold(0.0, f64::max);
    (width / 2.0).clamp(4.0, 1e15) as u64
}

fn random_label(position: &Vector, bound: u64, random: &mut Random) -> Vector {
    position.iter().map(|x| x + Rational::integer(random.below(bound).into())).collect()
}

/// Random offsets, and along each axis one agent alone with the largest: the slowest case.
fn random_labels(world: &World, random: &mut Random) -> Vec<Vector> {
    let bound = offset_bound(world);
    let mut labels: Vec<_> =
        world.positions().iter().map(|position| random_label(position, bound, random)).collect();
    for (axis, agent) in (0..world.dimension()).map(|_| random.index(world.size())).enumerate() {
        labels[agent][axis] = &world.positions()[agent][axis] + Rational::integer(bound.into());
    }
    labels
}

fn the_four_facts<P: Problem<State = Vector>>() -> Vec<Property<P>> {
    fn require(holds: bool, message: &str, agents: impl Into<Vec<usize>>) -> Finding {
        if holds { Ok(()) } else { Err(Fault::new(message, agents)) }
    }
    vec![
        Property::<P>::every_meeting(
            "never-decreases",
            "Fact 1: no coordinate of a label decreases",
            |_, meeting| {
                let grows = |i: usize| {
                    meeting.before[i].iter().zip(meeting.after[i].iter()).all(|(old, new)| new >= old)
                };
                meeting.require(grows(0) && grows(1), "a label decreases")
            },
        ),
        Property::every_step(
            "largest-offset-constant",
            "Fact 2: the largest offset M never changes",
            |_, _| true,
            |_, before, pair, after| {
                require(
                    axes(before).all(|axis| largest_offset(before, axis) == largest_offset(after, axis)),
                    "M changes",
                    pair,
                )
            },
        ),
        Property::every_step(
            "holders-agree",
            "Fact 3: labels with offset M differ as the positions do, and go on so",
            |_, _| true,
            |_, before, _, after: Labels<'_>| {
                axes(before).try_for_each(|axis| {
                    let (holders, positions) = (holders(before, axis), before.world().positions());
                    let agree = |u: usize, v: usize| {
                        &after.state(v)[axis] - &after.state(u)[axis]
                            == &positions[v][axis] - &positions[u][axis]
                    };
                    require(
                        holders.windows(2).all(|two| agree(two[0], two[1])),
                        "two labels that had offset M disagree",
                        holders,
                    )
                })
            },
        ),
        Property::every_step(
            "largest-offset-spreads",
            "Fact 4: an initiator takes over offset M from a responder",
            |_, _| true,
            |_, before, [u, v], after| {
                let spreads = |axis| {
                    let (largest, offset) =
                        (largest_offset(before, axis), |labels, agent| offsets(labels, axis).nth(agent));
                    offset(before, v).as_ref() != Some(&largest) || offset(after, u) == Some(largest)
                };
                require(
                    axes(before).all(spreads),
                    "the responder has offset M, and the initiator does not get it",
                    [u, v],
                )
            },
        ),
    ]
}

fn shortcuts(tolerance: Rational) -> Shortcuts<'static, Vector> {
    // The rule takes a maximum along each axis, so a reflection would change it.
    let mut shortcuts =
        Shortcuts::none().unguarded().symmetry(Symmetry::Translations).finality(has_largest_offsets);
    // A tolerance is a length that the rule knows.
    if tolerance.is_zero() {
        shortcuts = shortcuts.rescaling(|label, factor| label.iter().map(|x| x * factor).collect());
    }
    shortcuts.silence(move |labels| {
        let noise = labels.world().errors().filter(|noise| !noise.is_relative)?;
        Some(is_silent_under(&noise.largest(), labels, &tolerance))
    })
}

/// By Fact 2 the largest offsets never change, so nothing can raise a label that has them.
fn has_largest_offsets(start: Labels<'_>) -> Option<impl Fn(&Vector, &Vector) -> bool + use<>> {
    let largest: Vector = axes(start).map(|axis| largest_offset(start, axis)).collect();
    start.world().noise().is_none().then_some(move |position: &Vector, label: &Vector| {
        label.iter().zip(position.iter()).zip(largest.iter()).all(|((own, x), offset)| own - x == *offset)
    })
}

macro_rules! vector_problem {
    ($protocol:ty, $tolerance:expr, $properties:expr) => {
        impl Problem for $protocol {
            fn shortcuts(&self) -> Shortcuts<'_, Vector> {
                shortcuts($tolerance(self))
            }

            fn initial_states(&self, world: &World, agent: usize) -> Vec<Vector> {
                (0..label_count(world)).map(|number| numbered_label(world, agent, number)).collect()
            }

            fn starts(&self) -> Vec<Start<'_, Vector>> {
                vec![
                    Start::drawn("arbitrary", random_labels)
                        .searched_as(move |world| starts(world, &$tolerance(self))),
                ]
            }

            fn corrupt_states(&self, world: &World, agents: &[usize], random: &mut Random) -> Vec<Vector> {
                let bound = 2 * offset_bound(world);
                agents.iter().map(|&agent| random_label(&world.positions()[agent], bound, random)).collect()
            }

            fn is_correct(&self, labels: Labels<'_>) -> bool {
                is_within(labels, &$tolerance(self))
            }

            fn is_consistent(&self, labels: Labels<'_>, is_correct: bool) -> bool {
                is_correct && ($tolerance(self).is_zero() || is_within(labels, &Rational::ZERO))
            }

            fn fault(&self, labels: Labels<'_>) -> Fault {
                fault(labels)
            }

            fn properties(&self) -> Vec<Property<Self>> {
                $properties
            }

            fn measures(&self, labels: Labels<'_>) -> Vec<(&'static str, Rational)> {
                if labels.world().noise().is_none() && $tolerance(self).is_zero() {
                    return Vec::new();
                }
                vec![("label_error", worst_error(labels).0), ("largest_offset", largest_offset(labels, 0))]
            }

            fn is_idle(&self, _: u8, _: u8, when_correct: bool) -> bool {
                when_correct
            }

            fn progress(&self, labels: Labels<'_>) -> usize {
                let mut is_done = vec![true; labels.world().size()];
                for axis in axes(labels) {
                    let enough = largest_offset(labels, axis) - $tolerance(self);
                    is_done
                        .iter_mut()
                        .zip(offsets(labels, axis))
                        .for_each(|(is_done, offset)| *is_done &= offset >= enough);
                }
                is_done.into_iter().filter(|&is_done| is_done).count()
            }

            fn describe_rule(&self, _: Rule) -> Option<String> {
                let sentence = "The initiator works out its place from the responder's label and the vector between them. \
                                On each axis where that is above its own label, it raises its label to it.";
                Some(sentence.into())
            }

            fn describe(&self, label: &Vector) -> Vec<String> {
                vec![format!("label {label}")]
            }

            fn colour(&self, _: &Vector) -> Colour {
                Colour::Green
            }

            #[inline]
            fn label<'a>(&self, label: &'a Vector) -> Option<Cow<'a, Label>> {
                Some(Cow::Owned(label.clone().into()))
            }
        }
    };
}

vector_problem!(VectorProtocol, |_| Rational::ZERO, the_four_facts());
vector_problem!(TolerantVector, |protocol: &TolerantVector| protocol.tolerance.clone(), Vec::new());
