//! Where in a tree the agents are. If they could be in several places, the user chooses.

use std::collections::HashSet;
use std::rc::Rc;

use anyhow::{Result, ensure};

use super::collection::{Collection, Strictness};
use super::flat;
use super::node::Node;
use super::records::{AgentRecord, joined};
use crate::base::words::{counted, some_of};
use crate::populations::positions::choices::{ReadingChoices, choose_among, option};
use crate::populations::positions::names;

/// The path of the whole document.
pub(super) const ROOT: &str = ".";

pub(super) struct Found {
    pub records: Vec<AgentRecord>,
    pub paths: Vec<String>,
    /// How they were read, and what else looked like positions.
    pub notes: Vec<String>,
}

struct Place {
    path: String,
    collection: Collection,
    /// Its name says that it holds something else, such as `edges`.
    is_unlikely: bool,
}

pub(super) fn agents(root: &Node, choices: &ReadingChoices) -> Result<Option<Found>> {
    let wanted =
        choices.columns.first().map(|name| name.trim()).filter(|name| name.parse::<usize>().is_err());
    if !choices.records.is_empty() {
        return chosen(root, &choices.records, wanted).map(Some);
    }
    // Records that lack the wanted column are still found, so that the error can say which they have.
    let searches = wanted
        .map(Strictness::Having)
        .into_iter()
        .chain([Strictness::Positions, Strictness::Numbers { are_axes_named: names_axes(wanted) }]);
    let places = searches.map(|strictness| {
        let mut places = Vec::new();
        search(root, None, ("", ""), strictness, &mut places);
        places
    });
    let is_enough = |places: &Vec<Place>| {
        places.iter().map(|place| place.collection.records.len()).sum::<usize>() > 1
            || places.iter().any(|place| place.path == ROOT)
    };
    let Some(places) = places.into_iter().find(is_enough) else { return Ok(None) };
    let (unlikely, mut likely): (Vec<_>, Vec<_>) = places.into_iter().partition(|place| place.is_unlikely);
    if likely.len() == 1 {
        let Place { path, collection, .. } = likely.remove(0);
        if !collection.doubtful.is_empty() {
            return Err(landmarks_refusal(&path, &collection));
        }
        let others: Vec<_> =
            unlikely.into_iter().map(|place| place.path).chain(texts(&collection.left_out)).collect();
        let notes = collection.note.into_iter().chain(remark(&others)).collect();
        return Ok(Some(Found { records: collection.records, paths: vec![path], notes }));
    }
    let (shown, reason) = match likely.is_empty() {
        true => (unlikely, "the names of its lists do not suggest agents"),
        false => (likely, "several parts of the file hold positions"),
    };
    let reading = |places: &[Place]| {
        let paths: Vec<_> = places.iter().map(|place| place.path.as_str()).collect();
        let (count, line) = (
            places.iter().map(|place| place.collection.records.len()).sum::<usize>(),
            places[0].collection.records[0].node.line,
        );
        (option("--records", &paths.join(",")), format!("{}, from line {line}", counted(count, "agent")))
    };
    let all = (2..=4).contains(&shown.len()).then_some(&shown[..]);
    Err(choose_among(reason, &shown.chunks(1).chain(all).map(reading).collect::<Vec<_>>()))
}

fn names_axes(wanted: Option<&str>) -> bool {
    wanted.is_some_and(|name| name.eq_ignore_ascii_case("x"))
}

fn texts(keys: &[Rc<str>]) -> Vec<String> {
    keys.iter().map(ToString::to_string).collect()
}

fn landmarks_refusal(path: &str, collection: &Collection) -> anyhow::Error {
    let (keys, all) = (texts(&collection.doubtful), collection.records.len());
    let readings = [
        (option("--records", path), counted(all, "agent")),
        (option("--records", &format!("{path},!{}", keys.join(",!"))), counted(all - keys.len(), "agent")),
    ];
    choose_among(&format!("{} may or may not be among the agents", some_of(&keys)), &readings)
}

fn remark(others: &[String]) -> Option<String> {
    (!others.is_empty()).then(|| format!("not taken for agents: {}", some_of(others)))
}

fn search(
    node: &Node,
    parent: Option<&Node>,
    (path, key): (&str, &str),
    strictness: Strictness<'_>,
    places: &mut Vec<Place>,
) {
    let place = |collection| Place {
        path: if path.is_empty() { ROOT } else { path }.into(),
        collection,
        is_unlikely: names::is_no_agent(key),
    };
    let (before, own) = (places.len(), Collection::of(node, parent, key, strictness));
    if own.is_some() && !node.is_map() {
        return places.extend(own.map(place));
    }
    let free: Option<HashSet<_>> =
        own.as_ref().map(|collection| collection.left_out.iter().cloned().collect());
    places.extend(own.map(place));
    let is_free = |name: &Rc<str>| free.as_ref().is_none_or(|free| free.contains(name));
    for (name, child) in node.entries().iter().filter(|(name, child)| child.len() > 0 && is_free(name)) {
        search(child, Some(node), (&joined(path, name), name), strictness, places);
    }
    for (index, item) in node
        .items()
        .iter()
        .enumerate()
        .filter(|(_, item)| item.len() > 0 && (item.is_map() || !item.is_flat()))
    {
        search(item, None, (&joined(path, &index.to_string()), key), strictness, places);
    }
    if places.len() == before && parent.is_some() {
        places.extend(Collection::of_one(node, key, strictness).map(place));
    }
}

/// The records at the paths of `--records`, one after the other.
fn chosen(root: &Node, paths: &[String], wanted: Option<&str>) -> Result<Found> {
    let (mut records, mut others, mut notes) = (Vec::new(), Vec::new(), Vec::new());
    let (excluded, included): (Vec<_>, Vec<_>) = paths.iter().partition(|path| path.starts_with('!'));
    for path in &included {
        let mut nodes = Vec::new();
        follow(root, None, "".into(), path.trim().trim_start_matches(['.', '$']), &mut nodes);
        let keys: Vec<_> = root.entries().iter().map(|(key, _)| key.to_string()).collect();
        let top = if keys.is_empty() { "a list, whose items count from 0".into() } else { some_of(&keys) };
        ensure!(!nodes.is_empty(), "--records: there is nothing at {path:?}; the top of the file has {top}");
        let is_one_of_several = included.len() > 1 || nodes.len() > 1;
        for (node, parent, key) in nodes {
            let strictness = wanted.map_or(Strictness::Positions, Strictness::Having);
            let collection = Collection::of(node, parent, &key, strictness)
                .or_else(|| Collection::of_one(node, &key, strictness))
                .or_else(|| {
                    let is_list = !is_one_of_several || flat::is_called_for(node, parent, &key);
                    is_list.then(|| flat::collection(node, parent, &key, names_axes(wanted)))?
                })
                .or_else(|| is_one_of_several.then(|| Collection::named(node, &key)))
                .unwrap_or_else(|| Collection::of_all(node));
            records.extend(collection.records);
            notes.extend(collection.note);
            others.extend(texts(&collection.left_out));
        }
    }
    for key in excluded.into_iter().map(|path| &path[1..]) {
        let before = records.len();
        records.retain(|record| record.key.as_deref() != Some(key));
        ensure!(records.len() < before, "--records: no agent has the key {key:?}, so it cannot be left out");
    }
    notes.dedup();
    notes.extend(remark(&others));
    Ok(Found { records, paths: paths.to_vec(), notes })
}

/// A key may itself have dots, so each is tried against the start of the path.
fn follow<'a>(
    node: &'a Node,
    parent: Option<&'a Node>,
    key: Rc<str>,
    path: &str,
    found: &mut Vec<(&'a Node, Option<&'a Node>, Rc<str>)>,
) {
    if path.is_empty() {
        return found.push((node, parent, key));
    }
    let after = |step: &str| {
        let rest = path.strip_prefix(step).filter(|_| !step.is_empty()).or(path.strip_prefix('*'))?;
        if rest.is_empty() { Some(rest) } else { rest.strip_prefix('.') }
    };
    for (name, child) in node.entries() {
        after(name).into_iter().for_each(|rest| follow(child, Some(node), Rc::clone(name), rest, found));
    }
    for (index, item) in node.items().iter().enumerate() {
        after(&index.to_string())
            .into_iter()
            .for_each(|rest| follow(item, None, Rc::clone(&key), rest, found));
    }
}
