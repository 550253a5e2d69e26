//! The claims of the paper and of this project, each with the tests that give it a verdict.

mod approximate;
mod beyond;
mod findings;
mod formulas;
mod limit_law;
mod of_the_paper;
mod proved;
mod sections;
mod self_stabilising;
mod shorthand;
mod stages;
mod tails;
mod theorems;

use crate::claims::{Claim, Paper, Verify};

pub fn verify() -> Verify {
    let paper = Paper {
        title: "Anonymous Self-Stabilising Localisation via Spatial Population Protocols".into(),
        about: "The paper is by Gąsieniec, Kuszner, Latif, Parasuraman, Spirakis and Stachowiak. This report concerns the preprint \
                arXiv:2411.08434v2, and not the conference version. Its n anonymous agents lie in k dimensions, meet in random pairs, and \
                must each find a label: their position in one shared coordinate system."
            .into(),
        sections: sections::all(),
        errata: findings::all(),
        conclusion: Some(
            "Once Algorithm 1 and the self-stabilising protocol are repaired, every theorem of the paper passes our tests; in low dimensions \
             the protocols are also proved correct, and their upper bounds on time are proved except in Theorems 9 and 13.",
        ),
        unexamined: Some("Lemma 5, a Chernoff bound; the paper's own proofs"),
        is_in_spp: true,
    };
    all().into_iter().fold(Verify::of(paper), Verify::claim)
}

fn all() -> Vec<Claim> {
    let completed = |mut claim: Claim| {
        claim.wording.section = sections::title_for(&claim.wording).into();
        claim.wording.theorems = claim.proof.map_or(Vec::new(), |(name, _)| theorems::named(name));
        claim
    };
    of_the_paper::claims()
        .into_iter()
        .chain(beyond::claims())
        .chain(approximate::claims())
        .map(completed)
        .collect()
}

#[cfg(test)]
mod tests;
