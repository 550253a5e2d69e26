//! Which columns are the coordinates, and which is the id.

use anyhow::{Context, Result, bail, ensure};

use super::decimals::looks_numeric;
use super::table::Table;

const AXES: [&[&str]; 3] = [&["x", "easting", "east"], &["y", "northing", "north"], &["z"]];
const HEIGHTS: [&str; 6] = ["elevation", "elev", "height", "altitude", "alt", "up"];
const ON_A_LINE: [&str; 4] = ["location", "position", "pos", "coordinate"];
const ANGLES: [&str; 6] = ["lat", "latitude", "lon", "long", "lng", "longitude"];
const IDS: [&str; 16] = [
    "id", "name", "node", "mac", "agent", "label", "mote", "moteid", "nodeid", "sensor", "subject", "point",
    "index", "no", "nr", "robot",
];
/// Words that a coordinate's name may carry besides its axis and its unit.
const QUALIFIERS: [&str; 9] =
    ["pos", "position", "coord", "coords", "coordinate", "loc", "location", "utm", "in"];
pub(super) const UNITS: [&str; 7] = ["m", "mm", "cm", "km", "ft", "metres", "meters"];

/// From so many rows on, a first column that counts up by one is no accident.
const SURELY_COUNTING: usize = 6;

pub(super) struct Choice {
    pub coordinates: Vec<usize>,
    pub id: Option<usize>,
}

/// `X (m)` and `pos_x` both give `["x"]`.
fn words(name: &str) -> Vec<String> {
    let name = name.split(['(', '[']).next().unwrap_or(name).to_lowercase();
    let all: Vec<_> = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let core: Vec<_> =
        all.iter().filter(|word| !QUALIFIERS.contains(word) && !UNITS.contains(word)).collect();
    let bare = |word: &str| {
        let stripped =
            ["pos", "coord"].iter().find_map(|part| word.strip_prefix(part).or(word.strip_suffix(part)));
        stripped.filter(|axis| ["x", "y", "z"].contains(axis)).unwrap_or(word).to_owned()
    };
    if core.is_empty() {
        all.iter().take(1).map(|word| bare(word)).collect()
    } else {
        core.iter().map(|word| bare(word)).collect()
    }
}

fn is_one_of(name: &str, names: &[&str]) -> bool {
    matches!(words(name).as_slice(), [word] if names.contains(&word.as_str()))
}

fn has_word(name: &str, names: &[&str]) -> bool {
    words(name).iter().any(|word| names.contains(&word.as_str()))
}

/// `x3` gives `("x", 3)`.
fn numbered(name: &str) -> Option<(String, usize)> {
    let name = words(name).concat();
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    ["x", "dim", "v", "pc"].contains(&stem).then_some((stem.to_owned(), name[stem.len()..].parse().ok()?))
}

pub(super) fn is_coordinate_name(name: &str) -> bool {
    AXES.iter().any(|axis| is_one_of(name, axis))
        || is_one_of(name, &ON_A_LINE)
        || has_word(name, &ANGLES)
        || numbered(name).is_some()
}

pub(super) fn choose(table: &Table, wanted: &[String], notes: &mut Vec<String>) -> Result<Choice> {
    let is_numeric = |&column: &usize| {
        table.column(column).filter(|cell| looks_numeric(cell)).count() * 2 >= table.rows.len()
    };
    let numeric: Vec<_> = (0..table.width()).filter(is_numeric).collect();
    let coordinates = match &table.header {
        _ if !wanted.is_empty() => {
            wanted.iter().map(|name| find(table, name.trim())).collect::<Result<_>>()?
        }
        Some(names) => by_name(names, &numeric)?,
        None => by_shape(table, &numeric)?,
    };
    for (place, &column) in coordinates.iter().enumerate() {
        let name = table.column_name(column);
        ensure!(!coordinates[..place].contains(&column), "--columns names column {name} twice");
        ensure!(!has_word(&name, &ANGLES), "{}", angles_refusal(&name));
    }

    let others: Vec<_> = (0..table.width()).filter(|column| !coordinates.contains(column)).collect();
    let named = others
        .iter()
        .find(|&&column| table.header.as_ref().is_some_and(|names| has_word(&names[column], &IDS)));
    let leading =
        others.first().filter(|&&column| column == 0 && (!numeric.contains(&0) || integers(table).is_some()));
    let id = named
        .or(leading)
        .or(others.iter().find(|column| table.header.is_none() && !numeric.contains(column)))
        .copied();

    let list = |columns: &mut dyn Iterator<Item = &usize>| {
        columns.map(|&column| table.column_name(column)).collect::<Vec<_>>().join(", ")
    };
    notes.push(format!(
        "coordinates from column{} {}",
        if coordinates.len() > 1 { "s" } else { "" },
        list(&mut coordinates.iter())
    ));
    let unused = list(&mut others.iter().filter(|&&column| Some(column) != id));
    notes.extend((!unused.is_empty()).then(|| format!("not used: {unused}")));
    Ok(Choice { coordinates, id })
}

fn angles_refusal(name: &str) -> String {
    format!(
        "column {name} holds latitude or longitude, which are angles and not Euclidean coordinates; project them to metres first"
    )
}

fn find(table: &Table, wanted: &str) -> Result<usize> {
    let names = table.header.as_deref().unwrap_or_default();
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|name| name == wanted, &|name| name.to_lowercase() == wanted.to_lowercase(), &|name| {
            words(name) == words(wanted)
        }];
    for test in tests {
        match (0..names.len()).filter(|&column| test(&names[column])).collect::<Vec<_>>().as_slice() {
            [] => {}
            [column] => return Ok(*column),
            _ => bail!("--columns: several columns are called {wanted:?}; give its number"),
        }
    }
    let number = wanted.parse::<usize>().ok().filter(|number| (1..=table.width()).contains(number));
    let all: Vec<_> = (0..table.width()).map(|column| table.column_name(column)).collect();
    number
        .map(|number| number - 1)
        .with_context(|| format!("--columns: there is no column {wanted:?}; the file has {}", all.join(", ")))
}

fn by_name(names: &[String], numeric: &[usize]) -> Result<Vec<usize>> {
    let called = |options: &[&str]| {
        (0..names.len()).filter(|&column| is_one_of(&names[column], options)).collect::<Vec<_>>()
    };
    let mut axes = AXES.map(called);
    if axes[2].is_empty() && axes[0].iter().any(|&column| !is_one_of(&names[column], &["x"])) {
        axes[2] = called(&HEIGHTS);
    }
    if let Some(rivals) = axes.iter().find(|columns| columns.len() > 1) {
        bail!(
            "columns {} and {} could be the same coordinate; choose with --columns",
            names[rivals[0]],
            names[rivals[1]]
        );
    }
    let (found, is_data) =
        (axes.concat(), |&column: &usize| !names[column].is_empty() && !has_word(&names[column], &IDS));
    let data: Vec<_> = numeric.iter().copied().filter(is_data).collect();
    let angle = names.iter().find(|name| has_word(name, &ANGLES));
    if !axes[0].is_empty() && (!axes[1].is_empty() || data.iter().all(|column| found.contains(column))) {
        return Ok(found);
    }
    if let Some(name) = angle {
        bail!("{}", angles_refusal(name));
    }
    let series: Vec<_> =
        (0..names.len()).filter_map(|column| Some((column, numbered(&names[column])?))).collect();
    let follows = |pair: &[(usize, (String, usize))]| {
        pair[0].1.0 == pair[1].1.0 && pair[0].1.1.checked_add(1) == Some(pair[1].1.1)
    };
    if !series.is_empty() && series.windows(2).all(follows) {
        return Ok(series.into_iter().map(|(column, _)| column).collect());
    }
    match data.as_slice() {
        [] => bail!("the file has no coordinates: its columns are {}", names.join(", ")),
        [only] if names.len() == 1 || is_coordinate_name(&names[*only]) => Ok(data),
        _ => bail!(
            "the header ({}) does not say which columns are coordinates; name them with --columns",
            names.join(", ")
        ),
    }
}

fn integers(table: &Table) -> Option<Vec<i128>> {
    table.column(0).map(|cell| cell.parse::<i64>().ok().map(i128::from)).collect()
}

fn by_shape(table: &Table, numeric: &[usize]) -> Result<Vec<usize>> {
    let (rows, mut coordinates) = (table.rows.len(), numeric.to_vec());
    ensure!(!numeric.is_empty(), "the file has no column of numbers, so no coordinates");
    if let Some(mut first) = integers(table).filter(|_| numeric.len() > 1 && rows > 2) {
        let counts = first.windows(2).all(|pair| pair[1] == pair[0] + 1);
        let is_id = counts && (rows >= SURELY_COUNTING || first[0] == 1 && numeric.len() > 2);
        first.sort_unstable();
        let is_dense =
            first.windows(2).all(|pair| pair[0] < pair[1]) && first[rows - 1] - first[0] < 2 * rows as i128;
        if is_id {
            coordinates.remove(0);
        } else if counts && first[0] == 1 || is_dense && rows >= SURELY_COUNTING {
            let list = |columns: &[usize]| {
                columns.iter().map(|column| (column + 1).to_string()).collect::<Vec<_>>().join(",")
            };
            bail!(
                "column 1 could be ids or a coordinate; say which with --columns {} or --columns {}",
                list(&numeric[1..]),
                list(numeric)
            );
        }
    }
    ensure!(
        coordinates.len() <= 3,
        "there are {} columns of numbers and no header, and some may not be coordinates; name those that are with --columns",
        coordinates.len()
    );
    Ok(coordinates)
}
