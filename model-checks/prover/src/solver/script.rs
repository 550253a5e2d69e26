use crate::algebra::{Exact, Polynomial};
use crate::path::{Domain, Signs, Variables};

/// The condition of a path as SMT-LIB, in the logic of polynomial inequalities over the reals.
#[derive(Clone)]
pub struct Script {
    /// The declarations and the assertions, without a command.
    pub text: String,
    /// The inputs that occur, and among them the positive ones, the counters and those that must be rational.
    pub inputs: Vec<String>,
    pub units: Vec<String>,
    pub counts: Vec<String>,
    pub rationals: Vec<String>,
}

impl Script {
    pub fn new(facts: &[(Polynomial, Signs)], variables: &Variables) -> Self {
        let names: Vec<_> = (0..variables.len()).map(|index| variables.name(index)).collect();
        let mut script = Self {
            text: String::new(),
            inputs: Vec::new(),
            units: Vec::new(),
            counts: Vec::new(),
            rationals: Vec::new(),
        };
        let (mut mentioned, mut declarations): (Vec<_>, Vec<_>) =
            (facts.iter().map(|(fact, _)| fact).collect(), Vec::new());
        // A radicand has only earlier variables, so one pass from the last finds all that occur.
        for (index, name) in names.iter().enumerate().rev() {
            if mentioned.iter().all(|polynomial| polynomial.degree_in(index) == 0) {
                continue;
            }
            let (domain, mut lines) = (variables.domain(index), format!("(declare-const {name} Real)\n"));
            if domain.is_positive() {
                lines += &format!("(assert (> {name} 0.0))\n");
            }
            if domain == Domain::Natural {
                lines += &format!("(assert (<= 0.0 {name}))\n");
                script.counts.push(name.clone());
            }
            if let Some(radicand) = variables.radicand(index) {
                lines += &format!("(assert (= (* {name} {name}) {}))\n", expression(radicand, &names));
                mentioned.push(radicand);
            }
            if variables.is_input(index) {
                script.inputs.insert(0, name.clone());
                script.rationals.extend(domain.is_rational().then(|| name.clone()));
                script.units.extend(domain.is_positive().then(|| name.clone()));
            }
            declarations.insert(0, lines);
        }
        let assertions = facts
            .iter()
            .map(|(fact, signs)| format!("(assert {})\n", comparison(&expression(fact, &names), *signs)));
        script.text =
            ["(set-logic QF_NRA)\n".to_owned()].into_iter().chain(declarations).chain(assertions).collect();
        script
    }

    pub fn pinning(mut self, name: &str, value: &Exact) -> Self {
        self.text += &format!("(assert (= {name} {}))\n", literal(value));
        self
    }
}

fn comparison(expression: &str, signs: Signs) -> String {
    match (signs.negative, signs.zero, signs.positive) {
        (false, false, false) => "false".into(),
        (true, false, false) => format!("(< {expression} 0.0)"),
        (false, true, false) => format!("(= {expression} 0.0)"),
        (false, false, true) => format!("(> {expression} 0.0)"),
        _ => format!("(not {})", comparison(expression, !signs)),
    }
}

fn literal(value: &Exact) -> String {
    match value {
        _ if value.is_negative() => format!("(- {})", literal(&-value)),
        _ if value.denominator() == Exact::ONE => format!("{value}.0"),
        _ => format!("(/ {}.0 {}.0)", value.numerator(), value.denominator()),
    }
}

fn expression(polynomial: &Polynomial, names: &[String]) -> String {
    let joined = |operator: &str, identity: &str, parts: Vec<String>| match parts.as_slice() {
        [] => identity.into(),
        [only] => only.clone(),
        _ => format!("({operator} {})", parts.join(" ")),
    };
    let terms = polynomial.terms().map(|(monomial, coefficient)| {
        let powers = names
            .iter()
            .zip(monomial)
            .flat_map(|(name, &power)| std::iter::repeat_n(name.clone(), power.into()));
        joined(
            "*",
            "1.0",
            (*coefficient != Exact::ONE).then(|| literal(coefficient)).into_iter().chain(powers).collect(),
        )
    });
    joined("+", "0.0", terms.collect())
}
