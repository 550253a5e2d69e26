//! Two protocols that are not the paper's. They give up exact labels, and cope with noise and movement instead.
//!
//! In both, a label lies on a fixed grid, and a state counts steps of that grid. Rounding towards 0 keeps the numbers
//! short, and a meeting moves its two labels by opposite amounts, so the mean of all labels never changes.

mod averaging;
mod springs;

pub use averaging::Averaging;
pub use springs::Springs;
