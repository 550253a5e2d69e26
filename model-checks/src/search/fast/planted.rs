//! Defects that a test can plant in the fast engine, to show that the plain model notices them.

use std::cell::Cell;
use std::ops::Range;

use super::graph::Node;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Defect {
    /// A meeting of two agents that have both left their first state is remembered as idle.
    Memory,
    /// The number of a state is packed into one bit.
    Packing,
    /// A cycle is never taken for a bottom component.
    Components,
}

thread_local! {
    pub(crate) static PLANTED: Cell<Option<Defect>> = const { Cell::new(None) };
}

pub(super) fn forget(states: [u16; 2], effects: &mut Range<u32>) {
    if PLANTED.get() == Some(Defect::Memory) && !states.contains(&0) {
        *effects = 0..0;
    }
}

/// Running the remembered meetings again would show that defect, and the plain model must find it by itself.
pub(super) fn hides_from_audit() -> bool {
    PLANTED.get() == Some(Defect::Memory)
}

pub(super) fn truncate(configuration: &mut [u16]) {
    if PLANTED.get() == Some(Defect::Packing) {
        configuration.iter_mut().for_each(|number| *number &= 1);
    }
}

pub(super) fn overlooks(members: &[Node]) -> bool {
    PLANTED.get() == Some(Defect::Components) && members.len() > 1
}
