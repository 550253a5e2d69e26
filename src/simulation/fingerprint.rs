//! A digest of what a protocol does, so that trials from before and after an edit are never mixed.
//!
//! It comes from seeded probes, which use no scheduler, so that it outlives a change to those.

use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::Serialize;
use spatial_pp_checks::engine::Coins;
use spatial_pp_checks::engine::any::AnyState;
use spatial_pp_checks::engine::starts::ChosenStart;
use spatial_pp_checks::{Goal, World};

use super::Erased;
use super::short_run::ShortRun;
use crate::base::digest::Digest;

/// Each probe takes the first so many agents. Small ones run to the end, and large ones see more states.
const SIZES: [usize; 8] = [2, 3, 5, 8, 16, 64, 256, 4096];
/// The states after the first so many changes are digested, and later those after one in so many.
const SAMPLED: u64 = 64;

/// `None` if the same probes give two digests, as they do for a rule that tosses a hidden coin.
pub fn of(protocol: &Erased, start: Option<&str>, world: &World) -> Option<String> {
    let all_probes = || {
        let mut sizes = SIZES.map(|size| size.min(world.size())).to_vec();
        sizes.dedup();
        let mut digest = Digest::new();
        for size in sizes {
            // A protocol need not work for fewer agents than it was asked about.
            let outcome = catch_unwind(AssertUnwindSafe(|| probe(protocol, start, world, size, &mut digest)));
            digest.add([u8::from(matches!(outcome, Ok(Some(()))))]);
        }
        digest.finish()
    };
    Some(all_probes()).filter(|first| protocol.problem.is_unguarded() || *first == all_probes())
}

fn probe(
    Erased { problem, forms, .. }: &Erased,
    start: Option<&str>,
    whole: &World,
    n: usize,
    digest: &mut Digest,
) -> Option<()> {
    let world = whole.sample(n)?.with_noise(whole.errors().cloned());
    let mut run = ShortRun::new(ChosenStart { problem: &**problem, name: start }, &world).ok()?;
    run.world.goal().into_iter().filter(|&goal| *goal != Goal::None).for_each(|goal| add(digest, goal));
    let texts = |states: &[AnyState]| states.iter().map(|state| forms.to_text(state)).collect::<Vec<_>>();
    let corrupted = problem.corrupt_states(&run.world, &[0, 1], &mut run.random).to_vec();
    add(digest, &(texts(&run.states), texts(&corrupted)));

    // Stored digests have coins that were seeded after those corruptions.
    run.coins = Coins::drawn(&run.random);
    let (length, mut changes) = ((2048 * n as u64).min(1 << 16), 0_u64);
    for clock in 0..=length {
        // The observer's methods may take more than linear time, so large probes call them seldom.
        if clock == length || n <= 256 && (clock == 0 || clock.is_power_of_two()) {
            let configuration = run.snapshot();
            let (is_correct, events) = (problem.is_correct(configuration), problem.events(configuration));
            add(digest, &(texts(&run.states), is_correct, events, problem.measures(configuration)));
            if problem.knows_stability() {
                add(digest, &problem.is_correct_for_good(configuration));
            }
        }
        let (pair, Some(rule)) = run.step() else { continue };
        changes += 1;
        digest.add(rule.bytes().chain(clock.to_le_bytes()));
        if changes <= SAMPLED || changes.is_multiple_of(SAMPLED) {
            add(digest, &texts(&pair.map(|agent| run.states[agent].clone())));
        }
        if n <= 16 {
            digest.add([u8::from(changes <= 4 * SAMPLED && problem.is_correct(run.snapshot()))]);
            if problem.knows_stability() && changes <= 4 * SAMPLED {
                add(digest, &problem.is_correct_for_good(run.snapshot()));
            }
        }
    }
    Some(())
}

fn add(digest: &mut Digest, value: &impl Serialize) {
    digest.add(serde_json::to_vec(value).unwrap_or_default());
}
