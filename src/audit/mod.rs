//! The claims of the paper and of this project, each with the tests that give it a verdict.

mod approximate;
mod beyond;
mod formulas;
mod limit_law;
mod of_the_paper;
mod proved;
mod self_stabilising;
mod shorthand;
mod stages;
mod tails;

use spatial_pp_checks::Limits;
use spatial_pp_checks::engine::spelling;

use crate::base::{Result, bail};
use crate::claims::{Claim, Context, FAMILY_RISK};

pub fn context(seed: u64, is_deep: bool, threads: usize, limits: Limits) -> Context {
    Context::with_risk(FAMILY_RISK / statistical_tests() as f64, seed, is_deep, threads, limits)
}

fn all() -> Vec<Claim> {
    of_the_paper::claims().into_iter().chain(beyond::claims()).chain(approximate::claims()).collect()
}

/// Counts the whole catalogue, so that a claim's verdict does not depend on which others are tested.
pub fn statistical_tests() -> usize {
    all()
        .iter()
        .flat_map(|claim| claim.probes.iter().chain(&claim.repair))
        .filter(|probe| probe.is_statistical())
        .count()
}

pub fn count() -> usize {
    all().len()
}

/// The claims with these ids, or whose ids begin with them as a word; all, if none is named.
pub fn select(names: &[String]) -> Result<Vec<Claim>> {
    let matches = |claim: &Claim, name: &String| {
        spelling::neutral(claim.id)
            .strip_prefix(&spelling::neutral(name))
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    };
    let mut claims = all();
    if let Some(unknown) = names.iter().find(|name| !claims.iter().any(|claim| matches(claim, name))) {
        let ids: Vec<_> = claims.iter().map(|claim| claim.id).collect();
        bail!(
            "there is no claim {unknown:?}{}; `spp verify --list` lists them",
            spelling::suggestion(unknown, &ids)
        );
    }
    claims.retain(|claim| names.is_empty() || names.iter().any(|name| matches(claim, name)));
    Ok(claims)
}

/// How the statistical verdicts are reached, for the foot of a listing.
pub fn method() -> String {
    format!(
        "A statistical test compares the growth of the mean, or of the quantile 1 − 1/n, with a bound's, and allows for lower-order terms. \
         A rival is a false statement that goes through the same test with the same sizes and trials; a claim is consistent only if its \
         rivals are rejected. The significance level is {FAMILY_RISK} for all {} tests together (Bonferroni), repeated looks included.",
        statistical_tests()
    )
}

#[cfg(test)]
mod tests;
