//! TSPLIB: keywords, then `NODE_COORD_SECTION` with a number and coordinates on each line.

use anyhow::{Context, Result, bail, ensure};

use super::split::{Line, require_width, split_rows};
use crate::positions::table::Table;

fn keyword(line: &Line<'_>) -> (String, String) {
    let (key, value) = line.text.split_once(':').unwrap_or((line.text, ""));
    (key.trim().to_uppercase(), value.trim().to_uppercase())
}

pub(super) fn is_tsplib<'a>(lines: impl Iterator<Item = Line<'a>>) -> bool {
    let keys = ["NODE_COORD_SECTION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_SECTION"];
    lines.take(100).any(|line| keys.contains(&keyword(&line).0.as_str()))
}

pub(super) fn table(lines: &[Line<'_>], notes: &mut Vec<String>) -> Result<Table> {
    let find = |key: &str| lines.iter().position(|line| keyword(line).0 == key);
    let value = |key: &str| find(key).map(|place| (lines[place].number, keyword(&lines[place]).1));
    let metric = value("EDGE_WEIGHT_TYPE");
    if let Some((line, kind)) = metric.as_ref().filter(|(_, kind)| kind.starts_with("GEO")) {
        bail!(
            "line {line}: TSPLIB {kind} gives latitude and longitude, which are angles and not Euclidean coordinates"
        );
    }
    let section = find("NODE_COORD_SECTION").context("this TSPLIB file has no NODE_COORD_SECTION, so no coordinates; a table of distances cannot stand in for them")?;
    notes.push(match metric {
        Some((_, kind)) if !kind.starts_with("EUC") => {
            format!("TSPLIB, with exact Euclidean distances in place of {kind}")
        }
        _ => "TSPLIB".into(),
    });
    notes.extend(find("EDGE_DATA_SECTION").map(|_| super::parsed::unused_edges("EDGE_DATA_SECTION")));

    let ends_section = |line: &Line<'_>| matches!(keyword(line).0.as_str(), key if key == "EOF" || key.ends_with("_SECTION"));
    let nodes: Vec<_> = lines[section + 1..].iter().copied().take_while(|line| !ends_section(line)).collect();
    let rows = split_rows(&nodes, None)?;
    if let Some((line, count)) = value("DIMENSION") {
        ensure!(
            count.parse() == Ok(rows.len()),
            "line {line} announces {count} nodes, but the file has {}",
            rows.len()
        );
    }
    let width = rows.first().map_or(0, |row| row.cells.len()).clamp(3, 4);
    require_width(&rows, width, "", |_| false)?;
    Ok(Table::new(Some(["node", "x", "y", "z"][..width].iter().map(|&name| name.into()).collect()), rows))
}
