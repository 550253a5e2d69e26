//! Files that are read within a limit, and written whole or not at all.

use std::fmt::Display;
use std::fs::{File, TryLockError};
use std::io::{BufWriter, Read, Write};
use std::path::{Component, Path, PathBuf, Prefix};
use std::sync::{Mutex, PoisonError};

use super::digest::digest;
use super::machine;
use super::{Error, InContext, Result, ensure};

/// How large a kind of file may be.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub bytes: u64,
    /// Reading takes up to so many times the file's size in memory.
    pub memory_factor: u64,
    pub kind: &'static str,
}

impl Allowance {
    fn limit(self) -> u64 {
        self.bytes.min(machine::memory() as u64 / self.memory_factor)
    }

    pub fn admit(self, size: u64, name: impl Display) -> Result<()> {
        self.admit_within(self.limit(), size, name)
    }

    fn admit_within(self, limit: u64, size: u64, name: impl Display) -> Result<()> {
        let reason = if limit < self.bytes { " with the memory available" } else { "" };
        ensure!(
            size <= limit,
            "{name} is larger than {} MiB, the limit for {}{reason}",
            limit >> 20,
            self.kind
        );
        Ok(())
    }

    /// A pipe or a device has no length to ask for, so it is read up to the limit.
    fn read(self, stream: impl Read, length: Option<u64>, name: impl Display) -> Result<Vec<u8>> {
        let (limit, mut bytes) = (self.limit(), Vec::new());
        self.admit_within(limit, length.unwrap_or(0), &name)?;
        stream.take(limit + 1).read_to_end(&mut bytes).with_context(|| format!("cannot read {name}"))?;
        self.admit_within(limit, bytes.len() as u64, name).map(|()| bytes)
    }
}

pub fn read_file(path: &Path, allowance: Allowance) -> Result<Vec<u8>> {
    let cannot = || format!("cannot read {}", path.display());
    // Windows reports a folder as a matter of permission.
    if path.is_dir() {
        return Err(Error::file("it is a folder")).with_context(cannot);
    }
    let file = File::open(path).with_context(cannot)?;
    allowance.read(&file, file.metadata().ok().map(|found| found.len()), path.display())
}

pub fn read_stream(stream: impl Read, name: impl Display, allowance: Allowance) -> Result<Vec<u8>> {
    allowance.read(stream, None, name)
}

/// Fails before the work, not after it, if an output cannot be written or would replace another file in use.
pub fn check_outputs(outputs: &[&Option<PathBuf>], inputs: &[&Path]) -> Result<()> {
    let mut in_use: Vec<_> = inputs.iter().map(|input| identity(input)).collect();
    for path in outputs.iter().copied().flatten().filter(|path| !is_stream(path)) {
        let target = resolved(path);
        let ends_as_a_folder =
            path.to_string_lossy().trim_end_matches('.').ends_with(std::path::is_separator);
        ensure!(!target.is_dir() && !ends_as_a_folder, "cannot write {}: it is a folder", path.display());
        ensure!(
            !in_use.contains(&identity(path)),
            "cannot write {}: this command already reads or writes that file",
            path.display()
        );
        draft_beside(&target).with_context(|| format!("cannot write {}", path.display()))?;
        // It may be another user's, or on Windows a spreadsheet may hold it open.
        if target.exists() {
            File::options()
                .write(true)
                .open(&target)
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
        in_use.push(identity(path));
    }
    Ok(())
}

/// In small letters, and empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn write_text(path: &Path, text: &str) -> Result<()> {
    write_file(path, |out| Ok(out.write_all(text.as_bytes())?))
}

pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        Ok::<_, Error>(out.flush()?)
    };
    let attempt = || {
        if is_stream(path) {
            return fill(&own_stream(path).map_or_else(|| File::options().append(true).open(path), Ok)?);
        }
        let target = resolved(path);
        // Under the lock, no draft exists that `discard_drafts` would not find.
        let mut drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
        let draft = draft_beside(&target)?;
        drafts.push(draft.path().into());
        drop(drafts);
        fill(draft.as_file())?;
        if let Ok(old) = target.metadata() {
            // Some file systems keep no permissions.
            draft.as_file().set_permissions(old.permissions()).ok();
        }
        draft.as_file().sync_all()?;
        Ok(replace(draft.into_temp_path(), &target)?)
    };
    attempt().with_context(|| format!("cannot write {}", path.display()))
}

/// On Windows a virus scanner or an indexer may hold either file for a moment, so it tries again.
fn replace(mut draft: tempfile::TempPath, target: &Path) -> std::io::Result<()> {
    let mut pauses = [10, 50, 250, 1000].into_iter().filter(|_| cfg!(windows));
    while let Err(failure) = draft.persist(target) {
        let Some(pause) = pauses.next() else { return Err(failure.error) };
        std::thread::sleep(std::time::Duration::from_millis(pause));
        draft = failure.path;
    }
    Ok(())
}

/// The sole right to write a file, which lasts until it is dropped or the process ends.
pub struct Reservation {
    // The name goes first, while the lock is still held.
    _name: tempfile::TempPath,
    _lock: File,
}

/// Fails if another process has reserved the file. The lock is on a file beside it, since writing replaces the file itself.
pub fn reserve(path: &Path) -> Result<Reservation> {
    let target = resolved(path);
    let name = target.with_file_name(format!(
        ".spp-{}.lock",
        digest(identity(path).file_name().unwrap_or_default().as_encoded_bytes().iter().copied())
    ));
    let lock = File::create(&name).with_context(|| format!("cannot write {}", path.display()))?;
    // A file system without locks gives another error, which must not stop the work.
    ensure!(
        !matches!(lock.try_lock(), Err(TryLockError::WouldBlock)),
        "cannot write {}: another command is writing it; give each its own file",
        path.display()
    );
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner).push(name.clone());
    Ok(Reservation { _name: tempfile::TempPath::try_from_path(name)?, _lock: lock })
}

/// The temporary files of [`write_file`] and [`reserve`].
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes what has been half written, for a process that is about to exit without unwinding.
pub fn discard_drafts() {
    for draft in DRAFTS.lock().iter().flat_map(|drafts| drafts.iter()) {
        std::fs::remove_file(draft).ok();
    }
}

/// Standard output or standard error, if it goes to this file. To open the file again would give a second position
/// in it, and the two writers would overwrite each other.
#[cfg(unix)]
fn own_stream(path: &Path) -> Option<File> {
    use std::os::{fd::AsFd, unix::fs::MetadataExt};

    let place = |found: std::fs::Metadata| (found.dev(), found.ino());
    let target = place(path.metadata().ok()?);
    let streams =
        [std::io::stdout().as_fd().try_clone_to_owned(), std::io::stderr().as_fd().try_clone_to_owned()];
    streams
        .into_iter()
        .flatten()
        .map(File::from)
        .find(|stream| stream.metadata().map(place).ok() == Some(target))
}

#[cfg(not(unix))]
fn own_stream(_: &Path) -> Option<File> {
    None
}

/// A device, a pipe or one of the process's own streams, which must be written to and not replaced.
pub fn is_stream(path: &Path) -> bool {
    // Windows spells out `NUL`, `CON` and its pipes with a prefix of their own.
    let is_device = |path: PathBuf| matches!(path.components().next(), Some(Component::Prefix(prefix)) if matches!(prefix.kind(), Prefix::DeviceNS(_)));
    ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|stream| path.starts_with(stream))
        || std::path::absolute(path).is_ok_and(is_device)
        || path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
        || own_stream(path).is_some()
}

/// Links are followed, even to a file that is not there yet.
fn resolved(path: &Path) -> PathBuf {
    const MAX_LINKS: usize = 40;
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let absolute = std::iter::successors(std::path::absolute(path).ok(), follow).take(MAX_LINKS).last();
    let absolute = absolute.unwrap_or_else(|| path.into());
    let in_real_folder = || Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?));
    path.canonicalize().ok().or_else(in_real_folder).unwrap_or(absolute)
}

/// Equal for two names of one file. Windows and macOS usually ignore case.
fn identity(path: &Path) -> PathBuf {
    let path = resolved(path);
    if cfg!(any(windows, target_os = "macos")) { path.to_string_lossy().to_lowercase().into() } else { path }
}

/// The files that a pattern such as `shard-*.json` stands for, since the shells of Windows pass it on as it is.
#[cfg(windows)]
pub fn matching(pattern: &Path) -> Vec<PathBuf> {
    // A bracket is a part of a name on Windows, and no set of characters.
    let text = pattern.to_str().filter(|_| !pattern.exists()).map(|text| text.replace('[', "[[]"));
    let found = text.and_then(|text| glob::glob(&text).ok());
    let found: Vec<_> = found.into_iter().flatten().flatten().collect();
    if found.is_empty() { vec![pattern.into()] } else { found }
}

#[cfg(not(windows))]
pub fn matching(path: &Path) -> Vec<PathBuf> {
    vec![path.into()]
}

fn draft_beside(target: &Path) -> Result<tempfile::NamedTempFile> {
    let folder = target.parent().unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(Error::File(format!("there is no folder {}", folder.display())));
    }
    if target.metadata().is_ok_and(|found| found.permissions().readonly()) {
        return Err(Error::file("it is read-only"));
    }
    let create = |draft: &Path| File::options().write(true).create_new(true).open(draft);
    Ok(tempfile::Builder::new().prefix(".spp-").make_in(folder, create)?)
}
