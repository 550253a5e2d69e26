mod kinds;
mod properties;
mod tables;
mod trees;

use clap::Parser;

use super::{Positions, ReadingChoices, parse};
use crate::base::Result;

/// The agents of most test files, in the plane and in space.
const PLANE: &str = "(3/2, 2) (12, 21/4) (-3, 21) (7, 9/2)";
const SPACE: &str = "(3/2, 2, 1/2) (12, 21/4, 3) (-3, 21, 5/4) (7, 9/2, 9)";

#[derive(Parser)]
struct Flags {
    #[arg(long, default_value = "-")]
    positions: String,

    #[command(flatten)]
    choices: ReadingChoices,
}

fn choices(flags: &str) -> ReadingChoices {
    let parts = flags.split('\'').enumerate();
    let words =
        parts.flat_map(|(i, part)| if i % 2 == 1 { vec![part] } else { part.split_whitespace().collect() });
    Flags::try_parse_from(["spp", "--positions", "-"].into_iter().chain(words)).unwrap().choices
}

fn plainly(bytes: &[u8]) -> Result<Positions> {
    parse(bytes, "file", &ReadingChoices::default())
}

fn shown(read: Result<Positions>) -> String {
    match read {
        Ok(file) => file.points.iter().map(ToString::to_string).collect::<Vec<_>>().join(" "),
        Err(error) => error.to_string(),
    }
}

fn points(text: &str) -> String {
    shown(plainly(text.as_bytes()))
}

fn with(text: &str, flags: &str) -> String {
    shown(parse(text.as_bytes(), "file", &choices(flags)))
}

/// A file with `row` written out for each of the four agents: `<X>`, `<Y>` and `<Z>` are its coordinates, and
/// `@` is its number.
fn file(head: &str, row: &str, foot: &str) -> String {
    let agents = [["1.5", "2", "0.5"], ["12", "5.25", "3"], ["-3", "21", "1.25"], ["7", "4.5", "9"]];
    let line = |(number, [x, y, z]): (usize, [&str; 3])| {
        row.replace("<X>", x).replace("<Y>", y).replace("<Z>", z).replace('@', &number.to_string())
    };
    let rows: String = agents.into_iter().enumerate().map(line).collect();
    format!("{head}{}{foot}", if foot.is_empty() { &rows } else { rows.trim_end_matches([',', ' ']) })
}

/// Each file gives the four agents, in space if it has their third coordinates.
#[track_caller]
fn all_are_read(files: &[[&str; 3]]) {
    let wrong = |&[head, row, foot]: &[&str; 3]| {
        let text = file(head, row, foot);
        (points(&text) != if row.contains("<Z>") { SPACE } else { PLANE })
            .then(|| format!("{text}\n→ {}\n", points(&text)))
    };
    let wrong: Vec<_> = files.iter().filter_map(wrong).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Each file is refused, the refusal offers the option, and the option gives the four agents.
#[track_caller]
fn all_need_an_option(files: &[(String, &str)]) {
    let wrong = |(text, flags): &(String, &str)| {
        let (refusal, read) = (points(text).replace('"', "'"), with(text, flags));
        (!refusal.contains(flags) || ![PLANE, SPACE].contains(&read.as_str()))
            .then(|| format!("{text}\n→ {refusal}\n{flags} → {read}\n"))
    };
    let wrong: Vec<_> = files.iter().filter_map(wrong).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
