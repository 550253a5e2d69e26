use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Serialize;
use spatial_pp_checks::{Engine, Limits, Until, Verdict};
use spatial_pp_spec::Rational;

use super::{Checked, MAX_KEPT_STEPS, check, run, started};
use crate::base::{Error, Result, machine};
use crate::populations::Population;
use crate::proofs::{self, Argument, Obstacle, Solver, z3};
use crate::rules::Rules;
use crate::subject::{Setup, as_whole};

/// What the searches of the smallest sizes may take together.
struct Budget {
    /// Only sizes that have a start count.
    sizes: usize,
    classes: usize,
    time: Duration,
}

/// Before the proof, and after one that has failed.
const BEFORE: Budget = Budget { sizes: 5, classes: 5000, time: Duration::from_secs(3) };
const AFTER: Budget = Budget { sizes: 99, classes: 500_000, time: Duration::from_secs(20) };
/// The most that a search takes.
const MAX_AGENTS: usize = 1000;
const DEFAULT_TIME: Duration = Duration::from_secs(600);

/// Prepares a proof that a protocol does what it claims, for every n and every start. [`Prove::run`] needs z3 on the PATH.
///
/// ```no_run
/// use spatial_pp::{Rules, prove};
///
/// let rules = Rules::parse("duel", "start: L \n correct: L == 1 \n L + L -> L + F")?;
/// println!("{}", prove(rules).run()?.assert_proved());
/// # Ok::<(), spatial_pp::Error>(())
/// ```
///
/// For a protocol in Rust, begin with [`Rules::of`].
pub fn prove(rules: Rules) -> Prove {
    Prove { rules, limits: Limits::default(), threads: machine::cores(), emit: None }
}

/// The options of a [`prove()`].
#[derive(Clone)]
#[must_use = "nothing is proved until `run` is called"]
pub struct Prove {
    rules: Rules,
    limits: Limits,
    threads: usize,
    emit: Option<PathBuf>,
}

/// What has become of a claim about every n.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ProofVerdict {
    /// It is true for every n from 2 on and every start, if any two agents can meet.
    Proved,
    /// A search has confirmed a counterexample.
    Refuted,
    /// Neither a proof nor a counterexample was found.
    Unknown,
}

/// The result of a [`prove()`]. `Display` gives the text that `spp prove` prints, with the argument or the obstacle.
#[must_use = "a proof that is not looked at passes whatever it finds; call `assert_proved`"]
pub struct Proof {
    pub(crate) rules: Rules,
    pub(crate) argument: Option<Argument>,
    counterexample: Option<Checked>,
    /// The sizes that have starts, and at which a search has found that it holds.
    pub(crate) searched: Vec<usize>,
    /// What a search from the start that the obstacle suspects has found.
    pub(crate) of_suspect: Option<Verdict>,
    pub(crate) solver: String,
    pub(crate) queries: usize,
}

impl Prove {
    thread_option!();

    /// Bounds the work, and lets you watch or cancel it. At a bound, the verdict is unknown. By default the time is ten minutes.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Writes each query as SMT-LIB into this folder, which must be new or empty.
    pub fn emit(self, folder: impl AsRef<Path>) -> Self {
        Self { emit: Some(folder.as_ref().into()), ..self }
    }

    /// Searches the smallest sizes, looks for a proof, and if there is none, for a counterexample. It is an error if z3 cannot be run.
    pub fn run(&self) -> Result<Proof, Error> {
        let (solver, rules, mut limits) = (z3::version()?, self.rules.clone(), started(&self.limits));
        limits.time.get_or_insert(DEFAULT_TIME);
        self.emit.iter().try_for_each(|folder| z3::prepare(folder))?;
        let mut proof = Proof {
            rules,
            argument: None,
            counterexample: None,
            searched: Vec::new(),
            of_suspect: None,
            solver,
            queries: 0,
        };
        self.search_sizes(&mut proof, BEFORE, &limits)?;
        if proof.counterexample.is_some() {
            return Ok(proof);
        }
        let solver = Solver::new(&limits, self.emit.as_deref());
        let argument = proofs::attempt(&self.rules.table, &solver)?;
        if let Argument::Stuck(Obstacle { suspect: Some(suspect), .. }) = &argument {
            let checked = self.search_suspect(&suspect.start, &limits)?;
            proof.of_suspect = checked.as_ref().map(Checked::verdict);
            proof.counterexample = checked.filter(|checked| checked.verdict() == Verdict::Violated);
        }
        if !matches!(argument, Argument::Complete(_)) && proof.counterexample.is_none() {
            self.search_sizes(&mut proof, AFTER, &limits)?;
        }
        Ok(Proof { argument: Some(argument), queries: solver.queries.get(), ..proof })
    }

    /// Those of one search.
    fn search_limits(limits: &Limits, classes: usize, time: Duration) -> Limits {
        let mut own = limits
            .clone()
            .max_configurations(limits.configurations.map_or(classes, |most| most.min(classes)));
        own.time = own.time.min(own.since.map(|since| since.elapsed() + time));
        own
    }

    /// A violation gets the second opinion of Stateright, if it is small enough.
    fn search(&self, setup: Setup, n: usize, limits: Limits) -> Result<Checked> {
        let (entry, population) =
            (check(setup).limits(limits).threads(self.threads), Population::generic(n, 2));
        let checked = entry.clone().engines([Engine::Graph]).on(population.clone())?;
        let is_complete_violation = checked.verdict() == Verdict::Violated && checked.cut().is_none();
        if is_complete_violation { entry.on(population) } else { Ok(checked) }
    }

    fn search_sizes(
        &self,
        proof: &mut Proof,
        Budget { sizes, mut classes, time }: Budget,
        limits: &Limits,
    ) -> Result<()> {
        let end = Self::search_limits(limits, classes, time);
        for n in proof.searched.last().map_or(2, |last| last + 1)..=MAX_AGENTS {
            match self.search(self.rules.clone().into(), n, Self::search_limits(&end, classes, time)) {
                Err(error) if error.is_lack_of_starts() => continue,
                Err(error) => return Err(error),
                Ok(checked) if checked.verdict() == Verdict::Holds => {
                    classes = classes.saturating_sub(checked.classes().unwrap_or(0))
                }
                Ok(checked) => {
                    proof.counterexample = (checked.verdict() == Verdict::Violated).then_some(checked);
                    break;
                }
            }
            proof.searched.push(n);
            if proof.searched.len() >= sizes || classes == 0 {
                break;
            }
        }
        Ok(())
    }

    /// `None` if it has too many agents. If it has too many configurations, a random run may still lead to a place from
    /// which a search finds a violation.
    fn search_suspect(&self, counts: &[Rational], limits: &Limits) -> Result<Option<Checked>> {
        let (table, size) = (&self.rules.table, as_whole(&counts.iter().cloned().sum()));
        let Some(n) = size.map(|n| n as usize).filter(|&n| n <= MAX_AGENTS) else { return Ok(None) };
        let part = |&state: &usize| {
            let count = &counts[state] - Rational::from(i64::from(table.leader == Some(state)));
            (!count.is_zero()).then(|| format!("{}={count}", table.states.name(state)))
        };
        let setup = Setup::from(self.rules.clone())
            .start(Vec::from_iter(table.starts.iter().filter_map(part)).join(","));
        let limits = || Self::search_limits(limits, AFTER.classes / n.isqrt(), AFTER.time);
        let checked = self.search(setup.clone(), n, limits())?;
        if checked.verdict() != Verdict::Inconclusive {
            return Ok(Some(checked));
        }
        let onwards = || {
            let entry = run(setup.clone())
                .until(Until::Silent)
                .max_time(4.0 * (n * n) as f64)
                .keep_steps(MAX_KEPT_STEPS)
                .limits(limits());
            // A run that never falls silent would outgrow its trace.
            let entry = if table.needs_silence { entry } else { entry.max_time((MAX_KEPT_STEPS / n) as f64) };
            let trace = entry
                .on(Population::generic(n, 2))
                .ok()?
                .trace
                .filter(|trace| trace.recording.opens_at == 0)?;
            let fork = trace.fork(&setup.catalog, trace.recording.steps.len(), &limits()).ok()?;
            check(setup.clone())
                .limits(limits())
                .onwards(fork)
                .ok()
                .filter(|onward| onward.verdict() == Verdict::Violated)
        };
        Ok(onwards().or(Some(checked)))
    }
}

impl Proof {
    /// Whether it is proved, refuted or unknown.
    pub fn verdict(&self) -> ProofVerdict {
        match (&self.counterexample, &self.argument) {
            (Some(_), _) => ProofVerdict::Refuted,
            (None, Some(Argument::Complete(_))) => ProofVerdict::Proved,
            (None, _) => ProofVerdict::Unknown,
        }
    }

    /// The search that refutes it, which can [save its trace](Checked::save_trace).
    pub fn counterexample(&self) -> Option<&Checked> {
        self.counterexample.as_ref()
    }
}
