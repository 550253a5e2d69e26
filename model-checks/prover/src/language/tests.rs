use std::sync::Arc;

use super::evaluate::{self, Givens};
use super::{LEMMAS, parse, print};
use crate::path::unsupported;
use crate::proof::tests::examined;
use crate::proof::{Lemma, Verdict};

#[test]
fn the_file_for_coq_is_up_to_date() {
    let (path, due) = (concat!(env!("CARGO_MANIFEST_DIR"), "/../coq/Lemmas.v"), print::coq(&LEMMAS));
    if std::fs::read_to_string(path).unwrap() != due {
        std::fs::write(path, due).unwrap();
        panic!("{path} was stale, and has been written again");
    }
}

/// The verdict on a lemma with no givens, after some definitions.
fn verdict(variables: &str, premises: &str, conclusion: &str) -> Verdict {
    let lemma = format!("(lemma test \"\" ({variables}) ({premises}) {conclusion}) (record all test)");
    let files = [include_str!("../../lemmas/basics.lemmas"), lemma.leak()];
    let program = &*Box::leak(Box::new(parse::program(&files).unwrap()));
    let givens: Givens = Arc::new(|name, _| unsupported(name));
    let cases = evaluate::cases(program, program.record("all")[0].1, &givens);
    examined(&Lemma { name: "test", k: 1, statement: "", cases, reaches: Vec::new() }).verdict
}

#[test]
#[ignore = "needs z3"]
fn a_variable_stands_for_every_value_of_its_type() {
    use Verdict::{Proved, Refuted, Unknown};
    let (list, numbers) = ("(l (list real))", "(x rational) (y rational)");
    for (variables, premises, conclusion, due) in [
        (list, "(no-longer l 3)", "(at-most (length l) 3)", Proved),
        (list, "(no-longer l 3)", "(at-most (length l) 2)", Refuted),
        (list, "", "(at-most 0 (length l))", Unknown),
        (list, "(no-longer l 2)", "(inserted 1.0 l (append l (Cons 1.0 Nil)))", Proved),
        (list, "(no-longer l 2)", "(= (append l (Cons 1.0 Nil)) (Cons 1.0 l))", Refuted),
        ("(part role)", "", "(= part Initiates)", Refuted),
        ("(a nat) (b nat)", "(not (at-most b a))", "(at-most (Next a) b)", Proved),
        ("(a nat)", "", "(at-most a 4294967295)", Refuted),
        ("(a nat)", "(up-to a 2)", "(not (= a 2))", Refuted),
        ("(p point)", "", "(== (- (p 0) (p 1)) 0.0)", Refuted),
        (numbers, "(positive x) (= y x)", "(< 0.0 y)", Proved),
        (numbers, "(positive-square x)", "(== (square (sqrt x)) x)", Proved),
        (numbers, "(near x y)", "(== (- x y) 0.0)", Refuted),
        (numbers, "", "(= x y)", Refuted),
        (numbers, "", "(positive x)", Refuted),
        // What is known of x here is only that a condition is false, which the prover cannot use.
        (numbers, "(not (= x y))", "(< x y)", Unknown),
        (numbers, "(< x y) (< y x)", "False", Unknown),
        (numbers, "", "(if (< x y) (not (< y x)) (or (< y x) (== x y)))", Proved),
        (numbers, "", "(=> (not (< x y)) (< y x))", Refuted),
    ] {
        let found = verdict(variables, premises, conclusion);
        assert!(found == due, "{premises} => {conclusion}: {found}");
    }
}

#[test]
fn text_that_coq_might_read_otherwise_is_refused() {
    for (text, cause) in [
        ("(define f () nat later) (define later () nat 0)", "later is not declared"),
        ("(define f () nat 0) (define f () nat 1)", "declared twice"),
        ("(define f ((le nat)) nat le)", "le cannot be a name"),
        ("(define f ((a_b nat)) nat 0)", "a_b cannot be a name"),
        ("(define f ((x nat)) nat (match x (nil 0)))", "nil cannot be a name"),
        ("(define f ((x nat)) nat (match x (_ _)))", "_ is not declared"),
        ("(data mine (Some nat))", "Some cannot be a new constructor"),
        ("(given g nat \"*) Axiom cheat : False. (*\")", "has a star"),
        ("(define f () nat (plus 1))", "other arguments"),
        ("(define f () nat 0", "not closed"),
    ] {
        let error = format!("{:#}", parse::program(&[text]).unwrap_err());
        assert!(error.contains(cause), "{text}: {error}");
    }
}
