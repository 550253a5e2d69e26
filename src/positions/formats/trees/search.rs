//! Where in a tree the agents are. If they could be in several places, the user chooses.

use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use anyhow::{Result, ensure};

use super::collection::Strictness;
use super::flat;
use super::found::Collection;
use super::node::Node;
use super::records::{AgentRecord, joined};
use crate::base::words::{counted, some_of};
use crate::positions::choices::{ReadingChoices, choose_among, option};
use crate::positions::names;

/// The path of the whole document.
pub(super) const ROOT: &str = ".";

pub(super) struct Found {
    pub records: Vec<AgentRecord>,
    pub paths: Vec<String>,
    /// How they were read, and what else looked like positions.
    pub notes: Vec<String>,
    pub parts: Vec<(String, String)>,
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
        let parts = parts(&path, &collection);
        let notes = collection.note.into_iter().chain(remark(&others)).collect();
        return Ok(Some(Found { records: collection.records, paths: vec![path], notes, parts }));
    }
    let (shown, reason) = match likely.is_empty() {
        true => (unlikely, "the names of its lists do not suggest agents"),
        false => (likely, "several parts of the file hold positions"),
    };
    Err(choose_among(reason, &readings(shown)))
}

/// The likeliest first: places that are named after agents, then families of places, then the others, and then all.
fn readings(mut places: Vec<Place>) -> Vec<(String, String)> {
    let reading = |path: &str, places: &[&Place]| {
        let count: usize = places.iter().map(|place| place.collection.records.len()).sum();
        let line = places[0].collection.records[0].node.line;
        (option("--records", path), format!("{}, from line {line}", counted(count, "agent")))
    };
    let paths: Vec<_> = places.iter().map(|place| place.path.as_str()).collect();
    let all = (2..=4).contains(&places.len()).then(|| reading(&paths.join(","), &Vec::from_iter(&places)));
    let is_named = |place: &Place| place.path.rsplit('.').next().is_some_and(names::speaks_of_agents);
    places.sort_by_key(|place| !is_named(place));

    // The places of a family have one agent each, and differ only in their last key but one, as in `bot1.spawn`.
    let mut families = BTreeMap::<_, Vec<_>>::new();
    for place in places.iter().filter(|place| place.collection.records.len() == 1) {
        if let Some((above, last)) = place.path.rsplit_once('.') {
            let top = above.rsplit_once('.').map_or("", |(top, _)| top);
            families.entry(format!("{}.{last}", joined(top, "*"))).or_default().push(place);
        }
    }
    let families = families.iter().filter(|(_, places)| places.len() > 1);
    let mut readings: Vec<_> = places.iter().map(|place| reading(&place.path, &[place])).chain(all).collect();
    let named = places.iter().filter(|place| is_named(place)).count();
    readings.splice(named..named, families.map(|(path, places)| reading(path, places)));
    readings
}

/// The first few records that are maps of several agents themselves, such as the layouts of two sites.
fn parts(path: &str, collection: &Collection) -> Vec<(String, String)> {
    let part = |AgentRecord { key, node }: &AgentRecord| {
        let key = key.as_deref().filter(|_| node.is_map())?;
        let count = Collection::of(node, None, key, Strictness::Positions)?.records.len();
        let path = joined(if path == ROOT { "" } else { path }, key);
        // Two are more often an agent's start and goal.
        (count > 2).then(|| {
            (option("--records", &path), format!("{}, from line {}", counted(count, "agent"), node.line))
        })
    };
    collection.records.iter().take(4).filter_map(part).collect()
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
        let start = Reached { node: root, parent: None, key: "".into(), wildcard: None };
        follow(start, path.trim().trim_start_matches(['.', '$']), &mut nodes);
        let keys: Vec<_> = root.entries().iter().map(|(key, _)| key.to_string()).collect();
        let top = if keys.is_empty() { "a list, whose items count from 0".into() } else { some_of(&keys) };
        ensure!(!nodes.is_empty(), "--records: there is nothing at {path:?}; the top of the file has {top}");
        let is_one_of_several = included.len() > 1 || nodes.len() > 1;
        for Reached { node, parent, key, wildcard } in nodes {
            let strictness = wanted.map_or(Strictness::Positions, Strictness::Having);
            let mut collection = Collection::of(node, parent, &key, strictness)
                .or_else(|| Collection::of_one(node, &key, strictness))
                .or_else(|| {
                    let is_list = !is_one_of_several || flat::is_called_for(node, parent, &key);
                    is_list.then(|| flat::collection(node, parent, &key, names_axes(wanted)))?
                })
                .or_else(|| is_one_of_several.then(|| Collection::named(node, &key)))
                .unwrap_or_else(|| Collection::of_all(node));
            // In `*.spawn`, it is the first key that tells the agents apart.
            if let ([agent], Some(name)) = (&mut collection.records[..], wildcard) {
                agent.key = agent.key.take().map(|own| if own == key { name } else { own });
            }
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
    Ok(Found { records, paths: paths.to_vec(), notes, parts: Vec::new() })
}

/// A node to which a path of `--records` leads.
struct Reached<'a> {
    node: &'a Node,
    parent: Option<&'a Node>,
    key: Rc<str>,
    /// The last key on the way for which `*` stood.
    wildcard: Option<Rc<str>>,
}

/// A key may itself have dots, so each is tried against the start of the path.
fn follow<'a>(from: Reached<'a>, path: &str, found: &mut Vec<Reached<'a>>) {
    if path.is_empty() {
        return found.push(from);
    }
    let after = |step: &str| {
        let rest = path.strip_prefix(step).filter(|_| !step.is_empty()).or(path.strip_prefix('*'))?;
        if rest.is_empty() { Some(rest) } else { rest.strip_prefix('.') }
    };
    for (name, node) in from.node.entries() {
        let Some(rest) = after(name) else { continue };
        let wildcard = path.starts_with('*').then(|| Rc::clone(name)).or(from.wildcard.clone());
        follow(Reached { node, parent: Some(from.node), key: Rc::clone(name), wildcard }, rest, found);
    }
    for (index, node) in from.node.items().iter().enumerate() {
        let Some(rest) = after(&index.to_string()) else { continue };
        let (key, wildcard) = (Rc::clone(&from.key), from.wildcard.clone());
        follow(Reached { node, parent: None, key, wildcard }, rest, found);
    }
}
