//! The states that a run on counts has seen, numbered, and what each two of them do.

use std::collections::{BTreeMap, HashMap};

use spatial_pp_checks::engine::any::{AnyCounts, AnyProblem, AnyState};
use spatial_pp_checks::engine::contract::{breach, catching, misnaming};
use spatial_pp_checks::{Cut, Meeting, Random, World};
use spatial_pp_spec::Rational;

use super::laws::binomial;
use super::moment::{Moment, Number};

/// The table of meetings has a place for each pair of states, so a protocol with more than these is refused.
pub const MAX_STATES: usize = 1024;
/// A meeting of a guarded protocol is repeated so often at first, and all share so many repeats in an audit.
const FIRST_REPEATS: usize = 16;
const LATER_REPEATS: usize = 1 << 15;

const HIDDEN_COINS: &str = "its rules keep hidden state, or toss coins other than `query.coin`";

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
    known: Vec<Vec<Option<Known>>>,
    /// For each meeting whose coins matter, its results. Each has its chance, given that it is none of those before it.
    lotteries: Vec<Vec<([Number; 2], Rational)>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Known {
    Certain([Number; 2]),
    /// A place in the list of them.
    Lottery(u32),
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
            lotteries: Vec::new(),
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

    /// Whether a meeting of these states can change them.
    #[inline]
    pub fn may_act(&mut self, before: [Number; 2]) -> Result<bool, Cut> {
        Ok(self.known(before)? != Known::Certain(before))
    }

    /// The states of the initiator and the responder after they meet.
    #[inline(always)]
    pub fn meet(&mut self, before: [Number; 2], random: &mut Random) -> Result<[Number; 2], Cut> {
        Ok(match self.known(before)? {
            Known::Certain(after) => after,
            Known::Lottery(place) => self.draw(place, random),
        })
    }

    #[inline(never)]
    fn draw(&self, lottery: u32, random: &mut Random) -> [Number; 2] {
        let mut results = self.lotteries[lottery as usize].iter();
        results.find(|(_, chance)| random.coin(chance)).expect("the last result is certain").0
    }

    /// The same for so many meetings. `visit` is given each result, and how many have it.
    #[inline]
    pub fn meet_often(
        &mut self,
        (before, mut times): ([Number; 2], u64),
        now: &mut Moment,
        mut visit: impl FnMut(&mut Moment, [Number; 2], u64),
    ) -> Result<(), Cut> {
        match self.known(before)? {
            Known::Certain(after) => visit(now, after, times),
            Known::Lottery(place) => {
                for (after, chance) in &self.lotteries[place as usize] {
                    let own = binomial(times, chance, &mut now.random);
                    times -= own;
                    if own > 0 {
                        visit(now, *after, own);
                    }
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn known(&mut self, [a, b]: [Number; 2]) -> Result<Known, Cut> {
        match self.known[usize::from(a)][usize::from(b)] {
            Some(known) => Ok(known),
            None => self.learn([a, b]),
        }
    }

    #[cold]
    fn learn(&mut self, before: [Number; 2]) -> Result<Known, Cut> {
        let mut results = BTreeMap::<_, Rational>::new();
        for ([u, v], chance) in self.outcomes(before, FIRST_REPEATS)? {
            *results.entry([self.number(&u)?, self.number(&v)?]).or_insert(Rational::ZERO) += chance;
        }
        let mut rest = Rational::ONE;
        let conditional = |(after, chance): (_, Rational)| {
            let share = &chance / &rest;
            rest += -chance;
            (after, share)
        };
        let lottery = Vec::from_iter(results.into_iter().map(conditional));
        let known = match lottery[..] {
            [(after, _)] => Known::Certain(after),
            _ => {
                self.lotteries.push(lottery);
                Known::Lottery(self.lotteries.len() as u32 - 1)
            }
        };
        self.known[usize::from(before[0])][usize::from(before[1])] = Some(known);
        Ok(known)
    }

    /// Runs every known meeting again, since the run would have missed other outcomes of a hidden coin.
    pub fn audit(&self) -> Result<(), Cut> {
        let meetings = || {
            let rows = self.known.iter().zip(0..);
            rows.flat_map(|(row, a)| {
                row.iter().zip(0..).filter_map(move |(known, b)| Some(([a, b], (*known)?)))
            })
        };
        let repeats = LATER_REPEATS / meetings().count().max(1);
        for (before, known) in meetings().filter(|_| repeats > 0 && !self.problem.is_unguarded()) {
            let is_known = |(states, _): &([AnyState; 2], _)| {
                let is_same = |after: [Number; 2]| self.both(after) == states.each_ref();
                match known {
                    Known::Certain(after) => is_same(after),
                    Known::Lottery(place) => {
                        self.lotteries[place as usize].iter().any(|(after, _)| is_same(*after))
                    }
                }
            };
            if !self.outcomes(before, repeats)?.iter().all(is_known) {
                return Err(unfit(self.problem, HIDDEN_COINS));
            }
        }
        Ok(())
    }

    fn both(&self, numbers: [Number; 2]) -> [&AnyState; 2] {
        numbers.map(|number| &self.states[usize::from(number)])
    }

    /// The states after each fall of the coins, with its chance. They share so many repeats.
    fn outcomes(&self, before: [Number; 2], repeats: usize) -> Result<Vec<([AnyState; 2], Rational)>, Cut> {
        let (problem, before) = (self.problem, self.both(before));
        let refuse = |what: String| breach(problem.name(), self.world, [0, 1], before, &what);
        let all: Vec<_> =
            catching(|| problem.outcomes(&self.nowhere, [0, 1], before).collect()).map_err(refuse)?;
        let repeats = if problem.is_unguarded() { 0 } else { repeats.div_ceil(all.len()) };
        let admit = |meeting: Meeting<'_, AnyState>| {
            if let Some(what) = misnaming(problem.rules(), before, meeting.after.each_ref(), meeting.rule) {
                return Err(refuse(what));
            }
            match catching(|| problem.other_outcome(&meeting, repeats)).map_err(refuse)? {
                Some(_) => Err(unfit(problem, HIDDEN_COINS)),
                None => Ok((meeting.after, meeting.chance)),
            }
        };
        all.into_iter().map(admit).collect()
    }

    /// The states that some agent has, the rarest first. A test of all agents then tends to fail early.
    pub fn listed(&self, counts: &[u64]) -> AnyCounts {
        let present = self.states.iter().zip(counts).filter(|(_, count)| **count > 0);
        let mut listed: Vec<_> = present.map(|(state, &count)| (state.clone(), count as usize)).collect();
        listed.sort_by_key(|&(_, count)| count);
        AnyCounts::new(self.problem, listed)
    }
}
