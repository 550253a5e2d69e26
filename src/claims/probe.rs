//! One test of a claim: a search of every schedule, a proof, or a statistical test.

use super::context::Context;
use super::evidence::{Evidence, Means, Standing};
use super::hypotheses::Hypothesis;
use super::search::{self, Search};
use super::statistical::{Rival, Statistical};
use super::studies::{Quantity, RECOVERY, Study, TIME};
use crate::base::{Error, Result};
use crate::library::{Check, Prove, Time, check};
use crate::populations::Placements;
use crate::statistics::Formula;
use crate::subject::Setup;

enum Method {
    Search(Box<Search>),
    Proof(Box<Prove>),
    Statistical(Box<Statistical>),
}

/// One test of a [`Claim`](crate::Claim). It takes the seed, the limits and the threads of the [`Verify`](crate::Verify) that runs it.
#[must_use]
pub struct Probe {
    test: Method,
    /// The verdict that is expected. The computed one is compared with it, and never replaced by it.
    recorded: Standing,
    pub(crate) is_deep: bool,
}

impl Probe {
    /// This check must hold on these placements, and none of its properties vacuously. [`Check::only`] chooses the properties.
    pub fn check(check: Check, on: impl Into<Placements>) -> Self {
        Self::of(Search {
            check,
            placements: on.into(),
            properties: &[],
            fires_every_rule: false,
            arguments: None,
        })
    }

    /// This proof must succeed. It needs z3.
    pub fn proof(prove: Prove) -> Self {
        Self { test: Method::Proof(Box::new(prove)), recorded: Standing::Proved, is_deep: false }
    }

    /// The mean time of these runs must be O(`bound`), a formula such as `"n log n"`. The `rival` is a smaller bound, which the
    /// same test must reject, or else a pass would show nothing.
    ///
    /// The runs need three [sizes](Time::sizes), of which the largest is at least 16 times the smallest. While the verdict is
    /// unclear their trials are doubled, up to three times.
    pub fn at_most(runs: Time, bound: &str, rival: &str) -> Result<Self, Error> {
        Self::of_bound(runs, Hypothesis::AtMost, [bound, rival])
    }

    /// The same for Ω(`bound`), with a larger bound as the `rival`.
    pub fn at_least(runs: Time, bound: &str, rival: &str) -> Result<Self, Error> {
        Self::of_bound(runs, Hypothesis::AtLeast, [bound, rival])
    }

    /// Says that this test is meant to fail, as that of a variant with a known fault is. The report still shows the failure.
    pub fn known_to_fail(self) -> Self {
        Self {
            recorded: if self.means() == Means::Statistics {
                Standing::Contradicted
            } else {
                Standing::Refuted
            },
            ..self
        }
    }

    fn of_bound(runs: Time, side: fn(Formula) -> Hypothesis, [bound, rival]: [&str; 2]) -> Result<Self> {
        let quantity = if runs.fault_time() > 0.0 { RECOVERY } else { TIME };
        Ok(Study::of_a_user(runs)?
            .test(quantity, side(Formula::parse(bound)?))
            .but_not(side(Formula::parse(rival)?)))
    }

    pub(crate) fn search(
        setup: Setup,
        on: impl Into<Placements>,
        properties: &'static [&'static str],
    ) -> Self {
        Self::in_spp(check(setup), on.into(), properties, false)
    }

    /// A search for a property that is checked only on request.
    pub(crate) fn requested_search(
        setup: Setup,
        on: impl Into<Placements>,
        properties: &'static [&'static str; 1],
    ) -> Self {
        Self::in_spp(check(setup).property(properties[0]), on.into(), properties, false)
    }

    /// A search for all properties that counts only if every rule fires in it.
    pub(crate) fn thorough_search(setup: Setup, on: impl Into<Placements>) -> Self {
        Self::in_spp(check(setup), on.into(), &[], true)
    }

    fn in_spp(
        check: Check,
        placements: Placements,
        properties: &'static [&'static str],
        fires_every_rule: bool,
    ) -> Self {
        Self::of(Search {
            arguments: Some(check.arguments(&placements)),
            check,
            placements,
            properties,
            fires_every_rule,
        })
    }

    fn of(search: Search) -> Self {
        Self { test: Method::Search(Box::new(search)), recorded: Standing::Holds, is_deep: false }
    }

    /// Adds the rival that another process passes the same test.
    pub(crate) fn unlike(self, process: Study) -> Self {
        self.with(Rival::Process(process))
    }

    /// Adds the rival that the same process passes the test of a false statement.
    pub(crate) fn but_not(self, statement: Hypothesis) -> Self {
        self.with(Rival::Statement(statement))
    }

    fn with(mut self, rival: Rival) -> Self {
        if let Method::Statistical(test) = &mut self.test {
            test.rivals.push(rival);
        }
        self
    }

    #[cfg(test)]
    pub(crate) fn has_rivals(&self) -> bool {
        matches!(&self.test, Method::Statistical(test) if !test.rivals.is_empty())
    }

    #[cfg(test)]
    pub(crate) fn is_on_a_grid(&self) -> bool {
        matches!(&self.test, Method::Search(test) if matches!(test.placements, Placements::All(_)))
    }

    pub(crate) fn means(&self) -> Means {
        match self.test {
            Method::Search(_) => Means::Search,
            Method::Proof(_) => Means::Proof,
            Method::Statistical(_) => Means::Statistics,
        }
    }

    pub(crate) fn deep(self) -> Self {
        Self { is_deep: true, ..self }
    }

    /// For a test that is not run.
    pub(crate) fn description(&self) -> String {
        match &self.test {
            Method::Search(test) => format!("every schedule of {}", test.population()),
            Method::Proof(_) => "a proof".into(),
            Method::Statistical(test) => test.statement(&test.study, &test.hypothesis),
        }
    }

    pub(crate) fn run(&self, claim: &str, number: usize, context: &mut Context) -> Result<Evidence> {
        let mut evidence = Evidence {
            verdict: Standing::Inconclusive,
            recorded: self.recorded,
            is_repair: false,
            method: String::new(),
            result: String::new(),
            command: context
                .options
                .iter()
                .map(|options| format!("spp verify {claim} --test {number}{options}"))
                .collect(),
            schedule: None,
            agents: [0; 2],
            means: self.means(),
            number,
            principles: Vec::new(),
            extent: None,
            rules: None,
            trace: None,
            plot: None,
            engines: None,
            rivals: Vec::new(),
        };
        match &self.test {
            Method::Search(test) => test.run(context, &mut evidence)?,
            Method::Proof(test) => search::prove(test, context, &mut evidence)?,
            Method::Statistical(test) => match test.run(context, &mut evidence) {
                Err(Error::Inconclusive(cut)) => {
                    (evidence.verdict, evidence.result) = (Standing::Inconclusive, cut.to_string())
                }
                outcome => outcome?,
            },
        }
        Ok(evidence)
    }
}

impl Study {
    pub fn test(self, quantity: Quantity, hypothesis: Hypothesis) -> Probe {
        let test = Statistical { study: self, quantity, hypothesis, rivals: Vec::new() };
        Probe { test: Method::Statistical(Box::new(test)), recorded: Standing::Consistent, is_deep: false }
    }

    pub fn at_most(self, quantity: Quantity, bound: Formula) -> Probe {
        self.test(quantity, Hypothesis::AtMost(bound))
    }
}
