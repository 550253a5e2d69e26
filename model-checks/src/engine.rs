//! What the crate `spatial-pp` needs of this one beyond its documented items. None of it is promised to anybody else.

pub use crate::accuracy::usual_distance;
pub use crate::coins::{Coins, each_outcome};
pub use crate::exact::{AnyChain, ExactInquiry, Horizon, SMALLEST_CHANCE, Solved, hull, solve};
pub use crate::network::Network;
pub use crate::noise::Noise;
pub use crate::random::fill_with_pairs;
pub use crate::refusal::Refusal;
pub use crate::schedule::Action;
pub use crate::search::{Futures, Outlook, Situation, Watch};
pub use crate::world::MAX_PLACED;

pub mod any {
    pub use crate::any::*;
}

pub mod contract {
    pub use crate::contract::*;
}

pub mod decimals {
    pub use crate::decimals::*;
}

pub mod schedule {
    pub use crate::schedule::{joined, split, text};
}

pub mod spelling {
    pub use crate::spelling::*;
}

pub mod starts {
    pub use crate::starts::*;
}
