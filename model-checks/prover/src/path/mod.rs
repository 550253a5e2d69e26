//! Symbolic execution by repetition. A case is run once for each path through it. When the facts so far do
//! not decide a comparison, the run takes one answer, and a later run takes the other.
//!
//! No solver is asked on the way. A path may therefore be impossible, which is harmless: only a path that
//! fails needs to be ruled out. The state is the thread's own, since operators cannot be passed one.

mod ending;
mod facts;
mod variables;

use std::cell::RefCell;
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub use ending::{Stop, unsupported};
pub use facts::{Facts, Signs};
pub use variables::{Domain, Variables};

use self::ending::stop;
use crate::algebra::{Exact, Fraction, Polynomial};
use crate::number::{Memory, Rational};

/// All that one run of a case has established.
#[derive(Default)]
pub struct Path {
    /// The answers to take, and after those `true`.
    script: Vec<bool>,
    answers: Vec<bool>,
    /// The answers to [`choose`] alone, which a run on concrete numbers takes again.
    choices: Vec<bool>,
    pub facts: Facts,
    /// The names of the inputs, in the order in which the case made them.
    pub inputs: Vec<String>,
    /// What has happened on this path, such as the rules that fired.
    pub marks: Vec<&'static str>,
    pub notes: Vec<String>,
    /// `sqrt` is a function, so it must give the same answer when it is asked again.
    pub roots: HashMap<Fraction, Option<Rational>>,
    /// The numbers whose denominators the code has asked for.
    pub divided: Vec<Fraction>,
    pub counts: Vec<Rational>,
    /// The dimension in which projections are only outlined, if any.
    pub outlined: Option<usize>,
    /// The run is only to find the case's shape: see [`shapes`].
    wants_shape: bool,
    /// In a run on concrete numbers, the value of each input.
    values: Option<HashMap<String, Exact>>,
}

/// The path, and what all paths of one case share.
#[derive(Default)]
pub struct Context {
    pub path: Path,
    pub variables: Variables,
    pub memory: Memory,
}

thread_local! {
    static CONTEXT: RefCell<Option<Context>> = const { RefCell::new(None) };
}

pub fn with<T>(action: impl FnOnce(&mut Context) -> T) -> T {
    CONTEXT.with_borrow_mut(|context| action(context.as_mut().expect("symbolic numbers live inside a case")))
}

/// Whether this thread is running a case, whose panics are results and need no report.
pub fn is_running() -> bool {
    CONTEXT.with(|context| context.try_borrow().map_or(true, |context| context.is_some()))
}

fn run_once(case: &dyn Fn(), context: &mut Context) -> Result<(), Stop> {
    CONTEXT.set(Some(std::mem::take(context)));
    let outcome = catch_unwind(AssertUnwindSafe(case));
    *context = CONTEXT.take().unwrap_or_default();
    outcome.map_err(|panic| match panic.downcast::<Stop>() {
        Ok(stop) => *stop,
        Err(panic) => {
            let text =
                panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Stop::Failed(format!("the code does not panic (it says: {})", text.unwrap_or("nothing")))
        }
    })
}

/// The answers that lead to the next path, depth first. The first so many are fixed.
fn next_script(answers: &[bool], fixed: usize) -> Option<Vec<bool>> {
    let last_open = answers.iter().rposition(|&answer| answer).filter(|&place| place >= fixed)?;
    Some([&answers[..last_open], &[false]].concat())
}

/// Runs the case along every path that begins with the choices of `shape`, until `visit` returns false.
pub fn explore(case: &dyn Fn(), shape: &[bool], mut visit: impl FnMut(&Context, Result<(), Stop>) -> bool) {
    let (mut context, mut next) = (Context::default(), Some(shape.to_vec()));
    while let Some(script) = next {
        context.path = Path { script, ..Path::default() };
        let outcome = run_once(case, &mut context);
        assert!(context.path.choices.starts_with(shape), "a case makes the same choices in each run");
        next = visit(&context, outcome).then(|| next_script(&context.path.answers, shape.len())).flatten();
    }
}

/// Finds each *shape* of the case: the answers to [`choose`] before any other question and before [`end_of_shape`].
/// Every path that is not excluded begins with one of them, so they can be explored apart.
pub fn shapes(case: &dyn Fn(), mut visit: impl FnMut(Vec<bool>)) {
    let mut next = Some(Vec::new());
    while let Some(script) = next {
        let mut context =
            Context { path: Path { script, wants_shape: true, ..Path::default() }, ..Context::default() };
        let outcome = run_once(case, &mut context);
        next = next_script(&context.path.choices, 0);
        if outcome != Err(Stop::Excluded) {
            visit(context.path.choices);
        }
    }
}

pub fn end_of_shape() {
    with(|context| context.path.end_shape());
}

/// Runs the case with the choices of this path, on concrete numbers. Those are the product's own, so nothing
/// about them is symbolic or abstracted.
pub fn replay(
    case: &dyn Fn(),
    path: &Path,
    values: HashMap<String, Exact>,
) -> (Result<(), Stop>, Vec<String>) {
    let path = Path { script: path.choices.clone(), values: Some(values), ..Path::default() };
    let mut context = Context { path, ..Context::default() };
    (run_once(case, &mut context), context.path.notes)
}

impl Path {
    fn end_shape(&self) {
        if self.wants_shape {
            unsupported("going on after the shape");
        }
    }

    /// The answer to a question that is no choice of the lemma's own.
    fn next_outcome(&mut self) -> bool {
        self.end_shape();
        self.next_answer()
    }

    fn next_answer(&mut self) -> bool {
        let answer = self.script.get(self.answers.len()).copied().unwrap_or(true);
        self.answers.push(answer);
        answer
    }
}

pub fn is_concrete() -> bool {
    with(|context| context.path.values.is_some())
}

/// Whether the polynomial's sign is among `signs`. If the facts leave that open, the path splits.
pub fn has_sign(polynomial: &Polynomial, signs: Signs) -> bool {
    with(|Context { path, variables, .. }| {
        path.facts.decide(polynomial, signs, variables).unwrap_or_else(|| {
            if path.values.is_some() {
                unsupported("the sign of an irrational number in a concrete run");
            }
            let answer = path.next_outcome();
            if !path.facts.add(polynomial, if answer { signs } else { !signs }, variables) {
                stop(Stop::Excluded);
            }
            answer
        })
    })
}

/// An outcome that an abstraction leaves open. Both are explored. A concrete run has no such outcomes.
pub fn either() -> bool {
    with(|context| context.path.next_outcome())
}

/// A choice of the lemma's own. Each of `options` is explored.
pub fn choose<T>(options: impl IntoIterator<Item = T>) -> T {
    let mut options = options.into_iter().peekable();
    let is_taken = |Context { path, .. }: &mut Context| {
        let answer = path.next_answer();
        path.choices.push(answer);
        answer
    };
    loop {
        let option = options.next().expect("there is something to choose from");
        if options.peek().is_none() || with(is_taken) {
            return option;
        }
    }
}

/// A new input of the lemma, which may be any number of its domain.
pub fn input(name: &str, domain: Domain) -> Rational {
    with(|Context { path, .. }| {
        // One name for two inputs would quietly make them equal.
        if path.inputs.iter().any(|earlier| earlier == name) {
            unsupported(&format!("a second input called {name}"));
        }
        path.inputs.push(name.into());
    });
    let (value, polynomial) = with(|Context { path, variables, .. }| {
        let value = path.values.as_ref().map(|values| values.get(name).cloned().unwrap_or(Exact::ONE));
        (value, variables.input(name, domain))
    });
    match value {
        Some(value) if domain.admits(&value) => value.into(),
        Some(_) => stop(Stop::Excluded),
        None => polynomial.into(),
    }
}

/// Restricts the lemma to the inputs for which this is true.
pub fn assume(condition: bool) {
    if !condition {
        stop(Stop::Excluded);
    }
}

/// A conclusion of the lemma. A path on which it is false must be impossible.
pub fn require(condition: bool, statement: &str) {
    if !condition {
        stop(Stop::Failed(statement.into()));
    }
}

/// Records that this path shows something happening. A lemma lists the marks that some possible path must have.
pub fn mark(name: &'static str) {
    with(|context| context.path.marks.push(name));
}

/// A line for the story of a counterexample. It is written only in a concrete run.
pub fn note(line: impl FnOnce() -> String) {
    if is_concrete() {
        let line = line();
        with(|context| context.path.notes.push(line));
    }
}
