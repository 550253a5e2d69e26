//! The paper's protocols as `spp` runs them: each takes its parameters from the population.
//!
//! To wrap or vary one, use its value from [`protocols`](spatial_pp_spec::protocols).
//!
//! ```
//! use spatial_pp::{Population, check, paper};
//!
//! let line = Population::points([[0], [3], [-5]]);
//! check(paper::leader()).on(line.clone())?.assert_holds();
//! check(paper::leader().printed()).on(line)?.assert_violates("consistent");
//! # Ok::<(), spatial_pp::Error>(())
//! ```

mod catalog;

use spatial_pp_spec::protocols::self_stabilising::SelfStabilising;

pub(crate) use self::catalog::PaperProtocols;
use super::{Purpose, Settings, Setup};

fn named(name: &str) -> Setup {
    Setup::of(PaperProtocols).with(|settings| settings.protocol = Some(name.into()))
}

/// The epidemic in which an agent turns green after meeting so many distinct green ones (Section 2.1).
pub fn epidemic(contacts: usize) -> Setup {
    named("epidemic").with(|settings| settings.k = Some(contacts))
}

/// Localisation from one leader, with distance queries (Section 2.2).
pub fn leader() -> Setup {
    named("leader")
}

/// The faster localisation, in which agents that are at one of two places help each other (Section 2.3).
pub fn greenish() -> Setup {
    named("greenish")
}

/// Self-stabilising localisation with distance queries (Section 3). A check gives it tiny counters.
pub fn self_stabilising() -> Setup {
    named("self-stabilising")
}

/// Its leader election, by itself (Section 3.2).
pub fn election() -> Setup {
    named("election")
}

/// Its reset mechanism, by itself (Section 3.4).
pub fn buffer() -> Setup {
    named("buffer")
}

/// Self-stabilising localisation with vector queries (Section 4).
pub fn vector() -> Setup {
    named("vector")
}

/// The value that a run of [`self_stabilising`] uses for `n` agents. Its fields are the three parts.
pub fn self_stabilising_for(n: usize, dimension: usize) -> SelfStabilising {
    PaperProtocols::self_stabilising(
        &mut Settings::default(),
        (n.clamp(2, u32::MAX as usize), dimension),
        Purpose::Simulate,
    )
}
