//! What each ordered pair of states does, in the form in which a run looks it up.

use rustc_hash::FxHashMap;
use spatial_pp_spec::{NoQueries, Query, Rational, Rule};

use super::symbol::{Symbol, lasting};
use super::table::RuleTable;
use crate::base::{Result, ensure};

/// A search tries every fall of the coins, and takes at most 65,536.
const MAX_FOR_ONE_PAIR: usize = 60_000;
/// A check keeps a schedule for each name, so the rules of a longer table share one.
const MAX_NAMED: usize = 256;

struct Possibility {
    after: [Symbol; 2],
    /// `None` if it changes nothing.
    rule: Option<Rule>,
    /// The chance of this one and those before it.
    up_to: Rational,
}

pub struct Outcomes {
    /// For each state of the table.
    pub symbols: Vec<Symbol>,
    /// By the number of a symbol, its place in that list.
    places: Vec<Option<u32>>,
    pub rules: Vec<Rule>,
    /// The possibilities of one pair are next to each other.
    possibilities: Vec<Possibility>,
    spans: FxHashMap<[Symbol; 2], [u32; 2]>,
}

impl Outcomes {
    pub fn of(table: &RuleTable) -> Result<Self> {
        let symbols = Vec::from_iter(table.states.0.keys().map(|name| Symbol::new(name)));
        let mut places = vec![None; symbols.iter().map(|symbol| symbol.number() + 1).max().unwrap_or(0)];
        symbols.iter().zip(0..).for_each(|(symbol, place)| places[symbol.number()] = Some(place));
        let (mut rules, mut ordered) = (indexmap::IndexSet::new(), Vec::new());
        for arrow in table.arrows.iter().filter(|arrow| !arrow.chance.is_zero()) {
            let rule = arrow.acts().then(|| {
                if table.arrows.len() <= MAX_NAMED { lasting(&table.text_of(arrow)) } else { "a rule" }
            });
            rules.extend(rule);
            ordered.extend(arrow.roles().map(|[before, after]| (before, after, rule, arrow)));
        }
        ordered.sort_by_key(|(before, ..)| *before);

        let (mut possibilities, mut spans) = (Vec::with_capacity(ordered.len()), FxHashMap::default());
        for same in ordered.chunk_by(|one, other| one.0 == other.0) {
            let ([a, b], first, mut up_to) = (same[0].0, possibilities.len() as u32, Rational::ZERO);
            let [initiator, responder] = [a, b].map(|state| table.states.name(state));
            ensure!(
                same.len() <= MAX_FOR_ONE_PAIR,
                "the pair {initiator}, {responder} has more than 60,000 rules"
            );
            for &(_, after, rule, arrow) in same {
                up_to = up_to + &arrow.chance;
                ensure!(
                    up_to <= Rational::ONE,
                    "line {}, column 1: expected the chances for the pair {initiator}, {responder} to add up to at most 1, but this rule and those from line {} on have {up_to}; share the chance out, as in `with 1/2`",
                    arrow.line,
                    same[0].3.line
                );
                possibilities.push(Possibility {
                    after: after.map(|state| symbols[state]),
                    rule,
                    up_to: up_to.clone(),
                });
            }
            spans.insert([symbols[a], symbols[b]], [first, possibilities.len() as u32]);
        }
        Ok(Self { symbols, places, rules: rules.into_iter().collect(), possibilities, spans })
    }

    /// `None` for a state that the table lacks, as an edited trace may have.
    #[inline]
    pub fn place(&self, state: Symbol) -> Option<usize> {
        self.places.get(state.number()).copied().flatten().map(|place| place as usize)
    }

    #[inline]
    pub fn interact(&self, u: &mut Symbol, v: &mut Symbol, query: Query<'_, NoQueries>) -> Option<Rule> {
        let &[first, end] = self.spans.get(&[*u, *v])?;
        let (mut left, mut below) = (&self.possibilities[first as usize..end as usize], &Rational::ZERO);
        let whole = &left[left.len() - 1].up_to;
        if *whole != Rational::ONE && !query.coin(whole) {
            return None;
        }
        // Each coin halves the possibilities that are left, so that even thousands need few.
        while let [_, .., last] = left {
            let (lower, upper) = left.split_at(left.len() / 2);
            let middle = &lower[lower.len() - 1].up_to;
            (left, below) = if query.coin((middle - below) / (&last.up_to - below)) {
                (lower, below)
            } else {
                (upper, middle)
            };
        }
        [*u, *v] = left[0].after;
        left[0].rule
    }
}
