//! Longitude and latitude are refused, wherever a file shows that it has them.

use std::fmt::Display;

use anyhow::{Result, anyhow, bail};

use super::decimals::rough_value;
use super::table::Table;

const ADVICE: &str = "which are angles and not Euclidean coordinates; project them to metres first";

/// `source` is what gives them, such as a column.
pub(super) fn refusal(source: impl Display) -> anyhow::Error {
    anyhow!("{source} holds latitude or longitude, {ADVICE}")
}

/// PostGIS and ArcGIS state the system beside the numbers or above the records.
pub(super) fn refuse_system_4326(text: &str) -> Result<()> {
    match ["SRID=4326", "\"wkid\": 4326", "\"wkid\":4326"].iter().any(|mark| text.contains(mark)) {
        true => Err(refusal("a file in EPSG:4326")),
        false => Ok(()),
    }
}

/// Programs also write projected coordinates as GeoJSON, and those are too large to be angles.
pub(super) fn refuse_geojson(table: &Table, path: &str, columns: &[usize]) -> Result<()> {
    let is_angle =
        |&column: &usize| table.column(column).filter_map(rough_value).all(|value| value.abs() <= 360.0);
    if path == "geometry.coordinates" && columns.iter().take(2).all(is_angle) {
        bail!(
            "GeoJSON gives longitude and latitude, {ADVICE}. If these are lengths all the same, say --columns {path}"
        );
    }
    Ok(())
}
