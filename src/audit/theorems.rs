//! The theorems of `cargo prove`, in its own words. A test of the prover keeps the table equal to its list.

use crate::claims::Theorem;

/// The id, the verdict and the statement, with tabs between them.
const TABLE: &str = include_str!("theorems.tsv");

fn protocol(id: &str) -> &'static str {
    match id.trim_start_matches("time-").split('-').next() {
        Some("epidemic") => "The k-contact epidemic",
        Some("leader") => "The leader protocol, repaired",
        Some("printed") => "The leader protocol, as printed",
        Some("greenish") => "The faster protocol, with greenish agents",
        Some("vector") => "Algorithms 2 and 3",
        _ => "The self-stabilising protocol",
    }
}

/// Those whose ids begin so. Statements that differ only in the dimension are joined.
pub(super) fn named(name: &str) -> Vec<Theorem> {
    let rows = TABLE.lines().filter(|row| row.starts_with(name)).filter_map(|row| {
        let (id, rest) = row.split_once('\t')?;
        let (verdict, statement) = rest.split_once('\t')?;
        let (scope, rest) = statement.split_once(", ")?;
        Some((id, scope, (verdict, rest)))
    });
    let joined = |same: &[(&'static str, &str, (&str, &str))]| {
        let (_, first, (verdict, rest)) = same[0];
        let own_words = |scope: &str| {
            let shared =
                scope.split(' ').zip(first.split(' ')).take_while(|(own, other)| own == other).count();
            format!(" or {}", Vec::from_iter(scope.split(' ').skip(shared)).join(" "))
        };
        let others: String = same[1..].iter().map(|(_, scope, _)| own_words(scope)).collect();
        Theorem {
            ids: same.iter().map(|(id, ..)| *id).collect(),
            statement: format!("{}. {first}{others}, {rest}", protocol(same[0].0)),
            is_proved: verdict == "proved",
        }
    };
    Vec::from_iter(rows).chunk_by(|one, other| one.2 == other.2).map(joined).collect()
}
