//! What a reset must do, stated apart from the rules that do it.

use spatial_pp_spec::Rule;
use spatial_pp_spec::protocols::self_stabilising::{
    CONTACTS_MISFIT, DEADLINE, LABELS_DISAGREE, SelfStabilising, State, Timed,
};

use crate::problems::buffer::{red_meets_outsider, red_spreads};
use crate::problems::election::coins_balance;
use crate::problems::localisation::labels_agree;
use crate::{Colour, Fault, Finding, Meeting, Problem, Property, Snapshot, judge};

type Configuration<'a> = Snapshot<'a, State>;

pub(super) fn all() -> Vec<Property<SelfStabilising>> {
    vec![
        Property::at_silence(
            "consistent",
            "at silence, all green labels agree with the true distances",
            |_, configuration| labels_agree(configuration),
        ),
        Property::every_meeting(
            "anomaly-resets",
            "an anomaly sends both agents to X1, and nothing else raises one",
            anomaly_resets,
        )
        .about_meetings(|_, meeting| !meeting.before.into_iter().any(is_buffering)),
        Property::<SelfStabilising>::every_meeting(
            "red-spreads",
            "red and an agent outside the buffer both go to X1",
            |protocol, meeting| red_spreads(&protocol.buffer, meeting, State::in_buffer),
        )
        .about_meetings(|protocol, meeting| {
            red_meets_outsider(&protocol.buffer, meeting.before.map(State::in_buffer))
        }),
        Property::every_meeting(
            "leaves-clean",
            "nothing of the old round survives in an agent that leaves the buffer",
            |_, meeting| {
                let is_clean = |i: usize| {
                    !is_buffering(meeting.before[i])
                        || is_buffering(&meeting.after[i])
                        || meeting.after[i] == State::FRESH
                };
                meeting
                    .require(is_clean(0) && is_clean(1), "one leaves the buffer in a state other than (N, 1)")
            },
        )
        .about_meetings(|_, meeting| {
            (0..2).any(|i| is_buffering(meeting.before[i]) && !is_buffering(&meeting.after[i]))
        }),
        Property::reaches(
            "clean-restart",
            "from every reset, some schedule restarts everybody cleanly",
            has_reset,
            is_clean_start,
        ),
        Property::within(
            "no-false-alarm",
            "a round with a clean start and one leader raises no inconsistency alarm",
            (is_clean_start, |protocol, configuration| {
                is_in_round(protocol, configuration)
                    && configuration.count(|state| protocol.is_leader(state)) <= 1
            }),
            |_, configuration| labels_agree(configuration),
            &[LABELS_DISAGREE, CONTACTS_MISFIT],
        ),
        Property::within(
            "balanced-coins",
            "in a round with a clean start, heads and tails are equal in number",
            (is_clean_start, is_in_round),
            |_, configuration| {
                coins_balance(configuration.states().filter_map(State::in_election).map(|state| state.coin))
            },
            &[],
        ),
        Property::every_step(
            "stays-localised",
            "a localised population stays localised",
            Problem::is_correct,
            |protocol, _, _, after| correctness(protocol, after),
        ),
        Property::every_step(
            "localised-is-silent",
            "a localised population is silent",
            Problem::is_correct,
            |_, before, pair, after| {
                let changes = pair.iter().any(|&agent| before.state(agent) != after.state(agent));
                if changes {
                    Err(Fault::new("every label is final, yet states still change", pair))
                } else {
                    Ok(())
                }
            },
        ),
        Property::at_silence("silent-is-localised", "no other configuration is silent", correctness),
    ]
}

fn is_buffering(state: &State) -> bool {
    matches!(state, State::Buffering(_))
}

fn has_reset(_: &SelfStabilising, configuration: Configuration<'_>) -> bool {
    configuration.states().any(|state| matches!(state, State::Buffering(1)))
}

fn is_clean_start(_: &SelfStabilising, configuration: Configuration<'_>) -> bool {
    configuration.states().all(|state| *state == State::FRESH)
}

fn is_in_round(_: &SelfStabilising, configuration: Configuration<'_>) -> bool {
    !configuration.states().any(is_buffering)
}

fn anomaly_resets(protocol: &SelfStabilising, meeting: &Meeting<'_, State>) -> Finding {
    let [u, v] = meeting.before;
    if is_buffering(u) || is_buffering(v) {
        return Ok(());
    }
    let both_reset = meeting.after.iter().all(|state| *state == State::Buffering(1));
    let raises_alarm = meeting.rule.is_some_and(|rule| ANOMALIES.contains(&rule));
    meeting.require(
        raises_alarm == both_reset && both_reset == meeting.after.iter().any(is_buffering),
        "alarm and reset do not go together",
    )?;

    if let (Some(x), Some(y)) = (u.label(), v.label()) {
        let disagree = judge::two_labels(meeting.world, meeting.pair, [x, y]).is_err();
        return meeting.require(
            disagree == both_reset,
            "they reset though their labels agree, or go on though they do not",
        );
    }
    let measured = meeting.world.squared_distance(meeting.pair);
    let is_contradicted = |blue: &State, green: &State| {
        protocol
            .contacts(blue)
            .iter()
            .any(|held| Some(&held.label) == green.label() && held.squared_distance != measured)
    };
    meeting.require(
        both_reset || !(is_contradicted(u, v) || is_contradicted(v, u)),
        "one label at two distances raises no alarm",
    )?;

    let is_on_time = |(before, after): (&State, &State)| {
        let (State::Electing { waited, .. } | State::Localising { waited, .. }) = before else { return true };
        let (State::Electing { waited: now, .. } | State::Localising { waited: now, .. }) = after else {
            return true;
        };
        let is_timed = match (protocol.colour(before), protocol.colour(after)) {
            (Colour::Blue, Colour::Blue) => true,
            (Colour::Grey, Colour::Grey) => protocol.timed == Timed::BlueAndElecting,
            _ => false,
        };
        !is_timed || Some(*now) == waited.checked_add(1) && *now < protocol.deadline
    };
    meeting.require(
        meeting.before.into_iter().zip(&meeting.after).all(is_on_time),
        "one fails to count, or waits past its deadline",
    )
}

fn correctness(protocol: &SelfStabilising, configuration: Snapshot<'_, State>) -> Finding {
    if protocol.is_correct(configuration) { Ok(()) } else { Err(protocol.fault(configuration)) }
}

const ANOMALIES: [Rule; 3] = [LABELS_DISAGREE, CONTACTS_MISFIT, DEADLINE];
