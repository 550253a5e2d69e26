//! The parameters of the paper's protocols, and their defaults.

use spatial_pp_checks::judge;

use crate::base::{Result, ensure};
use crate::subject::released::{BUFFER_FACTOR, DEADLINE, DEADLINE_FACTOR, LOG_N, TOLERANCE};
use crate::subject::{Parameter, Purpose, Settings, as_whole};

/// Measured: see "Large enough" in `docs/timing.md`.
pub(super) const DEFAULT_BUFFER_FACTOR: u32 = 2;

/// A search from arbitrary starts lists every value of every counter.
const MAX_SEARCHED_COUNTER: u32 = 1000;

pub(super) fn default_log_n(n: usize) -> u32 {
    n.next_power_of_two().ilog2()
}

/// The default factor is measured there too. Each further axis takes the leader another wait to open.
pub(super) fn deadline(factor: Option<f64>, log_n: u32, (n, dimension): (usize, usize)) -> u32 {
    let bound = n as f64 * libm::pow(f64::from(log_n) / n as f64, 1.0 / (dimension + 1) as f64);
    (factor.unwrap_or((2 * dimension).max(4) as f64) * bound).ceil().max(1.0) as u32
}

pub(super) fn log_n() -> Parameter {
    Parameter::whole(LOG_N, "the agents' value of log n", 1..=64, |n, _| default_log_n(n))
}

pub(super) fn of_buffer() -> [Parameter; 2] {
    let meaning = "the red states of the buffer, over log n";
    [log_n().in_searches(1), Parameter::whole(BUFFER_FACTOR, meaning, 1..=1000, |_, _| DEFAULT_BUFFER_FACTOR)]
}

pub(super) fn of_self_stabilising() -> impl Iterator<Item = Parameter> {
    of_buffer().into_iter().chain([
        Parameter::amount_without_default(DEADLINE_FACTOR, "the deadline over n·(log n / n)^(1/(k+1))"),
        Parameter::whole_without_default(
            DEADLINE,
            "how many of its own interactions an agent waits for",
            1..=u32::MAX,
        ),
    ])
}

pub(super) fn tolerance() -> Parameter {
    Parameter::amount_without_default(TOLERANCE, "corrections up to this size are ignored")
}

/// The deadline follows from its factor and from log n, and the default start from the purpose.
pub(super) fn complete_self_stabilising(
    settings: &mut Settings,
    (n, dimension): (usize, usize),
    purpose: Purpose,
) -> Result<()> {
    let factor = settings.parameters.remove(DEADLINE_FACTOR);
    ensure!(factor.as_ref().is_none_or(|factor| !factor.is_zero()), "--deadline-factor must be above 0");
    let given = |name| settings.parameters.get(name).and_then(as_whole);
    let [log_n, buffer_factor] = [LOG_N, BUFFER_FACTOR].map(|name| given(name).unwrap_or(1));
    let deadline = given(DEADLINE).unwrap_or_else(|| match factor {
        None if purpose != Purpose::Simulate => (dimension as u32 + 1).max(3),
        factor => deadline(factor.as_ref().map(judge::approximate), log_n, (n, dimension)),
    });
    ensure!(
        purpose != Purpose::SearchAllStarts
            || deadline.max(2 * buffer_factor * log_n) <= MAX_SEARCHED_COUNTER,
        "a check tries every counter value, so the deadline and the buffer's length can be at most {MAX_SEARCHED_COUNTER}"
    );
    settings.set(DEADLINE, i64::from(deadline).into());
    settings
        .start
        .get_or_insert(if purpose == Purpose::SearchOneStart { "fresh" } else { "arbitrary" }.into());
    Ok(())
}
