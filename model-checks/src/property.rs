use std::sync::Arc;

use spatial_pp_spec::{Protocol, Rule};

use crate::any::{AnyProperty, AnyState, Kind, OfConfiguration, OfMeeting, Premise, Scope};
use crate::finding::{Finding, Meeting};
use crate::{Pair, Snapshot, World};

type View<'a, P> = Snapshot<'a, <P as Protocol>::State>;
type Condition<P> = fn(&P, View<'_, P>) -> bool;
type Test<P> = fn(&P, View<'_, P>) -> Finding;
type PairTest<P> = fn(&P, &World, Pair, [&<P as Protocol>::State; 2]) -> Finding;
type MeetingTest<P> = fn(&P, &Meeting<'_, <P as Protocol>::State>) -> Finding;
type StepTest<P> = fn(&P, View<'_, P>, Pair, View<'_, P>) -> Finding;

/// Gives a property's tests their problem.
type Binding<P> = Box<dyn Fn(&Arc<P>) -> AnyProperty + Send + Sync>;

/// Something that should be true of every schedule. A check gives each property its own verdict.
///
/// Every constructor takes a `name`, which results and `--property` use, and a `statement`, which is
/// printed beside the verdict. The tests are plain functions, and must depend on their arguments alone.
///
/// ```
/// use spatial_pp_checks::{Fault, Property};
/// use spatial_pp_spec::protocols::election::{Election, Status};
///
/// Property::<Election>::always("one-leader", "at most one agent leads", |_, configuration| {
///     match configuration.agents_where(|state| state.status == Status::Leader) {
///         leaders if leaders.len() > 1 => Err(Fault::about(configuration.world(), leaders, "leading")),
///         _ => Ok(()),
///     }
/// });
/// ```
pub struct Property<P: Protocol> {
    bind: Binding<P>,
}

/// A test of configurations, for this problem and for states whose type is hidden.
fn bound<P: Protocol, T: 'static>(problem: &Arc<P>, test: fn(&P, View<'_, P>) -> T) -> OfConfiguration<T> {
    let problem = Arc::clone(problem);
    Arc::new(move |configuration| test(&problem, Snapshot::of(configuration)))
}

/// The same for a test of meetings.
fn bound_to_meetings<P: Protocol, T: 'static>(
    problem: &Arc<P>,
    test: fn(&P, &Meeting<'_, P::State>) -> T,
) -> OfMeeting<T> {
    let problem = Arc::clone(problem);
    Arc::new(move |&Meeting { world, pair, before, ref after, rule, coins, ref chance }| {
        let after = [after[0].typed::<P::State>().clone(), after[1].typed::<P::State>().clone()];
        let (before, chance) = (before.map(AnyState::typed), chance.clone());
        test(&problem, &Meeting { world, pair, before, after, rule, coins, chance })
    })
}

impl<P: Protocol> Property<P> {
    fn new(
        name: &'static str,
        statement: &'static str,
        kind: impl Fn(&Arc<P>) -> Kind + Send + Sync + 'static,
    ) -> Self {
        Self { bind: Box::new(move |problem| AnyProperty::new(name, statement, kind(problem))) }
    }

    pub(crate) fn of(&self, problem: &Arc<P>) -> AnyProperty {
        (self.bind)(problem)
    }

    fn about(self, premise: impl Fn(&Arc<P>) -> Premise + Send + Sync + 'static) -> Self {
        Self {
            bind: Box::new(move |problem| AnyProperty {
                premise: Some(premise(problem)),
                ..self.of(problem)
            }),
        }
    }

    /// For [`every_pair`](Self::every_pair): the property says something only of two states that pass `premise`.
    /// If no search meets such, the result marks it as vacuous. This does not change the verdict.
    pub fn about_pairs(self, premise: fn([&P::State; 2]) -> bool) -> Self {
        self.about(move |_| Premise::Pair(Arc::new(move |states| premise(states.map(AnyState::typed)))))
    }

    /// The same for [`every_meeting`](Self::every_meeting).
    pub fn about_meetings(self, premise: fn(&P, &Meeting<'_, P::State>) -> bool) -> Self {
        self.about(move |problem| Premise::Meeting(bound_to_meetings(problem, premise)))
    }

    /// An invariant: `test` holds in every reachable configuration.
    pub fn always(name: &'static str, statement: &'static str, test: Test<P>) -> Self {
        Self::new(name, statement, move |problem| Kind::Always(bound(problem, test)))
    }

    /// `test` holds for any two agents of every reachable configuration, in range or not. Its
    /// results are remembered, which makes this much faster than [`always`](Self::always).
    pub fn every_pair(name: &'static str, statement: &'static str, test: PairTest<P>) -> Self {
        Self::new(name, statement, move |problem| {
            let problem = Arc::clone(problem);
            Kind::EveryPair(Arc::new(move |world, pair, states| {
                test(&problem, world, pair, states.map(AnyState::typed))
            }))
        })
    }

    /// `test` holds for every interaction that can happen, idle ones included. It sees the two
    /// agents only, and its results are remembered.
    pub fn every_meeting(name: &'static str, statement: &'static str, test: MeetingTest<P>) -> Self {
        Self::new(name, statement, move |problem| Kind::EveryMeeting(bound_to_meetings(problem, test)))
    }

    /// `test` holds for every interaction out of a configuration that satisfies `from`. It is given
    /// the whole configuration before, the pair, and the whole configuration after.
    pub fn every_step(
        name: &'static str,
        statement: &'static str,
        from: Condition<P>,
        test: StepTest<P>,
    ) -> Self {
        Self::new(name, statement, move |problem| {
            let (from, problem) = (bound(problem, from), Arc::clone(problem));
            Kind::EveryStep {
                from,
                test: Arc::new(move |before, pair, after| {
                    test(&problem, Snapshot::of(before), pair, Snapshot::of(after))
                }),
            }
        })
    }

    /// `test` holds in every reachable configuration in which no interaction changes anything.
    pub fn at_silence(name: &'static str, statement: &'static str, test: Test<P>) -> Self {
        Self::new(name, statement, move |problem| Kind::AtSilence(bound(problem, test)))
    }

    /// With probability 1 under the random scheduler, `test` holds from some time on for ever. That is,
    /// it holds throughout the bottom strongly connected components of the graph of configurations.
    pub fn in_the_end(name: &'static str, statement: &'static str, test: Test<P>) -> Self {
        Self::new(name, statement, move |problem| Kind::InTheEnd(bound(problem, test)))
    }

    /// Some schedule leads from each reachable `from` configuration to a `to` configuration.
    pub fn reaches(
        name: &'static str,
        statement: &'static str,
        from: Condition<P>,
        to: Condition<P>,
    ) -> Self {
        Self::new(name, statement, move |problem| Kind::Reaches {
            from: bound(problem, from),
            to: bound(problem, to),
        })
    }

    /// After a `from` configuration, for as long as `inside` lasts, `test` holds and no `forbidden`
    /// rule fires.
    pub fn within(
        name: &'static str,
        statement: &'static str,
        (from, inside): (Condition<P>, Condition<P>),
        test: Test<P>,
        forbidden: &'static [Rule],
    ) -> Self {
        Self::new(name, statement, move |problem| {
            let (from, inside, test) = (bound(problem, from), bound(problem, inside), bound(problem, test));
            Kind::Within(Scope { from, inside, test, forbidden })
        })
    }

    /// Leaves the property out of a check unless it is asked for by name. That suits a reading
    /// which is known to be too strong.
    pub fn on_request(self) -> Self {
        Self { bind: Box::new(move |problem| AnyProperty { on_request: true, ..self.of(problem) }) }
    }

    /// The same property of a wrapper `W`, in which `inner` finds the protocol.
    pub(crate) fn lifted<W: Protocol>(self, inner: fn(&W) -> &Arc<P>) -> Property<W> {
        Property { bind: Box::new(move |wrapper| self.of(inner(wrapper))) }
    }
}
