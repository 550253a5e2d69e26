//! The entry that tests a paper's claims.

use serde_json::{Value, json};
use spatial_pp_checks::Limits;
use spatial_pp_checks::engine::spelling;

use super::claim::{Claim, Tally, TestedClaim, Wording};
use super::context::Context;
use super::evidence::{Evidence, Means, Standing};
use super::paper::{Paper, Section};
use crate::base::words::counted;
use crate::base::{Error, InContext, Result, ensure, machine};
use crate::library::bounded;

/// The chance that any statistical verdict of one `verify` is wrong by bad luck.
const FAMILY_RISK: f64 = 0.01;
/// Of a statement. Its formulas are typeset by recursion.
const MOST_BYTES: usize = 2000;

/// Prepares the test of the claims of a paper with this title, as `spp verify` tests those of its own.
///
/// ```
/// use spatial_pp::{Claim, Population, Probe, Standing, check, paper, time, verify};
///
/// let runs = time(paper::epidemic(1)).sizes([64, 256, 1024]);
/// let verified = verify("Rumours spread fast")
///     .claim(Claim::new("spreads", "Theorem 1", "Everybody learns").tested_by([Probe::check(check(paper::epidemic(1)), Population::generic(5, 1))]))
///     .claim(Claim::new("fast", "Theorem 1", "That takes time O(log n)").tested_by([Probe::at_most(runs, "log n", "1")?]))
///     .run()?;
/// assert_eq!(verified.assert_as_expected().verdict("fast"), Some(Standing::Consistent));
/// # let folder = tempfile::tempdir()?;
/// verified.write_report(folder.path())?;
/// # Ok::<(), spatial_pp::Error>(())
/// ```
pub fn verify(title: impl Into<String>) -> Verify {
    Verify::of(Paper { title: title.into(), ..Paper::default() })
}

/// The options of a [`verify()`].
#[must_use = "nothing is tested until `run` is called"]
pub struct Verify {
    paper: Paper,
    claims: Vec<Claim>,
    seed: u64,
    limits: Limits,
    threads: usize,
    pub(crate) is_deep: bool,
    /// Ids, or their first words. If there are any, only those claims are tested.
    pub(crate) names: Vec<String>,
}

/// The result of a [`verify()`]. `Display` gives each claim with its evidence.
#[must_use = "a verification that is not looked at passes whatever it finds; call `assert_as_expected`"]
pub struct Verified {
    pub(crate) paper: Paper,
    /// Every claim, tested or not.
    pub(crate) wordings: Vec<Wording>,
    pub(crate) tested: Vec<TestedClaim>,
    pub(crate) seed: u64,
    pub(crate) is_deep: bool,
    pub(crate) names: Vec<String>,
    /// The options with which `spp verify` repeats a test, if it has these claims.
    pub(crate) options: Option<String>,
    pub(crate) statistical_tests: usize,
}

impl Verify {
    /// Adds a claim. The report follows their order.
    pub fn claim(mut self, mut claim: Claim) -> Self {
        let (sections, title) = (&mut self.paper.sections, &claim.wording.section);
        let place = sections.iter().position(|section| section.title == *title).unwrap_or(sections.len());
        sections.extend(
            (place == sections.len()).then(|| Section { title: title.clone(), ..Section::default() }),
        );
        sections[place].open.append(&mut claim.open);
        self.claims.push(claim);
        self
    }

    /// Sets the text under the report's title, such as the authors, and how to make the report again.
    pub fn about(mut self, text: impl Into<String>) -> Self {
        self.paper.about = text.into();
        self
    }

    /// Sets the seed of all tests. The default is 1.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Bounds each test, which is inconclusive if it reaches a bound.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Uses at most so many threads, in place of one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Runs every test. The statistical ones share a significance level of 1%.
    pub fn run(self) -> Result<Verified, Error> {
        self.run_watched(|_, test| test())
    }

    pub(crate) fn of(paper: Paper) -> Self {
        Self {
            paper,
            claims: Vec::new(),
            seed: 1,
            limits: Limits::default(),
            threads: machine::cores(),
            is_deep: false,
            names: Vec::new(),
        }
    }

    /// `watch` is given each claim, and must call its test.
    pub(crate) fn run_watched(
        self,
        mut watch: impl FnMut(&Wording, &mut dyn FnMut() -> Result<TestedClaim>) -> Result<TestedClaim>,
    ) -> Result<Verified> {
        self.validate()?;
        let mut context = self.context();
        let test =
            |claim: &Claim| watch(&claim.wording, &mut || claim.test(&self.paper.errata, &mut context));
        let tested = self.chosen()?.into_iter().map(test).collect::<Result<_>>()?;
        let (options, statistical_tests, Self { paper, claims, seed, is_deep, names, .. }) =
            (self.options(), self.statistical_tests(), self);
        let wordings = claims.into_iter().map(|claim| claim.wording).collect();
        Ok(Verified { paper, wordings, tested, seed, is_deep, names, options, statistical_tests })
    }

    /// One test of the one claim that is named.
    pub(crate) fn run_one(&self, number: usize) -> Result<Evidence> {
        let is_named =
            |claim: &&Claim| matches!(&self.names[..], [name] if spelling::is_same(name, &claim.wording.id));
        let claim =
            self.chosen()?.into_iter().find(is_named).context("--test needs the whole id of one claim")?;
        let (id, count) = (&claim.wording.id, counted(claim.all_probes().count(), "test"));
        let probe = claim
            .all_probes()
            .find(|(_, own)| *own == number)
            .with_context(|| format!("{id} has only {count}"))?;
        ensure!(self.is_deep || !probe.0.is_deep, "test {number} of {id} needs --deep");
        claim.run(probe, &mut self.context())
    }

    pub(crate) fn chosen(&self) -> Result<Vec<&Claim>> {
        let matches = |claim: &Claim, name: &String| {
            let id = spelling::neutral(&claim.wording.id);
            id.strip_prefix(&spelling::neutral(name))
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
        };
        let ids = Vec::from_iter(self.claims.iter().map(|claim| claim.wording.id.as_str()));
        for name in &self.names {
            ensure!(
                self.claims.iter().any(|claim| matches(claim, name)),
                "there is no claim {name:?}{}; `spp verify --list` lists them",
                spelling::suggestion(name, &ids)
            );
        }
        Ok(self
            .claims
            .iter()
            .filter(|claim| self.names.is_empty() || self.names.iter().any(|name| matches(claim, name)))
            .collect())
    }

    fn validate(&self) -> Result<()> {
        ensure!(!self.claims.is_empty(), "there is no claim to test");
        for (place, Claim { wording: Wording { id, statement, .. }, probes, .. }) in
            self.claims.iter().enumerate()
        {
            ensure!(
                (1..=100).contains(&id.len())
                    && id != "index"
                    && id.chars().all(|sign| matches!(sign, 'a'..='z' | '0'..='9' | '-')),
                "{id:?} cannot be the id of a claim, which has up to 100 small letters, digits and hyphens, and is not \"index\""
            );
            ensure!(
                self.claims[..place].iter().all(|earlier| earlier.wording.id != *id),
                "two claims have the id {id}"
            );
            ensure!(statement.len() <= MOST_BYTES, "the statement of {id} is longer than {MOST_BYTES} bytes");
            ensure!(
                !probes.is_empty(),
                "the claim {id} has no test; list what is untested with `leaving_open`"
            );
        }
        Ok(())
    }

    /// Counts those of all claims, so that a claim's verdict does not depend on which others are tested.
    fn statistical_tests(&self) -> usize {
        self.claims
            .iter()
            .flat_map(Claim::all_probes)
            .filter(|(probe, _)| probe.means() == Means::Statistics)
            .count()
    }

    pub(crate) fn context(&self) -> Context {
        let risk = FAMILY_RISK / self.statistical_tests().max(1) as f64;
        let mut context =
            Context::new(risk, self.seed, self.is_deep, self.threads, bounded(self.limits.clone()));
        context.options = self.options();
        context
    }

    pub(crate) fn options(&self) -> Option<String> {
        let parts = [
            self.is_deep.then(|| " --deep".into()),
            Some(format!(" --seed {}", self.seed)),
            self.limits.configurations.map(|most| format!(" --max-configurations {most}")),
            self.limits.time.map(|time| format!(" --timeout {}", time.as_secs_f64())),
            self.limits.memory.map(|bytes| format!(" --max-memory {}", bytes >> 20)),
        ];
        self.paper.is_in_spp.then(|| parts.into_iter().flatten().collect())
    }
}

impl Verified {
    /// The verdict on the claim with this id.
    pub fn verdict(&self, id: &str) -> Option<Standing> {
        self.find(id).map(|claim| claim.verdict)
    }

    /// Whether every test has passed, but for those that are [known to fail](crate::Probe::known_to_fail) and do.
    pub fn is_as_expected(&self) -> bool {
        self.tested.iter().all(TestedClaim::is_as_expected)
    }

    pub(crate) fn find(&self, id: &str) -> Option<&TestedClaim> {
        self.tested.iter().find(|claim| claim.id == id)
    }

    pub(crate) fn tally(&self) -> Tally {
        Tally::of(&self.tested)
    }

    pub(crate) fn json(&self) -> Value {
        json!({ "claims": self.tested, "seed": self.seed, "deep": self.is_deep, "significance": FAMILY_RISK })
    }

    /// How the statistical verdicts are reached.
    pub(crate) fn method(&self) -> String {
        format!(
            "A rival is a false statement that goes through the same statistical test with the same sizes and trials; a claim is \
             consistent only if its rivals are rejected. The significance level is {FAMILY_RISK} for the {} together (Bonferroni), \
             repeated looks included, and the intervals are as wide as that needs.",
            counted(self.statistical_tests, "statistical test")
        )
    }
}
