use spatial_pp_spec::Rule;
use spatial_pp_spec::protocols::epidemic::{Epidemic, State, TURN_GREEN, Token};

use crate::{Colour, Fault, Finding, Meeting, Problem, Property, Shortcuts, Snapshot, Symmetry, World};

fn is_blue(state: &State) -> bool {
    matches!(state, State::Blue { .. })
}

impl Problem for Epidemic {
    /// Which agents start green depends on their numbers, so they cannot be exchanged.
    fn shortcuts(&self) -> Shortcuts<'_, Self::State> {
        Shortcuts::none().unguarded().symmetry(Symmetry::Isometries)
    }

    fn initial_states(&self, world: &World, agent: usize) -> Vec<State> {
        let (token, places_after_leader) =
            (Token(agent as u32), (agent + world.size() - world.leader()) % world.size());
        vec![if places_after_leader < self.contacts {
            State::Green(token)
        } else {
            State::Blue { token, met: Default::default() }
        }]
    }

    fn is_correct(&self, configuration: Snapshot<'_, State>) -> bool {
        !configuration.states().any(is_blue)
    }

    fn fault(&self, configuration: Snapshot<'_, State>) -> Fault {
        Fault::about(configuration.world(), configuration.agents_where(is_blue), "still blue")
    }

    fn is_consistent(&self, _: Snapshot<'_, State>, _: bool) -> bool {
        true
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![
            Property::every_meeting(
                "consistent",
                "an agent turns green on meeting its k-th distinct green agent, and only then",
                turns_on_time,
            )
            .about_meetings(|_, meeting| is_blue(meeting.before[0]) != is_blue(meeting.before[1])),
            Property::every_meeting("final", "a green agent stays as it is", |_, meeting| {
                meeting.require(
                    (0..2).all(|i| is_blue(meeting.before[i]) || *meeting.before[i] == meeting.after[i]),
                    "a green agent changes",
                )
            })
            .about_meetings(|_, meeting| !meeting.before.into_iter().all(is_blue)),
        ]
    }

    #[inline]
    fn class(&self, state: &State) -> u8 {
        is_blue(state).into()
    }

    fn is_idle(&self, initiator: u8, responder: u8, _: bool) -> bool {
        initiator == responder
    }

    fn describe_rule(&self, rule: Rule) -> Option<String> {
        Some(match rule {
            TURN_GREEN => {
                format!("A blue agent has now met {} different green ones, and turns green.", self.contacts)
            }
            _ => "A blue agent notes a green one that it has not met before.".into(),
        })
    }

    fn describe(&self, state: &State) -> Vec<String> {
        match state {
            State::Green(_) => vec!["green".into()],
            State::Blue { met, .. } => ["blue".into()]
                .into_iter()
                .chain(met.iter().map(|token| format!("has met {}", token.0)))
                .collect(),
        }
    }

    fn colour(&self, state: &State) -> Colour {
        if is_blue(state) { Colour::Blue } else { Colour::Green }
    }
}

fn turns_on_time(epidemic: &Epidemic, meeting: &Meeting<'_, State>) -> Finding {
    [(0, 1), (1, 0)].into_iter().try_for_each(|(own, other)| {
        let State::Blue { met, .. } = meeting.before[own] else { return Ok(()) };
        let is_new = matches!(meeting.before[other], State::Green(token) if !met.contains(token));
        let distinct = met.len() + usize::from(is_new);
        let is_right = match &meeting.after[own] {
            State::Green(_) => distinct == epidemic.contacts,
            State::Blue { met, .. } => distinct < epidemic.contacts && distinct == met.len(),
        };
        meeting.require(
            is_right,
            &format!(
                "the blue one has met {distinct} of {} green agents and ends in the wrong state",
                epidemic.contacts
            ),
        )
    })
}
