//! The values of terms. A lemma's variable begins as an *unknown*, which stands for every value of its type. It is
//! given a constructor only when something looks at it, and then each constructor is explored. So the cases of a
//! lemma are listed by nobody, and cover its variables by construction.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use super::syntax::{Declaration, Name, Program, Term, Type};
use crate::Rational;
use crate::path::{self, Domain, choose, unsupported};

/// A list or a number that is split more often than this has no bound among the premises.
const MAX_PLACE: usize = 12;

#[derive(Clone)]
pub enum Value {
    /// A natural, rational or real number.
    Number(Rational),
    /// A falsehood may have the words for it.
    Truth(Result<(), Option<&'static str>>),
    Node(Name, Rc<[Value]>),
    Unknown(Rc<Unknown>),
    /// A function with the values of the variables that it sees.
    Closure(&'static Term, Rc<[Value]>),
    /// What was declared at this place, with the arguments that it has so far.
    Partial(usize, Rc<[Value]>),
}

pub struct Unknown {
    program: &'static Program,
    name: String,
    kind: &'static Type,
    /// How many items of its list, or units of its number, come before it.
    place: usize,
    state: RefCell<State>,
}

#[derive(Clone)]
enum State {
    Open,
    Is(Value),
    /// The coordinates of a point that have been asked for.
    Coordinates(Vec<Value>),
    /// All that is known of it is that some condition is false, which this path has no way to record.
    Lost,
}

impl From<bool> for Value {
    fn from(is_true: bool) -> Self {
        Self::Truth(if is_true { Ok(()) } else { Err(None) })
    }
}

impl Value {
    pub fn unknown(program: &'static Program, name: &str, kind: &'static Type) -> Self {
        let name = name.replace('-', "_");
        Self::Unknown(Rc::new(Unknown { program, name, kind, place: 0, state: RefCell::new(State::Open) }))
    }

    pub fn node<const N: usize>(name: Name, fields: [Self; N]) -> Self {
        Self::Node(name, fields.into())
    }

    /// What an unknown has turned out to be, or else the value itself.
    fn settled(&self) -> Self {
        let Self::Unknown(unknown) = self else { return self.clone() };
        match &*unknown.state.borrow() {
            State::Is(value) => value.settled(),
            State::Lost => unsupported(&format!("a use of {} after a false premise on it", unknown.name)),
            State::Open | State::Coordinates(_) => self.clone(),
        }
    }

    /// The number, if nothing is known of it yet.
    pub fn as_open_number(&self) -> Option<Rc<Unknown>> {
        match self.settled() {
            Self::Unknown(unknown) if unknown.domain().is_some() => Some(unknown),
            _ => None,
        }
    }

    pub fn number(&self) -> Rational {
        match self.settled() {
            Self::Number(number) => number,
            Self::Node("Zero", _) => Rational::ZERO,
            Self::Node("Next", fields) => fields[0].number() + Rational::ONE,
            Self::Unknown(unknown) => {
                let number =
                    unknown.input("", unknown.domain().unwrap_or_else(|| unsupported("data as a number")));
                unknown.set(Self::Number(number.clone()));
                number
            }
            _ => unsupported("data as a number"),
        }
    }

    /// A natural number that is no longer symbolic.
    pub fn size(&self) -> usize {
        let size =
            self.number().words().and_then(|(top, bottom)| usize::try_from(top).ok().filter(|_| bottom == 1));
        size.unwrap_or_else(|| unsupported("this number as a size"))
    }

    pub fn constructor(&self) -> (Name, Rc<[Self]>) {
        match self.settled() {
            Self::Node(name, fields) => (name, fields),
            Self::Number(_) => match self.size().checked_sub(1) {
                None => ("Zero", [].into()),
                Some(less) => ("Next", [Self::Number((less as i64).into())].into()),
            },
            Self::Unknown(unknown) => {
                unknown.set(unknown.split());
                self.constructor()
            }
            _ => unsupported("a match on this value"),
        }
    }

    pub fn items(&self) -> Vec<Self> {
        let (mut items, mut rest) = (Vec::new(), self.clone());
        loop {
            match rest.constructor() {
                ("Nil", _) => return items,
                ("Cons", fields) => {
                    items.push(fields[0].clone());
                    rest = fields[1].clone();
                }
                _ => unsupported("this value as a list"),
            }
        }
    }

    fn is_number(&self) -> bool {
        matches!(self.settled(), Self::Number(_) | Self::Node("Zero" | "Next", _))
            || self.as_open_number().is_some()
    }

    /// The constructors are compared first, since comparing numbers may split the path. In a premise, a number of
    /// which nothing is known takes the other's value.
    pub fn equals(&self, other: &Self, is_premise: bool) -> bool {
        let mut numbers = Vec::new();
        self.has_shape_of(other, &mut numbers)
            && numbers.iter().all(|(own, other)| {
                let other = other.number();
                match own.as_open_number().filter(|_| is_premise) {
                    Some(unknown) => unknown.may_be(|_| other),
                    None => own.number() == other,
                }
            })
    }

    fn has_shape_of(&self, other: &Self, numbers: &mut Vec<(Self, Self)>) -> bool {
        if self.is_number() {
            numbers.push((self.clone(), other.clone()));
            return true;
        }
        let ((name, fields), (other_name, others)) = (self.constructor(), other.constructor());
        name == other_name
            && fields.iter().zip(others.iter()).all(|(own, other)| own.has_shape_of(other, numbers))
    }
}

impl Unknown {
    pub fn domain(&self) -> Option<Domain> {
        match self.kind {
            Type::Builtin("nat", _) => Some(Domain::Natural),
            Type::Builtin("rational", _) => Some(Domain::Rational),
            Type::Builtin("real", _) => Some(Domain::Real),
            _ => None,
        }
    }

    /// A new input, which is named after this unknown.
    pub fn input(&self, suffix: &str, domain: Domain) -> Rational {
        path::input(&format!("{}{suffix}", self.name), domain)
    }

    pub fn set(&self, value: Value) {
        self.state.replace(State::Is(value));
    }

    /// Explores both answers to a condition on this number. `general` gives the most general number that meets it.
    /// The other answer is of use only to a premise, which ends the path.
    pub fn may_be(&self, general: impl FnOnce(&Self) -> Rational) -> bool {
        let holds = choose([true, false]);
        self.state.replace(if holds { State::Is(Value::Number(general(self))) } else { State::Lost });
        holds
    }

    pub fn coordinate(&self, axis: usize) -> Value {
        static REAL: Type = Type::Builtin("real", Vec::new());
        let mut known = match (self.kind, self.state.borrow().clone()) {
            (Type::Builtin("point", _), State::Open) => Vec::new(),
            (_, State::Coordinates(known)) => known,
            _ => unsupported("an unknown function that is no point"),
        };
        known.extend((known.len()..=axis).map(|axis| self.part(&axis.to_string(), &REAL)));
        let coordinate = known[axis].clone();
        self.state.replace(State::Coordinates(known));
        coordinate
    }

    fn part(&self, suffix: &str, kind: &'static Type) -> Value {
        Value::unknown(self.program, &format!("{}_{suffix}", self.name), kind)
    }

    /// What follows the first item of a list, or a number less one. It keeps the name, so items are numbered in turn.
    fn rest(&self) -> Value {
        let (name, state) = (self.name.clone(), RefCell::new(State::Open));
        Value::Unknown(Rc::new(Self { name, state, place: self.place + 1, ..*self }))
    }

    /// Explores each constructor of the type, with unknown fields.
    fn split(&self) -> Value {
        if self.place > MAX_PLACE {
            unsupported("a variable that the premises do not bound");
        }
        match self.kind {
            Type::Builtin("nat", _) if choose([true, false]) => Value::node("Zero", []),
            Type::Builtin("nat", _) => Value::node("Next", [self.rest()]),
            Type::Builtin("list", _) if choose([true, false]) => Value::node("Nil", []),
            Type::Builtin("list", item) => {
                Value::node("Cons", [self.part(&self.place.to_string(), &item[0]), self.rest()])
            }
            Type::Declared(_, place) => {
                let Declaration::Data(constructors) = &self.program.0[*place].1 else {
                    unreachable!("the parser lets only data be a type")
                };
                let (name, fields) = choose(constructors);
                let field = |(place, kind)| self.part(&format!("{}{place}", name.to_lowercase()), kind);
                Value::Node(name, fields.iter().enumerate().map(field).collect())
            }
            Type::Builtin(..) => unsupported("a match on a variable of this type"),
        }
    }
}

/// The constructors that have been chosen, with `_` for all that is open or a number.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown(unknown) => match &*unknown.state.borrow() {
                State::Is(value) => value.fmt(f),
                _ => f.write_str("_"),
            },
            Self::Node("Nil", _) => f.write_str("[]"),
            Self::Node("Cons", fields) => match fields[1].to_string().strip_prefix('[') {
                Some("]") => write!(f, "[{}]", fields[0]),
                Some(rest) => write!(f, "[{}, {rest}", fields[0]),
                None => write!(f, "[{}, …]", fields[0]),
            },
            Self::Node(name, fields) if fields.is_empty() => f.write_str(name),
            Self::Node(name, fields) => {
                write!(f, "{name}({})", fields.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "))
            }
            _ => f.write_str("_"),
        }
    }
}
