//! JSON and YAML: each is parsed to a tree, in which the agents' records are then found.

mod collection;
mod columns;
mod flat;
mod found;
mod json;
mod node;
mod records;
mod search;
mod yaml;

use anyhow::{Result, bail, ensure};

use self::node::{Node, Unparsed};
use self::records::AgentRecord;
use super::parsed::Parsed;
use super::split::comment;
use crate::base::files::Allowance;
use crate::base::words::some_of;
use crate::positions::choices::ReadingChoices;
use crate::positions::decimals::looks_numeric;
use crate::positions::{compound, names};

/// A tree takes more memory for each byte than a table does.
const ALLOWANCE: Allowance = Allowance { bytes: 64 << 20, memory_factor: 64, kind: "JSON and YAML" };
/// YAML that has no name is told by so many lines, and edges are looked for under so many items of each list or map.
const SAMPLE: usize = 50;

/// `None` if the text is neither. The content decides, since standard input has no name.
pub(super) fn read(
    text: &str,
    extension: &str,
    choices: &ReadingChoices,
    notes: &mut Vec<String>,
) -> Result<Option<Parsed>> {
    let is_named_json = ["json", "jsonl", "ndjson", "geojson"].contains(&extension);
    let is_named_yaml = ["yaml", "yml"].contains(&extension);
    let lines: Vec<_> =
        text.lines().filter(|line| !line.trim().is_empty() && comment(line).is_none()).take(SAMPLE).collect();
    let is_bracketed = lines.first().is_some_and(|line| line.trim_start().starts_with(['[', '{']));
    if !is_bracketed && !looks_like_yaml(&lines, is_named_yaml) {
        return Ok(None);
    }
    ALLOWANCE.admit(text.len() as u64, "the file")?;
    let (format, parsed, may_be_table) = if is_bracketed {
        let is_balanced = json::is_balanced(text).or_else(|unparsed| refusal("JSON", unparsed))?;
        match json::parse(text) {
            Err(Unparsed::Syntax(strict)) => {
                let parsed = json::loosened(text).and_then(|loose| yaml::parse(&loose)).map_err(|unparsed| {
                    match unparsed {
                        Unparsed::Syntax(_) if !is_named_yaml => Unparsed::Syntax(strict),
                        other => other,
                    }
                });
                // Each line may be one position in brackets, as NumPy prints them.
                let has_keys = text.contains('{') && text.contains("\":");
                (
                    if is_named_yaml { "YAML" } else { "JSON" },
                    parsed,
                    is_balanced && !has_keys && !is_named_json && !is_named_yaml,
                )
            }
            parsed => ("JSON", parsed, false),
        }
    } else {
        // Lines such as `Site: hall` may be the title of a table.
        let parsed = yaml::parse(text);
        let is_shallow = parsed.as_ref().is_ok_and(|root| root.text().is_some() || root.is_flat());
        ("YAML", parsed, is_shallow)
    };
    let root = match parsed {
        Err(Unparsed::Syntax(_)) if may_be_table => return Ok(None),
        parsed => parsed.or_else(|unparsed| refusal(format, unparsed))?,
    };
    let Some(found) = search::agents(&root, choices)? else {
        ensure!(may_be_table, "{}", nothing_found(format, &root, choices));
        return Ok(None);
    };
    let edges = edges_in(&root)
        .filter(|key| !found.paths.iter().any(|path| path.ends_with(key)))
        .map(super::parsed::unused_edges);
    drop(root);
    notes.push(match found.paths.as_slice() {
        [path] if path == search::ROOT => format.into(),
        paths => format!("{format}, the records at {}", paths.join(" and ")),
    });
    notes.extend(found.notes.into_iter().chain(edges));
    let mut table = records::table(&found.records)?;
    // The third number of a pose is often an angle, and under that name the user is asked.
    let are_poses = found.paths.iter().all(|path| path.to_lowercase().ends_with("poses"));
    if are_poses
        && table.header.is_none()
        && table.width == 1
        && table.is_mostly(0, |cell| compound::tuple(cell).is_some())
    {
        table.header = Some(vec!["pose".into()]);
    }
    if choices.columns.is_empty() {
        notes.extend(flat_list_remark(&found.records));
    }
    let format = if format == "JSON" { "json" } else { "yaml" };
    Ok(Some(Parsed { table, format, records: found.paths, parts: found.parts }))
}

/// The key under which the file says who is linked to whom, if it does.
fn edges_in(node: &Node) -> Option<&str> {
    let own =
        node.entries().iter().find(|(key, value)| value.text().is_none() && names::speaks_of_edges(key));
    own.map(|(key, _)| &**key).or_else(|| node.children().take(SAMPLE).find_map(edges_in))
}

/// The parameters of ROS 2 cannot be nested lists, so all coordinates are often kept in one.
fn flat_list_remark(records: &[AgentRecord]) -> Option<String> {
    let is_flat =
        records.iter().all(|record| record.key.is_none() && record.node.text().is_some_and(looks_numeric));
    let fitting = [(2, "x,y"), (3, "x,y,z")]
        .into_iter()
        .filter(|&(k, _)| is_flat && records.len() > k && records.len().is_multiple_of(k));
    let options: Vec<_> = fitting.map(|(_, axes)| format!("--columns {axes}")).collect();
    (!options.is_empty()).then(|| {
        format!("one number for each agent (if each has 2 or 3 coordinates, say {})", options.join(" or "))
    })
}

fn refusal<T>(format: &str, unparsed: Unparsed) -> Result<T> {
    match unparsed {
        Unparsed::Syntax(reason) => bail!("this is not valid {format}: {reason}"),
        Unparsed::Limit(reason) => bail!("{reason}"),
    }
}

fn nothing_found(format: &str, root: &Node, choices: &ReadingChoices) -> String {
    let keys: Vec<_> = root.entries().iter().map(|(key, _)| key).collect();
    let top = if keys.is_empty() { String::new() } else { format!("; its keys are {}", some_of(&keys)) };
    let wanted = choices.columns.first().map_or("positions".into(), |name| format!("records with {name}"));
    format!(
        "this {format} has no list or map of {wanted}{top}. Name one with --records, and the coordinates with --columns"
    )
}

fn looks_like_yaml(lines: &[&str], is_named_yaml: bool) -> bool {
    let is_item = |line: &str| {
        line.starts_with("- ")
            || line.trim_end() == "-"
            || line.starts_with("---") && !line.starts_with("----")
    };
    let value = |line: &'_ str| {
        line.trim_end()
            .strip_suffix(':')
            .map(|_| String::new())
            .or(line.split_once(": ").map(|(_, value)| value.trim().into()))
    };
    let is_entry = |line: &&str| is_item(line.trim_start()) || value(line).is_some();
    let nests = |line: &&str| {
        is_item(line.trim_start()) && (line.contains([':', '[']) || line.split_whitespace().count() < 3)
            || value(line).is_some_and(|value| value.is_empty() || value.starts_with(['[', '{', '&', '!']))
    };
    let goes_on = |line: &&str| line.starts_with([' ', '\t', '[', ']', '{', '}']) || line.starts_with("...");
    lines.first().is_some_and(is_entry)
        && (is_named_yaml
            || lines.iter().any(nests) && lines.iter().all(|line| is_entry(line) || goes_on(line)))
}
