//! Ends a command that has passed a limit in a phase which does not look at the limits, such as
//! reading a file or a long call into the protocol's own code.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use spatial_pp_checks::engine::Watch;
use spatial_pp_checks::{Cut, Limits};

use super::exit::Exit;
use crate::base::files;
use crate::base::{Error, Result};

const POLL_EVERY: Duration = Duration::from_millis(20);
/// How long the work has to notice a limit by itself, and how long it may then be quiet while it winds up with a fuller result.
const TO_NOTICE: Duration = Duration::from_millis(250);
const TO_WIND_UP: Duration = Duration::from_secs(5);
const TO_RESCUE: Duration = Duration::from_secs(1);

/// Armed until it is dropped, which must happen before the command writes its own result.
pub(super) struct Backstop {
    armed: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Backstop {
    /// `last_words` says what can be said, and the process then exits as inconclusive.
    pub fn arm(limits: &mut Limits, last_words: impl FnOnce(&Cut) + Send + 'static) -> Self {
        let (watch, heard) = (Watch::new(&without_progress(limits)), Arc::new(Mutex::new(None)));
        let (progress, heartbeat) = (limits.progress.take(), Arc::clone(&heard));
        limits.progress = Some(Arc::new(move |stage, count| {
            if let Ok(mut heard) = heartbeat.try_lock() {
                *heard = Some(Instant::now());
            }
            progress.iter().for_each(|progress| progress(stage, count));
        }));

        let (disarm, disarmed) = mpsc::channel();
        let thread = std::thread::spawn(move || {
            let mut passed = None;
            while disarmed.recv_timeout(POLL_EVERY) == Err(RecvTimeoutError::Timeout) {
                let Err(cut) = watch.poll("", 0) else { continue };
                let passed = *passed.get_or_insert_with(Instant::now);
                let last_heard = *heard.lock().unwrap_or_else(PoisonError::into_inner);
                let is_overdue = match last_heard.filter(|&heard| heard + 2 * POLL_EVERY >= passed) {
                    Some(heard) => heard.elapsed() >= TO_WIND_UP,
                    None => passed.elapsed() >= TO_NOTICE,
                };
                if is_overdue {
                    last_words(&cut);
                    exit_as_inconclusive();
                }
            }
        });
        Self { armed: Some((disarm, thread)) }
    }
}

pub(super) fn exit_as_inconclusive() -> ! {
    files::discard_drafts();
    std::process::exit(Exit::Inconclusive as i32)
}

/// Makes Ctrl-C or SIGTERM cancel the work. After a second one the process ends whatever it is doing, with a moment
/// for `rescue`, since programs such as `timeout` send two at once.
pub(super) fn cancel_on_interrupt(
    limits: &mut Limits,
    rescue: impl Fn() + Clone + Send + 'static,
) -> Result<()> {
    let is_interrupted = Arc::clone(limits.cancel.get_or_insert_default());
    ctrlc::set_handler(move || {
        if is_interrupted.swap(true, Ordering::Relaxed) {
            std::thread::spawn(rescue.clone());
            std::thread::sleep(TO_RESCUE);
            exit_as_inconclusive();
        }
    })
    .map_err(Error::file)
}

fn without_progress(limits: &Limits) -> Limits {
    let mut limits = limits.clone();
    limits.progress = None;
    limits
}

impl Drop for Backstop {
    fn drop(&mut self) {
        if let Some((disarm, thread)) = self.armed.take() {
            drop(disarm);
            thread.join().ok();
        }
    }
}
