//! Matrices and lists as programming languages print them. Each becomes plainer text.

use super::split::comment;

/// `None` if the text is none of these.
pub(super) fn plainer(text: &str) -> Option<String> {
    of_matlab(text).or_else(|| of_r(text)).or_else(|| without_numpy_types(text))
}

/// R begins each row with `[1,]`, and calls a column without a name `[,1]`.
fn of_r(text: &str) -> Option<String> {
    let mut lines = text.lines().skip_while(|line| line.trim().is_empty());
    let header = lines.next()?;
    let names = if header.trim_start().starts_with("[,1]") { "" } else { header };
    let mut plain = "\n".repeat(text.lines().take_while(|line| line.trim().is_empty()).count()) + names;
    let mut rows = 0;
    for line in lines {
        plain.push('\n');
        if !line.trim().is_empty() {
            rows += 1;
            plain += line.trim_start().strip_prefix(&format!("[{rows},]"))?;
        }
    }
    (rows > 0).then_some(plain)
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
