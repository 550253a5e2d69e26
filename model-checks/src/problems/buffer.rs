use spatial_pp_spec::Rule;
use spatial_pp_spec::protocols::buffer::{Buffer, State};

use crate::{
    Colour, Event, Fault, Finding, Meeting, Problem, Property, Shortcuts, Snapshot, Start, Symmetry,
};

const OUTSIDE: u8 = 0;
const RED: u8 = 1;
const WHITE: u8 = 2;

fn is_on_line(state: &State) -> bool {
    matches!(state, State::Line(_))
}

pub(super) fn red_meets_outsider(buffer: &Buffer, states: [State; 2]) -> bool {
    let has_red = states.iter().any(|state| matches!(*state, State::Line(stage) if stage <= buffer.half));
    has_red && !states.iter().all(is_on_line)
}

/// For any protocol whose states the buffer can see.
pub(super) fn red_spreads<S: Clone + Eq>(
    buffer: &Buffer,
    meeting: &Meeting<'_, S>,
    view: fn(&S) -> State,
) -> Finding {
    let is_due = red_meets_outsider(buffer, meeting.before.map(view));
    meeting.require(
        !is_due || meeting.after.iter().all(|state| view(state) == State::Line(1)),
        "red does not send both to X1",
    )
}

/// One reset, raised by the leader. It is over when the line is empty again.
impl Problem for Buffer {
    fn shortcuts(&self) -> Shortcuts<'_, Self::State> {
        Shortcuts::none().unguarded().symmetry(Symmetry::IsometriesAndFollowers)
    }

    fn starts(&self) -> Vec<Start<'_, State>> {
        vec![Start::counted("one-reset", |n| vec![(State::Line(Self::FIRST), 1), (State::Old, n - 1)])]
    }

    fn is_correct(&self, configuration: Snapshot<'_, State>) -> bool {
        !configuration.states().any(is_on_line)
    }

    fn fault(&self, configuration: Snapshot<'_, State>) -> Fault {
        Fault::about(configuration.world(), configuration.agents_where(is_on_line), "still in the buffer")
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![
            Property::every_meeting(
                "red-spreads",
                "red and an agent outside the buffer both go to X1",
                |buffer, meeting| red_spreads(buffer, meeting, |state| *state),
            )
            .about_meetings(|buffer, meeting| red_meets_outsider(buffer, meeting.before.map(|state| *state))),
            Property::<Self>::at_silence(
                "reset-reaches-everybody",
                "every schedule resets every agent",
                |_, configuration| {
                    Fault::unless_empty(
                        configuration.world(),
                        configuration.agents_where(|state| *state == State::Old),
                        "untouched by the reset",
                    )
                },
            )
            .on_request(),
        ]
    }

    fn events(&self) -> Vec<Event<Self>> {
        vec![("everybody_reset", |_, configuration| {
            configuration.states().all(|state| *state == State::Fresh)
        })]
    }

    fn agents_are_alike(&self) -> bool {
        true
    }

    #[inline]
    fn class(&self, state: &State) -> u8 {
        match *state {
            State::Line(stage) if self.is_red(stage) => RED,
            State::Line(_) => WHITE,
            State::Old | State::Fresh => OUTSIDE,
        }
    }

    fn is_idle(&self, initiator: u8, responder: u8, _: bool) -> bool {
        (initiator, responder) == (OUTSIDE, OUTSIDE)
    }

    fn describe_rule(&self, rule: Rule) -> Option<String> {
        super::rule_words::of(rule)
    }

    fn describe(&self, state: &State) -> Vec<String> {
        match *state {
            State::Old => vec!["old".into()],
            State::Line(stage) => {
                vec![if self.is_red(stage) { "red" } else { "white" }.into(), format!("X{stage}")]
            }
            State::Fresh => vec!["fresh".into()],
        }
    }

    fn colour(&self, state: &State) -> Colour {
        match *state {
            State::Old => Colour::Blue,
            State::Line(stage) if self.is_red(stage) => Colour::Red,
            State::Line(_) => Colour::White,
            State::Fresh => Colour::Green,
        }
    }
}
