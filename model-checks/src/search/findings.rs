//! What one engine finds, in a form that can be compared with the other's.

use std::sync::Arc;

use spatial_pp_spec::Rational;

use super::Cut;
use crate::any::{AnyInstance, AnyState};
use crate::schedule::Action;
use crate::starts::NONE_ADMITTED;

/// The way to a configuration in which, or in a step out of which, a property fails.
pub(super) struct Lead {
    pub start: Vec<AnyState>,
    pub schedule: Vec<Action>,
    /// The interactions that then lead back to the same configuration, if the violation is a cycle.
    pub cycle: Vec<Action>,
}

/// Counts that expose a fault of an engine even where it changes no verdict.
pub(super) struct Census {
    pub configurations: Rational,
    /// How many of them are starts.
    pub starts: Rational,
    /// How many classes they form, if agents are alike. The next two counts are then those of the classes.
    pub classes: Option<usize>,
    /// Over all configurations, the ordered pairs that change something, once for each fall of their coins that does.
    pub moves: usize,
    /// The strongly connected components that no move leaves.
    pub bottom_components: usize,
}

pub(super) struct Findings {
    pub census: Census,
    /// For each property, a shortest way to a violation.
    pub violations: Vec<Option<Lead>>,
    /// For each property, whether its premise is never met.
    pub vacuous: Vec<bool>,
    /// For each rule, a shortest schedule whose last interaction fires it.
    pub witnesses: Vec<Option<Vec<Action>>>,
    /// Why the search is incomplete. The violations that it found are real even so.
    pub cut: Option<Cut>,
}

impl Findings {
    pub fn nothing(instance: &AnyInstance) -> Self {
        Self {
            census: Census {
                configurations: Rational::ZERO,
                starts: Rational::ZERO,
                classes: None,
                moves: 0,
                bottom_components: 0,
            },
            violations: instance.properties.iter().map(|_| None).collect(),
            vacuous: vec![false; instance.properties.len()],
            witnesses: vec![None; instance.problem.rules().len()],
            cut: None,
        }
    }

    /// Searches the starts of each goal by themselves, until a search is cut.
    pub fn of_all_goals(instance: &AnyInstance, search: impl Fn(&Arc<AnyInstance>) -> Self) -> Self {
        let mut all = Self { vacuous: vec![true; instance.properties.len()], ..Self::nothing(instance) };
        for (place, part) in instance.by_goal().enumerate() {
            let mut found = search(&part);
            // The first goal is that of the first start, which need not be admitted.
            if found.cut.is_none() && found.census.configurations.is_zero() && place > 0 {
                found.cut = Some(Cut::Breach(
                    "`goal` gives one start two goals; it must depend on the start alone".into(),
                ));
            }
            all.join(found);
            if all.cut.is_some() {
                all.vacuous.fill(false);
                break;
            }
        }
        if all.cut.is_none() && all.census.configurations.is_zero() {
            all.cut =
                Some(Cut::Breach(format!("no start of {} agents {NONE_ADMITTED}", instance.world.size())));
        }
        all
    }

    fn join(&mut self, other: Self) {
        let Census { configurations, starts, classes, moves, bottom_components } = &mut self.census;
        *configurations += other.census.configurations;
        *starts += other.census.starts;
        *classes = other.census.classes.map(|more| more + classes.unwrap_or(0));
        *moves += other.census.moves;
        *bottom_components += other.census.bottom_components;
        for (own, theirs) in self.violations.iter_mut().zip(other.violations) {
            *own = own.take().into_iter().chain(theirs).min_by_key(|lead| lead.schedule.len());
        }
        for (own, theirs) in self.witnesses.iter_mut().zip(other.witnesses) {
            *own = own.take().into_iter().chain(theirs).min_by_key(Vec::len);
        }
        self.vacuous.iter_mut().zip(other.vacuous).for_each(|(own, theirs)| *own &= theirs);
        self.cut = other.cut;
    }

    /// The first thing on which two complete searches differ, with this one's answer first.
    pub fn difference(&self, other: &Self, instance: &AnyInstance) -> Option<String> {
        let answers = |findings: &Self| {
            let Census { configurations, moves, bottom_components, .. } = &findings.census;
            let mut answers = vec![("the number of configurations".to_owned(), configurations.to_string())];
            answers.push(("the number of starts".into(), findings.census.starts.to_string()));
            if !instance.groups.are_alike {
                answers.push(("the number of moves".into(), moves.to_string()));
                answers.push(("the number of bottom components".into(), bottom_components.to_string()));
            }
            for (place, property) in instance.properties.iter().enumerate() {
                let answer = match &findings.violations[place] {
                    Some(lead) => format!("violated after {} steps", lead.schedule.len()),
                    None if findings.vacuous[place] => "holds vacuously".into(),
                    None => "holds".into(),
                };
                answers.push((format!("the property {}", property.name), answer));
            }
            for (rule, witness) in instance.problem.rules().iter().zip(&findings.witnesses) {
                let first =
                    witness.as_ref().map(|schedule| format!("first fires in step {}", schedule.len()));
                answers.push((format!("the rule {rule}"), first.unwrap_or("never fires".into())));
            }
            answers
        };
        let mut both = answers(self).into_iter().zip(answers(other));
        both.find(|(own, theirs)| own != theirs)
            .map(|((what, own), (_, theirs))| format!("{what} ({own}; {theirs})"))
    }
}
