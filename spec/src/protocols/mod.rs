//! The paper's protocols, one to a file. `spec/README.md` maps the paper to them.

pub mod buffer;
pub mod election;
pub mod epidemic;
pub mod greenish;
pub mod leader;
pub mod printed_leader;
pub mod self_stabilising;
pub mod vector;
