//! The product as its users run it.

mod checking;
mod coins;
mod conditions;
mod counts;
mod flawed_protocols;
mod graphs;
mod grids;
mod limits;
mod literature;
mod mistakes;
mod newcomers;
mod onwards;
mod outputs;
mod own_protocols;
mod parameters;
mod positions;
mod proving;
mod released;
mod report;
mod rule_files;
mod running;
#[cfg(unix)]
mod slurm;
mod stores;
mod support;
mod tails;
mod timing;
mod traces;
