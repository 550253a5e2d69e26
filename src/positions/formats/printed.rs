//! Matrices and lists as programming languages print them. Each becomes plainer text.

use super::split::comment;
use crate::positions::decimals::looks_numeric;

/// `None` if the text is none of these.
pub(super) fn plainer(text: &str) -> Option<String> {
    [of_matlab, without_matlab_name, of_r, without_dtype, without_numpy_types]
        .iter()
        .find_map(|read| read(text))
}

/// R begins each row with `[1,]`, and calls a column without a name `[,1]`. Its prompt may stand above.
fn of_r(text: &str) -> Option<String> {
    let (mut plain, mut rows, mut has_header) = (String::new(), 0, false);
    for line in text.lines().map(str::trim) {
        if let Some(cells) = line.strip_prefix(&format!("[{},]", rows + 1)) {
            (plain, rows) = (plain + cells, rows + 1);
        } else if !line.is_empty() && !line.starts_with('>') {
            if rows > 0 || std::mem::replace(&mut has_header, true) {
                return None;
            }
            plain += if line.starts_with("[,1]") { "" } else { line };
        }
        plain.push('\n');
    }
    (rows > 0).then_some(plain)
}

/// MATLAB shows a matrix under the line `pos =`. A common factor, as in `1.0e+03 *`, is not understood.
fn without_matlab_name(text: &str) -> Option<String> {
    let (before, rest) = text.split_once('=')?;
    let is_name = !before.trim().is_empty() && before.trim().chars().all(|c| c.is_alphanumeric() || c == '_');
    let is_shown = rest.starts_with('\n') && rest.split_whitespace().all(looks_numeric);
    (is_name && is_shown).then(|| "\n".repeat(before.matches('\n').count()) + rest)
}

/// NumPy ends an array with `, dtype=float32)` unless it has the usual type.
fn without_dtype(text: &str) -> Option<String> {
    let (array, kind) = text.trim_end().strip_suffix(')')?.rsplit_once("dtype=")?;
    let array = array.trim_end().strip_suffix(',').filter(|_| kind.chars().all(char::is_alphanumeric))?;
    Some(format!("{array})"))
}

/// NumPy prints a number within a list or a tuple as `np.float64(1.5)`.
fn without_numpy_types(text: &str) -> Option<String> {
    let number = |after: &'_ str| {
        let (kind, rest) = after.split_once('(')?;
        let is_number = ["float64", "float32", "int64", "int32"].contains(&kind);
        is_number.then(|| rest.replacen(')', "", 1))
    };
    let (before, rest) = text.split_once("np.")?;
    Some(
        rest.split("np.").fold(before.to_owned(), |plain, part| {
            plain + &number(part).unwrap_or_else(|| format!("np.{part}"))
        }),
    )
}

/// MATLAB, Octave and Julia write `pos = [1.5 2; 3 4.5];`.
fn of_matlab(text: &str) -> Option<String> {
    let (before, rest) = text.trim_end().trim_end_matches(';').strip_suffix(']')?.split_once('[')?;
    let (above, name) = before.rsplit_once('\n').unwrap_or(("", before));
    let is_alone = above.lines().all(|line| line.trim().is_empty() || comment(line).is_some());
    let is_assigned = name.trim_end().ends_with('=') || name.trim().is_empty();
    let has_rows = rest.contains(';')
        || !name.trim().is_empty()
            && rest.trim().lines().any(|line| line.split_whitespace().count() > 1)
            && rest.trim().contains('\n')
            && !rest.contains(',');
    if !is_alone || !is_assigned || !has_rows || rest.contains(['[', ']', '(', '{', '"']) {
        return None;
    }
    let rows = |line: &str| {
        line.split('%').next().unwrap_or(line).trim().trim_end_matches(';').replace(';', "\n") + "\n"
    };
    Some("\n".repeat(before.matches('\n').count()) + &rest.lines().map(rows).collect::<String>())
}
