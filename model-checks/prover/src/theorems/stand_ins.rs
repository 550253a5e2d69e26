//! The real `Contacts` and `Projection` do no more than the stand-ins that the other lemmas give the rules.

use crate::Rational;
use crate::geometry::outline::Outline;
use crate::geometry::over_numbers::contacts::{Contact, Contacts};
use crate::geometry::stored::{any_label, are_equal};
use crate::path::{Domain, choose, input, mark, require, shapes};
use crate::proof::{Case, Lemma};

pub(super) fn projection(k: usize) -> Lemma {
    let mut cases = Vec::new();
    for count in 1..=k + 1 {
        let body = move || Outline::covers_the_real_one(count, k);
        shapes(&body, |shape| cases.push(Case::new(format!("{count} contacts"), body).after(shape)));
    }
    Lemma {
        name: "any-contacts",
        k,
        statement: "with up to k + 1 contacts in any frames, the real geometry neither panics nor gives a label with more than k axes",
        cases,
        reaches: vec!["a label"],
    }
}

pub(super) fn contacts(k: usize) -> Lemma {
    let insertions = (0..=k).map(|held| Case::new(format!("{held} contacts held"), move || insertion(held)));
    Lemma {
        name: "contacts",
        k,
        statement: "`insert` adds the contact and keeps the others, unless it holds one whose label is the same point",
        cases: insertions.chain([Case::new("two labels", move || order(k))]).collect(),
        reaches: vec!["added", "equal labels"],
    }
}

/// The contacts are compared field by field, since their own `==` is part of what is checked.
fn insertion(held: usize) {
    let any = |number| ["distance", "label"].map(|part| input(&format!("{part}_{number}"), Domain::Rational));
    let made = |[squared_distance, label]: [Rational; 2]| Contact { squared_distance, label };
    let (before, new) = (Vec::from_iter((0..held).map(any)), any(held));
    let mut contacts = Contacts::in_order(before.iter().cloned().map(made).collect());
    let is_added = contacts.insert(made(new.clone()));
    let fields = |Contact { squared_distance, label }| [squared_distance, label];
    let after = Vec::from_iter(contacts.as_stored().into_iter().map(fields));
    if is_added {
        mark("added");
        let is_inserted_at =
            |place| [&before[..place], std::slice::from_ref(&new), &before[place..]].concat() == after;
        require((0..=before.len()).any(is_inserted_at), "the contact is added, and the others stay");
    } else {
        require(after == before && before.contains(&new), "only a contact that is held already is refused");
    }
}

fn order(k: usize) {
    let [a, b] = ["first", "second"].map(|name| any_label(name, choose(0..=k)));
    if a.cmp(&b).is_eq() {
        mark("equal labels");
        require(are_equal(&a, &b), "labels that compare as equal are the same point");
    }
}
