//! A graph that is given edge by edge, between agents that are known by their ids.

use std::collections::HashMap;

use spatial_pp_checks::engine::Network;
use spatial_pp_checks::{World, judge};
use spatial_pp_spec::Rational;

use crate::base::digest::Digest;
use crate::base::words::printable;
use crate::base::{InContext, Result, bail, ensure, values};

/// The first two names of a row that is a header.
const HEADERS: [[&str; 2]; 5] =
    [["source", "target"], ["source", "destination"], ["from", "to"], ["src", "dst"], ["src", "dest"]];
/// These may be ids too.
const DOUBTFUL_HEADERS: [[&str; 2]; 4] = [["u", "v"], ["i", "j"], ["node1", "node2"], ["id1", "id2"]];

struct Edge {
    /// Places in the list of ids.
    ends: [u32; 2],
    weight: Rational,
    line: usize,
}

pub struct EdgeList {
    /// In the order in which they first appear.
    pub ids: Vec<String>,
    edges: Vec<Edge>,
    /// What a message calls the numbers of the edges.
    unit: &'static str,
}

impl EdgeList {
    /// Each edge has its number for messages, its two ids and its weight.
    pub fn new<S: AsRef<str>>(
        unit: &'static str,
        edges: impl IntoIterator<Item = (usize, [S; 2], Rational)>,
    ) -> Self {
        let (mut ids, mut places) = (Vec::new(), HashMap::<String, u32>::new());
        let mut place = |id: S| match places.get(id.as_ref()) {
            Some(&place) => place,
            None => {
                places.insert(id.as_ref().into(), ids.len() as u32);
                ids.push(printable(id.as_ref()));
                ids.len() as u32 - 1
            }
        };
        let edges =
            edges.into_iter().map(|(line, ends, weight)| Edge { ends: ends.map(&mut place), weight, line });
        Self { edges: edges.collect(), ids, unit }
    }

    pub fn parse(text: &str) -> Result<Self> {
        let mut edges = Vec::new();
        for (line, number) in text.trim_start_matches('\u{feff}').lines().zip(1..) {
            let found = edge_in(line, edges.is_empty()).with_context(|| format!("line {number}"))?;
            edges.extend(found.map(|(ends, weight)| (number, ends, weight)));
        }
        if let [(line, first, _), rest @ ..] = &edges[..] {
            let is_apart =
                !rest.is_empty() && rest.iter().flat_map(|(_, ends, _)| ends).all(|id| !first.contains(id));
            ensure!(
                !is_apart || !begins_as(first, &DOUBTFUL_HEADERS),
                "line {line} looks like a header, since no other edge has its ids; put # before it"
            );
        }
        let list = Self::new("line", edges);
        list.validate().map(|()| list)
    }

    pub fn len(&self) -> usize {
        self.edges.len()
    }

    pub fn digest(&self) -> String {
        let mut digest = Digest::new();
        self.ids.iter().for_each(|id| digest.add(id.bytes().chain([0])));
        for Edge { ends, weight, .. } in &self.edges {
            digest.add(
                ends.iter()
                    .flat_map(|end| end.to_le_bytes())
                    .chain(weight.to_string().into_bytes())
                    .chain([0]),
            );
        }
        digest.finish()
    }

    fn validate(&self) -> Result<()> {
        ensure!(!self.edges.is_empty(), "it has no edges");
        for &Edge { ends: [u, v], ref weight, line } in &self.edges {
            let unit = self.unit;
            ensure!(
                u != v,
                "{unit} {line}: {:?} has an edge to itself, and no agent meets itself",
                self.ids[u as usize]
            );
            ensure!(
                (1e-101..1e101).contains(&judge::approximate(weight)),
                "{unit} {line}: a weight must be above 0, from 1e-100 to 1e100, and this is {weight}"
            );
        }
        Ok(())
    }

    pub fn network(&self, world: &World, is_directed: bool) -> Result<Network> {
        self.validate()?;
        let (unit, mut agents) = (self.unit, HashMap::new());
        for agent in 0..world.size() {
            agents.entry(world.id(agent)).and_modify(|only| *only = None).or_insert(Some(agent as u32));
        }
        let agents = Vec::from_iter(self.ids.iter().map(|id| agents.get(id).copied()));
        let (mut links, mut lines) = (Vec::new(), HashMap::new());
        for &Edge { ends, ref weight, line } in &self.edges {
            let agent = |end: u32| match (agents[end as usize], &self.ids[end as usize]) {
                (Some(Some(agent)), _) => Ok(agent),
                (Some(None), id) => bail!("{unit} {line}: several agents have the id {id:?}"),
                (None, id) => bail!(
                    "{unit} {line}: none of the {} agents has the id {id:?}; the first has {:?}",
                    world.size(),
                    world.id(0)
                ),
            };
            let [u, v] = [agent(ends[0])?, agent(ends[1])?];
            if let Some(earlier) = lines.insert([u, v], line) {
                bail!(
                    "{unit} {line} repeats the edge of {unit} {earlier}; give it once, with the sum of the weights"
                );
            }
            if let Some(earlier) = lines.get(&[v, u]).filter(|_| !is_directed) {
                bail!(
                    "{unit} {line} reverses the edge of {unit} {earlier}, which goes both ways already; if each {unit} is one direction, use --directed"
                );
            }
            links.push(([u, v], weight.clone()));
        }
        Ok(Network::weighted(world.size(), links, is_directed))
    }
}

fn begins_as(fields: &[&str], headers: &[[&str; 2]]) -> bool {
    let is_same =
        |names: &[&str; 2]| names.iter().zip(fields).all(|(name, field)| field.eq_ignore_ascii_case(name));
    fields.len() > 1 && headers.iter().any(is_same)
}

/// `None` for a blank line, a comment or a header.
fn edge_in(line: &str, may_be_header: bool) -> Result<Option<([&str; 2], Rational)>> {
    // A colour among the attributes has a # too.
    let (row, attributes) = match line.find(['#', '{']).map(|place| line.split_at(place)) {
        Some((row, rest)) => (row, rest.strip_prefix('{')),
        None => (line, None),
    };
    if attributes.is_none() && row.trim().trim_matches(',').is_empty() {
        return Ok(None);
    }
    let row = row.trim().trim_end_matches([',', '"']);
    let mut fields: Vec<_> = match row.contains(',') {
        true => row.split(',').map(|field| field.trim().trim_matches('"')).collect(),
        false => row.split_whitespace().map(|field| field.trim_matches('"')).collect(),
    };
    let has_third_name = fields.get(2).is_some_and(|name| values::number(name).is_err());
    if may_be_header
        && (begins_as(&fields, &HEADERS) || has_third_name && begins_as(&fields, &DOUBTFUL_HEADERS))
    {
        if let Some(other) = fields[2..].iter().find(|name| !name.eq_ignore_ascii_case("weight")) {
            bail!(
                "the header has the column {other:?}; keep only the two ids, and a third column if it is called weight"
            );
        }
        return Ok(None);
    }
    let is_split_number =
        fields.len() == 2 && fields[0].split_whitespace().count() > 2 && fields[1].parse::<u64>().is_ok();
    ensure!(
        !is_split_number && !fields.iter().any(|field| field.contains(['\t', ';'])),
        "fields are separated by white space or by commas, and decimals have a point, but this is {:?}",
        format!("{:.60}", line.trim())
    );
    // NetworkX writes an edge's attributes as a dictionary of Python.
    if let Some(attributes) = attributes {
        ensure!(attributes.contains('}'), "the attributes lack their closing brace");
        let weight = ["'weight':", "\"weight\":"].iter().find_map(|key| attributes.split_once(key));
        let weight = weight.and_then(|(_, rest)| rest.split([',', '}']).next()).map(str::trim);
        fields.extend(weight.map(|text| {
            text.strip_prefix("np.").and_then(|text| text.split(['(', ')']).nth(1)).unwrap_or(text)
        }));
    }
    match fields[..] {
        _ if fields.contains(&"") => bail!("a field is empty"),
        [u, v] => Ok(Some(([u, v], Rational::ONE))),
        [u, v, weight] => match values::number(weight) {
            Ok(weight) => Ok(Some(([u, v], weight))),
            Err(mistake) => bail!("the weight {:?} {mistake}", format!("{weight:.40}")),
        },
        _ => bail!("an edge is `u v` or `u v weight`, and this is {:?}", format!("{:.60}", line.trim())),
    }
}
