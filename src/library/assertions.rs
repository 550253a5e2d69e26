//! Assertions for tests. A failure says what happened, and how to see it again.

use serde_json::{Value, json};
use spatial_pp_checks::engine::starts::stream;
use spatial_pp_checks::{Counterexample, Limits, Until, Verdict};

use super::{Checked, DEFAULT_SEED, Expected, Ran};
use crate::base::{Error, Result};
use crate::populations::points_text;
use crate::simulation::Ending;
use crate::statistics::{BoundTest, SizeSummary, Support, Timing, Trial};

/// A failed run shows so many of its last steps.
const SHOWN_STEPS: usize = 20;

fn told(story: Result<String>) -> String {
    story.unwrap_or_else(|error| format!("The steps cannot be shown: {error}\n"))
}

impl Checked {
    /// Passes only if every property holds. An inconclusive search fails.
    ///
    /// # Panics
    /// Otherwise, with a shortest counterexample and the way to replay it.
    #[track_caller]
    pub fn assert_holds(&self) -> &Self {
        let title = self.subject.title();
        if let Some((name, example)) = self.first_violation() {
            let (story, replay) =
                (self.trace(name, example).and_then(|trace| trace.narrative()), self.replay(name, example));
            panic!("{title} violates {name}: {}.\n{}{}", example.fault.message, told(story), told(replay));
        }
        let reason = self.cut().map_or(String::new(), |cut| format!(": {cut}"));
        assert!(self.verdict() == Verdict::Holds, "the check of {title} is inconclusive{reason}");
        self
    }

    /// Passes only if this property is violated, and returns its counterexample.
    ///
    /// # Panics
    /// If the property holds, is inconclusive, or was not checked.
    #[track_caller]
    pub fn assert_violates(&self, property: &str) -> &Counterexample<Value> {
        let Some(found) = self.property(property) else {
            let names: Vec<_> = self.properties().iter().map(|each| each.name).collect();
            panic!("no property {property:?} was checked; there are {}", names.join(", "))
        };
        match &found.counterexample {
            Some(example) => example,
            None => panic!(
                "{} should violate {property}, but the verdict is: {}",
                self.subject.title(),
                found.verdict
            ),
        }
    }

    fn replay(&self, name: &str, example: &Counterexample<Value>) -> Result<String> {
        let (subject, seed, points) = (&self.subject, self.seed, points_text(self.positions()));
        let leader = Some(subject.world.leader()).filter(|&leader| leader != 0);
        if self.setup.definition().is_some_and(|definition| definition.is_in_spp)
            && !subject.settings.has_edge_list()
        {
            let leader = leader.map_or(String::new(), |leader| format!(" --leader {leader}"));
            let arguments = self.setup.arguments(&format!("--points '{points}'{leader}"));
            return Ok(format!(
                "To replay it:\n  spp check {arguments} --seed {seed} --property {name} --trace failure.itf.json\n  spp trace replay failure.itf.json"
            ));
        }
        let is_usual_start = subject.protocol.start(subject, &mut stream(seed))? == example.start;
        let schedule = match example.coins.iter().all(|tosses| tosses.is_empty()) {
            true => format!("schedule({:?})", example.schedule),
            false => format!("steps({:?})", example.steps()),
        };
        // Only the population that was given has the ids that a list of edges names.
        let population = if subject.settings.has_edge_list() {
            "the_same_population".into()
        } else {
            format!("Population::parse({points:?})?")
        };
        let options = [
            (seed != DEFAULT_SEED).then(|| format!(".seed({seed})")),
            (!is_usual_start).then(|| format!(".starting_in({:?})", json!(example.start).to_string())),
        ];
        Ok(format!(
            "To replay it, where `setup` is what you gave to `check`:\n  run(setup){}.{schedule}.on({population}{})?\n\
             For a trace file, call `save_trace(path)` on the result of the check.",
            options.into_iter().flatten().collect::<String>(),
            leader.map_or(String::new(), |leader| format!(".led_by(\"{leader}\")")),
        ))
    }
}

impl Ran {
    /// Passes only if the run fell silent in a correct configuration, or was timed until it was correct for good.
    ///
    /// # Panics
    /// Otherwise, with its seed, and with a run of few of its agents that fails alike or else with its last steps.
    #[track_caller]
    pub fn assert_stabilised(&self) -> &Self {
        assert!(
            self.ending() == Ending::Stabilised,
            "{} did not stabilise. {}\n{}To replay it, run it again with `.seed({})`; `keep_steps` and `save_trace` write it as a file.",
            self.subject.title(),
            self.end.assessment.sentence(),
            told(match self.shrunk_if_easy(&Limits::default()) {
                Some(small) => small.shrunk_story(&Limits::default()),
                None => self.last_steps(SHOWN_STEPS, &Limits::default()).and_then(|trace| trace.narrative()),
            }),
            self.seed
        );
        self
    }
}

impl Expected {
    /// Passes only if a run [stabilises](Self::stabilises) with probability 1. It fails if the problem has
    /// several starts, and only one was solved.
    ///
    /// # Panics
    /// Otherwise, with the probability of success.
    #[track_caller]
    pub fn assert_stabilised(&self) -> &Self {
        assert!(
            !self.has_random_start(),
            "{} has several starts, and `expect` has solved only one; `Starts::Mean` and `check` cover them all",
            self.subject.title()
        );
        let reason = match (self.subject.world.disconnection(), self.interactions()) {
            (Some(fault), _) => fault.message,
            _ if matches!(self.until(), Until::Correct | Until::Lost) => {
                format!("a time {} does not show that", self.until())
            }
            (None, None) if self.until() == Until::Silent => "some runs never fall silent".into(),
            (None, _) => format!("it ends correct with probability {}", self.chance_of_success()),
        };
        assert!(
            self.stabilises(),
            "{} does not always stabilise: {reason}. `check` finds a schedule that fails, on Population::parse({:?})?",
            self.subject.title(),
            points_text(self.subject.world.positions())
        );
        self
    }
}

impl Timing {
    /// Passes only if every trial stabilised.
    ///
    /// # Panics
    /// Otherwise, with the first trial that did not, and the way to run it again.
    #[track_caller]
    pub fn assert_stabilised(&self) -> &Self {
        self.assert_all(|trial| trial.ending == Ending::Stabilised)
    }

    #[track_caller]
    fn assert_all(&self, has_passed: impl Fn(&Trial) -> bool) -> &Self {
        let mut trials = self.sizes().iter().flat_map(SizeSummary::trials);
        if let Some(Trial { n, number, ending, .. }) = trials.find(|trial| !has_passed(trial)) {
            panic!(
                "{}: trial {number} at n = {n} ended as {ending:?}.\nTo replay it, time it again with `.seed({}).sizes([{n}]).first_trial({number}).trials({})`.",
                self.experiment.title,
                self.experiment.seed,
                number + 1
            );
        }
        self
    }

    /// Passes only if every trial got as far as it was to be timed, and the mean time is [consistent with O(`bound`)](Self::at_most).
    /// That is evidence, and no proof. A formula that cannot be read is an error.
    ///
    /// # Panics
    /// If the data contradict the bound, or are too few to decide.
    #[track_caller]
    pub fn assert_at_most(&self, bound: &str) -> Result<&Self, Error> {
        Ok(self.assert_consistent(&self.at_most(bound)?))
    }

    /// The same for Ω(`bound`).
    ///
    /// # Panics
    /// If the data contradict the bound, or are too few to decide.
    #[track_caller]
    pub fn assert_at_least(&self, bound: &str) -> Result<&Self, Error> {
        Ok(self.assert_consistent(&self.at_least(bound)?))
    }

    #[track_caller]
    fn assert_consistent(&self, BoundTest { bound, verdict, explanation }: &BoundTest) -> &Self {
        let means: Vec<_> = self
            .assert_all(|trial| trial.is_timed() || trial.is_holding && *verdict == Support::Consistent)
            .rows
            .iter()
            .map(|row| format!("{:.3} at n = {}", row.recovery.mean(), row.n))
            .collect();
        assert!(
            *verdict == Support::Consistent,
            "the bound {bound} on the mean time of {} is {verdict}: {explanation}.\nThe means are {}. `.seed({})` repeats them.",
            self.experiment.title,
            means.join(", "),
            self.experiment.seed
        );
        self
    }
}
