//! What a lemma demands of the code.

use std::cell::RefCell;
use std::sync::Arc;

use super::syntax::{Declaration, Name, Pattern, Primitive, Program, Statement, Term, Type};
use super::value::Value;
use crate::Rational;
use crate::number::count::is_less;
use crate::path::{self, Domain, assume, require, unsupported};
use crate::proof::Case;

/// The value of a `given`, from its name and all its arguments.
pub type Givens = Arc<dyn Fn(Name, &[Value]) -> Value + Send + Sync>;

/// One case for each shape that the premises allow before they compare any numbers.
pub fn cases(program: &'static Program, lemma: &'static Statement, givens: &Givens) -> Vec<Case> {
    let variables = RefCell::new(Vec::new());
    let run = move |givens: &Givens, variables: &RefCell<Vec<Value>>| {
        let mut evaluator = Evaluator { program, givens, is_in_premise: true };
        let mut scope: Vec<_> =
            lemma.variables.iter().map(|(name, kind)| Value::unknown(program, name, kind)).collect();
        variables.replace(scope.clone());
        lemma.premises.iter().for_each(|premise| assume(evaluator.truth(premise, &mut scope).is_ok()));
        path::end_of_shape();
        evaluator.is_in_premise = false;
        if let Err(words) = evaluator.truth(&lemma.conclusion, &mut scope) {
            require(false, words.unwrap_or(lemma.text));
        }
    };
    let mut cases = Vec::new();
    path::shapes(&|| run(givens, &variables), |shape| {
        let shown = lemma
            .variables
            .iter()
            .zip(variables.take())
            .map(|((name, _), value)| format!("{name} = {value}"));
        let shown: Vec<_> = shown.filter(|text| !text.ends_with("= _")).collect();
        let (name, givens) =
            (if shown.is_empty() { "any values".into() } else { shown.join(", ") }, givens.clone());
        cases.push(Case::new(name, move || run(&givens, &RefCell::default())).after(shape));
    });
    cases
}

struct Evaluator<'a> {
    program: &'static Program,
    givens: &'a Givens,
    is_in_premise: bool,
}

impl Evaluator<'_> {
    fn truth(&self, term: &'static Term, scope: &mut Vec<Value>) -> Result<(), Option<&'static str>> {
        match self.value(term, scope) {
            Value::Truth(truth) => truth,
            _ => unsupported("data as a statement"),
        }
    }

    fn values(&self, terms: &'static [Term], scope: &mut Vec<Value>) -> Vec<Value> {
        terms.iter().map(|term| self.value(term, scope)).collect()
    }

    fn value(&self, term: &'static Term, scope: &mut Vec<Value>) -> Value {
        match term {
            Term::Local(_, place) => scope[*place].clone(),
            Term::Global(_, place) => self.call(*place, Vec::new()),
            Term::Natural(number) | Term::Real(number) => Value::Number(i64::from(*number).into()),
            Term::Construct(name, fields) => Value::Node(name, self.values(fields, scope).into()),
            Term::Primitive(own, arguments) => {
                primitive(*own, &self.values(arguments, scope), self.is_in_premise)
            }
            Term::Apply(function, arguments) => match **function {
                Term::Global(_, place) => self.call(place, self.values(arguments, scope)),
                _ => self.apply(self.value(function, scope), self.values(arguments, scope)),
            },
            Term::Function(_, body) => Value::Closure(body, scope.as_slice().into()),
            Term::Match(value, arms) => {
                let (value, outer) = (self.value(value, scope), scope.len());
                let taken = arms.iter().find(|(pattern, _)| {
                    scope.truncate(outer);
                    fits(pattern, &value, scope)
                });
                let result =
                    self.value(&taken.unwrap_or_else(|| unsupported("a match that nothing fits")).1, scope);
                scope.truncate(outer);
                result
            }
            Term::All(parts) => Value::Truth(parts.iter().try_for_each(|part| self.truth(part, scope))),
            Term::Any(parts) => {
                let mut truth = Err(None);
                for part in parts {
                    truth = truth.or_else(|_| self.truth(part, scope));
                }
                Value::Truth(truth)
            }
            Term::If(parts) => {
                let branch = if self.truth(&parts[0], scope).is_ok() { 1 } else { 2 };
                Value::Truth(self.truth(&parts[branch], scope))
            }
            Term::Worded(words, part) => Value::Truth(self.truth(part, scope).map_err(|_| Some(*words))),
        }
    }

    fn apply(&self, function: Value, arguments: Vec<Value>) -> Value {
        match (function, arguments.as_slice()) {
            (function, []) => function,
            (Value::Partial(place, earlier), _) => {
                self.call(place, [&earlier, arguments.as_slice()].concat())
            }
            (Value::Closure(body, scope), [_]) => {
                self.value(body, &mut [&scope, arguments.as_slice()].concat())
            }
            (Value::Unknown(point), [axis]) => point.coordinate(axis.size()),
            _ => unsupported("this application"),
        }
    }

    fn call(&self, place: usize, mut arguments: Vec<Value>) -> Value {
        let (name, declaration) = &self.program.0[place];
        let (needed, body) = match declaration {
            Declaration::Definition { parameters, body, .. } => (parameters.len(), Some(body)),
            Declaration::Given(Type::Builtin("->", parts), _) => (parts.len() - 1, None),
            Declaration::Given(..) => (0, None),
            _ => unsupported(&format!("{name} as a value")),
        };
        if arguments.len() < needed {
            return Value::Partial(place, arguments.into());
        }
        let further = arguments.split_off(needed);
        let result = match body {
            Some(body) => self.value(body, &mut arguments),
            None => (self.givens)(name, &arguments),
        };
        self.apply(result, further)
    }
}

/// Adds the values of the pattern's variables to the scope.
fn fits(pattern: &Pattern, value: &Value, scope: &mut Vec<Value>) -> bool {
    match pattern {
        Pattern::Variable(_) => {
            scope.push(value.clone());
            true
        }
        Pattern::Construct(name, parts) => {
            let (own, fields) = value.constructor();
            own == *name && parts.iter().zip(fields.iter()).all(|(part, field)| fits(part, field, scope))
        }
    }
}

fn primitive(primitive: Primitive, arguments: &[Value], is_premise: bool) -> Value {
    let number = |place: usize| arguments[place].number();
    match primitive {
        Primitive::Not => match arguments[0] {
            Value::Truth(truth) => truth.is_err().into(),
            _ => unsupported("data as a statement"),
        },
        Primitive::Equal | Primitive::Same => arguments[0].equals(&arguments[1], is_premise).into(),
        Primitive::Length => Value::Number((arguments[0].items().len() as i64).into()),
        Primitive::Append => arguments[0]
            .items()
            .into_iter()
            .rfold(arguments[1].clone(), |rest, item| Value::node("Cons", [item, rest])),
        Primitive::Plus | Primitive::Add => Value::Number(number(0) + number(1)),
        Primitive::AtMost => (!is_less(&number(1), &number(0))).into(),
        Primitive::Subtract => Value::Number(number(0) - number(1)),
        Primitive::Multiply => Value::Number(number(0) * number(1)),
        Primitive::Divide => Value::Number(number(0) / number(1)),
        Primitive::Root => Value::Number(number(0).real_root()),
        Primitive::Less => (number(0) < number(1)).into(),
        Primitive::Positive | Primitive::PositiveSquare => {
            match arguments[0].as_open_number().filter(|_| is_premise) {
                None => number(0) > Rational::ZERO,
                Some(unknown) => unknown.may_be(|unknown| match (primitive, unknown.domain()) {
                    (Primitive::PositiveSquare, _) => unknown.input("_root", Domain::PositiveReal).squared(),
                    (_, Some(Domain::Rational)) => unknown.input("", Domain::PositiveRational),
                    _ => unknown.input("", Domain::PositiveReal),
                }),
            }
            .into()
        }
        Primitive::Near => {
            let base = number(1);
            if let Some(unknown) = arguments[0].as_open_number() {
                let is_rational = unknown.domain() == Some(Domain::Rational) && base.is_surely_rational();
                let offset =
                    unknown.input("_offset", if is_rational { Domain::Rational } else { Domain::Real });
                unknown.set(Value::Number(offset + base));
            }
            true.into()
        }
    }
}
