//! What all pictures of one run share: how states are told apart, and where agents without positions are drawn.

use std::collections::BTreeSet;

use spatial_pp_checks::World;

use super::markers::{COLOURS, FILLS, Marker};
use crate::simulation::Appearance;
use crate::subject::Subject;

const CIRCLE_UP_TO: usize = 40;
/// Laying a graph out takes time n³.
const GRAPH_UP_TO: usize = 150;
const RELAXATIONS: usize = 150;

/// Ways to name a kind of state from its description, the finest first.
const DETAILS: [fn(&[String]) -> String; 3] = [
    |words| words.join(", "),
    |words| words.first().cloned().unwrap_or_default(),
    |words| words.iter().flat_map(|part| part.split(' ')).next().unwrap_or_default().into(),
];

pub struct Backdrop {
    /// Only if the agents' positions play no part.
    pub(super) places: Option<Vec<[f64; 2]>>,
    /// The place in `DETAILS` by which kinds are named. Without one, the kinds are the colours.
    detail: Option<usize>,
    pub(super) kinds: Vec<Marker>,
}

impl Backdrop {
    /// `descriptions` are the [words](Appearance::words) of all states that will be drawn.
    pub fn new<'a>(subject: &Subject, descriptions: impl Iterator<Item = &'a Vec<String>>) -> Self {
        let descriptions = BTreeSet::from_iter(descriptions.filter(|words| !words.is_empty()));
        let named = |detail: usize| {
            (detail, BTreeSet::from_iter(descriptions.iter().map(|words| DETAILS[detail](words))))
        };
        let finest =
            (0..DETAILS.len()).map(named).find(|(_, names)| (1..=FILLS.len()).contains(&names.len()));
        // A word that all states share tells nothing apart.
        let finest = finest.filter(|(detail, names)| *detail == 0 || names.len() > 1);
        Self {
            places: (!subject.has_geometry()).then(|| places(&subject.world)),
            detail: finest.as_ref().map(|(detail, _)| *detail),
            kinds: match finest {
                Some((_, names)) => {
                    names.iter().zip(0..).map(|(name, place)| Marker::of_kind(name, place)).collect()
                }
                None => COLOURS.map(Marker::of_colour).into(),
            },
        }
    }

    /// The agent's place among the kinds.
    pub(super) fn kind(&self, agent: &Appearance) -> usize {
        let name = self
            .detail
            .map_or(Marker::of_colour(agent.colour).name, |detail| DETAILS[detail](&agent.words).into());
        self.kinds.iter().position(|kind| kind.name == name).unwrap_or_default()
    }

    pub(super) fn marker(&self, agent: &Appearance) -> Marker {
        if self.names_states() { self.kinds[self.kind(agent)].clone() } else { Marker::of(agent) }
    }

    pub(super) fn names_states(&self) -> bool {
        self.detail.is_some()
    }
}

fn places(world: &World) -> Vec<[f64; 2]> {
    let n = world.size();
    let on_circle = |agent: usize| {
        let (sin, cos) = (std::f64::consts::TAU * agent as f64 / n as f64).sin_cos();
        [-cos, sin]
    };
    let columns = (4 * n / 3).isqrt();
    match world.network() {
        Some(network) if n <= GRAPH_UP_TO => relaxed((0..n).map(on_circle).collect(), network.links()),
        None if n > CIRCLE_UP_TO => {
            (0..n).map(|agent| [(agent % columns) as f64, -((agent / columns) as f64)]).collect()
        }
        _ => (0..n).map(on_circle).collect(),
    }
}

/// Moves the places until their distances resemble those in the graph, by stress majorisation.
fn relaxed(mut places: Vec<[f64; 2]>, links: &[[u32; 2]]) -> Vec<[f64; 2]> {
    let n = places.len();
    // Agents that no path joins count as this far apart.
    let mut hops = vec![vec![n as f64 / 2.0; n]; n];
    for [u, v] in links.iter().map(|link| link.map(|agent| agent as usize)) {
        (hops[u][v], hops[v][u]) = (1.0, 1.0);
    }
    for (by, u, v) in (0..n * n * n).map(|all| (all / n / n, all / n % n, all % n)) {
        hops[u][v] = hops[u][v].min(hops[u][by] + hops[by][v]);
    }
    for agent in (0..n).cycle().take(RELAXATIONS * n) {
        let (here, mut sum, mut weights) = (places[agent], [0.0; 2], 0.0);
        for (other, (there, wanted)) in places.iter().zip(&hops[agent]).enumerate() {
            let weight = if other == agent { 0.0 } else { wanted.powi(-2) };
            let stretch = wanted / (here[0] - there[0]).hypot(here[1] - there[1]).max(1e-9);
            sum =
                [0, 1].map(|axis| sum[axis] + weight * (there[axis] + stretch * (here[axis] - there[axis])));
            weights += weight;
        }
        places[agent] = sum.map(|total| total / weights);
    }
    places
}
