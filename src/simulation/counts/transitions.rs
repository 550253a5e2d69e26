//! The states that a run on counts has seen, numbered, and what each two of them do.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use spatial_pp_checks::engine::any::{AnyCounts, AnyProblem, AnyState};
use spatial_pp_checks::engine::contract::{breach, catching, misnaming};
use spatial_pp_checks::engine::{Coins, Watch};
use spatial_pp_checks::{Cut, Meeting, Random, Tosses, World};
use spatial_pp_spec::Rational;

use super::laws::binomial;
use crate::simulation::survey::Number;

/// Every state that a run has seen takes memory, so a protocol with more than these is refused.
pub(super) const MAX_STATES: usize = 1 << 20;
/// The meetings of the first so many states have their places in a table.
const TABLED: usize = 1024;
/// When so many meetings are remembered, all are forgotten.
const MEMORY: usize = 1 << 20;
/// A meeting of a guarded protocol is repeated so often at first, until the memory has once been full.
const FIRST_REPEATS: usize = 16;
/// All meetings share so many repeats in an audit.
pub(super) const LATER_REPEATS: usize = 1 << 15;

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
    pub states: Vec<AnyState>,
    watch: &'a Watch,
    numbers: FxHashMap<AnyState, Number>,
    /// By initiator and responder. Only meetings that can happen are ever worked out.
    table: Vec<Vec<Option<Known>>>,
    beyond_table: FxHashMap<[Number; 2], Known>,
    /// How many meetings have been worked out.
    learnt: usize,
    /// How many more have only been tried.
    tried: usize,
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
    pub fn new(problem: &'a dyn AnyProblem, world: &'a World, watch: &'a Watch) -> Self {
        Self {
            problem,
            world,
            states: Vec::new(),
            watch,
            numbers: FxHashMap::default(),
            table: Vec::new(),
            beyond_table: FxHashMap::default(),
            learnt: 0,
            tried: 0,
            lotteries: Vec::new(),
        }
    }

    pub fn number(&mut self, state: &AnyState) -> Result<Number, Cut> {
        if let Some(&number) = self.numbers.get(state) {
            return Ok(number);
        }
        let number = self.states.len();
        if number == MAX_STATES {
            return Err(unfit(self.problem, "its run meets more than 1,048,576 states"));
        }
        self.states.push(state.clone());
        self.numbers.insert(state.clone(), number as Number);
        Ok(number as Number)
    }

    /// Whether a meeting of these states can change them.
    #[inline]
    pub fn may_act(&mut self, before: [Number; 2]) -> Result<bool, Cut> {
        if let Some(after) = self.certain(before[0], before[1]) {
            return Ok(after != before.into());
        }
        // Among very many states, most pairs are idle and are asked about once.
        if self.learnt >= MEMORY && self.is_plainly_idle(before)? {
            return Ok(false);
        }
        Ok(self.known(before)? != Known::Certain(before))
    }

    pub fn is_plainly_idle(&mut self, pair: [Number; 2]) -> Result<bool, Cut> {
        let (before, mut coins) = (self.both(pair), Coins::given(Tosses::default()));
        let outcome = catching(|| self.problem.interact(self.world, [0, 1], before, None, &coins));
        let is_idle = outcome.is_ok_and(|(rule, after)| rule.is_none() && after.each_ref() == before);
        self.tried += 1;
        self.watch.tick("states", self.tried)?;
        Ok(is_idle && coins.tossed().is_empty())
    }

    /// Whether an initiator in this state, which has so many agents, may change something with anybody.
    pub fn acts_with_any(
        &mut self,
        (own, count): (Number, u64),
        counts: &[(Number, u64)],
    ) -> Result<bool, Cut> {
        for &(other, _) in counts {
            if (other != own || count > 1) && self.may_act([own, other])? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn is_silent(&mut self, counts: &[(Number, u64)]) -> Result<bool, Cut> {
        for &own in counts {
            if self.acts_with_any(own, counts)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The same as [`meet`](Self::meet), if the table has the only result.
    #[inline(always)]
    pub fn certain(&self, initiator: Number, responder: Number) -> Option<(Number, Number)> {
        match self.table.get(initiator as usize)?.get(responder as usize)? {
            Some(Known::Certain([x, y])) => Some((*x, *y)),
            _ => None,
        }
    }

    /// The states of the initiator and the responder after they meet.
    #[inline(never)]
    pub fn meet(&mut self, before: [Number; 2], random: &mut Random) -> Result<[Number; 2], Cut> {
        Ok(match self.known(before)? {
            Known::Certain(after) => after,
            Known::Lottery(place) => self.draw(place, random),
        })
    }

    fn draw(&self, lottery: u32, random: &mut Random) -> [Number; 2] {
        let mut results = self.lotteries[lottery as usize].iter();
        results.find(|(_, chance)| random.coin(chance)).expect("the last result is certain").0
    }

    /// The same for so many meetings. `visit` is given each result, and how many have it.
    #[inline]
    pub fn meet_often(
        &mut self,
        (before, mut times): ([Number; 2], u64),
        random: &mut Random,
        mut visit: impl FnMut([Number; 2], u64),
    ) -> Result<(), Cut> {
        match self.known(before)? {
            Known::Certain(after) => visit(after, times),
            Known::Lottery(place) => {
                for (after, chance) in &self.lotteries[place as usize] {
                    let own = binomial(times, chance, random);
                    times -= own;
                    if own > 0 {
                        visit(*after, own);
                    }
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn known(&mut self, [a, b]: [Number; 2]) -> Result<Known, Cut> {
        match self.table.get(a as usize).and_then(|row| row.get(b as usize)) {
            Some(Some(known)) => Ok(*known),
            _ => self.learn([a, b]),
        }
    }

    #[cold]
    fn learn(&mut self, before: [Number; 2]) -> Result<Known, Cut> {
        if let Some(known) = self.beyond_table.get(&before) {
            return Ok(*known);
        }
        self.learnt += 1;
        if self.learnt.is_multiple_of(MEMORY) {
            self.audit(LATER_REPEATS)?;
            (self.table, self.beyond_table, self.lotteries) = Default::default();
        }
        let mut results = BTreeMap::<_, Rational>::new();
        for ([u, v], chance) in self.outcomes(before, if self.learnt < MEMORY { FIRST_REPEATS } else { 0 })? {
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
        match before.map(|state| state as usize) {
            [a, b] if a.max(b) < TABLED => {
                self.table.resize(self.table.len().max(a + 1), Vec::new());
                let row = &mut self.table[a];
                row.resize(row.len().max(b + 1), None);
                row[b] = Some(known);
            }
            _ => _ = self.beyond_table.insert(before, known),
        }
        Ok(known)
    }

    /// Shares so many repeats among the known meetings, since the run would have missed other outcomes of a hidden coin.
    pub fn audit(&self, repeats: usize) -> Result<(), Cut> {
        if self.problem.is_unguarded() {
            return Ok(());
        }
        let tabled =
            self.table.iter().zip(0..).flat_map(|(row, a)| {
                row.iter().zip(0..).filter_map(move |(known, b)| Some(([a, b], (*known)?)))
            });
        let meetings = tabled.chain(self.beyond_table.iter().map(|(&before, &known)| (before, known)));
        let all = meetings.clone().count().max(1);
        let (stride, repeats) = (all.div_ceil(repeats), repeats / all);
        for (before, known) in meetings.step_by(stride) {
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
        numbers.map(|number| &self.states[number as usize])
    }

    /// The states after each fall of the coins, with its chance. They share so many repeats.
    fn outcomes(&self, before: [Number; 2], repeats: usize) -> Result<Vec<([AnyState; 2], Rational)>, Cut> {
        let (problem, before) = (self.problem, self.both(before));
        let refuse = |what: String| breach(problem.name(), self.world, [0, 1], before, &what);
        let all: Vec<_> =
            catching(|| problem.outcomes(self.world, [0, 1], before).collect()).map_err(refuse)?;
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
    pub fn listed(&self, counts: &[(Number, u64)]) -> AnyCounts {
        let listed =
            counts.iter().rev().map(|&(state, count)| (self.states[state as usize].clone(), count as usize));
        AnyCounts::new(self.problem, listed.collect())
    }
}
