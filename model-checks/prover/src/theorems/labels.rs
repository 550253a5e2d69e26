//! What the other lemmas take for granted about labels and contacts.

use crate::geometry::any_label;
use crate::geometry::over_numbers::contacts::{Contact, Contacts};
use crate::path::{Domain, choose, input, mark, require};
use crate::proof::{Case, Lemma};
use crate::{Label, Rational};

/// The other lemmas read a label as it is stored. Users read it through `coordinate`.
pub(super) fn meaning(k: usize) -> Lemma {
    let case = move || {
        let (label, point) = any_label("label", choose(0..=k));
        for axis in 0..=k {
            let (x, shown) = (point.get(axis).cloned().unwrap_or(Rational::ZERO), label.coordinate(axis));
            require(shown.signed_square() == &x * x.abs(), "a coordinate is the stored one times its unit");
            require(axis < label.axes() || x.is_zero(), "a label is zero beyond its axes");
        }
        require(Label::origin().axes() == 0, "the origin is zero");
    };
    Lemma {
        name: "labels",
        statement: "a label shows the point that it stores",
        cases: vec![Case::new("any label", case)],
        reaches: Vec::new(),
    }
}

pub(super) fn contacts(k: usize) -> Lemma {
    let insertions = (0..k).map(|held| Case::new(format!("{held} contacts held"), move || insertion(held)));
    Lemma {
        name: "contacts",
        statement: "`insert` adds the contact and keeps the others, unless it holds one whose label is the same point",
        cases: insertions.chain([Case::new("two labels", move || order(k))]).collect(),
        reaches: vec!["added", "equal labels"],
    }
}

/// A blue agent inserts only when it holds fewer than k contacts, as the lemma `blue-meets-green` requires.
fn insertion(held: usize) {
    let any = |number| {
        let [squared_distance, label] =
            ["distance", "label"].map(|part| input(&format!("{part}_{number}"), Domain::Rational));
        Contact { squared_distance, label }
    };
    let (before, new) = (Contacts::from((0..held).map(any).collect::<Vec<_>>()), any(held));
    let mut after = before.clone();
    if after.insert(new.clone()) {
        mark("added");
        let is_inserted_at =
            |place| [&before[..place], std::slice::from_ref(&new), &before[place..]].concat() == *after;
        require((0..=before.len()).any(is_inserted_at), "the contact is added, and the others stay");
        require(after.is_sorted_by(|a, b| a < b), "the contacts stay sorted");
    } else {
        require(after == before && before.contains(&new), "only a contact that is held already is refused");
    }
}

fn order(k: usize) {
    let [(a, x), (b, y)] = ["first", "second"].map(|name| any_label(name, choose(0..=k)));
    if a.cmp(&b).is_eq() {
        mark("equal labels");
        let at = |point: &[Rational], axis| point.get(axis).cloned().unwrap_or(Rational::ZERO);
        require(
            (0..k).all(|axis| at(&x, axis) == at(&y, axis)),
            "labels that compare as equal are the same point",
        );
    }
}
