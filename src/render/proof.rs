//! What `prove` prints.

use serde_json::{Value, json};
use spatial_pp_checks::Verdict;
use spatial_pp_spec::Rational;

use super::argument::Phrasing;
use super::{Tone, paint};
use crate::base::Result;
use crate::base::words::{grouped, printable, some_of};
use crate::library::{Proof, ProofVerdict};
use crate::proofs::{Argument, Danger, Obstacle};

/// The text lists so many rules or invariants in one place, and the JSON all.
const LISTED: usize = 10;

impl Proof {
    fn wording(&self, most: usize) -> Phrasing<'_> {
        Phrasing { table: &self.rules.table, most }
    }

    fn counts(&self, counts: &[Rational]) -> String {
        let present = counts.iter().enumerate().filter(|(_, count)| !count.is_zero());
        some_of(&Vec::from_iter(
            present.map(|(state, count)| format!("{}={count}", self.rules.table.states.name(state))),
        ))
    }

    fn obstacle(&self, most: usize) -> Option<String> {
        let Obstacle { danger, suspect, alive } =
            match self.argument.as_ref().filter(|_| self.verdict() == ProofVerdict::Unknown)? {
                Argument::Stuck(obstacle) => obstacle,
                Argument::Abandoned(reason) => return Some(format!("No proof was found: {reason}.")),
                Argument::Complete(_) => return None,
            };
        let what = if matches!(danger, Danger::Meeting(_)) {
            "in which rules still fire"
        } else {
            "that is not correct"
        };
        let mut text = match suspect {
            None => format!(
                "No proof was found. The solver could not decide whether a run can keep returning to a configuration {what}."
            ),
            Some(suspect) => format!(
                "No proof was found. No invariant excludes that a run keeps returning to a configuration {what}:\n  from {}\n  to   {}\n{}",
                self.counts(&suspect.start),
                self.counts(&suspect.end),
                match self.of_suspect {
                    Some(Verdict::Holds) =>
                        "A search shows that no run from that start does, so the invariants are too weak.",
                    Some(_) => "A search from that start reached its limit, so this may be a real failure.",
                    None => "That start is too large to search, so this may be a real failure.",
                }
            ),
        };
        if !alive.is_empty() {
            text += &format!(
                "\nThese rules were not shown to die out:{}",
                self.wording(most).rules(alive.iter().copied(), "")
            );
        }
        Some(text)
    }

    fn explanation(&self, most: usize) -> Option<String> {
        match &self.argument {
            Some(Argument::Complete(steps)) => Some(self.wording(most).proof(steps)),
            _ => None,
        }
    }

    pub(crate) fn text(&self) -> Result<String> {
        let searched = match self.searched[..] {
            [] => "No size that has a start was searched in full.".into(),
            [first, _, .., last] if last - first < self.searched.len() => {
                format!("Searches find no failure for n = {first} to {last}.")
            }
            _ => format!("Searches find no failure for n = {}.", some_of(&self.searched)),
        };
        let caveats: String = self.rules.caveats().iter().map(|caveat| format!(", but {caveat}")).collect();
        let (body, verdict) = match (self.counterexample(), self.explanation(LISTED)) {
            (Some(checked), _) => (
                checked.findings()?,
                paint("refuted", Tone::Bad) + &format!(" at n = {}", grouped(checked.positions().len())),
            ),
            (None, Some(proof)) => {
                let trust =
                    "Weights and invariants were checked in exact arithmetic, and what follows from them by";
                (
                    format!("{proof}\n\n{trust} {}.\n{searched}\n", printable(&self.solver)),
                    paint("proved", Tone::Good) + " for every n" + &caveats,
                )
            }
            (None, None) => (
                format!("{}\n{searched}\n", self.obstacle(LISTED).unwrap_or_default()),
                paint("unknown", Tone::Unsure),
            ),
        };
        Ok(format!(
            "The claim of {}:\n{}\n\n{body}\nverdict: {verdict}",
            self.rules.name,
            Vec::from_iter(self.wording(LISTED).claim().lines().map(printable)).join("\n")
        ))
    }

    pub(crate) fn json(&self) -> Value {
        json!({
            "verdict": self.verdict(),
            "protocol": self.rules.name,
            "claim": self.wording(usize::MAX).claim(),
            "explanation": self.explanation(usize::MAX),
            "obstacle": self.obstacle(usize::MAX),
            "counterexample": self.counterexample().map(|checked| checked.json()),
            "searched": self.searched,
            "caveats": self.rules.caveats(), "warnings": self.rules.warnings(),
            "solver": self.solver,
            "queries": self.queries,
        })
    }

    /// Passes only if the verdict is [`ProofVerdict::Proved`].
    ///
    /// # Panics
    /// Otherwise, with the counterexample or the obstacle.
    #[track_caller]
    pub fn assert_proved(&self) -> &Self {
        assert!(self.verdict() == ProofVerdict::Proved, "{self}");
        self
    }
}
