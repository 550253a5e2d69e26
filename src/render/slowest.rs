//! What `slowest` prints.

use std::fmt;

use serde_json::{Value, json};

use super::start;
use crate::base::words::{counted, printable};
use crate::library::SlowCase;
use crate::populations::points_text;
use crate::simulation::Ending;

impl SlowCase {
    /// The mean from the worst case is at least this, with 97.5% confidence. A run that was stopped only lowers it.
    fn lower_bound(&self) -> f64 {
        self.timing().sizes()[0].mean().low.max(0.0)
    }

    pub(crate) fn json(&self) -> Value {
        json!({
            "seed": self.timing().experiment.seed,
            "candidates": self.candidates,
            "lower_bound": self.lower_bound(),
            "points": self.positions.as_ref().map(|_| points_text(self.world().positions())),
            "start": self.trace.recording.start,
            "origin": { "positions": self.positions, "start": self.start },
            "slowest": self.timing().json(),
            "usual": self.usual().json(),
        })
    }
}

impl fmt::Display for SlowCase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([slowest, usual], subject) =
            ([self.timing(), self.usual()].map(|timing| &timing.sizes()[0]), &self.trace.subject);
        writeln!(f, "{}, seed {}", printable(&subject.title()), self.timing().experiment.seed)?;
        writeln!(f, "the slowest of {}", counted(self.candidates, "candidate"))?;
        self.positions.iter().try_for_each(|layout| writeln!(f, "positions: {layout}"))?;
        writeln!(
            f,
            "start: {}{}",
            printable(&self.start),
            start::in_words(subject, &self.trace.recording.start)
        )?;
        writeln!(
            f,
            "mean parallel time {}, with its 95% interval, in {}",
            self.timing().until(),
            counted(slowest.trials().len(), "fresh run")
        )?;
        for (name, row) in [("this case", slowest), ("as usual ", usual)] {
            let others = [(row.failed(), "failed"), (row.unfinished(), "did not finish")];
            let others = others
                .iter()
                .filter(|(count, _)| *count > 0)
                .map(|(count, what)| format!("; {count} {what}"));
            writeln!(f, "  {name}  {}{}", row.mean(), others.collect::<String>())?;
        }
        match self.timing().ending() {
            Ending::Wrong | Ending::Disconnected => write!(f, "The protocol can fail in this case."),
            _ => write!(
                f,
                "So the mean of the worst case is at least {:.3}. There may be slower cases than this.",
                self.lower_bound()
            ),
        }
    }
}
