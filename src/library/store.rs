//! The file in which `time` keeps the finished trials of one protocol, and from which it goes on.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Once};
use std::time::Duration;

use spatial_pp_checks::engine::Watch;
use spatial_pp_checks::{Cut, Limits};

use super::Campaign;
use crate::base::Result;
use crate::base::files;
use crate::base::words::counted;
use crate::statistics::Shard;

/// The pause between two saves doubles from the one to the other, so that a short job loses little too.
const FIRST_SAVE: Duration = Duration::from_secs(1);
const SAVE_EVERY: Duration = Duration::from_secs(30);
/// How long a command that has to stop waits for the fingerprint, before it saves without one.
const GRACE: Duration = Duration::from_millis(500);

pub const UNKNOWN_BEHAVIOUR: &str = "warning: these trials have no fingerprint of the protocol's behaviour, because it tosses hidden coins, \
    or their command was stopped too early, or they are in shard format 1; so an edit of the rules between them would go unnoticed";

pub struct Store {
    pub path: PathBuf,
    /// Where the trials go if that file cannot be written.
    spare: PathBuf,
    pub campaign: Arc<Campaign>,
    fingerprinting: Once,
    /// Tells the user what is no error.
    note: fn(String),
}

impl Store {
    pub fn new(path: PathBuf, spare: PathBuf, campaign: Campaign, note: fn(String)) -> Self {
        Self { path, spare, campaign: Arc::new(campaign), fingerprinting: Once::new(), note }
    }

    /// What an earlier command left in that file.
    pub fn earlier(path: &Path) -> Result<Option<Shard>> {
        let is_stored = !files::is_stream(path) && path.metadata().is_ok_and(|file| file.len() > 0);
        is_stored.then(|| Shard::load(path)).transpose()
    }

    /// The fingerprint can take longer than the trials, so it has a thread of its own, for which nobody need wait.
    pub fn begin_fingerprint(&self) {
        let campaign = Arc::clone(&self.campaign);
        self.fingerprinting.call_once(|| drop(std::thread::spawn(move || campaign.take_fingerprint())));
    }

    pub fn await_fingerprint(&self, limits: &Limits) -> Result<(), Cut> {
        self.begin_fingerprint();
        let watch = Watch::new(limits);
        while !self.campaign.shard().has_fingerprint() {
            watch.poll("fingerprint", 0)?;
            std::thread::sleep(Duration::from_millis(2));
        }
        Ok(())
    }

    /// Takes over the trials of an earlier command. A limit is an error that holds the `Cut`.
    pub fn resume(&self, earlier: Shard, limits: &Limits) -> Result<()> {
        if earlier.has_fingerprint() {
            self.await_fingerprint(limits).inspect_err(|_| {
                let path = self.path.display();
                (self.note)(format!("note: {path} is as it was; the command needs more time to confirm that the protocol is the same"));
            })?;
        }
        let (kept, is_unknown) =
            (counted(earlier.trials.len(), "finished trial"), earlier.experiment.behaviour.is_none());
        self.campaign.shard().resume(earlier, &self.path)?;
        (self.note)(format!("going on from {kept} in {}", self.path.display()));
        if is_unknown {
            (self.note)(UNKNOWN_BEHAVIOUR.into());
        }
        Ok(())
    }

    pub fn finished(&self) -> usize {
        self.campaign.shard().trials.len()
    }

    fn save_as(&self, path: &Path) -> Result<()> {
        self.await_fingerprint(&Limits::default().timeout(GRACE)).ok();
        self.campaign.shard().save(path)
    }

    /// The last save of a command.
    pub fn save(&self) -> Result<()> {
        self.save_as(&self.path).inspect_err(|_| {
            if self.spare != self.path && self.save_as(&self.spare).is_ok() {
                (self.note)(format!(
                    "note: {} keeps the trials instead, for --out or `merge`",
                    self.spare.display()
                ));
            }
        })
    }

    /// Saves new trials now and then until `work` is done, in case the machine goes down.
    pub fn saving_during<T>(&self, work: impl FnOnce() -> T) -> T {
        let (working, done) = mpsc::channel::<()>();
        let (mut pause, mut saved) = (FIRST_SAVE, self.finished());
        std::thread::scope(|scope| {
            scope.spawn(move || {
                while done.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                    let finished = self.finished();
                    if finished > saved {
                        match self.save_as(&self.path) {
                            Ok(()) => saved = finished,
                            Err(error) => (self.note)(format!("warning: {error}")),
                        }
                    }
                    pause = SAVE_EVERY.min(2 * pause);
                }
            });
            let _working = working;
            work()
        })
    }
}
