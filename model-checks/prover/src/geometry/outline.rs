//! What the rules get for `Projection`. For labels in any frames the real one has thousands of paths, and every coin
//! and counter multiplies them. So a lemma may ask for an *outline*, which gives every answer that the real one can.

use std::ops::Deref;

use super::stored::{any_label, axes_of};
use super::{Contact, Label, Misfit};
use crate::Rational;
use crate::path::{self, Domain, choose, either, input, mark, require, unsupported};

pub enum Projection<'a> {
    Real(Box<super::Projection<'a>>),
    Outlined(Outline),
}

pub struct Outline {
    independent: usize,
    position: Option<Label>,
    /// Whether the contacts span the first axes.
    spans: bool,
    /// It is there if they do, there is no position, and the last contact is with a leader.
    on_next_axis: Option<Label>,
}

/// On this path, projections in this dimension are outlined.
pub fn outline_in(dimension: usize) {
    path::with(|context| context.path.outlined = Some(dimension));
}

pub fn outlined_dimension() -> Option<usize> {
    path::with(|context| context.path.outlined).filter(|_| !path::is_concrete())
}

fn is_label(label: &Label, k: usize) -> bool {
    let axes = axes_of(label);
    axes.len() <= k && axes.iter().all(|(unit, _)| *unit > Rational::ZERO)
}

fn is_leaders(contact: &Contact) -> bool {
    axes_of(&contact.label).is_empty()
}

/// Each number from `least` to `most`.
fn any_of(least: usize, most: usize) -> usize {
    (least..most).find(|_| either()).unwrap_or(most)
}

impl Outline {
    fn any(contacts: &[&Contact], k: usize) -> Self {
        let some_label = |name| any_label(name, any_of(0, k));
        let position = either().then(|| some_label("found"));
        let spans = either();
        Self {
            independent: any_of(1, if position.is_some() { contacts.len() } else { contacts.len().min(k) }),
            on_next_axis: (spans && position.is_none() && is_leaders(contacts[contacts.len() - 1]))
                .then(|| some_label("opened")),
            position,
            spans,
        }
    }

    /// Requires that the real projection of so many contacts, from 1 to k + 1, is one that [`Self::any`] gives.
    pub fn covers_the_real_one(count: usize, k: usize) {
        let contact = |number| Contact {
            label: any_label(&format!("contact_{number}"), choose(0..=k)),
            squared_distance: input(&format!("distance_{number}"), Domain::Rational),
        };
        let contacts: Vec<_> = (0..count).map(contact).collect();
        let Ok(real) = super::Projection::new(contacts.iter(), k) else { return };
        let (independent, position) = (real.independent_contacts(), real.position());
        let most = if position.is_some() { count } else { count.min(k) };
        require((1..=most).contains(&independent), "k + 1 independent contacts fix a position");
        let opens = real.spans(independent - 1) && is_leaders(&contacts[count - 1]);
        require(
            (0..=k + 1).all(|axes| axes + 1 == independent || !real.spans(axes)),
            "contacts span one axis less than their number",
        );
        if let Some(label) = position.or_else(|| opens.then(|| real.on_next_axis())) {
            mark("a label");
            require(is_label(&label, k), "a new label has at most k axes, with positive units");
        }
    }
}

impl<'a> Projection<'a> {
    /// Whatever [`Outline::covers_the_real_one`] does not cover gets the real projection.
    pub fn new(contacts: impl Iterator<Item = &'a Contact> + Clone, k: usize) -> Result<Self, Misfit> {
        let all: Vec<_> = contacts.clone().collect();
        let is_covered = outlined_dimension() == Some(k)
            && (1..=k + 1).contains(&all.len())
            && all.iter().all(|contact| is_label(&contact.label, k));
        match is_covered {
            true => either().then(|| Self::Outlined(Outline::any(&all, k))).ok_or(Misfit),
            false => super::Projection::new(contacts, k).map(|real| Self::Real(Box::new(real))),
        }
    }

    pub fn position(&self) -> Option<Label> {
        match self {
            Self::Real(real) => real.position(),
            Self::Outlined(outline) => outline.position.clone(),
        }
    }

    pub fn spans(&self, axes: usize) -> bool {
        match (self, outlined_dimension()) {
            (Self::Outlined(outline), Some(k)) if axes <= k + 1 => {
                outline.spans && axes + 1 == outline.independent
            }
            _ => (**self).spans(axes),
        }
    }

    pub fn independent_contacts(&self) -> usize {
        match self {
            Self::Real(real) => real.independent_contacts(),
            Self::Outlined(outline) => outline.independent,
        }
    }

    pub fn on_next_axis(&self) -> Label {
        match self {
            Self::Outlined(Outline { on_next_axis: Some(label), .. }) => label.clone(),
            _ => (**self).on_next_axis(),
        }
    }
}

impl<'a> Deref for Projection<'a> {
    type Target = super::Projection<'a>;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Real(real) => real,
            Self::Outlined(_) => unsupported("this use of an outlined projection"),
        }
    }
}
