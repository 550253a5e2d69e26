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
    pub counts: Vec<Rational>,
    pub hides_geometry: bool,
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

/// Runs the case along every path, depth first, until `visit` returns false.
pub fn explore(case: &dyn Fn(), mut visit: impl FnMut(&Context, Result<(), Stop>) -> bool) {
    let mut context = Context::default();
    loop {
        let outcome = run_once(case, &mut context);
        let last_open = context.path.answers.iter().rposition(|&answer| answer);
        let (true, Some(last_open)) = (visit(&context, outcome), last_open) else { return };
        let script = [&context.path.answers[..last_open], &[false]].concat();
        context.path = Path { script, ..Path::default() };
    }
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
            let answer = path.next_answer();
            if !path.facts.add(polynomial, if answer { signs } else { !signs }, variables) {
                stop(Stop::Excluded);
            }
            answer
        })
    })
}

/// An outcome that an abstraction leaves open. Both are explored. A concrete run has no such outcomes.
pub fn either() -> bool {
    with(|context| context.path.next_answer())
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
    earlier_input(name, domain)
}

/// An input that the case has made already.
pub fn earlier_input(name: &str, domain: Domain) -> Rational {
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
