use std::sync::Arc;

use spatial_pp_spec::{Protocol, Rule};

use crate::{Pair, Snapshot, World};

/// What is wrong, in words and numbers, and with whom.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// A clause without a capital or a full stop, since it ends a longer sentence.
    pub message: String,
    /// The agents concerned, which pictures mark.
    pub agents: Vec<usize>,
}

impl Fault {
    /// A fault that concerns these agents; the list may be empty.
    pub fn new(message: impl Into<String>, agents: impl Into<Vec<usize>>) -> Self {
        Self { message: message.into(), agents: agents.into() }
    }

    /// A fault whose message reads "agents 1, 2 are `predicate`".
    pub fn about(world: &World, agents: Vec<usize>, predicate: &str) -> Self {
        let (noun, verb) = if agents.len() == 1 { ("agent", "is") } else { ("agents", "are") };
        Self::new(format!("{noun} {} {verb} {predicate}", world.names(&agents)), agents)
    }

    /// The fault of [`about`](Self::about) if `agents` lists anybody, and otherwise `Ok`.
    pub fn unless_empty(world: &World, agents: Vec<usize>, predicate: &str) -> Finding {
        if agents.is_empty() { Ok(()) } else { Err(Self::about(world, agents, predicate)) }
    }
}

/// The answer of one test of a property: `Ok` if it holds there, and otherwise what is wrong.
pub type Finding = Result<(), Fault>;

/// One interaction, idle or not, as an observer sees it.
#[non_exhaustive]
pub struct Meeting<'a, S> {
    /// Where the agents are.
    pub world: &'a World,
    /// The initiator and the responder. The states below are in the same order.
    pub pair: Pair,
    /// Their states before the interaction.
    pub before: [&'a S; 2],
    /// Their states after it.
    pub after: [S; 2],
    /// The rule that the protocol named, if it named one.
    pub rule: Option<Rule>,
}

impl<'a, S: Clone + Eq> Meeting<'a, S> {
    /// Runs the protocol on copies of the two states, with an exact query.
    pub fn new<P: Protocol<State = S>>(
        protocol: &P,
        world: &'a World,
        pair: Pair,
        before: [&'a S; 2],
    ) -> Self {
        let mut after = before.map(S::clone);
        let rule = world.interact(protocol, pair, after.each_mut(), None);
        Self { world, pair, before, after, rule }
    }

    /// Whether either agent ends in another state than it began in.
    pub fn changes_anything(&self) -> bool {
        self.before != self.after.each_ref()
    }

    /// `Ok` if `holds`, and otherwise the fault "when agents 1 and 2 meet, `otherwise`".
    pub fn require(&self, holds: bool, otherwise: &str) -> Finding {
        let names = || self.pair.map(|agent| self.world.name(agent)).join(" and ");
        if holds {
            Ok(())
        } else {
            Err(Fault::new(format!("when agents {} meet, {otherwise}", names()), self.pair))
        }
    }
}

type View<'a, P> = Snapshot<'a, <P as Protocol>::State>;
type Condition<P> = fn(&P, View<'_, P>) -> bool;
type Test<P> = fn(&P, View<'_, P>) -> Finding;
type PairTest<P> = fn(&P, &World, Pair, [&<P as Protocol>::State; 2]) -> Finding;
type MeetingTest<P> = fn(&P, &Meeting<'_, <P as Protocol>::State>) -> Finding;
type StepTest<P> = fn(&P, View<'_, P>, Pair, View<'_, P>) -> Finding;

// The same as they are kept: as closures, so that a wrapper of the protocol can borrow them.
pub(crate) type OfConfiguration<P, T> = Arc<dyn Fn(&P, View<'_, P>) -> T + Send + Sync>;
type OfMeeting<P, T> = Arc<dyn Fn(&P, &Meeting<'_, <P as Protocol>::State>) -> T + Send + Sync>;
type OfPair<P> = Arc<dyn Fn(&P, &World, Pair, [&<P as Protocol>::State; 2]) -> Finding + Send + Sync>;
type OfStep<P> = Arc<dyn Fn(&P, View<'_, P>, Pair, View<'_, P>) -> Finding + Send + Sync>;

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
    pub(crate) name: &'static str,
    pub(crate) statement: &'static str,
    pub(crate) on_request: bool,
    pub(crate) kind: Kind<P>,
    pub(crate) premise: Option<Premise<P>>,
}

/// When a property of pairs or of meetings says anything. If that is never, it holds vacuously.
pub(crate) enum Premise<P: Protocol> {
    Pair(fn([&P::State; 2]) -> bool),
    Meeting(OfMeeting<P, bool>),
}

pub(crate) enum Kind<P: Protocol> {
    Always(OfConfiguration<P, Finding>),
    EveryPair(OfPair<P>),
    EveryMeeting(OfMeeting<P, Finding>),
    EveryStep { from: OfConfiguration<P, bool>, test: OfStep<P> },
    AtSilence(OfConfiguration<P, Finding>),
    Declarations,
    InTheEnd(OfConfiguration<P, Finding>),
    FallsSilent,
    Reaches { from: OfConfiguration<P, bool>, to: OfConfiguration<P, bool> },
    Within(Scope<P>),
}

/// The parts of [`Property::within`].
pub(crate) struct Scope<P: Protocol> {
    pub from: OfConfiguration<P, bool>,
    pub inside: OfConfiguration<P, bool>,
    pub test: OfConfiguration<P, Finding>,
    pub forbidden: &'static [Rule],
}

impl<P: Protocol> Kind<P> {
    /// Whether one configuration and the steps out of it decide a violation. The other kinds speak of whole runs.
    pub fn is_local(&self) -> bool {
        !matches!(self, Self::InTheEnd(_) | Self::FallsSilent | Self::Reaches { .. } | Self::Within(_))
    }

    /// Whether a violation lies in a bottom component, and so its counterexample may end in a cycle.
    pub fn concerns_the_end(&self) -> bool {
        matches!(self, Self::InTheEnd(_) | Self::FallsSilent)
    }
}

impl<P: Protocol> Property<P> {
    pub(crate) fn new(name: &'static str, statement: &'static str, kind: Kind<P>) -> Self {
        Self { name, statement, on_request: false, kind, premise: None }
    }

    pub(crate) fn about_pairs(self, premise: fn([&P::State; 2]) -> bool) -> Self {
        Self { premise: Some(Premise::Pair(premise)), ..self }
    }

    pub(crate) fn about_meetings(self, premise: fn(&P, &Meeting<'_, P::State>) -> bool) -> Self {
        Self { premise: Some(Premise::Meeting(Arc::new(premise))), ..self }
    }

    /// An invariant: `test` holds in every reachable configuration.
    pub fn always(name: &'static str, statement: &'static str, test: Test<P>) -> Self {
        Self::new(name, statement, Kind::Always(Arc::new(test)))
    }

    /// `test` holds for any two agents of every reachable configuration, in range or not. Its
    /// results are remembered, which makes this much faster than [`always`](Self::always).
    pub fn every_pair(name: &'static str, statement: &'static str, test: PairTest<P>) -> Self {
        Self::new(name, statement, Kind::EveryPair(Arc::new(test)))
    }

    /// `test` holds for every interaction that can happen, idle ones included. It sees the two
    /// agents only, and its results are remembered.
    pub fn every_meeting(name: &'static str, statement: &'static str, test: MeetingTest<P>) -> Self {
        Self::new(name, statement, Kind::EveryMeeting(Arc::new(test)))
    }

    /// `test` holds for every interaction out of a configuration that satisfies `from`. It is given
    /// the whole configuration before, the pair, and the whole configuration after.
    pub fn every_step(
        name: &'static str,
        statement: &'static str,
        from: Condition<P>,
        test: StepTest<P>,
    ) -> Self {
        Self::new(name, statement, Kind::EveryStep { from: Arc::new(from), test: Arc::new(test) })
    }

    /// `test` holds in every reachable configuration in which no interaction changes anything.
    pub fn at_silence(name: &'static str, statement: &'static str, test: Test<P>) -> Self {
        Self::new(name, statement, Kind::AtSilence(Arc::new(test)))
    }

    /// With probability 1 under the random scheduler, `test` holds from some time on for ever. That is,
    /// it holds throughout the bottom strongly connected components of the graph of configurations.
    pub fn in_the_end(name: &'static str, statement: &'static str, test: Test<P>) -> Self {
        Self::new(name, statement, Kind::InTheEnd(Arc::new(test)))
    }

    /// Some schedule leads from each reachable `from` configuration to a `to` configuration.
    pub fn reaches(
        name: &'static str,
        statement: &'static str,
        from: Condition<P>,
        to: Condition<P>,
    ) -> Self {
        Self::new(name, statement, Kind::Reaches { from: Arc::new(from), to: Arc::new(to) })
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
        let scope = Scope { from: Arc::new(from), inside: Arc::new(inside), test: Arc::new(test), forbidden };
        Self::new(name, statement, Kind::Within(scope))
    }

    /// Leaves the property out of a check unless it is asked for by name. That suits a reading
    /// which is known to be too strong.
    pub fn on_request(self) -> Self {
        Self { on_request: true, ..self }
    }

    /// The same property of a wrapper `W`, in which `inner` finds the protocol.
    pub(crate) fn lifted<W: Protocol<State = P::State>>(self, inner: fn(&W) -> &P) -> Property<W> {
        let condition = |own: OfConfiguration<P, bool>| -> OfConfiguration<W, bool> {
            Arc::new(move |wrapper, configuration| own(inner(wrapper), configuration))
        };
        let finding = |own: OfConfiguration<P, Finding>| -> OfConfiguration<W, Finding> {
            Arc::new(move |wrapper, configuration| own(inner(wrapper), configuration))
        };
        let kind = match self.kind {
            Kind::Always(test) => Kind::Always(finding(test)),
            Kind::EveryPair(test) => Kind::<W>::EveryPair(Arc::new(move |wrapper, world, pair, states| {
                test(inner(wrapper), world, pair, states)
            })),
            Kind::EveryMeeting(test) => {
                Kind::<W>::EveryMeeting(Arc::new(move |wrapper, meeting| test(inner(wrapper), meeting)))
            }
            Kind::EveryStep { from, test } => Kind::<W>::EveryStep {
                from: condition(from),
                test: Arc::new(move |wrapper, before, pair, after| test(inner(wrapper), before, pair, after)),
            },
            Kind::AtSilence(test) => Kind::AtSilence(finding(test)),
            Kind::Declarations => Kind::Declarations,
            Kind::InTheEnd(test) => Kind::InTheEnd(finding(test)),
            Kind::FallsSilent => Kind::FallsSilent,
            Kind::Reaches { from, to } => Kind::Reaches { from: condition(from), to: condition(to) },
            Kind::Within(Scope { from, inside, test, forbidden }) => Kind::Within(Scope {
                from: condition(from),
                inside: condition(inside),
                test: finding(test),
                forbidden,
            }),
        };
        let premise = self.premise.map(|premise| match premise {
            Premise::Pair(premise) => Premise::<W>::Pair(premise),
            Premise::Meeting(premise) => {
                Premise::<W>::Meeting(Arc::new(move |wrapper, meeting| premise(inner(wrapper), meeting)))
            }
        });
        Property { name: self.name, statement: self.statement, on_request: self.on_request, kind, premise }
    }
}
