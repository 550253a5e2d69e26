use spatial_pp_spec::{Protocol, Rule};

use crate::{Pair, Snapshot, World};

/// What is wrong, in words and numbers, and with whom.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    pub message: String,
    pub agents: Vec<usize>,
}

impl Fault {
    pub fn new(message: impl Into<String>, agents: impl Into<Vec<usize>>) -> Self {
        Self { message: message.into(), agents: agents.into() }
    }

    /// "Agents 1, 2 are `predicate`."
    pub fn about(world: &World, agents: Vec<usize>, predicate: &str) -> Self {
        let (noun, verb) = if agents.len() == 1 { ("agent", "is") } else { ("agents", "are") };
        Self::new(format!("{noun} {} {verb} {predicate}", world.names(&agents)), agents)
    }

    /// The same, if there are any such agents.
    pub fn unless_empty(world: &World, agents: Vec<usize>, predicate: &str) -> Finding {
        if agents.is_empty() { Ok(()) } else { Err(Self::about(world, agents, predicate)) }
    }
}

pub type Finding = Result<(), Fault>;

/// One interaction, idle or not, as an observer sees it.
#[non_exhaustive]
pub struct Meeting<'a, S> {
    pub world: &'a World,
    pub pair: Pair,
    pub before: [&'a S; 2],
    pub after: [S; 2],
    pub rule: Option<Rule>,
}

impl<'a, S: Clone + Eq> Meeting<'a, S> {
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

    pub fn changes_anything(&self) -> bool {
        self.before != self.after.each_ref()
    }

    /// A fault of both agents unless `holds`.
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
pub(crate) type Condition<P> = fn(&P, View<'_, P>) -> bool;
pub(crate) type Test<P> = fn(&P, View<'_, P>) -> Finding;
type PairTest<P> = fn(&P, &World, Pair, [&<P as Protocol>::State; 2]) -> Finding;
type MeetingTest<P> = fn(&P, &Meeting<'_, <P as Protocol>::State>) -> Finding;
type StepTest<P> = fn(&P, View<'_, P>, Pair, View<'_, P>) -> Finding;

/// Something that should be true of every schedule.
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
    Meeting(fn(&P, &Meeting<'_, P::State>) -> bool),
}

pub(crate) enum Kind<P: Protocol> {
    Always(Test<P>),
    EveryPair(PairTest<P>),
    EveryMeeting(MeetingTest<P>),
    EveryStep { from: Condition<P>, test: StepTest<P> },
    AtSilence(Test<P>),
    Declarations,
    // The rest speak of the whole graph.
    InTheEnd(Test<P>),
    FallsSilent,
    Reaches { from: Condition<P>, to: Condition<P> },
    Within { from: Condition<P>, inside: Condition<P>, test: Test<P>, forbidden: &'static [Rule] },
}

impl<P: Protocol> Property<P> {
    pub(crate) fn new(name: &'static str, statement: &'static str, kind: Kind<P>) -> Self {
        Self { name, statement, on_request: false, kind, premise: None }
    }

    pub(crate) fn about_pairs(self, premise: fn([&P::State; 2]) -> bool) -> Self {
        Self { premise: Some(Premise::Pair(premise)), ..self }
    }

    pub(crate) fn about_meetings(self, premise: fn(&P, &Meeting<'_, P::State>) -> bool) -> Self {
        Self { premise: Some(Premise::Meeting(premise)), ..self }
    }

    /// Of every reachable configuration.
    pub fn always(name: &'static str, statement: &'static str, test: Test<P>) -> Self {
        Self::new(name, statement, Kind::Always(test))
    }

    /// Of any two agents of every reachable configuration, in range or not. Results are remembered,
    /// which makes this much faster than [`always`](Self::always).
    pub fn every_pair(name: &'static str, statement: &'static str, test: PairTest<P>) -> Self {
        Self::new(name, statement, Kind::EveryPair(test))
    }

    /// Of every interaction that can happen, seen on its own. Results are remembered.
    pub fn every_meeting(name: &'static str, statement: &'static str, test: MeetingTest<P>) -> Self {
        Self::new(name, statement, Kind::EveryMeeting(test))
    }

    /// Of the configurations before and after every interaction out of one that satisfies `from`.
    pub fn every_step(
        name: &'static str,
        statement: &'static str,
        from: Condition<P>,
        test: StepTest<P>,
    ) -> Self {
        Self::new(name, statement, Kind::EveryStep { from, test })
    }

    /// Of every reachable configuration in which no interaction changes anything.
    pub fn at_silence(name: &'static str, statement: &'static str, test: Test<P>) -> Self {
        Self::new(name, statement, Kind::AtSilence(test))
    }

    /// From some time on for ever, with probability 1 under the random scheduler. That is, of all
    /// configurations in the graph's bottom strongly connected components.
    pub fn in_the_end(name: &'static str, statement: &'static str, test: Test<P>) -> Self {
        Self::new(name, statement, Kind::InTheEnd(test))
    }

    /// Some schedule leads from each reachable `from` configuration to a `to` configuration.
    pub fn reaches(
        name: &'static str,
        statement: &'static str,
        from: Condition<P>,
        to: Condition<P>,
    ) -> Self {
        Self::new(name, statement, Kind::Reaches { from, to })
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
        Self::new(name, statement, Kind::Within { from, inside, test, forbidden })
    }

    /// Checked only when asked for by name: for a reading that is known to be too strong.
    pub fn on_request(self) -> Self {
        Self { on_request: true, ..self }
    }
}
