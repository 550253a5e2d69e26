//! The findings, which are read from the manual so that it and the report cannot differ.
//!
//! A `##` heading is a weight, and a `###` heading a finding. Its first paragraph explains it, and a paragraph that
//! begins with [`CLAIMS`] names the claims that show it.

use crate::claims::Erratum;

const MANUAL: &str = include_str!("../../docs/findings.md");
const CLAIMS: &str = "Shown by `spp verify ";

pub(super) fn all() -> Vec<Erratum> {
    let of_weight = |part: &'static str| {
        let weight = part.lines().next().unwrap_or_default();
        part.split("\n### ").skip(1).filter_map(move |finding| {
            // A checkout may have either kind of line ending.
            let mut blocks = finding.split("\n\n").flat_map(|block| block.split("\r\n\r\n")).map(str::trim);
            let (headline, explanation) =
                (blocks.next()?, Vec::from_iter(blocks.next()?.split_whitespace()).join(" "));
            let (named, details): (Vec<_>, Vec<_>) =
                blocks.filter(|block| !block.is_empty()).partition(|block| block.starts_with(CLAIMS));
            let claims = named
                .iter()
                .flat_map(|block| block[CLAIMS.len()..].trim_end_matches(['`', '.']).split(' '))
                .collect();
            Some(Erratum { headline, explanation, weight, claims, details })
        })
    };
    MANUAL.split("\n## ").skip(1).flat_map(of_weight).collect()
}
