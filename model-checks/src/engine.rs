//! What the crate `spatial-pp` needs of this one beyond its documented items. None of it is promised to anybody else.

pub use crate::exact::AnyChain;
pub use crate::refusal::Refusal;
pub use crate::search::Watch;

pub mod any {
    pub use crate::any::*;
}

pub mod contract {
    pub use crate::contract::*;
}

pub mod decimals {
    pub use crate::decimals::*;
}

pub mod spelling {
    pub use crate::spelling::*;
}

pub mod starts {
    pub use crate::starts::*;
}
