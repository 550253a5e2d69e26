//! Every start that a run can draw, with its exact chance.

use indexmap::{IndexMap, IndexSet};
use spatial_pp_spec::Rational;

use super::ChosenStart;
use crate::any::{AnySnapshot, AnyState};
use crate::refusal::Refusal;
use crate::script::Script;
use crate::search::Watch;
use crate::{Cut, Random, World};

const MAX_DRAWS: u64 = 1 << 22;

impl ChosenStart<'_> {
    /// If agents `are_alike`, one start may stand for all that exchange agents with the same choices.
    pub fn law(
        self,
        world: &World,
        are_alike: bool,
        watch: &Watch,
    ) -> Result<Vec<(Vec<AnyState>, Rational)>, Refusal> {
        self.draw_repeatably(world, 0).map_err(Refusal::breach)?;
        let mut law = self.law_of_all(world, are_alike, watch)?;
        law.retain(|(start, _)| self.problem.admits(AnySnapshot::new(world, start)));
        let whole: Rational = law.iter().map(|(_, chance)| chance.clone()).sum();
        Ok(law.into_iter().map(|(start, chance)| (start, chance / &whole)).collect())
    }

    /// The same with the starts that are not admitted.
    fn law_of_all(
        self,
        world: &World,
        are_alike: bool,
        watch: &Watch,
    ) -> Result<Vec<(Vec<AnyState>, Rational)>, Refusal> {
        if self.has_independent_agents(world) {
            return self.law_of_choices(world, are_alike, watch).map_err(Refusal::Cut);
        }
        let refuse = |why: &str| {
            Refusal::Request(format!(
                "the starts that {} draws cannot be listed for an exact mean, since {why}; `time` estimates it",
                self.problem.name()
            ))
        };
        let (script, mut law) = (Script::new(), IndexMap::new());
        for draws in 0.. {
            watch.tick("starts", draws).and(watch.admit(law.len())).map_err(Refusal::Cut)?;
            let start = self.draw_any(world, &mut Random::scripted(&script)).map_err(Refusal::breach)?;
            let (chance, ways) =
                script.weigh().ok_or_else(|| refuse("they take real numbers, or draws without a bound"))?;
            if ways.max(draws as u64) > MAX_DRAWS {
                return Err(refuse("there are more than four million ways to draw them"));
            }
            if !chance.is_zero() {
                *law.entry(start.to_vec()).or_insert(Rational::ZERO) += chance;
            }
            if !script.advance() {
                break;
            }
        }
        Ok(law.into_iter().collect())
    }

    /// Goes agent by agent, and keeps only how many agents of each kind have made each choice.
    fn law_of_choices(
        self,
        world: &World,
        are_alike: bool,
        watch: &Watch,
    ) -> Result<Vec<(Vec<AnyState>, Rational)>, Cut> {
        let mut kinds = IndexSet::new();
        let kind_of =
            |agent| kinds.insert_full((self.choices(world, agent), if are_alike { 0 } else { agent })).0;
        let of_agent = Vec::from_iter((0..world.size()).map(kind_of));
        let none = Vec::from_iter(kinds.iter().map(|(choices, _)| vec![0_u16; choices.len()]));
        let mut law = IndexMap::from([(none, Rational::ONE)]);
        for &kind in &of_agent {
            let choices = kinds[kind].0.len();
            for (counts, chance) in std::mem::take(&mut law) {
                let share = chance / Rational::integer(choices as i128);
                for choice in 0..choices {
                    watch.count("starts").and(watch.admit(law.len()))?;
                    let mut more = counts.clone();
                    more[kind][choice] += 1;
                    *law.entry(more).or_insert(Rational::ZERO) += share.clone();
                }
            }
        }
        let dealt = |mut counts: Vec<Vec<u16>>| {
            let deal = |&kind: &usize| {
                let choice =
                    counts[kind].iter().position(|&count| count > 0).expect("every agent has chosen");
                counts[kind][choice] -= 1;
                kinds[kind].0[choice].clone()
            };
            of_agent.iter().map(deal).collect()
        };
        Ok(law.into_iter().map(|(counts, chance)| (dealt(counts), chance)).collect())
    }
}
