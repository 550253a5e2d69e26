//! What is sampled of a run for its plots: how many agents are done, and how many are in each kind of state.

use std::collections::{BTreeMap, HashMap};

use spatial_pp_checks::engine::any::{AnyProblem, AnySnapshot};
use spatial_pp_spec::QueryKind;

use super::{KindsWanted, Plan};

/// Unless agents are alike, states with more descriptions than this are counted by colour.
const MAX_DESCRIPTIONS: usize = 16;
/// The same where they are alike, if nobody has asked for the counts.
const MAX_UNASKED: usize = 1024;

/// How many agents are in each kind of state, over time.
#[derive(Default)]
pub struct Kinds {
    /// In the order in which they first appear.
    pub names: Vec<String>,
    /// Parallel time, and a count for each name.
    pub rows: Vec<(f64, Vec<usize>)>,
    /// The same by colour, if these kinds are finer and there are several colours.
    pub by_colour: Option<Box<Kinds>>,
    places: HashMap<String, usize>,
}

impl Kinds {
    fn push(&mut self, time: f64, counts: impl IntoIterator<Item = (String, usize)>) {
        let mut sorted = BTreeMap::new();
        counts.into_iter().for_each(|(name, count)| *sorted.entry(name).or_insert(0) += count);
        let mut row = vec![0; self.names.len()];
        for (name, count) in sorted {
            match self.places.get(&name) {
                Some(&place) => row[place] = count,
                None => {
                    self.places.insert(name.clone(), row.len());
                    self.names.push(name);
                    row.push(count);
                }
            }
        }
        self.rows.push((time, row));
    }

    fn padded(mut self) -> Self {
        self.rows.iter_mut().for_each(|(_, row)| row.resize(self.names.len(), 0));
        self
    }
}

pub(super) struct Sampler<'a> {
    problem: &'a dyn AnyProblem,
    plan: &'a Plan,
    with_kinds: bool,
    /// Parallel time, and the number of agents that were done then.
    curve: Vec<(f64, usize)>,
    /// The three ways to tell kinds apart, the finest first. Which one suits is known only at the end.
    descriptions: Option<Kinds>,
    colours: Kinds,
    progress: Kinds,
}

impl<'a> Sampler<'a> {
    pub fn new(problem: &'a dyn AnyProblem, plan: &'a Plan) -> Self {
        let descriptions = (problem.queries() == QueryKind::Nothing).then(Kinds::default);
        Self {
            problem,
            plan,
            with_kinds: plan.kinds == KindsWanted::Always,
            curve: Vec::new(),
            descriptions,
            colours: Kinds::default(),
            progress: Kinds::default(),
        }
    }

    pub fn on_counts(problem: &'a dyn AnyProblem, plan: &'a Plan) -> Self {
        Self { with_kinds: plan.kinds >= KindsWanted::OnCounts, ..Self::new(problem, plan) }
    }

    /// For a run that goes on agent by agent, where each sample looks at all of them.
    pub fn off_counts(self) -> Self {
        Self { with_kinds: self.with_kinds && self.plan.kinds >= KindsWanted::FromCounts, ..self }
    }

    /// The interactions until the next sample, when so many have passed.
    pub fn stride(&self, passed: u64, agents: usize) -> u64 {
        match (self.with_kinds, self.plan.with_curve) {
            (true, _) => (passed / 128).max(agents.div_ceil(10) as u64),
            (false, true) => (passed / 48).max(agents.div_ceil(4) as u64),
            (false, false) => u64::MAX,
        }
    }

    pub fn sample(&mut self, configuration: AnySnapshot<'_>, clock: u64) {
        let (problem, n) = (self.problem, configuration.world.size());
        let time = clock as f64 / n as f64;
        if self.plan.with_curve {
            self.curve.push((time, problem.progress(configuration)));
        }
        if !self.with_kinds {
            return;
        }
        if let Some(kinds) = &mut self.descriptions {
            let mut counts = HashMap::new();
            problem
                .for_each_run(configuration, &mut |state, count| *counts.entry(state).or_insert(0) += count);
            kinds.push(
                time,
                counts.into_iter().map(|(state, count)| (problem.describe(&state).join(" "), count)),
            );
        }
        let most = match (problem.agents_are_alike(), self.plan.kinds == KindsWanted::Always) {
            (false, _) => MAX_DESCRIPTIONS,
            (true, false) => MAX_UNASKED,
            (true, true) => usize::MAX,
        };
        self.descriptions.take_if(|kinds| kinds.names.len() > most);
        let mut colours = Vec::new();
        problem.for_each_colour(configuration, &mut |colour, count| match colours
            .iter_mut()
            .find(|(own, _)| *own == colour)
        {
            Some((_, sum)) => *sum += count,
            None => colours.push((colour, count)),
        });
        self.colours.push(
            time,
            colours.into_iter().map(|(colour, count)| (format!("{colour:?}").to_lowercase(), count)),
        );
        let done = problem.progress(configuration).min(n);
        self.progress.push(time, [("done".into(), done), ("not done".into(), n - done)]);
    }

    /// The last sample. A run learns late that it has fallen silent, so later samples may have been taken.
    pub fn end_with(&mut self, configuration: AnySnapshot<'_>, clock: u64) {
        let end = clock as f64 / configuration.world.size() as f64;
        self.curve.retain(|&(time, _)| time <= end);
        for kinds in self.descriptions.iter_mut().chain([&mut self.colours, &mut self.progress]) {
            kinds.rows.retain(|&(time, _)| time < end);
        }
        self.sample(configuration, clock);
    }

    pub fn finish(self) -> (Vec<(f64, usize)>, Option<Kinds>) {
        let colours = (self.colours.names.len() > 1).then(|| self.colours.padded());
        let kinds = match self.descriptions {
            Some(finest) => Kinds { by_colour: colours.map(Box::new), ..finest.padded() },
            None => colours.unwrap_or(self.progress),
        };
        (self.curve, self.with_kinds.then_some(kinds))
    }
}
