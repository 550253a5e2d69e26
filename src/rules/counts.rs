//! One start of a table, given by its counts, as in `A=7,B=5` or `A=60%,B=rest`. A leader comes on top of them.

use spatial_pp_checks::engine::spelling;
use spatial_pp_spec::Rational;

use super::table::RuleTable;
use crate::base::words::{grouped, some_of};
use crate::base::{InContext, Result, bail, ensure, values};

enum Portion {
    Agents(usize),
    Share(Rational),
    Rest,
}

pub struct StartCounts<'a> {
    table: &'a RuleTable,
    portions: Vec<(usize, Portion)>,
}

impl<'a> StartCounts<'a> {
    pub fn parse(table: &'a RuleTable, text: &str) -> Result<Self> {
        let (mut portions, mut rest) = (Vec::new(), text.trim());
        let known = Vec::from_iter(table.starts.iter().map(|&state| table.states.name(state)));
        while !rest.is_empty() || portions.is_empty() {
            // A name from JSON may have commas.
            let (name, after) = rest.split_once('=').with_context(|| {
                format!("write counts such as '{}=7' or '{0}=60%', with commas between them", known[0])
            })?;
            let (value, after) = after.split_once(',').unwrap_or((after, ""));
            let (name, value, state) = (name.trim(), value.trim(), table.states.0.get_index_of(name.trim()));
            rest = after.trim();
            let Some(state) = state.filter(|state| table.starts.contains(state)) else {
                ensure!(
                    state.is_none() || state != table.leader,
                    "leave out {name}; the leader is added to these counts"
                );
                bail!(
                    "agents do not start in {name:?}{}, but in {}",
                    spelling::suggestion(name, &known),
                    some_of(&known)
                );
            };
            let portion = match value.strip_suffix('%') {
                _ if value == "rest" => Ok(Portion::Rest),
                Some(share) => {
                    values::amount(share).map(|share| Portion::Share(share / Rational::integer(100)))
                }
                None => values::count(value).map(Portion::Agents),
            };
            ensure!(portions.iter().all(|(earlier, _)| *earlier != state), "{name} is there twice");
            portions.push((
                state,
                portion
                    .ok()
                    .with_context(|| format!("{value:?} is not a count, a share such as 60%, or rest"))?,
            ));
        }
        ensure!(
            portions.iter().filter(|(_, portion)| matches!(portion, Portion::Rest)).count() < 2,
            "only one state can take the rest"
        );
        Ok(Self { table, portions })
    }

    /// The number of agents, if the counts fix it.
    pub fn size(&self) -> Option<usize> {
        self.portions.iter().try_fold(usize::from(self.table.leader.is_some()), |sum, (_, portion)| {
            match portion {
                Portion::Agents(count) => Some(sum.saturating_add(*count)),
                _ => None,
            }
        })
    }

    /// Each state with its count, and any leader first.
    pub fn of_size(&self, n: usize) -> Result<Vec<(usize, usize)>> {
        let mut counts = Vec::from_iter(self.table.leader.map(|state| (state, 1)));
        let (followers, mut shares) = (n - counts.len(), Rational::ZERO);
        // The running sum is rounded down, so that shares which make up the whole leave nobody out.
        let agents_in = |share: &Rational| {
            usize::try_from((share * Rational::integer(followers as i128)).to_big().to_integer())
                .unwrap_or(usize::MAX)
        };
        for (state, portion) in &self.portions {
            let before = agents_in(&shares);
            counts.push((
                *state,
                match portion {
                    Portion::Agents(count) => *count,
                    Portion::Share(share) => {
                        shares = &shares + share;
                        agents_in(&shares) - before
                    }
                    Portion::Rest => 0,
                },
            ));
        }
        let sum = counts.iter().fold(0, |sum: usize, (_, count)| sum.saturating_add(*count));
        match self.portions.iter().rev().position(|(_, portion)| matches!(portion, Portion::Rest)) {
            Some(from_end) if sum <= n => {
                counts.iter_mut().nth_back(from_end).into_iter().for_each(|(_, count)| *count = n - sum)
            }
            _ => ensure!(
                sum == n,
                "the counts make {} agents{}, and n is {}; shares such as 60% and `rest` fit any n",
                grouped(sum),
                if followers < n { " with the leader" } else { "" },
                grouped(n)
            ),
        }
        if let Some(given) = &self.table.given {
            let weigh = |weights: &std::collections::BTreeMap<usize, i64>| {
                counts
                    .iter()
                    .map(|(state, count)| i128::from(*weights.get(state).unwrap_or(&0)) * *count as i128)
                    .sum()
            };
            ensure!(
                given.condition.holds(n, &weigh),
                "for n = {}, these counts do not satisfy `given: {:.200}`",
                grouped(n),
                given.text
            );
        }
        counts.retain(|&(_, count)| count > 0);
        Ok(counts)
    }
}
