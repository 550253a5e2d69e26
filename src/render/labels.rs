//! The file that `run --labels` writes.

use std::io::Write;

use crate::base::words::spreadsheet_text;
use crate::base::{Error, Result};
use crate::library::Ran;

const SIGNIFICANT_DIGITS: u32 = 20;

/// A row for each agent: its id, its label in decimals, and the same exactly. An agent without a
/// label has empty cells.
pub fn write(ran: &Ran, out: &mut dyn Write) -> Result<()> {
    let world = ran.world();
    let k = world.dimension();
    let name = |axis: usize| if k <= 3 { ["x", "y", "z"][axis].into() } else { format!("x{}", axis + 1) };
    let mut writer = csv::Writer::from_writer(out);
    writer
        .write_record(
            ["id".into()].into_iter().chain((0..k).map(name)).chain((0..k).map(|axis| name(axis) + "_exact")),
        )
        .map_err(Error::file)?;
    for agent in 0..world.size() {
        let label = ran.label(agent);
        let coordinates: Vec<_> =
            (0..k).map(|axis| label.as_ref().map(|label| label.coordinate(axis))).collect();
        let decimals =
            coordinates.iter().map(|x| x.as_ref().map_or(String::new(), |x| x.decimal(SIGNIFICANT_DIGITS)));
        let exact = coordinates.iter().map(|x| x.as_ref().map_or(String::new(), ToString::to_string));
        writer
            .write_record([spreadsheet_text(&world.id(agent))].into_iter().chain(decimals).chain(exact))
            .map_err(Error::file)?;
    }
    Ok(writer.flush()?)
}
