//! A statistical test of a claim, and its rivals. A *rival* is a false statement that the claim excludes. It goes
//! through the same test, with the same sizes and trials, and the claim is consistent only if it is rejected.

use std::time::Instant;

use spatial_pp_checks::Limits;

use super::context::Context;
use super::evidence::{Evidence, Standing, TestedRival};
use super::hypotheses::{Hypothesis, Judgement};
use super::look::Look;
use super::studies::{Quantity, Study};
use crate::base::Result;
use crate::base::words::grouped;
use crate::statistics::{Chart, Support};

/// An unclear test doubles its trials, and looks again, up to so many looks in all.
const LOOKS: u32 = 4;

pub(crate) struct Statistical {
    pub study: Study,
    pub quantity: Quantity,
    pub hypothesis: Hypothesis,
    pub rivals: Vec<Rival>,
}

pub(crate) enum Rival {
    /// The same statement of another process.
    Process(Study),
    /// Another statement of the same process.
    Statement(Hypothesis),
}

impl Statistical {
    pub fn statement(&self, study: &Study, hypothesis: &Hypothesis) -> String {
        format!("{}: {}", study.name, hypothesis.about(self.quantity.1))
    }

    pub fn run(&self, context: &mut Context, evidence: &mut Evidence) -> Result<()> {
        let (mut limits, (sizes, trials)) = (Limits::default(), self.study.extent(context.is_deep));
        (limits.time, limits.since, limits.cancel) =
            (context.limits.time, Some(Instant::now()), context.limits.cancel.clone());
        evidence.principles = self.hypothesis.principles(self.quantity);
        let risk = context.risk / f64::from(LOOKS) / self.hypothesis.intervals();
        let mut look = Look { sizes, trials, quantity: self.quantity, risk, limits: &limits, context };
        let statement = self.statement(&self.study, &self.hypothesis);
        (evidence.method, evidence.agents) = (statement.clone(), [sizes[0], sizes[2]]);
        let unrejected = |rival| TestedRival {
            statement: self.of_rival(rival).0,
            rejected: false,
            result: "not tested".into(),
            plot: None,
        };
        evidence.rivals = self.rivals.iter().map(unrejected).collect();

        for _ in 0..LOOKS {
            let Judgement { support, mut result, chart } = self.hypothesis.judge(&self.study, &mut look)?;
            for (rival, tested) in self.rivals.iter().zip(&mut evidence.rivals) {
                let (_, study, hypothesis) = self.of_rival(rival);
                let judgement = hypothesis.judge(study, &mut look)?;
                (tested.rejected, tested.result) =
                    (judgement.support == Support::Contradicted, judgement.result);
                tested.plot = Some(Chart { title: tested.statement.clone(), ..judgement.chart });
            }
            evidence.verdict = match support {
                Support::Contradicted => Standing::Contradicted,
                Support::Consistent
                    if !self.rivals.is_empty() && evidence.rivals.iter().all(|rival| rival.rejected) =>
                {
                    Standing::Consistent
                }
                Support::Consistent => {
                    result += ". But no pass counts until the test has rejected its rivals";
                    Standing::Inconclusive
                }
                Support::Inconclusive => Standing::Inconclusive,
            };
            let (mut list, trials) = (sizes.map(|n| n.to_string()).to_vec(), look.trials);
            list.dedup();
            evidence.method = format!("{statement}; {} trials at n = {}", grouped(trials), list.join(", "));
            (evidence.result, evidence.plot) = (result, Some(Chart { title: statement.clone(), ..chart }));
            if evidence.verdict != Standing::Inconclusive {
                break;
            }
            look.trials *= 2;
        }
        Ok(())
    }

    fn of_rival<'a>(&'a self, rival: &'a Rival) -> (String, &'a Study, &'a Hypothesis) {
        let (study, hypothesis) = match rival {
            Rival::Process(study) => (study, &self.hypothesis),
            Rival::Statement(hypothesis) => (&self.study, hypothesis),
        };
        (self.statement(study, hypothesis), study, hypothesis)
    }
}
