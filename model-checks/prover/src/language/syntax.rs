//! Lemmas as data.

pub type Name = &'static str;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// Such as `nat`, `(list t)` or `(-> s t)`.
    Builtin(Name, Vec<Type>),
    /// A type that was declared at this place in the program.
    Declared(Name, usize),
}

/// The constructors of the built-in types, each with its name in Coq and its number of fields.
pub const CONSTRUCTORS: [(Name, Name, usize); 7] = [
    ("Zero", "O", 0),
    ("Next", "S", 1),
    ("Nil", "nil", 0),
    ("Cons", "cons", 2),
    ("None", "None", 0),
    ("Some", "Some", 1),
    ("Pair", "pair", 2),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Primitive {
    Not,
    /// Of two values that hold no function.
    Equal,
    Length,
    Append,
    /// The sum and the order of natural numbers.
    Plus,
    AtMost,
    /// The rest are about reals, and take a rational for the real that it is.
    Add,
    Subtract,
    Multiply,
    Divide,
    Root,
    Same,
    Less,
    Positive,
    /// The same as `Positive`. The prover writes the number as a square, so that its root is a polynomial.
    PositiveSquare,
    /// Always true. The prover writes the first number as an offset from the second.
    Near,
}

/// Each primitive with its name, and with its meaning in Coq, where `$` stands for the next argument.
pub const PRIMITIVES: [(Primitive, Name, &str); 16] = [
    (Primitive::Not, "not", "(~ $)"),
    (Primitive::Equal, "=", "($ = $)"),
    (Primitive::Length, "length", "(length $)"),
    (Primitive::Append, "append", "($ ++ $)"),
    (Primitive::Plus, "plus", "(Nat.add $ $)"),
    (Primitive::AtMost, "at-most", "(le $ $)"),
    (Primitive::Add, "+", "($ + $)%R"),
    (Primitive::Subtract, "-", "($ - $)%R"),
    (Primitive::Multiply, "*", "($ * $)%R"),
    (Primitive::Divide, "/", "($ / $)%R"),
    (Primitive::Root, "sqrt", "(sqrt $)"),
    (Primitive::Same, "==", "($ = $ :> R)"),
    (Primitive::Less, "<", "($ < $)%R"),
    (Primitive::Positive, "positive", "(0 < $)%R"),
    (Primitive::PositiveSquare, "positive-square", "(0 < $)%R"),
    (Primitive::Near, "near", "(any_two $ $)"),
];

#[derive(Debug)]
pub enum Term {
    /// A variable, with its place among those that are in scope.
    Local(Name, usize),
    /// What was declared at this place in the program.
    Global(Name, usize),
    Natural(u32),
    Real(u32),
    Construct(Name, Vec<Term>),
    Primitive(Primitive, Vec<Term>),
    Apply(Box<Term>, Vec<Term>),
    Function(Variable, Box<Term>),
    /// The first pattern that fits is taken.
    Match(Box<Term>, Vec<(Pattern, Term)>),
    All(Vec<Term>),
    Any(Vec<Term>),
    /// The second if the first is true, and otherwise the third.
    If(Box<[Term; 3]>),
    Worded(&'static str, Box<Term>),
}

#[derive(Debug)]
pub enum Pattern {
    /// `_` is a variable that no term can name.
    Variable(Name),
    Construct(Name, Vec<Pattern>),
}

pub type Variable = (Name, Type);

#[derive(Debug)]
pub struct Statement {
    pub text: &'static str,
    pub variables: Vec<Variable>,
    pub premises: Vec<Term>,
    pub conclusion: Term,
}

#[derive(Debug)]
pub enum Declaration {
    Data(Vec<(Name, Vec<Type>)>),
    Given(Type, &'static str),
    Definition {
        parameters: Vec<Variable>,
        result: Type,
        body: Term,
        is_recursive: bool,
    },
    Lemma(Statement),
    /// The places of its lemmas.
    Record(Vec<usize>),
}

#[derive(Debug, Default)]
pub struct Program(pub Vec<(Name, Declaration)>);

impl Program {
    /// The lemmas of a record, with their names.
    pub fn record(&self, name: &str) -> Vec<(Name, &Statement)> {
        let Some((_, Declaration::Record(places))) = self.0.iter().find(|(own, _)| *own == name) else {
            panic!("there is no record {name}")
        };
        let lemma = |&place: &usize| match &self.0[place] {
            (name, Declaration::Lemma(statement)) => (*name, statement),
            _ => unreachable!("the parser lets a record hold only lemmas"),
        };
        places.iter().map(lemma).collect()
    }
}
