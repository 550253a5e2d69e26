//! What a test of a property is given, and what it answers.

use spatial_pp_spec::{Protocol, Rational, Rule};

use crate::schedule::Action;
use crate::{Goal, Pair, Tosses, World};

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

    /// The same fault, which also names the goal if the run in this world has one.
    #[doc(hidden)]
    pub fn with_goal_of(mut self, world: &World) -> Self {
        self.message.extend(
            world.goal().filter(|&goal| *goal != Goal::None).map(|goal| format!(" (the goal is {goal})")),
        );
        self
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
    /// How its coins fell. A check sees one `Meeting` for each way in which they can.
    pub coins: Tosses,
    /// The chance that they fall so, which is 1 if there are none.
    pub chance: Rational,
}

impl<'a, S: Clone + Eq> Meeting<'a, S> {
    /// Runs the protocol on copies of the two states, with an exact query.
    ///
    /// # Panics
    /// If the rule tosses a coin.
    pub fn new<P: Protocol<State = S>>(
        protocol: &P,
        world: &'a World,
        pair: Pair,
        before: [&'a S; 2],
    ) -> Self {
        let [mut u, mut v] = before.map(S::clone);
        let rule = protocol.interact(&mut u, &mut v, world.query(pair, None));
        Self { world, pair, before, after: [u, v], rule, coins: Tosses::default(), chance: Rational::ONE }
    }

    pub(crate) fn action(&self) -> Action {
        Action { pair: self.pair, coins: self.coins }
    }

    /// The whole configuration after this meeting.
    pub(crate) fn applied_to(&self, states: &[S]) -> Vec<S> {
        let mut next = states.to_vec();
        [next[self.pair[0]], next[self.pair[1]]] = self.after.clone();
        next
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
