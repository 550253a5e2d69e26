//! The panel that says how many agents are in each state, for a protocol without positions.

use std::collections::BTreeMap;

use super::markers::FILLS;
use super::scene::Scene;
use super::text;
use super::viewport::{HEADING, WIDTH};
use crate::base::words::grouped;

/// A bar for each kind of state, or if there are too many, for the commonest states.
pub(super) fn bars(Scene { agents, backdrop, .. }: &Scene<'_>, height: f64) -> String {
    let mut rows: Vec<_> = backdrop.kinds.iter().map(|kind| (kind.name.to_string(), kind.fill, 0)).collect();
    if backdrop.names_states() {
        agents.iter().for_each(|agent| rows[backdrop.kind(agent)].2 += 1);
    } else {
        let mut counts = BTreeMap::new();
        agents
            .iter()
            .for_each(|agent| counts.entry(&agent.words).or_insert((backdrop.marker(agent).fill, 0)).1 += 1);
        rows = counts.into_iter().map(|(words, (fill, count))| (words.join(", "), fill, count)).collect();
        rows.sort_by_key(|&(.., count)| std::cmp::Reverse(count));
        if rows.len() > FILLS.len() {
            let rare = rows.split_off(FILLS.len() - 1);
            rows.push((
                format!("{} other states", rare.len()),
                "#fff",
                rare.iter().map(|&(.., count)| count).sum(),
            ));
        }
    }
    let (left, pitch) = (0.45 * WIDTH, ((height - HEADING - 12.0) / rows.len() as f64).min(28.0));
    let bar = |(row, (name, fill, count)): (usize, &(String, &str, usize))| {
        let (middle, length) =
            (HEADING + 6.0 + pitch * (row as f64 + 0.5), 0.4 * WIDTH * *count as f64 / agents.len() as f64);
        format!(
            r##"{}<rect x="{left}" y="{:.1}" width="{length:.1}" height="{:.1}" fill="{fill}" stroke="#222" stroke-width=".5"/>{}"##,
            text([left - 8.0, middle + 4.0], r#"text-anchor="end""#, &format!("{name:.30}")),
            middle - 0.35 * pitch,
            0.7 * pitch,
            text([left + length + 6.0, middle + 4.0], "", &grouped(count))
        )
    };
    rows.iter().enumerate().map(bar).collect()
}
