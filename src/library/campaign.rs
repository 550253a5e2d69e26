use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use spatial_pp_checks::engine::Watch;
use spatial_pp_checks::{Cut, Limits};

use crate::base::Result;
use crate::base::digest::digest;
use crate::base::parallel;
use crate::statistics::{Shard, Trial};
use crate::subject::{Catalog, Subject};

/// The trials of one experiment while they run. Another thread may save the finished ones at any time.
pub struct Campaign {
    pub catalog: Arc<Catalog>,
    pub(super) subjects: Vec<Arc<Subject>>,
    pub(super) shard: Mutex<Shard>,
    pub(super) threads: usize,
    pub(super) first_trial: usize,
}

impl Campaign {
    pub fn shard(&self) -> MutexGuard<'_, Shard> {
        self.shard.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn into_shard(self) -> Shard {
        self.shard.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// Records what the protocol does, so that stored trials are never mixed with those of edited rules.
    pub fn take_fingerprint(&self) {
        let behaviour = self.fingerprint();
        let mut shard = self.shard();
        (shard.experiment.behaviour, shard.lacks_fingerprint) = (behaviour, false);
    }

    fn fingerprint(&self) -> Option<String> {
        let digests = self.subjects.iter().map(|subject| subject.protocol.fingerprint(subject));
        digests.collect::<Option<String>>().map(|all| digest(all.bytes()))
    }

    /// Runs the trials that are missing, and calls `after_each` as each one joins the shard. Returns the
    /// limit that left some undone, if one did.
    pub fn run(&self, limits: &Limits, mut after_each: impl FnMut(&Shard)) -> Result<Option<Cut>> {
        let missing = || {
            let mut jobs = self.shard().missing();
            jobs.retain(|&(_, number)| number >= self.first_trial);
            jobs
        };
        let (watch, experiment) = (Watch::new(limits), self.shard().experiment.clone());
        let work = |&(n, number): &(usize, usize)| match self
            .subjects
            .iter()
            .find(|subject| subject.world.size() == n)
        {
            Some(subject) if watch.poll("trials", number).is_ok() => {
                Trial::run(subject, &experiment, number, limits)
            }
            _ => Ok(Err(watch.cut().cloned().unwrap_or(Cut::Cancelled))),
        };
        parallel::for_each(&missing(), self.threads, work, |_, outcome| {
            match outcome {
                Ok(trial) => {
                    let mut shard = self.shard();
                    shard.trials.push(trial);
                    after_each(&shard);
                }
                Err(cut) => drop(watch.stop(cut)),
            }
            Ok(())
        })?;
        Ok(watch.cut().cloned().filter(|_| !missing().is_empty()))
    }
}
