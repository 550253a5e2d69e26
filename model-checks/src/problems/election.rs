use spatial_pp_spec::protocols::election::{Coin, Election, PAIR_COINS, Pairing, State, Status};
use spatial_pp_spec::{Rational, Rule};

use crate::{Colour, Event, Fault, Finding, Problem, Property, Shortcuts, Snapshot, Start, Symmetry};

const TOSSING: u8 = 0;
const DONE: u8 = 1;
const DONE_AND_NEUTRAL: u8 = 2;

pub(super) fn coins_balance(coins: impl Iterator<Item = Coin> + Clone) -> Finding {
    let [heads, tails] =
        [Coin::Heads, Coin::Tails].map(|side| coins.clone().filter(|&coin| coin == side).count());
    if heads == tails {
        Ok(())
    } else {
        Err(Fault::new(format!("there are {heads} heads and {tails} tails"), []))
    }
}

pub(super) fn describe_coin(coin: Coin) -> String {
    format!("coin {coin:?}").to_lowercase()
}

/// The election is correct once everybody has decided. It promises one leader only by chance.
impl Problem for Election {
    fn shortcuts(&self) -> Shortcuts<'_, Self::State> {
        Shortcuts::none().unguarded().symmetry(Symmetry::IsometriesAndFollowers)
    }

    fn starts(&self) -> Vec<Start<'_, State>> {
        vec![Start::counted("fresh", |n| vec![(State::FRESH, n)])]
    }

    fn is_correct(&self, configuration: Snapshot<'_, State>) -> bool {
        !configuration.states().any(State::is_tossing)
    }

    fn fault(&self, configuration: Snapshot<'_, State>) -> Fault {
        Fault::about(configuration.world(), configuration.agents_where(State::is_tossing), "still tossing")
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![
            Property::<Self>::always(
                "balanced-coins",
                "heads and tails are equal in number",
                |_, configuration| coins_balance(configuration.states().map(|state| state.coin)),
            ),
            Property::<Self>::every_meeting("final", "a leader or follower stays one", |_, meeting| {
                let keeps = |i: usize| {
                    meeting.before[i].is_tossing() || meeting.before[i].status == meeting.after[i].status
                };
                meeting.require(keeps(0) && keeps(1), "a decision changes")
            })
            .about_meetings(|_, meeting| !meeting.before.into_iter().all(State::is_tossing)),
        ]
    }

    fn events(&self) -> Vec<Event<Self>> {
        vec![("unique_leader", |election, configuration| {
            configuration.count(|state| election.is_leader(state)) == 1
        })]
    }

    fn measures(&self, configuration: Snapshot<'_, State>) -> Vec<(&'static str, Rational)> {
        vec![("leaders", Rational::integer(configuration.count(|state| self.is_leader(state)) as i128))]
    }

    fn agents_are_alike(&self) -> bool {
        true
    }

    #[inline]
    fn class(&self, state: &State) -> u8 {
        match state.coin {
            _ if state.is_tossing() => TOSSING,
            Coin::Neutral => DONE_AND_NEUTRAL,
            _ => DONE,
        }
    }

    fn is_idle(&self, initiator: u8, responder: u8, _: bool) -> bool {
        match (initiator, responder) {
            (TOSSING, _) | (DONE_AND_NEUTRAL, TOSSING) => false,
            (DONE_AND_NEUTRAL, DONE_AND_NEUTRAL) => self.pairing == Pairing::WhileTossing,
            _ => true,
        }
    }

    #[inline]
    fn keeps_output(&self, rule: Rule) -> bool {
        rule == PAIR_COINS
    }

    fn progress(&self, configuration: Snapshot<'_, State>) -> usize {
        configuration.count(|state| !state.is_tossing())
    }

    fn describe_rule(&self, rule: Rule) -> Option<String> {
        super::rule_words::of(rule)
    }

    fn describe(&self, state: &State) -> Vec<String> {
        let status = match state.status {
            Status::Tossing(toss) => format!("toss {toss}"),
            Status::Leader => "leader".into(),
            Status::Follower => "follower".into(),
        };
        vec![status, describe_coin(state.coin)]
    }

    fn colour(&self, state: &State) -> Colour {
        match state.status {
            Status::Tossing(_) => Colour::Grey,
            Status::Leader => Colour::Green,
            Status::Follower => Colour::Blue,
        }
    }

    fn is_leader(&self, state: &State) -> bool {
        state.status == Status::Leader
    }
}
