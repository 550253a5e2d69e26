//! The states that a run on counts has seen, numbered, and what each two of them do.

use std::collections::HashMap;

use spatial_pp_checks::engine::any::{AnyCounts, AnyProblem, AnyState};
use spatial_pp_checks::engine::contract::{breach, catching, misnaming};
use spatial_pp_checks::{Cut, World};

/// The table of meetings has a place for each pair of states, so a protocol with more than these is refused.
const MAX_STATES: usize = 1024;
/// A meeting of a guarded protocol is repeated so often at first, and all share so many repeats in an audit.
const FIRST_REPEATS: usize = 16;
const LATER_REPEATS: usize = 1 << 15;

/// The number of a state.
pub(super) type Number = u16;

/// To begin again agent by agent would be no way out: the runs that are kept would be those that avoid the trouble,
/// which would bias every figure.
fn unfit(problem: &dyn AnyProblem, reason: &str) -> Cut {
    Cut::Breach(format!(
        "{} cannot run on counts, since {reason}; use --scheduler plain, or remove `agents_are_alike`",
        problem.name()
    ))
}

pub(super) struct Transitions<'a> {
    pub problem: &'a dyn AnyProblem,
    pub world: &'a World,
    /// Two agents whose positions the rules cannot read, so that the world need not have any.
    nowhere: World,
    pub states: Vec<AnyState>,
    numbers: HashMap<AnyState, Number>,
    /// By initiator and responder. Only meetings that can happen are ever worked out.
    known: Vec<Vec<Option<[Number; 2]>>>,
}

impl<'a> Transitions<'a> {
    pub fn new(problem: &'a dyn AnyProblem, world: &'a World) -> Self {
        Self {
            problem,
            world,
            nowhere: World::unplaced(2, 1, 0),
            states: Vec::new(),
            numbers: HashMap::new(),
            known: Vec::new(),
        }
    }

    pub fn number(&mut self, state: &AnyState) -> Result<Number, Cut> {
        if let Some(&number) = self.numbers.get(state) {
            return Ok(number);
        }
        let number = self.states.len();
        if number == MAX_STATES {
            return Err(unfit(self.problem, "its run meets more than 1,024 states"));
        }
        self.states.push(state.clone());
        self.numbers.insert(state.clone(), number as Number);
        self.known.push(vec![None; number]);
        self.known.iter_mut().for_each(|row| row.push(None));
        Ok(number as Number)
    }

    /// The states of the initiator and the responder after they meet.
    #[inline]
    pub fn meet(&mut self, [a, b]: [Number; 2]) -> Result<[Number; 2], Cut> {
        self.known[usize::from(a)][usize::from(b)].map_or_else(|| self.learn([a, b]), Ok)
    }

    #[cold]
    fn learn(&mut self, before: [Number; 2]) -> Result<[Number; 2], Cut> {
        let [u, v] = self.interact(before)?;
        let after = [self.number(&u)?, self.number(&v)?];
        self.repeat(before, after, FIRST_REPEATS)?;
        self.known[usize::from(before[0])][usize::from(before[1])] = Some(after);
        Ok(after)
    }

    /// Runs every known meeting again, since the run has followed only one outcome of each.
    pub fn audit(&self) -> Result<(), Cut> {
        let meetings = || {
            let rows = self.known.iter().zip(0..);
            rows.flat_map(|(row, a)| {
                row.iter().zip(0..).filter_map(move |(after, b)| Some(([a, b], (*after)?)))
            })
        };
        let repeats = LATER_REPEATS / meetings().count().max(1);
        meetings().try_for_each(|(before, after)| self.repeat(before, after, repeats))
    }

    fn repeat(&self, before: [Number; 2], after: [Number; 2], repeats: usize) -> Result<(), Cut> {
        let problem = self.problem;
        let [before, after] =
            [before, after].map(|numbers| numbers.map(|number| &self.states[usize::from(number)]));
        let repeats = if problem.is_unguarded() { 0 } else { repeats };
        match catching(|| problem.other_outcome(&self.nowhere, [0, 1], before, after, repeats)) {
            Ok(None) => Ok(()),
            Ok(Some(_)) => Err(unfit(problem, "its rules toss coins or keep hidden state")),
            Err(panic) => Err(breach(problem.name(), self.world, [0, 1], before, &panic)),
        }
    }

    fn interact(&self, before: [Number; 2]) -> Result<[AnyState; 2], Cut> {
        let (problem, before) = (self.problem, before.map(|number| &self.states[usize::from(number)]));
        let refuse = |what: String| breach(problem.name(), self.world, [0, 1], before, &what);
        let (rule, after) =
            catching(|| problem.interact(&self.nowhere, [0, 1], before, None)).map_err(refuse)?;
        misnaming(problem.rules(), before, after.each_ref(), rule).map_or(Ok(after), |what| Err(refuse(what)))
    }

    /// The states that some agent has, the rarest first. A test of all agents then tends to fail early.
    pub fn listed(&self, counts: &[u64]) -> AnyCounts {
        let present = self.states.iter().zip(counts).filter(|(_, count)| **count > 0);
        let mut listed: Vec<_> = present.map(|(state, &count)| (state.clone(), count as usize)).collect();
        listed.sort_by_key(|&(_, count)| count);
        AnyCounts::new(self.problem, listed)
    }
}
