//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::base::files;
use crate::base::words::{counted, printable};
use crate::base::{Error, InContext, Result};
use crate::render::SPARING_THE_SCAN;
use crate::render::image::ImageFormat;
use crate::simulation::scheduler::NOTABLE_SCAN;

/// Writes to standard output. A reader that has gone away is no error, and leaves the exit code alone.
pub fn print_with(write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::new(StandardOutput { stream: anstream::stdout().lock(), is_closed: false });
    let outcome = write(&mut out).and_then(|()| Ok(out.flush()?));
    if out.get_ref().is_closed { Ok(()) } else { outcome.context("cannot write to standard output") }
}

struct StandardOutput<W> {
    stream: W,
    is_closed: bool,
}

impl<W> StandardOutput<W> {
    fn watched<T>(&mut self, action: impl FnOnce(&mut W) -> io::Result<T>) -> io::Result<T> {
        action(&mut self.stream)
            .inspect_err(|error| self.is_closed |= error.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl<W: Write> Write for StandardOutput<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.watched(|stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.watched(W::flush)
    }
}

pub fn print(text: impl Display) -> Result<()> {
    print_with(|out| Ok(writeln!(out, "{}", text.to_string().trim_end())?))
}

pub fn print_json(value: &serde_json::Value) -> Result<()> {
    print(crate::render::census::json_text(value).map_err(Error::input)?)
}

/// Writes a line to standard error, if anybody is there to read it.
pub fn note(text: impl Display) {
    let lines: Vec<_> = text.to_string().lines().map(printable).collect();
    writeln!(io::stderr(), "{}", lines.join("\n")).ok();
}

/// For outputs that have all been tried: reports each failure, the last one by returning it.
pub fn report_failures(outcomes: impl IntoIterator<Item = Result<()>>) -> Result<()> {
    let mut failures: Vec<_> = outcomes.into_iter().filter_map(Result::err).collect();
    let last = failures.pop();
    failures.iter().for_each(|failure| note(format!("error: {failure}")));
    last.map_or(Ok(()), Err)
}

/// Warns of outputs whose names promise another format than the one that they will have.
pub fn note_misnamed(format: &str, outputs: &[&Option<PathBuf>]) {
    const FORMATS: [&str; 11] =
        ["csv", "html", "json", "pdf", "png", "svg", "tsv", "xls", "xlsx", "yaml", "yml"];
    for path in outputs.iter().copied().flatten() {
        let named = files::extension(path);
        if FORMATS.contains(&named.as_str()) && !named.eq_ignore_ascii_case(format) {
            note(format!(
                "warning: {} is written as {format}, though its name says otherwise",
                path.display()
            ));
        }
    }
}

/// Fails before the work if a picture cannot be written under that name, and warns if its format is unknown.
pub fn admit_picture(path: Option<&Path>) -> Result<()> {
    if let Some(path) = path
        && ImageFormat::named_by(path)?.is_none()
        && path.extension().is_some()
    {
        note(format!("warning: {} is written as SVG, though its name does not say so", path.display()));
    }
    Ok(())
}

/// Progress on standard error: a bar or a spinner on a terminal, and elsewhere a line now and then.
pub struct ProgressDisplay {
    bar: ProgressBar,
    last_said: Mutex<Instant>,
    offer: Once,
}

impl ProgressDisplay {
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
        Self {
            bar: bar.with_finish(ProgressFinish::AndClear),
            last_said: Mutex::new(Instant::now()),
            offer: Once::new(),
        }
    }

    pub fn advance(&self) {
        self.bar.inc(1);
    }

    /// Shows a stage of a run if it is a long scan for silence, and says whether it is.
    pub fn say_if_scanning(&self, stage: &str, count: usize) -> bool {
        let is_long = stage == "silence" && count as u64 >= NOTABLE_SCAN;
        if is_long {
            let offer =
                "note: the run seems to be silent. Making sure can take a try of every pair of agents.";
            self.offer.call_once(|| self.bar.suspend(|| note(format!("{offer} {SPARING_THE_SCAN}"))));
            self.say(|| format!("establishing silence: {} tried", counted(count, "pair")));
        }
        is_long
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
