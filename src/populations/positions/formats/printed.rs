//! A matrix as MATLAB, Octave and Julia write it: `pos = [1.5 2; 3 4.5];`.

use super::split::comment;

/// The same text with a line for each row, or `None` if it is no such matrix.
pub(super) fn as_lines(text: &str) -> Option<String> {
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
