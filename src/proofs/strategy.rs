//! Chooses the steps of a proof. Nothing here is trusted.
//!
//! Layers are those of Blondin, Esparza, Jaax and Meyer (PODC 2017). The rest follows the stage graphs of Blondin,
//! Esparza, Helfrich, Kučera and Meyer (CAV 2020).

use super::net::largest_siphon;
use super::refinement::{Inquiry, Refinement, Suspect, empty_in};
use super::stage::{Assumption, Danger, Knowledge, ProofStep, StatePairs};
use super::weights;
use crate::base::Result;

/// No further case is opened after so many queries.
const MAX_QUERIES: usize = 3000;

/// Where a proof is stuck.
pub struct Obstacle {
    pub danger: Danger,
    /// `None` if the solver gave no answer.
    pub suspect: Option<Suspect>,
    /// The places of the arrows that may still fire.
    pub alive: Vec<usize>,
}

struct Draft<'a, 'b> {
    refinement: &'b mut Refinement<'a>,
    known: Knowledge,
    steps: Vec<ProofStep>,
}

/// The steps that finish the proof from what is known.
pub fn argue(refinement: &mut Refinement<'_>, known: Knowledge) -> Result<Result<Vec<ProofStep>, Obstacle>> {
    let (net, mut draft) = (refinement.net, Draft { refinement, known, steps: Vec::new() });
    loop {
        draft.let_rules_die()?;
        let mut doubt = None;
        for danger in draft.known.open.clone() {
            doubt = doubt.or(draft.exclude(&danger)?.map(|suspect| (danger, suspect)));
        }
        if draft.known.is_finished(net) {
            return Ok(Ok(draft.steps));
        }
        let Some(of_rules) = draft.exclude_meetings()? else { continue };
        let (danger, suspect) = doubt.unwrap_or(of_rules);
        let Some(assumption) = draft.case_for(suspect.as_ref()) else {
            let Draft { refinement, known, .. } = draft;
            let suspect = suspect.map(|suspect| refinement.smallest(&known, &danger, suspect)).transpose()?;
            return Ok(Err(Obstacle {
                danger,
                suspect,
                alive: known.alive(net).iter().map(|each| each.arrow).collect(),
            }));
        };
        match argue(draft.refinement, draft.known.assuming(&assumption, true))? {
            Ok(steps) => draft.take(ProofStep::Case { assumption, steps }),
            stuck => return Ok(stuck),
        }
    }
}

impl Draft<'_, '_> {
    fn take(&mut self, step: ProofStep) {
        self.known.take(&step);
        self.steps.push(step);
    }

    fn let_rules_die(&mut self) -> Result<()> {
        let Refinement { net, solver, .. } = *self.refinement;
        while !self.known.is_finished(net) {
            let step = match weights::falling(net, &self.known, true, solver)? {
                None => weights::falling(net, &self.known, false, solver)?,
                step => step,
            };
            match step.filter(|step| self.known.allows(step, net)) {
                Some(step) => self.take(step),
                None => break,
            }
        }
        Ok(())
    }

    /// `None` if it succeeds. Otherwise it gives any suspect that it has.
    fn exclude(&mut self, danger: &Danger) -> Result<Option<Option<Suspect>>> {
        Ok(match self.refinement.inquire(&self.known, danger, None)? {
            Inquiry::Excluded(invariants) => {
                let invariants = self.refinement.needed(&self.known, danger, invariants)?;
                self.take(ProofStep::Excludes { danger: danger.clone(), invariants });
                None
            }
            Inquiry::Suspected(suspect) => Some(Some(suspect)),
            Inquiry::Undecided => Some(None),
        })
    }

    /// Kills the pairs that the invariants keep apart. If there are none, it says why the rules may go on.
    fn exclude_meetings(&mut self) -> Result<Option<(Danger, Option<Suspect>)>> {
        let all = StatePairs::from_iter(self.known.alive(self.refinement.net).iter().map(|each| each.before));
        let (mut pairs, mut first) = (all.clone(), None);
        while !pairs.is_empty() {
            let Some(suspect) = self.exclude(&Danger::Meeting(pairs.clone()))? else { return Ok(None) };
            let Some(suspect) = suspect.filter(|suspect| pairs.iter().any(|&pair| suspect.has(pair))) else {
                break;
            };
            pairs.retain(|&pair| !suspect.has(pair));
            first.get_or_insert(suspect);
        }
        Ok(Some((Danger::Meeting(all), first)))
    }

    /// The two answers are told apart first. After that, the suspect's empty states may stay so, and keep some rules from firing.
    fn case_for(&self, suspect: Option<&Suspect>) -> Option<Assumption> {
        let Refinement { net, solver, .. } = *self.refinement;
        let (alive, suspect) =
            (self.known.alive(net), suspect.filter(|_| solver.queries.get() < MAX_QUERIES)?);
        let has_answers = Knowledge::at_first(net).open.contains(&Danger::WrongAnswer(true));
        if has_answers && !alive.is_empty() && self.known.assumed.is_empty() {
            return Some(Assumption::Predicate);
        }
        let mut siphon = largest_siphon(&alive, empty_in(&suspect.end));
        siphon.retain(|state| alive.iter().any(|each| each.before.contains(state)));
        (!siphon.is_empty()).then_some(Assumption::Empty(siphon))
    }
}
