//! `leader`, as repaired and as printed, and `greenish`: a leader, and agents that turn green once.

use std::borrow::Cow;

use spatial_pp_spec::protocols::greenish::Greenish;
use spatial_pp_spec::protocols::leader::{self, Leader};
use spatial_pp_spec::protocols::printed_leader::{self, PrintedLeader};
use spatial_pp_spec::{Contact, Contacts, Label, Rational, Rule, Surd};

use crate::decimals::{self, DIGITS};
use crate::{Colour, Fault, Finding, Problem, Property, Shortcuts, Snapshot, Symmetry, World, judge};

/// A state that has a label when it is green.
pub(super) trait Labelled {
    fn green_label(&self) -> Option<&Label>;
}

pub(super) fn labels_agree<S: Labelled>(configuration: Snapshot<'_, S>) -> Finding {
    let labelled =
        configuration.states().enumerate().filter_map(|(agent, state)| Some((agent, state.green_label()?)));
    judge::all_labels(configuration.world(), labelled)
}

pub(super) fn is_localised<S: Labelled>(configuration: Snapshot<'_, S>) -> bool {
    configuration.states().all(|state| state.green_label().is_some()) && labels_agree(configuration).is_ok()
}

pub(super) fn why_not_localised<S: Labelled>(configuration: Snapshot<'_, S>) -> Fault {
    let unlabelled = || configuration.agents_where(|state| state.green_label().is_none());
    labels_agree(configuration)
        .err()
        .unwrap_or_else(|| Fault::about(configuration.world(), unlabelled(), "left without a label"))
}

fn properties<P: Problem<State: Labelled>>() -> Vec<Property<P>> {
    vec![
        Property::every_pair(
            "consistent",
            "all green labels agree with the true distances",
            |_, world, pair, [u, v]: [&P::State; 2]| {
                u.green_label()
                    .zip(v.green_label())
                    .map_or(Ok(()), |(x, y)| judge::two_labels(world, pair, [x, y]))
            },
        )
        .about_pairs(|states: [&P::State; 2]| states.iter().all(|state| state.green_label().is_some())),
        Property::<P>::every_meeting("final", "a green agent keeps its label", |_, meeting| {
            let keeps = |i: usize| {
                meeting.before[i]
                    .green_label()
                    .is_none_or(|label| meeting.after[i].green_label() == Some(label))
            };
            meeting.require(keeps(0) && keeps(1), "a green agent's label changes")
        })
        .about_meetings(|_, meeting| meeting.before.iter().any(|state| state.green_label().is_some())),
        Property::<P>::in_the_end("finishes", "no agent stays blue for ever", |_, configuration| {
            Fault::unless_empty(
                configuration.world(),
                configuration.agents_where(|state| state.green_label().is_none()),
                "blue for ever",
            )
        }),
    ]
}

fn greenish_properties() -> Vec<Property<Greenish>> {
    let statement =
        "on a line of distinct points, greenish agents stay so only with the same contact or the same offset";
    let two_exceptions =
        Property::<Greenish>::every_meeting("two-exceptions", statement, |greenish, meeting| {
            let [[a], [b]] = meeting.before.map(|state| greenish.contacts(state)) else { return Ok(()) };
            let contacts_as_far_apart =
                judge::two_labels(meeting.world, meeting.pair, [&a.label, &b.label]).is_ok();
            let is_exception =
                a.label == b.label || a.squared_distance == b.squared_distance && contacts_as_far_apart;
            meeting.require(
                meeting.after.iter().all(|state| state.is_blue() == is_exception),
                "the two exceptions do not decide the outcome",
            )
        })
        .about_meetings(|greenish, meeting| {
            meeting.before.iter().all(|state| greenish.contacts(state).len() == 1)
        });
    properties().into_iter().chain([two_exceptions.on_request()]).collect()
}

pub(super) fn rescaled(state: &leader::State, factor: &Rational) -> leader::State {
    match state {
        leader::State::Green(label) => leader::State::Green(label.times(factor)),
        leader::State::Blue(contacts) => leader::State::Blue(rescaled_contacts(contacts, factor)),
        leader => leader.clone(),
    }
}

fn rescaled_printed(state: &printed_leader::State, factor: &Rational) -> printed_leader::State {
    match state {
        printed_leader::State::Green(label) => printed_leader::State::Green(label.times(factor)),
        printed_leader::State::Blue(contacts) => {
            printed_leader::State::Blue(rescaled_contacts(contacts, factor))
        }
        leader => leader.clone(),
    }
}

fn rescaled_contacts(contacts: &Contacts, factor: &Rational) -> Contacts {
    let rescaled = |Contact { label, squared_distance }: &Contact| Contact {
        label: label.times(factor),
        squared_distance: squared_distance * factor.squared(),
    };
    contacts.iter().map(rescaled).collect::<Vec<_>>().into()
}

/// What the three protocols' descriptions have in common.
pub(super) enum Role<'a> {
    Leader(String),
    Green(&'a Label),
    Blue(&'a [Contact]),
}

impl<'a> Role<'a> {
    pub fn of(state: &'a leader::State) -> Self {
        match state {
            leader::State::Leader { axes } => Self::Leader(format!("open axes {axes}")),
            leader::State::Green(label) => Self::Green(label),
            leader::State::Blue(contacts) => Self::Blue(contacts),
        }
    }

    fn of_printed(state: &'a printed_leader::State) -> Self {
        match state {
            printed_leader::State::Leader { registered } => Self::Leader(format!("|L| = {registered}")),
            printed_leader::State::Green(label) => Self::Green(label),
            printed_leader::State::Blue(contacts) => Self::Blue(contacts),
        }
    }

    pub fn describe(self, dimension: usize) -> Vec<String> {
        let contact = |Contact { label, squared_distance }: &Contact| {
            let distance = decimals::number(&Surd::from_signed_square(squared_distance), DIGITS);
            format!("contact at distance {distance} from label {}", decimals::label(label, dimension))
        };
        match self {
            Self::Leader(counter) => {
                vec!["leader".into(), format!("label {}", Label::origin().in_dimension(dimension)), counter]
            }
            Self::Green(label) => {
                vec!["green".into(), format!("label {}", decimals::label(label, dimension))]
            }
            Self::Blue(contacts) => ["blue".into()].into_iter().chain(contacts.iter().map(contact)).collect(),
        }
    }
}

impl Labelled for leader::State {
    #[inline]
    fn green_label(&self) -> Option<&Label> {
        self.label()
    }
}

impl Labelled for printed_leader::State {
    fn green_label(&self) -> Option<&Label> {
        self.label()
    }
}

const GREEN: u8 = 0;
const BLUE: u8 = 1;
const GREENISH: u8 = 2;

/// `$is_greenish` says which blue agents can act on one another. `$can_err` says whether its rules can give a wrong label,
/// since only then is it worth a run's time to look for one.
macro_rules! localisation_problem {
    ($protocol:ty, $module:ident, $leader:expr, $role:path, $rescaled:path, $is_greenish:expr, $can_err:expr, $properties:expr) => {
        impl Problem for $protocol {
            /// The rules and the properties read distances only, and all followers start alike.
            fn shortcuts(&self) -> Shortcuts<'_, Self::State> {
                let shortcuts = Shortcuts::none().unguarded().symmetry(Symmetry::IsometriesAndFollowers);
                let shortcuts = shortcuts.rescaling($rescaled);
                // A green agent keeps its label.
                if $can_err { shortcuts.beyond_repair(|all| labels_agree(all).is_err()) } else { shortcuts }
            }

            fn required_dimension(&self) -> Option<usize> {
                Some(self.dimension)
            }

            fn initial_states(&self, world: &World, agent: usize) -> Vec<Self::State> {
                vec![if agent == world.leader() {
                    $leader
                } else {
                    $module::State::Blue(Contacts::default())
                }]
            }

            fn is_correct(&self, configuration: Snapshot<'_, Self::State>) -> bool {
                is_localised(configuration)
            }

            fn fault(&self, configuration: Snapshot<'_, Self::State>) -> Fault {
                why_not_localised(configuration)
            }

            fn is_consistent(&self, configuration: Snapshot<'_, Self::State>, is_correct: bool) -> bool {
                is_correct || labels_agree(configuration).is_ok()
            }

            fn properties(&self) -> Vec<Property<Self>> {
                $properties
            }

            #[inline]
            fn class(&self, state: &Self::State) -> u8 {
                match state {
                    $module::State::Blue(_) if $is_greenish(self, state) => GREENISH,
                    $module::State::Blue(_) => BLUE,
                    _ => GREEN,
                }
            }

            #[inline]
            fn is_idle(&self, initiator: u8, responder: u8, _: bool) -> bool {
                (initiator == GREEN) == (responder == GREEN) && (initiator, responder) != (GREENISH, GREENISH)
            }

            fn describe_rule(&self, rule: Rule) -> Option<String> {
                let passes_over = rule == leader::KEEP_CONTACT && !$can_err;
                let remark = " If that adds nothing to its contacts, or fits no position together with them, the meeting is idle.";
                super::rule_words::of(rule).map(|sentence| sentence + if passes_over { remark } else { "" })
            }

            fn describe(&self, state: &Self::State) -> Vec<String> {
                $role(state).describe(self.dimension)
            }

            fn colour(&self, state: &Self::State) -> Colour {
                [Colour::Green, Colour::Blue, Colour::Greenish][usize::from(self.class(state))]
            }

            fn is_leader(&self, state: &Self::State) -> bool {
                matches!(state, $module::State::Leader { .. })
            }

            #[inline]
            fn label<'a>(&self, state: &'a Self::State) -> Option<Cow<'a, Label>> {
                state.label().map(Cow::Borrowed)
            }

            #[inline]
            fn contacts<'a>(&self, state: &'a Self::State) -> &'a [Contact] {
                if let $module::State::Blue(contacts) = state { contacts } else { &[] }
            }
        }
    };
}

localisation_problem!(
    Leader,
    leader,
    leader::State::NEW_LEADER,
    Role::of,
    rescaled,
    |_, _| false,
    false,
    properties()
);
localisation_problem!(
    Greenish,
    leader,
    leader::State::NEW_LEADER,
    Role::of,
    rescaled,
    Greenish::is_greenish,
    false,
    greenish_properties()
);
localisation_problem!(
    PrintedLeader,
    printed_leader,
    printed_leader::State::Leader { registered: 0 },
    Role::of_printed,
    rescaled_printed,
    |_, _| false,
    true,
    properties()
);
