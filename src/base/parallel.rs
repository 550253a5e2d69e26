use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use super::Result;

/// Works through `jobs` on so many threads, and hands each result to `collect` on this one, in no
/// particular order. The first error ends it.
pub fn for_each<J: Sync, R: Send>(
    jobs: &[J],
    threads: usize,
    work: impl Fn(&J) -> Result<R> + Sync,
    mut collect: impl FnMut(&J, R) -> Result<()>,
) -> Result<()> {
    let next = AtomicUsize::new(0);
    std::thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for _ in 0..threads.min(jobs.len()) {
            let (sender, next, work) = (sender.clone(), &next, &work);
            std::thread::Builder::new().spawn_scoped(scope, move || {
                while let Some(job) = jobs.get(next.fetch_add(1, Ordering::Relaxed))
                    && sender.send((job, work(job))).is_ok()
                {}
            })?;
        }
        drop(sender);
        results.into_iter().try_for_each(|(job, result)| collect(job, result?))
    })
}

/// The results of `work`, in the order of the jobs.
pub fn map<J: Sync, R: Send>(
    jobs: &[J],
    threads: usize,
    work: impl Fn(&J) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let (places, mut results) = ((0..jobs.len()).collect::<Vec<_>>(), BTreeMap::new());
    let keep = |&place: &usize, result| {
        results.insert(place, result);
        Ok(())
    };
    for_each(&places, threads, |&place| work(&jobs[place]), keep)?;
    Ok(results.into_values().collect())
}
