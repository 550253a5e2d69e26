use crate::Cut;

/// Why a search cannot be made, or gives no answer.
#[derive(Debug)]
pub enum Refusal {
    /// What was asked for is not possible.
    Request(String),
    /// A limit was reached, or the problem breaks its contract.
    Cut(Cut),
}

impl Refusal {
    pub(crate) fn breach(what: String) -> Self {
        Self::Cut(Cut::Breach(what))
    }

    /// The form in which this crate's documented functions give it.
    pub(crate) fn into_text(self) -> String {
        match self {
            Self::Request(text) => text,
            Self::Cut(cut) => cut.to_string(),
        }
    }
}
