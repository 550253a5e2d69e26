//! The coordinates of a table with a header.

use anyhow::{Result, bail};

use super::refusals::undecided;
use super::{by_shape, index};
use crate::base::words::some_of;
use crate::positions::decimals::is_blank;
use crate::positions::table::Table;
use crate::positions::{angles, names};

/// Columns that could be a position, and what they are called without their axes.
struct Vectorial {
    stem: String,
    columns: Vec<usize>,
    is_tuple: bool,
}

pub(super) fn coordinates(table: &Table, header: &[String], numeric: &[usize]) -> Result<Vec<usize>> {
    let is_data = |&column: &usize| {
        let name = &header[column];
        !name.is_empty() && (!names::may_be_id(name) || names::axis(name).is_some() || name.contains('.'))
    };
    let data: Vec<_> = numeric.iter().copied().filter(is_data).collect();
    let axes: Vec<_> = header.iter().map(|name| names::axis(name)).collect();
    let of_stem = |stem: &str| {
        [0, 1, 2].map(|axis| {
            let is_it = |&column: &usize| {
                axes[column].as_ref().is_some_and(|name| name.stem == stem && name.axis == axis)
            };
            (0..header.len()).filter(is_it).collect::<Vec<_>>()
        })
    };
    // An x alone is a position only if there are no other numbers to account for.
    let is_whole = |[x, y, z]: &[Vec<usize>; 3]| {
        !x.is_empty() && (!y.is_empty() || data.iter().all(|column| x.contains(column) || z.contains(column)))
    };

    let plain = of_stem("");
    if is_whole(&plain) {
        return with_height(table, header, numeric, plain);
    }
    let letters = [&["e"][..], &["n"], &["z", "h", "u", "el", "rl", "ht"]]
        .map(|letters| called(header, |name| names::is_one_of(name, letters)));
    if letters[..2].iter().all(|columns| columns.iter().any(|column| numeric.contains(column))) {
        return with_height(table, header, numeric, letters);
    }

    let mut found = Vec::<Vectorial>::new();
    for name in axes.iter().flatten().filter(|name| name.axis == 0 && !name.stem.is_empty()) {
        let mut columns = of_stem(&name.stem);
        if columns[2].is_empty() {
            columns[2].clone_from(&plain[2]);
        }
        if is_whole(&columns) {
            found.push(Vectorial {
                stem: name.stem.clone(),
                columns: one_of_each(table, columns)?,
                is_tuple: false,
            });
        }
    }
    found.extend(table.tuples.iter().map(|tuple| Vectorial {
        stem: tuple.name.clone(),
        columns: tuple.columns.clone().collect(),
        is_tuple: true,
    }));
    // The units in `x.unit` and `y.unit` are no vector.
    let has_text = |column: &usize| !numeric.contains(column) && !table.column(*column).all(is_blank);
    found.retain(|vector| !vector.columns.iter().all(has_text));
    let possible: Vec<_> = found.iter().filter(|vector| !names::is_no_position(&vector.stem)).collect();
    let plainly: Vec<_> = possible.iter().copied().filter(|vector| names::is_plain(&vector.stem)).collect();
    let angle = header.iter().find(|name| names::is_angle(name));
    match (plainly.as_slice(), possible.as_slice(), angle) {
        ([only], ..) => return accounted_for(table, only, &data),
        (_, [only], _) if angle.is_none() || !only.is_tuple => return accounted_for(table, only, &data),
        (.., Some(name)) if possible.len() < 2 => return Err(angles::refusal(format!("column {name}"))),
        (_, [], _) => {}
        _ => {
            let candidates: Vec<_> = possible.iter().map(|vector| vector.columns.clone()).collect();
            return Err(undecided(table, "each record has several sets of coordinates", &candidates));
        }
    }

    let is_loose = |column: &usize| !table.tuples.iter().any(|tuple| tuple.columns.contains(column));
    let series: Vec<_> = (0..header.len())
        .filter(is_loose)
        .filter_map(|column| Some((column, names::numbered(&header[column])?)))
        .collect();
    let follows = |pair: &[(usize, (String, usize))]| {
        pair[0].1.0 == pair[1].1.0 && pair[0].1.1.checked_add(1) == Some(pair[1].1.1)
    };
    if !series.is_empty() && series.windows(2).all(follows) {
        let columns: Vec<_> = series.iter().map(|(column, _)| *column).collect();
        // Pandas and R give such names to any column.
        if ["", "v"].contains(&series[0].1.0.as_str()) && !names::speaks_of_position(&header[columns[0]]) {
            index::refuse_index_beside_a_pair(table, &columns, 0)?;
        }
        return Ok(columns);
    }
    match data.as_slice() {
        [] => bail!("the file has no coordinates: its columns are {}", header.join(", ")),
        [only] if header.len() == 1 || names::has_coordinates(&header[*only..=*only]) => Ok(data),
        _ => {
            let may_have_ids = data.len() > 2 && by_shape::are_distinct_whole_numbers(table, data[0]);
            let firsts = |columns: &[usize]| [2, 3].map(|count| columns[..count.min(columns.len())].to_vec());
            let candidates = if found.is_empty() {
                may_have_ids.then(|| firsts(&data[1..])).into_iter().flatten().chain(firsts(&data)).collect()
            } else {
                found.into_iter().map(|vector| vector.columns).collect::<Vec<_>>()
            };
            let reason = format!(
                "the names ({}) do not say which columns are the position",
                some_of(&table.column_names(&data))
            );
            Err(undecided(table, &reason, &candidates))
        }
    }
}

fn called(header: &[String], test: impl Fn(&str) -> bool) -> Vec<usize> {
    (0..header.len()).filter(|&column| test(&header[column])).collect()
}

fn one_of_each(table: &Table, axes: [Vec<usize>; 3]) -> Result<Vec<usize>> {
    let Some(rivals) = axes.iter().find(|columns| columns.len() > 1) else { return Ok(axes.concat()) };
    let nth = |place: usize| {
        axes.iter().filter_map(|columns| columns.get(place).or(columns.first()).copied()).collect()
    };
    let reason = format!("columns {} could be the same coordinate", table.column_names(rivals).join(" and "));
    Err(undecided(table, &reason, &(0..rivals.len()).map(nth).collect::<Vec<_>>()))
}

/// Beside east and north, a height is the third coordinate. Beside x and y, it may be anything.
fn with_height(
    table: &Table,
    header: &[String],
    numeric: &[usize],
    mut axes: [Vec<usize>; 3],
) -> Result<Vec<usize>> {
    if axes[2].is_empty() && axes[0].iter().any(|&column| !names::is_one_of(&header[column], &["x"])) {
        axes[2] = called(header, names::is_height);
        if axes[2].is_empty() {
            // RL is the surveyor's reduced level. Beside a width, h is a size, and `down` may be a flag.
            let has_width = header.iter().any(|name| names::is_one_of(name, &["w"]));
            axes[2] = called(header, |name| {
                names::is_one_of(name, &["rl", "ht", "down"]) || !has_width && names::is_one_of(name, &["h"])
            });
            let is_flag = |column: usize| table.column(column).all(|cell| ["0", "1"].contains(&cell));
            axes[2].retain(|&column| {
                numeric.contains(&column) && !table.column(column).any(is_blank) && !is_flag(column)
            });
        }
        let depths = called(header, |name| names::is_one_of(name, &["d"]));
        if let Some(&depth) = depths.iter().find(|column| axes[2].is_empty() && numeric.contains(column)) {
            let flat = one_of_each(table, axes)?;
            let reason = format!("column {} could be a third coordinate or a description", header[depth]);
            return Err(undecided(table, &reason, &[[&flat[..], &[depth]].concat(), flat]));
        }
    }
    one_of_each(table, axes)
}

/// The only vector of a record is its position, unless its name or its neighbours leave a doubt.
fn accounted_for(table: &Table, vector: &Vectorial, data: &[usize]) -> Result<Vec<usize>> {
    let (columns, name) = (vector.columns.clone(), &vector.stem);
    if !vector.is_tuple {
        return Ok(columns);
    }
    angles::refuse_geojson(table, name, &columns)?;
    let firsts = [2, 3].map(|count| columns[..count.min(columns.len())].to_vec());
    let is_named = names::speaks_of_position(name);
    let is_pose =
        names::words(name).last().is_some_and(|word| ["pose", "yaw", "theta"].contains(&word.as_str()));
    if columns.len() > if is_pose { 2 } else { 3 } && (is_pose || !is_named) {
        let reason = format!("{name} has {} numbers, and some may not be coordinates", columns.len());
        return Err(undecided(table, &reason, &[&firsts[..], &[columns]].concat()));
    }
    // Whole numbers beside it are channels and the like, but other numbers may be the position.
    let is_loose = |column: &usize| !table.tuples.iter().any(|tuple| tuple.columns.contains(column));
    let loose: Vec<_> = data.iter().copied().filter(is_loose).collect();
    if !is_named && loose.len() > 1 && loose.iter().any(|&column| table.has_fractions(column)) {
        return Err(undecided(
            table,
            "the names do not say which numbers are the position",
            &[columns, loose],
        ));
    }
    Ok(columns)
}
