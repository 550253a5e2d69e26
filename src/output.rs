//! Everything that leaves the program: the terminal, and files that are written whole or not at all.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Writes to standard output. A reader that has gone away is no error, and leaves the exit code alone.
pub fn print_with(write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::new(anstream::stdout().lock());
    let is_closed = |error: &anyhow::Error| {
        error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    };
    match write(&mut out).and_then(|()| Ok(out.flush()?)) {
        Err(error) if is_closed(&error) => Ok(()),
        outcome => outcome.context("cannot write to standard output"),
    }
}

pub fn print(text: impl Display) -> Result<()> {
    print_with(|out| Ok(writeln!(out, "{}", text.to_string().trim_end())?))
}

pub fn print_json(value: &serde_json::Value) -> Result<()> {
    print(serde_json::to_string_pretty(value)?)
}

/// Writes a line to standard error, if anybody is there to read it.
pub fn note(text: impl Display) {
    let lines: Vec<_> = text.to_string().lines().map(printable).collect();
    writeln!(io::stderr(), "{}", lines.join("\n")).ok();
}

/// Users' text without the characters that would steer a terminal or break XML.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c })
        .collect()
}

#[derive(Clone, Copy)]
pub enum Tone {
    Good,
    Bad,
    Unsure,
}

/// The colour is stripped again unless the output is a terminal and `NO_COLOR` is unset.
pub fn paint(text: impl Display, tone: Tone) -> String {
    let colour = match tone {
        Tone::Good => 32,
        Tone::Bad => 31,
        Tone::Unsure => 33,
    };
    format!("\x1b[{colour}m{text}\x1b[0m")
}

/// `1234567` as `1,234,567`.
pub fn grouped(number: impl Display) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 start`, `2 starts`.
pub fn counted(number: impl Display, noun: &str) -> String {
    let number = grouped(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// Columns padded to their widest cell, the first `left` of them flush left.
pub fn table(rows: &[Vec<String>], left: usize) -> String {
    let width_of = |cell: &str| anstream::adapter::strip_str(cell).to_string().chars().count();
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let widths: Vec<_> = (0..columns)
        .map(|i| rows.iter().filter_map(|row| row.get(i)).map(|cell| width_of(cell)).max().unwrap_or(0))
        .collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(i, (cell, width))| {
            let padding = " ".repeat(width - width_of(cell));
            if i < left { format!("  {cell}{padding}") } else { format!("  {padding}{cell}") }
        });
        format!("{}\n", cells.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}

/// Progress on standard error: a bar or a spinner on a terminal, and elsewhere a line now and then.
pub struct Progress {
    bar: ProgressBar,
    last_said: Mutex<Instant>,
}

impl Progress {
    pub fn new(length: Option<u64>) -> Self {
        let (bar, template) = match length {
            Some(length) => (ProgressBar::new(length), "{bar:30} {msg}, {elapsed}"),
            None => (ProgressBar::new_spinner(), "{spinner} {msg}, {elapsed}"),
        };
        bar.set_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Self { bar: bar.with_finish(ProgressFinish::AndClear), last_said: Mutex::new(Instant::now()) }
    }

    pub fn advance(&self) {
        self.bar.inc(1);
    }

    pub fn say(&self, message: impl FnOnce() -> String) {
        if !self.bar.is_hidden() {
            return self.bar.set_message(message());
        }
        if let Ok(mut last_said) = self.last_said.lock()
            && last_said.elapsed() >= Duration::from_secs(10)
        {
            *last_said = Instant::now();
            note(message());
        }
    }
}

/// Reads a file of at most `limit` bytes, if there is memory for `memory_factor` times its size.
pub fn read_file(path: &Path, limit: u64, memory_factor: u64, kind: &str) -> Result<Vec<u8>> {
    let affordable = crate::machine::memory() as u64 / memory_factor;
    let (limit, reason) =
        if affordable < limit { (affordable, " with the memory available") } else { (limit, "") };
    let cannot = || format!("cannot read {}", path.display());
    let (file, mut bytes) = (File::open(path).with_context(cannot)?, Vec::new());
    if file.metadata().with_context(cannot)?.len() <= limit {
        // A pipe or a device has no length to ask for.
        file.take(limit + 1).read_to_end(&mut bytes).with_context(cannot)?;
        if bytes.len() as u64 <= limit {
            return Ok(bytes);
        }
    }
    bail!("{} is larger than {} MiB, the limit for {kind}{reason}", path.display(), limit >> 20)
}

/// Fails before the work, not after it, if an output cannot be written or would replace another file in use.
pub fn check_outputs(outputs: &[&Option<PathBuf>], inputs: &[&Path]) -> Result<()> {
    let mut in_use: Vec<_> = inputs.iter().map(|input| resolved(input)).collect();
    for path in outputs.iter().copied().flatten().filter(|path| !is_stream(path)) {
        let target = resolved(path);
        ensure!(!target.is_dir(), "cannot write {}: it is a folder", path.display());
        ensure!(
            !in_use.contains(&target),
            "cannot write {}: this command already reads or writes that file",
            path.display()
        );
        draft_beside(&target).with_context(|| format!("cannot write {}", path.display()))?;
        in_use.push(target);
    }
    Ok(())
}

pub fn write_text(path: &Path, text: &str) -> Result<()> {
    write_file(path, |out| Ok(out.write_all(text.as_bytes())?))
}

pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        anyhow::Ok(out.flush()?)
    };
    let attempt = || {
        if is_stream(path) {
            return fill(&File::options().append(true).open(path)?);
        }
        let target = resolved(path);
        let draft = draft_beside(&target)?;
        DRAFTS.lock().iter_mut().for_each(|drafts| drafts.push(draft.path().into()));
        fill(draft.as_file())?;
        draft.as_file().sync_all()?;
        draft.persist(target).map_err(|failure| failure.error)?;
        Ok(())
    };
    attempt().with_context(|| format!("cannot write {}", path.display()))
}

/// The temporary files of [`write_file`].
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes what has been half written, for a process that is about to exit without unwinding.
pub fn discard_drafts() {
    for draft in DRAFTS.lock().iter().flat_map(|drafts| drafts.iter()) {
        std::fs::remove_file(draft).ok();
    }
}

/// A device or a pipe, which must be written to and not replaced.
fn is_stream(path: &Path) -> bool {
    path.starts_with("/dev/stdout") || path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.into())
}

fn draft_beside(target: &Path) -> Result<tempfile::NamedTempFile> {
    let folder = target.parent().unwrap_or(Path::new("."));
    ensure!(folder.is_dir(), "there is no folder {}", folder.display());
    let create = |draft: &Path| File::options().write(true).create_new(true).open(draft);
    Ok(tempfile::Builder::new().prefix(".spp-").make_in(folder, create)?)
}

/// A CSV cell that a spreadsheet will not take for a formula.
pub fn spreadsheet_text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<i64>().is_err();
    if is_formula { format!("'{text}") } else { text.into() }
}
