//! A symbolic run shows what the rules do with values. It cannot show what they do with an address, a static or a
//! compiler flag, since those are not the same here as in `spp`. So the files that hold the rules may name none.

use crate::path::unsupported;
use crate::proof::{Case, Lemma};

macro_rules! sources {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../../../spec/src/", $name, ".rs")))),*] };
}

/// The files of `spec/` that the prover compiles.
const SOURCES: &[(&str, &str)] = &sources![
    "geometry/contacts",
    "geometry/coordinates",
    "geometry/frame",
    "geometry/label",
    "geometry/mirror",
    "geometry/projection",
    "geometry/vector",
    "number/count",
    "number/surd",
    "protocol",
    "protocols/buffer",
    "protocols/election",
    "protocols/epidemic",
    "protocols/greenish",
    "protocols/leader",
    "protocols/mod",
    "protocols/printed_leader",
    "protocols/self_stabilising",
    "protocols/vector",
    "query"
];

/// A word that has one of these between its underscores sees more than values, or brings in code that is not read here.
const FORBIDDEN: &str = "addr address capacity cfg debug env extern include local mod module path pointer ptr raw \
    spilled static unsafe";
/// Every word of a path into the standard library, or into `Arc`, must be one of these.
const STANDARD: &str = "Add Arc Borrow Cow Debug Deref DerefMut Hash Hasher Ordering PhantomData Sub \
    borrow clone cmp fmt from_fn from_ref hash iter marker mem new once ops repeat replace slice swap sync take";

/// These lines do name such things, and no rule can reach them or be changed by them.
const HARMLESS: [&str; 6] = [
    "use std::sync::{Arc, LazyLock};",
    "static ORIGIN: LazyLock<Label> = LazyLock::new(|| Label::from_signed_squares(&[]));",
    "pub fn address(&self) -> *const [u8; size_of::<Point>()] {",
    "Arc::as_ptr(&self.0).cast()",
    "use std::panic::RefUnwindSafe;",
    "use std::sync::atomic::{AtomicBool, Ordering};",
];

/// The lines of the source that may see more than values.
pub(super) fn impurities(source: &str) -> Vec<&str> {
    let is_among = |words: &str, word: &str| words.split_whitespace().any(|own| own == word);
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
    let is_impure = |line: &&str| {
        let is_standard = |path: &str| {
            let is_in_path = |c| is_word(c) || ":{}".contains(c) || (path.contains('}') && ", ".contains(c));
            let end = path.find(|c| !is_in_path(c));
            let mut words = path[..end.unwrap_or(path.len())].split(|c| !is_word(c));
            words.all(|word| word.is_empty() || is_among(STANDARD, word))
        };
        let mut paths = ["std::", "core::", "hash::", "mem::", "sync::", "Arc::"]
            .into_iter()
            .flat_map(|root| line.split(root).skip(1));
        line.split(|c| !is_word(c)).flat_map(|word| word.split('_')).any(|part| is_among(FORBIDDEN, part))
            || ["size_of", "align_of", "*const", "*mut", ":p}", "::*"].iter().any(|text| line.contains(text))
            || !paths.all(is_standard)
    };
    let is_read_too =
        |line: &str| SOURCES.iter().any(|(name, _)| line == name.replace("protocols/", "pub mod ") + ";");
    let code = source.lines().map(str::trim).filter(|line| !line.starts_with("//"));
    code.filter(|line| !HARMLESS.contains(line) && !is_read_too(line)).filter(is_impure).collect()
}

pub(super) fn lemma(k: usize) -> Lemma {
    let case = |&(name, source): &(&str, &'static str)| {
        Case::new(format!("spec/src/{name}.rs"), move || {
            if let lines @ [_, ..] = impurities(source).as_slice() {
                unsupported(&format!("what may see more than values in `{}`", lines.join("` and `")));
            }
        })
    };
    Lemma {
        name: "values-only",
        k,
        statement: "the rules name no address, static or compiler flag",
        cases: SOURCES.iter().map(case).collect(),
        reaches: Vec::new(),
    }
}
