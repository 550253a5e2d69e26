//! A hash table from configurations to nodes. A search is bound by the cache misses of its lookups. A
//! library's table would take them one after another, and this one lets those of a batch overlap.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::graph::{ABSENT, Node};

/// The hash, which also decides the place. So the table grows without reading any configuration.
pub(super) type Tag = u32;

#[inline]
pub(super) fn tag(configuration: &[u16]) -> Tag {
    (FxBuildHasher.hash_one(configuration).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as Tag
}

/// For configurations of one length. They are short and nearly always equal, so this is faster than a call of `memcmp`.
#[inline]
pub(super) fn are_equal(one: &[u16], other: &[u16]) -> bool {
    one.iter().zip(other).fold(0, |differences, (a, b)| differences | a ^ b) == 0
}

/// The index has several tables, since one would need room for its old and its new slots at once as it grew.
#[derive(Default)]
pub(super) struct Index([Slots; 16]);

impl Index {
    /// The place within a table depends on the high bits.
    #[inline]
    fn table(&self, tag: Tag) -> &Slots {
        &self.0[tag as usize % self.0.len()]
    }

    /// Brings into the cache the slots at which these lookups will begin.
    #[inline]
    pub fn touch(&self, tags: impl Iterator<Item = Tag>) {
        let first = |tag| self.table(tag).slots[self.table(tag).home(tag)].0;
        std::hint::black_box(tags.fold(0, |sum, tag| sum ^ first(tag)));
    }

    #[inline]
    pub fn find(&self, tag: Tag, is_it: impl Fn(Node) -> bool) -> Node {
        self.table(tag).find(tag, is_it)
    }

    #[inline]
    pub fn insert(&mut self, tag: Tag, node: Node) {
        self.0[tag as usize % self.0.len()].insert(tag, node);
    }
}

/// One table, by open addressing with linear probing.
pub(super) struct Slots {
    slots: Vec<(Tag, Node)>,
    len: usize,
}

impl Default for Slots {
    fn default() -> Self {
        Self::with_slots(64)
    }
}

impl Slots {
    fn with_slots(slots: usize) -> Self {
        Self { slots: vec![(0, ABSENT); slots], len: 0 }
    }

    /// Empties it, with room to take as many nodes again with few collisions.
    pub fn clear(&mut self) {
        let slots = self.slots.len().max(4 * std::mem::take(&mut self.len));
        self.slots.clear();
        self.slots.resize(slots, (0, ABSENT));
    }

    #[inline]
    fn home(&self, tag: Tag) -> usize {
        ((u128::from(tag) * self.slots.len() as u128) >> Tag::BITS) as usize
    }

    #[inline]
    fn after(&self, place: usize) -> usize {
        if place + 1 == self.slots.len() { 0 } else { place + 1 }
    }

    /// The first node with this tag that passes `is_it`, or [`ABSENT`].
    #[inline]
    pub fn find(&self, tag: Tag, is_it: impl Fn(Node) -> bool) -> Node {
        let mut place = self.home(tag);
        loop {
            let (own, node) = self.slots[place];
            if node == ABSENT || own == tag && is_it(node) {
                return node;
            }
            place = self.after(place);
        }
    }

    #[inline]
    pub fn insert(&mut self, tag: Tag, node: Node) {
        if self.len * 5 >= self.slots.len() * 4 {
            self.grow();
        }
        self.put(tag, node);
    }

    #[inline]
    fn put(&mut self, tag: Tag, node: Node) {
        let mut place = self.home(tag);
        while self.slots[place].1 != ABSENT {
            place = self.after(place);
        }
        self.slots[place] = (tag, node);
        self.len += 1;
    }

    #[cold]
    fn grow(&mut self) {
        let old = std::mem::replace(self, Self::with_slots(self.slots.len() * 3 / 2));
        old.slots.into_iter().filter(|&(_, node)| node != ABSENT).for_each(|(tag, node)| self.put(tag, node));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nodes_with_one_tag_stay_apart_as_the_index_grows() {
        let (mut index, tag) = (Index::default(), |node: Node| (node / 3).wrapping_mul(0x9e37_79b9));
        (0..6000).for_each(|node| index.insert(tag(node), node));
        assert!((0..6000).all(|node| index.find(tag(node), |found| found == node) == node));
        assert_eq!([index.find(tag(7), |found| found == 9), index.find(tag(6000), |_| true)], [ABSENT; 2]);
        assert_eq!(
            [[1, 2], [2, 1], [1, 3], [0, 2]].map(|other| are_equal(&[1, 2], &other)),
            [true, false, false, false]
        );
    }
}
