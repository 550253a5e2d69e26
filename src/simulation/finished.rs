//! What is known of a run that has ended.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use spatial_pp_checks::engine::any::{AnyProblem, AnySnapshot, AnyState};
use spatial_pp_checks::engine::contract;
use spatial_pp_checks::{Cut, Fault, Until, World, judge};
use spatial_pp_spec::Rule;

use super::scheduler::Turn;
use super::{Kinds, Recording, Running, Sighting, Target};
use crate::base::Result;

/// The measure that labels get in a world that is not ideal.
pub const RMS_ERROR: &str = "rms_error";

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Ending {
    /// It is silent and correct, or has been timed until it was [correct for good](Until::Stable).
    Stabilised,
    /// It is silent and not correct: stuck, or with a wrong answer. A run is wrong before silence too, once
    /// its problem says that it is [beyond repair](spatial_pp_checks::Shortcuts::beyond_repair).
    Wrong,
    /// No chain of meetings links some agents with the others, so no protocol could succeed.
    Disconnected,
    /// A limit stopped it before it fell silent, or before it got as far as it was to be timed.
    Unfinished,
    /// It got as far as it was to be timed: to its [first correct configuration](Until::Correct), or to the end of its
    /// [holding time](Until::Lost). That does not say whether it would stabilise.
    Reached,
}

/// What can be said of a run's last configuration.
pub struct Assessment {
    pub ending: Ending,
    pub is_silent: bool,
    pub is_correct: bool,
    pub is_consistent: bool,
    /// A meeting has been seen to have two outcomes with the same fall of its coins, so silence is only very likely.
    pub hides_coins: bool,
    pub fault: Option<Fault>,
    pub events: Vec<(&'static str, bool)>,
    pub measures: Vec<(&'static str, f64)>,
}

impl Assessment {
    pub fn of(problem: &dyn AnyProblem, run: &dyn Running, is_silent: bool) -> Result<Self, Cut> {
        let end = run.snapshot();
        let is_correct =
            if end.world.accuracy().is_some() { problem.is_correct(end) } else { run.is_correct() };
        // Agents that move may yet measure something that makes them act.
        let is_silent = is_silent && end.world.speed().is_none();
        let assessment = Self::new(problem, end, (is_silent, is_correct), || problem.fault(end))?;
        Ok(Self { hides_coins: run.hides_coins(), ..assessment })
    }

    pub(super) fn new(
        problem: &dyn AnyProblem,
        configuration: AnySnapshot<'_>,
        (is_silent, is_correct): (bool, bool),
        fault: impl FnOnce() -> Fault,
    ) -> Result<Self, Cut> {
        let disconnection = configuration.world.disconnection();
        let events = problem.events(configuration);
        contract::require_distinct("events", events.iter().map(|event| event.0)).map_err(Cut::Breach)?;
        Ok(Self {
            ending: match (is_silent, is_correct) {
                _ if disconnection.is_some() => Ending::Disconnected,
                (true, true) => Ending::Stabilised,
                (true, false) => Ending::Wrong,
                (false, false) if problem.is_beyond_repair(configuration) => Ending::Wrong,
                (false, _) => Ending::Unfinished,
            },
            is_silent,
            is_correct,
            is_consistent: problem.is_consistent(configuration, is_correct),
            fault: disconnection.or_else(|| (!is_correct).then(fault)),
            hides_coins: false,
            events,
            measures: measures(problem, configuration)?,
        })
    }

    /// The same for a configuration that has met this last target of its run.
    pub fn having_met(self, Target { problem, until }: Target<'_>) -> Result<Self, Cut> {
        let ending = match (until, self.is_correct) {
            _ if matches!(self.ending, Ending::Disconnected | Ending::Stabilised) => self.ending,
            (Until::Correct, _) | (Until::Lost, false) => Ending::Reached,
            (_, true) => Ending::Stabilised,
            (_, false) => {
                let what = "a configuration passes `correct_for_good`, and is not correct";
                return Err(Cut::Breach(format!("{} declares a false shortcut: {what}", problem.name())));
            }
        };
        Ok(Self { ending, ..self })
    }

    pub fn sentence(&self) -> String {
        let reason =
            self.fault.as_ref().map_or("it is correct, but not known to be silent", |fault| &fault.message);
        match self.ending {
            Ending::Stabilised if !self.is_silent => {
                "Stabilised: correct for good, by the protocol's own test.".into()
            }
            Ending::Reached if self.is_correct => {
                "Correct, and stopped there. It is not known to stay so.".into()
            }
            Ending::Reached => format!("No longer correct: {reason}."),
            Ending::Stabilised => "Stabilised: silent and correct.".into(),
            Ending::Wrong if !self.is_silent => format!("Wrong for good, though not yet silent: {reason}."),
            Ending::Wrong if self.is_consistent => {
                format!("Stuck: no interaction changes anything, and {reason}.")
            }
            Ending::Wrong => format!("Wrong: no interaction changes anything, and {reason}."),
            Ending::Disconnected => format!("Failed: {reason}."),
            Ending::Unfinished => format!("Unfinished: {reason}."),
        }
    }
}

/// The caveat for runs that are timed so, and whose correctness [was sampled](Finished::is_sampled).
pub fn sampling_caveat(until: Until) -> &'static str {
    match until {
        Until::Lost => {
            "Correctness may have been lost sooner than shown: only some configurations were judged."
        }
        _ => {
            "Correctness may have come later than shown: only some configurations were judged, which can miss a spell without it."
        }
    }
}

/// The reasons, as sentences, why a finding of silence is weaker than it sounds.
pub fn caveats(hides_coins: bool, trusts_idle: bool) -> Vec<&'static str> {
    let all = [
        (
            hides_coins,
            "The rules toss hidden coins or keep hidden state, so silence was tested by repeated tries, and is likely but not certain. With `query.coin(chance)` it is exact.",
        ),
        (
            trusts_idle,
            "Pairs that the protocol declares idle were not tried, so silence rests on that declaration.",
        ),
    ];
    all.into_iter().filter(|(applies, _)| *applies).map(|(_, caveat)| caveat).collect()
}

pub(super) fn measures(
    problem: &dyn AnyProblem,
    configuration: AnySnapshot<'_>,
) -> Result<Vec<(&'static str, f64)>, Cut> {
    let exact = problem.measures(configuration);
    contract::require_distinct("measures", exact.iter().map(|measure| measure.0)).map_err(Cut::Breach)?;
    let has_error = !configuration.world.is_ideal() && exact.iter().all(|(name, _)| *name != RMS_ERROR);
    let error = has_error.then(|| problem.label_error(configuration)).and_then(|(labelled, error)| {
        let is_of_all = labelled == configuration.world.size();
        Some((if is_of_all { RMS_ERROR } else { "rms_error_of_those_with_a_label" }, error?))
    });
    let all = exact.iter().map(|(name, value)| (*name, judge::approximate(value))).chain(error);
    // JSON has no infinity.
    Ok(all.map(|(name, value)| (name, value.clamp(f64::MIN, f64::MAX))).collect())
}

/// A breach of contract is an error. Any other cut only makes a result inconclusive.
pub fn unless_breach(cut: Cut) -> Result<Cut> {
    if matches!(cut, Cut::Breach(_)) { Err(cut.into()) } else { Ok(cut) }
}

pub struct Finished {
    pub assessment: Assessment,
    /// Until the last change if the run fell silent, and otherwise until it was stopped.
    pub interactions: u64,
    /// The limit on real time, or the cancellation, that stopped the run.
    pub cut: Option<Cut>,
    /// When it last became correct, if it is correct; or when its holding time began, if it has.
    pub correct_at: Turn,
    /// What it was timed until.
    pub until: Until,
    pub resets: Vec<(u64, Rule)>,
    pub first_measures: Vec<(&'static str, f64)>,
    /// Parallel time, and the number of agents that were done then.
    pub curve: Vec<(f64, usize)>,
    pub kinds: Option<Kinds>,
    /// Empty unless the plan or an accuracy has asked for them.
    pub errors: Vec<Sighting>,
    /// The run was on counts, at least for a time, so the last states are in no particular order.
    pub is_on_counts: bool,
    /// The interaction at which it last went from counts to agents, or back.
    pub changed_over_at: Option<u64>,
    /// How many meetings were tried to establish silence, if that cost more than the run itself.
    pub costly_silence: Option<u64>,
    pub recording: Option<Recording>,
    /// As it is at the end, when agents may have moved.
    pub world: Arc<World>,
    /// The last state of an agent.
    pub state: Box<dyn Fn(usize) -> AnyState + Send + Sync>,
}

impl Finished {
    /// Whether its time until correct, or its holding time, rests on a sample of the configurations.
    pub fn is_sampled(&self) -> bool {
        self.correct_at.is_sampled && (self.assessment.is_correct || self.until == Until::Lost)
    }

    pub fn first_measure(&self, name: &str) -> Option<f64> {
        self.first_measures.iter().find(|(own, _)| *own == name).map(|&(_, value)| value)
    }
}
