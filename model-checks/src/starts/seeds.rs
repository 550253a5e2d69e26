use crate::Random;

/// A start that comes out the same from so many seeds is taken to be no random one.
pub(super) const DRAWS: u64 = 64;

/// The stream from which the start of `run`, `check` and `expect` is drawn, so that all agree.
pub fn stream(seed: u64) -> Random {
    Random::new(seed, &[])
}
