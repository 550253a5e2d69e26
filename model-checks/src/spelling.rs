//! Names as people type them: in American spelling, in capitals, or with a slip.

/// Two names are the same if they differ only in case, in their separators, or as British and American spellings do.
pub fn is_same(a: &str, b: &str) -> bool {
    neutral(a) == neutral(b)
}

/// A form that all spellings of a name share. It is not for showing.
pub fn neutral(name: &str) -> String {
    let spellings = [("_", "-"), (" ", "-"), ("iz", "is"), ("yz", "ys"), ("our", "or"), ("gray", "grey")];
    spellings.iter().fold(name.to_lowercase(), |name, (from, to)| name.replace(from, to))
}

/// The known name that is meant. An exact match comes first, since a protocol may have two names that are spelt alike.
pub fn find<'a>(given: &str, known: &[&'a str]) -> Option<&'a str> {
    let exact = known.iter().find(|name| **name == given);
    exact.or_else(|| known.iter().find(|name| is_same(name, given))).copied()
}

/// ` (did you mean "leader"?)` if a known name is near, and otherwise nothing.
pub fn suggestion(given: &str, known: &[&str]) -> String {
    // The distance takes quadratic time, and no name is near so long a text.
    let given: String = neutral(given).chars().take(100).collect();
    let distance = |name: &str| {
        let name = neutral(name);
        let slips = strsim::damerau_levenshtein(&given, &name);
        let is_part = given.len() >= 4 && (name.contains(&given) || given.starts_with(&name));
        (slips <= 1 + name.len() / 5 || is_part).then_some(slips)
    };
    let nearest =
        known.iter().filter_map(|name| Some((distance(name)?, name))).min_by_key(|(slips, _)| *slips);
    nearest.map_or(String::new(), |(_, name)| format!(" (did you mean {name:?}?)"))
}
