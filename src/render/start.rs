//! A start in words.

use crate::base::words::{counted, printable, some_of};
use crate::subject::Subject;

/// The states of a start, each on a line of its own. Agents in one state share a line.
pub(super) fn in_words(subject: &Subject, states: &[serde_json::Value]) -> String {
    const LINES: usize = 12;
    let mut holders = indexmap::IndexMap::<_, Vec<_>>::new();
    for (agent, state) in states.iter().enumerate() {
        let words =
            subject.protocol.describe(state).map_or_else(|_| state.to_string(), |parts| parts.join(", "));
        holders.entry(words).or_default().push(subject.world.name(agent));
    }
    let are_alike = subject.protocol.problem.allows_counts(&subject.world);
    let line = |(words, agents): (&String, &Vec<String>)| {
        let who = match agents.as_slice() {
            _ if are_alike => counted(agents.len(), "agent"),
            [only] => format!("agent {only}"),
            _ => format!("agents {}", some_of(agents)),
        };
        format!("\n  {}: {}", printable(&who), printable(words))
    };
    let more =
        (holders.len() > LINES).then(|| format!("\n  and {}", counted(holders.len() - LINES, "other state")));
    holders.iter().take(LINES).map(line).chain(more).collect()
}
