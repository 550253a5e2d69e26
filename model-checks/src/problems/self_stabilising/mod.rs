mod properties;
mod starts;

use std::borrow::Cow;

use spatial_pp_spec::protocols::election::{Coin, PAIR_COINS, Pairing};
use spatial_pp_spec::protocols::leader;
use spatial_pp_spec::protocols::self_stabilising::{
    CONTACTS_MISFIT, DEADLINE, LABELS_DISAGREE, SelfStabilising, State,
};
use spatial_pp_spec::{Contact, Label, Rule};

use super::election::describe_coin;
use super::localisation::{Labelled, Role, is_localised, labels_agree, rescaled, why_not_localised};
use crate::{Colour, Fault, Problem, Property, Random, Shortcuts, Snapshot, Start, Symmetry, World};

const NEUTRAL: u8 = 1;

#[cold]
fn only_two_are_red(protocol: &SelfStabilising, configuration: Snapshot<'_, State>) -> bool {
    configuration.states().filter(|state| protocol.colour(state) == Colour::Red).nth(2).is_none()
}

impl Labelled for State {
    #[inline]
    fn green_label(&self) -> Option<&Label> {
        self.label()
    }
}

impl Problem for SelfStabilising {
    /// The starts have labels that are read off the true axes.
    fn shortcuts(&self) -> Shortcuts<'_, Self::State> {
        Shortcuts::none().unguarded().symmetry(Symmetry::Translations).rescaling(|state: &State, factor| {
            let mut state = state.clone();
            if let State::Localising { agent, .. } = &mut state {
                *agent = rescaled(agent, factor);
            }
            state
        })
    }

    fn required_dimension(&self) -> Option<usize> {
        Some(self.localisation.dimension)
    }

    /// Only a protocol that wraps this one calls this method and the next.
    fn initial_states(&self, _: &World, _: usize) -> Vec<State> {
        vec![State::FRESH]
    }

    fn start_names(&self) -> &'static [&'static str] {
        starts::NAMES
    }

    fn starts(&self) -> Vec<Start<'_, State>> {
        starts::all(self)
    }

    fn corrupt_states(&self, world: &World, agents: &[usize], random: &mut Random) -> Vec<State> {
        agents
            .iter()
            .map(|&agent| starts::arbitrary_state(self, &starts::WIDE, world, agent, random))
            .collect()
    }

    fn is_correct(&self, configuration: Snapshot<'_, State>) -> bool {
        is_localised(configuration)
    }

    fn fault(&self, configuration: Snapshot<'_, State>) -> Fault {
        why_not_localised(configuration)
    }

    fn is_consistent(&self, configuration: Snapshot<'_, State>, is_correct: bool) -> bool {
        is_correct || labels_agree(configuration).is_ok()
    }

    fn properties(&self) -> Vec<Property<Self>> {
        properties::all()
    }

    #[inline]
    fn class(&self, state: &State) -> u8 {
        if matches!(state, State::Localising { coin: Coin::Neutral, .. }) { NEUTRAL } else { 0 }
    }

    /// Nothing is ever surely idle before the end: waiting agents count, and green ones compare.
    fn is_idle(&self, initiator: u8, responder: u8, when_correct: bool) -> bool {
        let coins_pair = self.election.pairing == Pairing::Always && [initiator, responder] == [NEUTRAL; 2];
        when_correct && !coins_pair
    }

    #[inline]
    fn keeps_output(&self, rule: Rule) -> bool {
        rule == PAIR_COINS
    }

    /// An anomaly, unless an earlier one is still spreading.
    #[inline(always)]
    fn begins_reset(&self, rule: Rule, configuration: Snapshot<'_, State>) -> bool {
        matches!(rule, LABELS_DISAGREE | CONTACTS_MISFIT | DEADLINE) && only_two_are_red(self, configuration)
    }

    fn describe_rule(&self, rule: Rule) -> Option<String> {
        super::rule_words::of(rule)
    }

    fn describe(&self, state: &State) -> Vec<String> {
        let counter = |waited: u32| (waited > 0).then(|| format!("waited {waited}"));
        let (parts, coin, waited) = match state {
            State::Buffering(_) => return self.buffer.describe(&state.in_buffer()),
            State::Electing { coin, toss, waited } => {
                (vec!["electing".into(), format!("toss {toss}")], coin, waited)
            }
            State::Localising { coin, agent, waited } => {
                (Role::of(agent).describe(self.localisation.dimension), coin, waited)
            }
        };
        parts.into_iter().chain([describe_coin(*coin)]).chain(counter(*waited)).collect()
    }

    fn colour(&self, state: &State) -> Colour {
        match state {
            State::Buffering(_) => self.buffer.colour(&state.in_buffer()),
            State::Electing { .. } => Colour::Grey,
            State::Localising { agent, .. } => self.localisation.colour(agent),
        }
    }

    fn is_leader(&self, state: &State) -> bool {
        matches!(state, State::Localising { agent: leader::State::Leader { .. }, .. })
    }

    #[inline]
    fn label<'a>(&self, state: &'a State) -> Option<Cow<'a, Label>> {
        state.label().map(Cow::Borrowed)
    }

    fn contacts<'a>(&self, state: &'a State) -> &'a [Contact] {
        match state {
            State::Localising { agent, .. } => self.localisation.contacts(agent),
            _ => &[],
        }
    }
}
