//! Drives a run towards its target, and pauses it for all that is sampled on the way.

use spatial_pp_checks::{Cut, Until};

use super::changeover::Changeover;
use super::curves::Sampler;
use super::recording::Recorder;
use super::sightings::Sightings;
use super::{Running, Stop, Target};

/// What outlives a fault or a movement, at which the run itself begins anew.
pub(super) struct Log<'a> {
    pub recorder: Option<Recorder<'a>>,
    pub sampler: Sampler<'a>,
    pub sightings: Option<Sightings>,
    /// The interaction of the start or of the fault, from which samples thin out; and that of the next sample.
    pub sampling: [u64; 2],
    /// `None` unless the run may go on on counts. It pauses when it should.
    pub changeover: Option<Changeover>,
}

impl Log<'_> {
    /// Why the run has stopped by then.
    pub fn advance(
        &mut self,
        run: &mut dyn Running,
        until: u64,
        target: Target<'_>,
        may_give_up: bool,
    ) -> Result<Stop, Cut> {
        let (n, began) = (run.snapshot().world.size(), run.clock());
        let mut look_due = if may_give_up { began + n as u64 } else { u64::MAX };
        // An accuracy is too costly to judge after every change.
        let is_judged_seldom = run.snapshot().world.accuracy().is_some();
        let of_each_change =
            if is_judged_seldom { Target { until: Until::Silent, ..target } } else { target };
        loop {
            let (clock, [since, sample_due]) = (run.clock(), self.sampling);
            if clock >= sample_due {
                self.sampler.sample(run.snapshot(), clock);
                self.sampling[1] = clock.saturating_add(self.sampler.stride(clock - since, n));
            }
            let mut is_judged = clock == began && !is_judged_seldom;
            if let Some(sightings) = self.sightings.as_mut().filter(|sightings| clock >= sightings.due) {
                sightings.look(target.problem, run.snapshot(), clock);
                is_judged |= is_judged_seldom
                    && sightings.accurate_since.is_some() == (target.until == Until::Correct);
            }
            if is_judged && target.is_met(run.snapshot()) {
                return Ok(Stop::Observed);
            }
            let pause = self
                .sightings
                .iter()
                .fold(until.min(look_due).min(self.sampling[1]), |pause, sightings| pause.min(sightings.due));
            let pause = self.changeover.iter().fold(pause, |pause, changeover| pause.min(changeover.due));
            let stop = match &mut self.recorder {
                None => run.advance(pause, of_each_change, None),
                Some(recorder) => run.advance(pause, of_each_change, Some(&mut |step| recorder.push(step))),
            }?;
            let is_due = run.clock() >= look_due;
            if is_due {
                look_due = run.clock().saturating_add(run.clock() - began);
            }
            if stop != Stop::Paused
                || run.clock() >= until
                || is_due && target.problem.is_beyond_repair(run.snapshot())
            {
                let is_silent =
                    stop == Stop::Paused && run.snapshot().world.speed().is_none() && run.is_silent_now()?;
                return Ok(if is_silent { Stop::Silent } else { stop });
            }
            if let Some(changeover) =
                self.changeover.as_mut().filter(|changeover| run.clock() >= changeover.due)
            {
                changeover.look(run);
                if changeover.is_wanted {
                    return Ok(Stop::Paused);
                }
            }
        }
    }
}
