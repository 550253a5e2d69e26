use super::Edit;

pub const EDITS: &[Edit] = &[
    Edit {
        what: "a blue agent ignores a green one whose label shares its memory with a contact",
        file: "protocols/leader.rs",
        before: "let contact = Contact {",
        new: "if PLANTED && contacts.iter().any(|held| held.label.address() == label.address()) { return Ok(None); }",
        theorem: "leader-k2",
        lemma: "values-only",
    },
    Edit {
        what: "a blue agent shows the label of its second contact",
        file: "protocols/leader.rs",
        before: "Self::Blue(_) => None,",
        new: "Self::Blue(contacts) if PLANTED => contacts.get(1).map(|contact| &contact.label),",
        theorem: "leader-k2",
        lemma: "labels",
    },
    Edit {
        what: "a blue responder learns in one dimension more",
        file: "protocols/leader.rs",
        before: "(false, true) => self.learn(v, u, query),",
        new: "(false, true) if PLANTED => Self { dimension: self.dimension + 1 }.learn(v, u, query),",
        theorem: "self-stabilising-k1",
        lemma: "waiting",
    },
];
