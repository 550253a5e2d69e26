//! The commands that a failure ends with, ready to be pasted.

use std::path::Path;

use crate::base::words::quoted;

/// Outputs that the first command has written already.
const DROPPED: [&str; 5] = ["--trace", "--plot", "--panel", "--labels", "--counts"];

/// How to look at a failure that is stored in this file.
pub fn for_trace(path: &Path) -> String {
    let page = path.with_extension("");
    let page = if page.extension().is_some_and(|inner| inner == "itf") {
        page.with_extension("html")
    } else {
        path.with_extension("html")
    };
    let [file, page] = [path, &page].map(|path| quoted(&path.to_string_lossy()));
    let program = program();
    format!(
        "To try other schedules:\n  {program} explore {file}\nTo see it as a picture:\n  {program} trace html {file} --out {page}"
    )
}

/// This command again, with its seed and these words, so that it draws the failure.
pub fn for_this_command(seed: u64, more: &str) -> String {
    let (mut words, mut given) =
        (vec![program()], std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()));
    while let Some(word) = given.next() {
        let flag = word.split('=').next().unwrap_or_default();
        if !DROPPED.contains(&flag) && flag != "--seed" {
            words.push(quoted(&word));
        } else if flag == word {
            given.next();
        }
    }
    format!("To see it as a picture:\n  {} --seed {seed} {more}", words.join(" "))
}

/// As it was called, unless that was by an absolute path.
pub fn program() -> String {
    let called = std::env::args_os().next().unwrap_or("spp".into());
    let called = Path::new(&called);
    quoted(
        &called.file_stem().filter(|_| called.is_absolute()).unwrap_or(called.as_os_str()).to_string_lossy(),
    )
}
