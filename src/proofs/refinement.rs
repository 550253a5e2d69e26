//! Tries to exclude a danger. While the solver finds a configuration that has it, this looks for an invariant which shows
//! that it cannot be reached, and asks again. Nothing here is trusted.

use spatial_pp_spec::Rational;

use super::invariant::Invariant;
use super::net::{Net, StatePair, StateSet, Transition, largest_siphon, largest_trap};
use super::smt::{names, question};
use super::solver::{NEEDED, OPTIONAL, Solver, values_of};
use super::stage::{Danger, Knowledge};
use super::z3::Satisfiability;
use crate::base::Result;

/// So many invariants are learnt for one danger.
const MAX_ROUNDS: usize = 300;
/// Of at most so many invariants, each is left out in turn.
const FEW: usize = 12;

/// The counts of a start and of a configuration, which none of the invariants tells from one that can be reached.
#[derive(Clone)]
pub struct Suspect {
    pub start: Vec<Rational>,
    pub end: Vec<Rational>,
}

impl Suspect {
    pub fn size(&self) -> Rational {
        self.start.iter().cloned().sum()
    }

    pub fn has(&self, [a, b]: StatePair) -> bool {
        !self.end[a].is_zero() && self.end[b] > Rational::from(i64::from(a == b))
    }
}

pub fn empty_in(counts: &[Rational]) -> StateSet {
    (0..counts.len()).filter(|&state| counts[state].is_zero()).collect()
}

pub enum Inquiry {
    /// By these invariants.
    Excluded(Vec<Invariant>),
    Suspected(Suspect),
    Undecided,
}

pub struct Refinement<'a> {
    pub net: &'a Net<'a>,
    pub solver: &'a Solver<'a>,
    /// All that have been learnt.
    invariants: Vec<Invariant>,
}

impl<'a> Refinement<'a> {
    pub fn new(net: &'a Net<'a>, solver: &'a Solver<'a>, mut invariants: Vec<Invariant>) -> Self {
        // The state equation cannot see that a rule needs an agent which it leaves as it is. Learning that state by
        // state would take hundreds of rounds.
        let needed = net
            .transitions
            .iter()
            .flat_map(|each| each.before.into_iter().filter(|state| each.after.contains(state)));
        invariants.extend(StateSet::from_iter(needed).into_iter().flat_map(|state| {
            [Invariant::FiredTrap([state].into()), Invariant::FiredSiphon([state].into())]
        }));
        Self { net, solver, invariants }
    }

    /// Invariants that a reader can follow come first, and the state equation only if those fail. `bound` is the largest n.
    pub fn inquire(
        &mut self,
        known: &Knowledge,
        danger: &Danger,
        bound: Option<&Rational>,
    ) -> Result<Inquiry> {
        let (net, mut firings) = (self.net, None);
        for _ in 0..MAX_ROUNDS {
            let usable =
                self.invariants.iter().filter(|each| firings.is_some() || !each.speaks_of_firings()).cloned();
            let invariants =
                Vec::from_iter(usable.chain(firings.map(|are_whole| Invariant::Firings { are_whole })));
            let mut script = question(net, known, danger, &invariants, false);
            script.extend(bound.map(|bound| format!("(assert (<= n {bound}))\n")));
            let fired = if firings.is_some() { net.transitions.len() } else { 0 };
            let wanted =
                values_of(names('c', net.states).chain(names('d', net.states)).chain(names('x', fired)));
            let reply = self.solver.ask(
                "a search for a configuration that the invariants so far allow",
                &script,
                &wanted,
                NEEDED,
            )?;
            if reply.answer == Satisfiability::Unsat {
                return Ok(Inquiry::Excluded(invariants));
            }
            let (Some(start), Some(end), Some(times)) =
                (reply.values('c', net.states), reply.values('d', net.states), reply.values('x', fired))
            else {
                break;
            };
            let suspect = Suspect { start, end };
            let learnt = self.against(&suspect, &times);
            match firings {
                _ if !learnt.is_empty() => self.invariants.extend(learnt),
                None => firings = Some(false),
                Some(false) if times.iter().any(|count| count.denominator() != Rational::ONE) => {
                    firings = Some(true)
                }
                Some(_) => return Ok(Inquiry::Suspected(suspect)),
            }
        }
        Ok(Inquiry::Undecided)
    }

    /// New traps and siphons that the suspect breaks, if each transition has fired so many times.
    fn against(&self, Suspect { start, end }: &Suspect, times: &[Rational]) -> Vec<Invariant> {
        let all = Vec::from_iter(&self.net.transitions);
        let (trap, siphon) = (largest_trap(&all, empty_in(end)), largest_siphon(&all, empty_in(start)));
        if !trap.is_subset(&empty_in(start)) {
            return vec![Invariant::Trap(trap)];
        }
        if !siphon.is_subset(&empty_in(end)) {
            return vec![Invariant::Siphon(siphon)];
        }
        let used: Vec<&Transition> =
            all.into_iter().zip(times).filter(|(_, count)| !count.is_zero()).map(|(each, _)| each).collect();
        let touched =
            StateSet::from_iter(used.iter().flat_map(|each| each.before.into_iter().chain(each.after)));
        let (trap, siphon) = (
            largest_trap(&used, &empty_in(end) & &touched),
            largest_siphon(&used, &empty_in(start) & &touched),
        );
        let found = [
            (!trap.is_empty()).then_some(Invariant::FiredTrap(trap)),
            (!siphon.is_empty()).then_some(Invariant::FiredSiphon(siphon)),
        ];
        found.into_iter().flatten().filter(|invariant| !self.invariants.contains(invariant)).collect()
    }

    /// Those of the invariants that it takes to exclude the danger, as far as that is quick to find.
    pub fn needed(
        &self,
        known: &Knowledge,
        danger: &Danger,
        mut invariants: Vec<Invariant>,
    ) -> Result<Vec<Invariant>> {
        let ask = |invariants: &[Invariant], further: &str| {
            let script = question(self.net, known, danger, invariants, !further.is_empty());
            self.solver.ask("whether fewer invariants would do", &script, further, OPTIONAL)
        };
        if invariants.len() > FEW {
            let core = ask(&invariants, "(get-unsat-core)\n")?;
            if core.answer == Satisfiability::Unsat {
                let mut names = names('i', invariants.len());
                invariants.retain(|each| {
                    names.next().is_some_and(|name| core.words.contains(&name))
                        || matches!(each, Invariant::Firings { .. })
                });
            }
        }
        for place in (0..if invariants.len() <= FEW { invariants.len() } else { 0 }).rev() {
            let others = [&invariants[..place], &invariants[place + 1..]].concat();
            if ask(&others, "")?.answer == Satisfiability::Unsat {
                invariants = others;
            }
        }
        Ok(invariants)
    }

    /// A suspect with as few agents as possible, given one.
    pub fn smallest(&mut self, known: &Knowledge, danger: &Danger, mut best: Suspect) -> Result<Suspect> {
        let mut too_few = Rational::ONE;
        while best.size() > &too_few + Rational::ONE {
            let middle = Rational::from(((best.size() + &too_few) / Rational::from(2)).to_big().floor());
            match self.inquire(known, danger, Some(&middle))? {
                Inquiry::Suspected(smaller) if smaller.size() <= middle => best = smaller,
                _ => too_few = middle,
            }
        }
        Ok(best)
    }
}
