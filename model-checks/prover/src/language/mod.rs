//! The language of the files in `lemmas/`. A lemma is written once in it, and has two readers: [`evaluate`] runs it
//! against the rules, and [`print`] writes it for Coq, which also checks its types.
//!
//! A file is a list of these, and a name must be declared before it is used:
//!
//! | form | meaning |
//! |---|---|
//! | `(data name Constant (Constructor type…)…)` | A type. |
//! | `(given name type "text")` | Something that the Rust code supplies, and of which Coq knows only the lemmas. |
//! | `(define name ((x type)…) type term)` | A function, which may recurse on a list or a number. |
//! | `(lemma name "text" ((x type)…) (premise…) conclusion)` | A statement about all values of its variables. |
//! | `(record name lemma…)` | The lemmas from which Coq proves a theorem. |
//!
//! The types are `nat`, `rational`, `real`, `prop`, `point` (from `nat` to `real`), `(list t)`, `(option t)`,
//! `(pair s t)`, `(-> s… t)`, and in a definition `any`. A term is a name, a number such as `2` or the real `2.0`,
//! an application, or one of `(match term (pattern term)…)`, `(let x term term)`, `(fun (x type) term)`, `True`,
//! `False`, `(and …)`, `(or …)`, `(=> p q)` and `(if p q r)`. `(that "text" p)` is `p`, with the words for its failure.
//! [`syntax::Primitive`] has the rest.

pub mod evaluate;
mod parse;
pub mod print;
pub mod syntax;
#[cfg(test)]
mod tests;
pub mod value;

use std::sync::LazyLock;

use syntax::Program;

/// All that the files declare.
pub static LEMMAS: LazyLock<Program> = LazyLock::new(|| {
    let files = [
        include_str!("../../lemmas/basics.lemmas"),
        include_str!("../../lemmas/vector.lemmas"),
        include_str!("../../lemmas/epidemic.lemmas"),
        include_str!("../../lemmas/geometry.lemmas"),
        include_str!("../../lemmas/leader.lemmas"),
        include_str!("../../lemmas/self-stabilising.lemmas"),
    ];
    parse::program(&files)
        .unwrap_or_else(|error| panic!("the lemmas that were compiled in are malformed: {error:#}"))
});
