use std::fmt::Debug;
use std::hash::Hash;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Query, QueryModel};

/// The name of a rule, as traces and reports show it.
pub type Rule = &'static str;

/// A spatial population protocol (Section 1.1 of the paper).
///
/// Agents are anonymous: a transition sees two states and the answer to one query, and has no way
/// to reach an index or a true position.
pub trait Protocol: Send + Sync + 'static {
    /// An agent's memory. `Eq` must see all of it, since a search takes equal states for one, and
    /// serde must keep all of it, since traces store it as JSON. Deriving the traits does both.
    type State: Clone + Eq + Hash + Debug + Serialize + DeserializeOwned + Send + Sync + 'static;

    /// What two agents can measure: distances, vectors or nothing.
    type Queries: QueryModel;

    /// The name under which results and traces know the protocol.
    const NAME: &'static str;

    /// Every rule that [`interact`](Self::interact) can name.
    const RULES: &'static [Rule];

    /// The transition function. It turns the two states into their successors and names the rule
    /// that did so, or changes nothing and returns `None`. The result must depend on the arguments
    /// alone, so take any randomness from [`Query::coin`]. Updating in place spares a large simulation two copies per interaction.
    fn interact(
        &self,
        initiator: &mut Self::State,
        responder: &mut Self::State,
        query: Query<'_, Self::Queries>,
    ) -> Option<Rule>;
}
