//! A program as Coq. Every compound term gets brackets, so nothing rests on precedence.

use super::syntax::{CONSTRUCTORS, Declaration, Name, PRIMITIVES, Pattern, Program, Term, Type, Variable};

const PREAMBLE: &str = "\
(* The prover writes this file from model-checks/prover/lemmas, where the definitions have their comments.
   Do not edit it: `cargo test --package spatial-pp-prover` writes it again. *)
Require Import List Qcanon Qreals Reals.

Definition rational := Qc.
Definition real_of (x : rational) : R := Q2R (this x).
Coercion real_of : rational >-> R.
Definition point := nat -> R.
Definition any_two (x y : R) := True.
";

/// The types come first, and then one class with all that is given. Everything else is stated of any instance of it.
pub fn coq(program: &Program) -> String {
    let (mut types, mut givens, mut rest) = (String::new(), Vec::new(), String::new());
    for (own, each) in &program.0 {
        let text = declaration(program, &name(own), each);
        match each {
            Declaration::Data(_) => types += &format!("\n{text}.\n"),
            Declaration::Given(..) => givens.push(text),
            _ => rest += &format!("\n{text}.\n"),
        }
    }
    let givens = givens.join(";");
    format!(
        "{PREAMBLE}{types}\nClass code := {{{givens} }}.\n\nSection OfTheCode.\nContext {{Code : code}}.\n{rest}\nEnd OfTheCode.\n"
    )
}

pub fn name(own: Name) -> String {
    CONSTRUCTORS.iter().find(|(builtin, ..)| *builtin == own).map_or(own, |(_, coq, _)| coq).replace('-', "_")
}

fn joined<T>(items: &[T], separator: &str, print: impl Fn(&T) -> String) -> String {
    items.iter().map(print).collect::<Vec<_>>().join(separator)
}

fn applied<T>(head: String, parts: &[T], print: impl Fn(&T) -> String) -> String {
    if parts.is_empty() { head } else { format!("({head} {})", joined(parts, " ", print)) }
}

fn declaration(program: &Program, own: &str, declaration: &Declaration) -> String {
    match declaration {
        Declaration::Data(constructors) => {
            let constructor = |(constructor, fields): &(Name, Vec<Type>)| {
                format!("\n| {constructor} : {}{own}", joined(fields, "", |field| kind(field) + " -> "))
            };
            format!("Inductive {own} :={}", joined(constructors, "", constructor))
        }
        Declaration::Given(given, text) => format!("\n  (* {text} *)\n  {own} : {}", kind(given)),
        Declaration::Definition { parameters, result, body, is_recursive } => format!(
            "{} {own}{}{} : {} :=\n  {}",
            if *is_recursive { "Fixpoint" } else { "Definition" },
            if parameters.iter().any(|(_, kind)| has_any(kind)) { " {any : Type}" } else { "" },
            joined(parameters, "", variable),
            kind(result),
            term(body, 1)
        ),
        Declaration::Lemma(lemma) => format!(
            "(* {} *)\nDefinition {own} : Prop :={}\n  {}{}",
            lemma.text,
            match lemma.variables.as_slice() {
                [] => String::new(),
                variables => format!("\n  forall{},", joined(variables, "", variable)),
            },
            joined(&lemma.premises, "", |premise| term(premise, 1) + " ->\n  "),
            term(&lemma.conclusion, 1)
        ),
        Declaration::Record(places) => {
            let field = |&place: &usize| format!("\n  {own}_{0} : {0}", name(program.0[place].0));
            format!("Record {own} : Prop := {{{} }}", joined(places, ";", field))
        }
    }
}

fn has_any(kind: &Type) -> bool {
    matches!(kind, Type::Builtin(own, parts) if *own == "any" || parts.iter().any(has_any))
}

fn variable((own, of): &Variable) -> String {
    format!(" ({} : {})", name(own), kind(of))
}

fn kind(of: &Type) -> String {
    match of {
        Type::Builtin("real", _) => "R".into(),
        Type::Builtin("prop", _) => "Prop".into(),
        Type::Builtin("pair", parts) => applied("prod".into(), parts, kind),
        Type::Builtin("->", parts) => format!("({})", joined(parts, " -> ", kind)),
        Type::Builtin(own, parts) => applied(name(own), parts, kind),
        Type::Declared(own, _) => name(own),
    }
}

fn pattern(of: &Pattern) -> String {
    match of {
        Pattern::Variable(own) => name(own),
        Pattern::Construct(own, parts) => applied(name(own), parts, pattern),
    }
}

fn term(of: &Term, depth: usize) -> String {
    let (inner, line) = (|part: &Term| term(part, depth + 1), format!("\n{}", "  ".repeat(depth)));
    match of {
        Term::Local(own, _) | Term::Global(own, _) => name(own),
        Term::Natural(number) => format!("{number}%nat"),
        Term::Real(number) => format!("{number}%R"),
        Term::Construct(own, parts) => applied(name(own), parts, inner),
        Term::Primitive(primitive, parts) => {
            let (.., form) =
                PRIMITIVES.iter().find(|(own, ..)| own == primitive).expect("the parser found it there");
            let arguments = parts.iter().map(inner).chain([String::new()]);
            form.split('$').zip(arguments).map(|(text, part)| format!("{text}{part}")).collect()
        }
        Term::Apply(function, parts) => applied(inner(function), parts, inner),
        Term::Function(parameter, body) => format!("(fun{} => {})", variable(parameter), inner(body)),
        Term::Match(value, arms) => {
            let arm =
                |(fits, body): &(Pattern, Term)| format!("{line} | {} => {}", pattern(fits), inner(body));
            format!("(match {} with{}{line} end)", inner(value), joined(arms, "", arm))
        }
        Term::All(parts) if parts.is_empty() => "True".into(),
        Term::Any(parts) if parts.is_empty() => "False".into(),
        Term::All(parts) => format!("({})", joined(parts, &format!(" /\\{line} "), inner)),
        Term::Any(parts) => format!("({})", joined(parts, &format!(" \\/{line} "), inner)),
        Term::If(parts) => match parts.each_ref().map(inner) {
            [p, q, r] if r == "True" => format!("({p} ->{line} {q})"),
            [p, q, r] => format!("(({p} ->{line}  {q}) /\\{line} (~ {p} ->{line}  {r}))"),
        },
        Term::Worded(_, part) => term(part, depth),
    }
}
