//! The product as its users run it.

mod checking;
mod mistakes;
mod own_protocols;
mod running;
mod support;
mod timing;
mod traces;
