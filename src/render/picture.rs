//! The one picture of a configuration, for `run --plot`, the viewer and the Explorer: the true
//! positions on the left, and on the right what the agents believe. Where positions play no part, it has the agents
//! and the counts of their states.

use spatial_pp_checks::engine::decimals;
use spatial_pp_checks::{Fault, Pair};
use spatial_pp_spec::{QueryKind, Surd};

use super::captions::{Captions, HALO};
use super::layout::{Blame, Flat, Layout, Spot};
use super::markers::{CANDIDATE, Marker};
use super::scene::Scene;
use super::viewport::{HEADING, LABELS_UP_TO, Viewport, WIDTH};
use super::{tally, text};
use crate::base::words::rounded;

/// Up to the first size, names are written out; beyond the second, agents are sampled.
const NAMES_UP_TO: usize = 60;
const DRAWN_UP_TO: usize = 20_000;

const MEETING: &str = "#b35806";
const WRONG: &str = "#d7191c";

/// A protocol's own fault may name agents that do not exist.
pub(super) fn among_known(fault: &Fault, agents: usize) -> Fault {
    Fault::new(
        &fault.message,
        fault.agents.iter().copied().filter(|&agent| agent < agents).collect::<Vec<_>>(),
    )
}

/// Of two labels that disagree, one may be right.
pub(super) fn at_fault(fault: &Fault, layout: &Layout) -> Vec<usize> {
    layout.blame.as_ref().map_or_else(|| fault.agents.clone(), |blame| vec![blame.agent])
}

/// A sentence on the label that is wrong and what it should be, with a space before it; or nothing.
pub(super) fn blame(scene: &Scene<'_>) -> String {
    let Some(Blame { agent, witnesses, fitting }) = Layout::of(scene).blame else { return String::new() };
    let (world, size) = (scene.world, fitting.iter().fold(0.0, |most, x| x.abs().max(most)));
    let label = scene.agents[agent].label.iter().map(|label| decimals::label(label, world.dimension()));
    let coordinates =
        Vec::from_iter(fitting.iter().map(|&x| roughly(if x.abs() <= 1e-9 * size { 0.0 } else { x })))
            .join(", ");
    format!(
        " Agent {} has the label {}, where {} would agree with agent{} {}.",
        world.name(agent),
        label.collect::<String>(),
        if fitting.len() == 1 { coordinates } else { format!("({coordinates})") },
        if witnesses.len() == 1 { "" } else { "s" },
        world.names(&witnesses)
    )
}

pub(super) fn markers(scene: &Scene<'_>) -> Vec<Marker> {
    let mut markers = Vec::new();
    for marker in scene.agents.iter().map(|agent| scene.backdrop.marker(agent)) {
        if !markers.contains(&marker) {
            markers.push(marker);
        }
    }
    markers
}

/// Symbols of 24 by 24 units, with their meanings.
pub(super) fn legend<'a>(
    markers: &[Marker],
    layouts: impl Iterator<Item = &'a Layout> + Clone,
) -> Vec<(String, String)> {
    let entry = |marker: &Marker| (marker.draw([12.0; 2], 6.0, ""), format!("{:.48}", marker.name));
    let mut entries = Vec::from_iter(markers.iter().map(entry));
    if layouts.clone().any(|layout| layout.has_true_positions) {
        entries.push((ghost([12.0; 2], 6.0), "true position".into()));
    }
    if layouts.into_iter().any(|layout| !layout.circles.is_empty()) {
        entries.extend([(circle([12.0; 2], 9.0), "measured distance".into()), entry(&CANDIDATE)]);
    }
    entries
}

/// A panel, from the markup of its heading and of what is within its frame.
pub(super) fn framed(view: &Viewport, heading: &str, pieces: &[String]) -> String {
    let (width, height) = (WIDTH - 8.0, view.height() - HEADING - 1.0);
    let area = format!(r#"x="4" y="{HEADING}" width="{width}" height="{height}""#);
    format!(
        r##"{heading}<rect {area} rx="6" fill="#fafafa" stroke="#ccc"/><svg {area} viewBox="4 {HEADING} {width} {height}">{}</svg>"##,
        pieces.concat()
    )
}

/// In a live picture, everything says where in space it stands, so that a viewer can zoom and turn it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Still,
    Live,
}

pub(super) fn headings(scene: &Scene<'_>, layout: &Layout) -> [String; 2] {
    let n = scene.agents.len();
    let remark = match scene.world.dimension() {
        _ if n > DRAWN_UP_TO => format!(" (one in {})", n.div_ceil(DRAWN_UP_TO)),
        4.. if layout.has_true_positions => " (first three axes)".into(),
        _ => String::new(),
    };
    let of_labels = match scene.queries {
        _ if layout.labels.iter().all(Option::is_none) => "Labels: nobody has one",
        QueryKind::Vector => "Labels, shifted onto the true positions",
        _ => "Labels, turned and shifted onto the true positions",
    };
    match (layout.has_true_positions, scene.world.network()) {
        (true, _) => [format!("True positions{remark}"), of_labels.into()],
        (false, Some(_)) => [format!("The agents and who can meet{remark}"), "Agents in each state".into()],
        (false, None) => {
            [format!("The agents, any two of which can meet{remark}"), "Agents in each state".into()]
        }
    }
}

/// Each panel as a fixed number of pieces, so that a viewer can store only those that change. The first is its heading.
pub(super) fn panels(scene: &Scene<'_>, layout: &Layout, view: &Viewport, usage: Use) -> [Vec<String>; 2] {
    let n = scene.agents.len();
    let painter = Painter { scene, layout, view, usage, size: (40.0 / (n as f64).sqrt()).clamp(1.0, 7.0) };
    let drawn = || (0..n).step_by(n.div_ceil(DRAWN_UP_TO));
    let [of_truth, of_labels] = headings(scene, layout);
    let heading = |words: &str| text([8.0, 15.0], r#"font-weight="bold""#, words);
    let truth = [heading(&of_truth), painter.ground() + &painter.links()];
    let belief = [heading(&of_labels), painter.ground(), painter.knowledge(), painter.believed_fault()];
    let bounds = [[4.0, HEADING], [WIDTH - 4.0, view.height()]];
    let places = || layout.positions.iter().take(LABELS_UP_TO).map(|&place| flat(view.place(place)));
    let labels =
        layout.labels.iter().take(LABELS_UP_TO).flatten().map(|&place| flat(view.place_within(place)));
    let (mut names, mut beliefs) =
        (Captions::among(places(), bounds), Captions::among(places().chain(labels), bounds));
    // Words come after all markers, which would otherwise cover them.
    let agents =
        drawn().map(|agent| painter.agent(agent)).chain(drawn().map(|agent| painter.name(agent, &mut names)));
    [
        truth.into_iter().chain(agents).chain([painter.meeting() + &painter.true_fault()]).collect(),
        match layout.has_true_positions {
            true => {
                belief.into_iter().chain(drawn().map(|agent| painter.label(agent, &mut beliefs))).collect()
            }
            false => vec![heading(&of_labels), tally::bars(scene, view.height())],
        },
    ]
}

fn flat([x, y, _]: Spot) -> Flat {
    [x, y]
}

struct Painter<'a> {
    scene: &'a Scene<'a>,
    layout: &'a Layout,
    view: &'a Viewport,
    usage: Use,
    size: f64,
}

impl Painter<'_> {
    fn at(&self, agent: usize) -> Spot {
        self.view.place(self.layout.positions[agent])
    }

    /// Markup that moves with a spot and keeps its size. It may stand for an agent, who can then be clicked.
    fn pinned(&self, [x, y, depth]: Spot, agent: Option<usize>, markup: String) -> String {
        if self.usage == Use::Still {
            return markup;
        }
        let agent = agent.map_or(String::new(), |agent| format!(r#" data-agent="{agent}""#));
        format!(r#"<g data-at="{x:.2} {y:.2} {depth:.2}"{agent}>{markup}</g>"#)
    }

    /// A line between two spots, or a curve with a third between them.
    fn path(&self, spots: &[Spot], paint: &str) -> String {
        let points: Vec<_> = spots.iter().map(|[x, y, _]| format!("{x:.1} {y:.1}")).collect();
        let course =
            format!("M{}{}{}", points[0], if spots.len() == 2 { 'L' } else { 'Q' }, points[1..].join(" "));
        let through = (self.usage == Use::Live).then(|| {
            let numbers: Vec<_> = spots.as_flattened().iter().map(|x| format!("{x:.2}")).collect();
            format!(r#" data-through="{}""#, numbers.join(" "))
        });
        format!(r#"<path d="{course}" fill="none" {paint}{}/>"#, through.unwrap_or_default())
    }

    fn ground(&self) -> String {
        let (mut ground, faint) = (String::new(), r##"stroke="#ccc""##);
        if self.scene.world.dimension() == 1 && self.layout.has_true_positions {
            ground += &self.path(&[4.0, WIDTH - 4.0].map(|x| [x, self.at(0)[1], 0.0]), faint);
        }
        let corners: Vec<_> = self.layout.floor.iter().map(|&corner| self.view.place(corner)).collect();
        ground.extend(
            corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&a, &b)| self.path(&[a, b], faint)),
        );
        if self.scene.agents.len() <= 5 * NAMES_UP_TO {
            let leg =
                |(agent, &foot)| self.path(&[self.at(agent), self.view.place(foot)], r##"stroke="#ddd""##);
            ground.extend(self.layout.feet.iter().enumerate().map(leg));
        }
        ground
    }

    /// With a range or a graph, who can meet whom. A directed link is darker towards its responder.
    fn links(&self) -> String {
        let Some(network) = self.scene.world.network().filter(|network| network.links().len() <= 5000) else {
            return String::new();
        };
        let draw = |link: &[u32; 2]| {
            let [from, to] = link.map(|agent| self.at(agent as usize));
            // On a line, straight links would lie on top of each other.
            if self.scene.world.dimension() == 1 && self.layout.has_true_positions && !network.is_directed() {
                let above =
                    [from[0].midpoint(to[0]), from[1] - 0.4 * (to[0] - from[0]).abs().min(200.0), 0.0];
                return self.path(&[from, above, to], r##"stroke="#8796ad""##);
            }
            let near_end = [0, 1, 2].map(|axis| 0.3 * from[axis] + 0.7 * to[axis]);
            let head = network
                .is_directed()
                .then(|| self.path(&[near_end, to], r##"stroke="#8796ad" stroke-width="2.5""##));
            self.path(&[from, to], r##"stroke="#c5cfdd""##) + &head.unwrap_or_default()
        };
        network.links().iter().map(draw).collect()
    }

    fn agent(&self, agent: usize) -> String {
        let (world, appearance) = (self.scene.world, &self.scene.agents[agent]);
        let tooltip = match self.layout.has_true_positions {
            _ if world.size() > 1000 => String::new(),
            true => format!("agent {} at {}", world.name(agent), world.positions()[agent]),
            false => format!("agent {}: {}", world.name(agent), appearance.words.join(", ")),
        };
        let marker = self.scene.backdrop.marker(appearance).draw(flat(self.at(agent)), self.size, &tooltip);
        self.pinned(self.at(agent), Some(agent), marker)
    }

    fn name(&self, agent: usize, captions: &mut Captions) -> String {
        let (world, [x, y, _], words) = (self.scene.world, self.at(agent), &self.scene.agents[agent].words);
        let name = match world.size() {
            ..=LABELS_UP_TO if words.is_empty() => captions.write([x, y], "#222", &world.name(agent)),
            ..=LABELS_UP_TO => {
                captions.write([x, y], "#222", &format!("{}: {}", world.name(agent), words.join(", ")))
            }
            n if n <= NAMES_UP_TO && (world.dimension() > 1 || !self.layout.has_true_positions) => {
                text([x, y - self.size * 1.6 - 4.0], &format!(r#"{HALO} font-size="9""#), &agent.to_string())
            }
            _ => String::new(),
        };
        self.words_at(self.at(agent), name)
    }

    fn words_at(&self, spot: Spot, words: String) -> String {
        if words.is_empty() { words } else { self.pinned(spot, None, words) }
    }

    fn label(&self, agent: usize, captions: &mut Captions) -> String {
        let (truth, appearance) = (self.at(agent), &self.scene.agents[agent]);
        let true_place = self.pinned(truth, Some(agent), ghost(flat(truth), self.size));
        let (Some(place), Some(label)) = (self.layout.labels[agent], &appearance.label) else {
            return true_place;
        };
        let (spot, is_small) = (self.view.place_within(place), self.scene.agents.len() <= LABELS_UP_TO);
        let mut drawing = String::new();
        if (0..3).any(|axis| (spot[axis] - truth[axis]).abs() > 0.1) {
            let name = is_small.then(|| captions.write(flat(truth), "#666", &format!("{agent} is here")));
            drawing = self.path(&[truth, spot], r##"stroke="#888" stroke-dasharray="2 3""##)
                + &true_place
                + &self.words_at(truth, name.unwrap_or_default());
        }
        drawing += &self.pinned(
            spot,
            Some(agent),
            self.scene.backdrop.marker(appearance).draw(flat(spot), self.size, ""),
        );
        if is_small {
            let words = format!("{agent}: {}", decimals::label(label, self.scene.world.dimension()));
            drawing += &self.words_at(spot, captions.write(flat(spot), "#222", &words));
        }
        drawing
    }

    fn knowledge(&self) -> String {
        let circles = self.layout.circles.iter().map(|&(centre, radius)| {
            let centre = self.view.place(centre);
            self.pinned(centre, None, circle(flat(centre), radius * self.view.scale()))
        });
        let candidates = self.layout.candidates.iter().map(|&place| {
            let spot = self.view.place(place);
            self.pinned(spot, None, CANDIDATE.draw(flat(spot), self.size + 3.0, ""))
        });
        circles.chain(candidates).collect()
    }

    fn true_distance(&self, pair: Pair) -> String {
        let exact = Surd::from_signed_square(&self.scene.world.squared_distance(pair));
        roughly(spatial_pp_checks::judge::approximate_root(&exact))
    }

    fn meeting(&self) -> String {
        let Some(pair @ [u, v]) = self.scene.pair else { return String::new() };
        let words = if self.scene.queries == QueryKind::Nothing {
            "meet".into()
        } else {
            format!("meet, {} apart", self.true_distance(pair))
        };
        self.tie([self.at(u), self.at(v)], MEETING, 16.0, &words)
            + &pair.map(|agent| self.ring(self.at(agent), MEETING)).concat()
    }

    fn true_fault(&self) -> String {
        let Some(fault) = self.scene.fault else { return String::new() };
        let rings = at_fault(fault, self.layout)
            .into_iter()
            .take(DRAWN_UP_TO)
            .map(|agent| self.ring(self.at(agent), WRONG));
        let tie = match (fault.agents.as_slice(), self.layout.faulty_distance) {
            (&[u, v], Some(_)) => self.tie(
                [self.at(u), self.at(v)],
                WRONG,
                44.0,
                &format!("{} apart", self.true_distance([u, v])),
            ),
            _ => String::new(),
        };
        tie + &rings.collect::<String>()
    }

    fn believed_fault(&self) -> String {
        let (Some(fault), Some(distance)) = (self.scene.fault, self.layout.faulty_distance) else {
            return String::new();
        };
        let label_of = |agent: usize| self.view.place_within(self.layout.labels[agent].unwrap_or_default());
        let rings: String =
            at_fault(fault, self.layout).into_iter().map(|agent| self.ring(label_of(agent), WRONG)).collect();
        self.tie(
            [0, 1].map(|i| label_of(fault.agents[i])),
            WRONG,
            44.0,
            &format!("{} apart", roughly(distance)),
        ) + &rings
    }

    /// An arc between two agents, which bends aside so that it shows even along a line.
    fn tie(&self, [a, b]: [Spot; 2], colour: &str, bend: f64, words: &str) -> String {
        let (along, length) = ([b[0] - a[0], b[1] - a[1]], (b[0] - a[0]).hypot(b[1] - a[1]).max(1e-9));
        let down = [-along[1], along[0], 0.0].map(|x| x / length * if along[0] < 0.0 { -1.0 } else { 1.0 });
        let aside = |distance: f64| [0, 1, 2].map(|i| (a[i] + b[i]) / 2.0 + down[i] * distance);
        let [x, y, _] = aside(bend + 9.0);
        let place = [x.clamp(66.0, WIDTH - 66.0), (y + 4.0).clamp(HEADING + 14.0, self.view.height() - 6.0)];
        let words = text(place, &format!(r#"{HALO} fill="{colour}" font-weight="bold""#), words);
        self.path(&[a, aside(2.0 * bend), b], &format!(r#"stroke="{colour}" stroke-width="2""#))
            + &self.pinned(aside(bend), None, words)
    }

    fn ring(&self, spot @ [x, y, _]: Spot, colour: &str) -> String {
        let radius = self.size * 1.6 + 1.0;
        let ring = format!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="none" stroke="{colour}" stroke-width="1.5"/>"#
        );
        self.pinned(spot, None, ring)
    }
}

fn roughly(distance: f64) -> String {
    let short = rounded(distance, 5);
    let is_rounded = short.parse().is_ok_and(|short: f64| (distance - short).abs() > 1e-9 * distance.abs());
    if is_rounded { format!("≈{short}") } else { short }
}

fn ghost([x, y]: Flat, size: f64) -> String {
    format!(r##"<circle cx="{x:.1}" cy="{y:.1}" r="{:.1}" fill="#fff" stroke="#888"/>"##, size * 0.55)
}

fn circle([x, y]: Flat, radius: f64) -> String {
    format!(
        r##"<circle class="distance" cx="{x:.1}" cy="{y:.1}" r="{:.1}" fill="none" stroke="#7fa6e6" stroke-dasharray="5 3"/>"##,
        radius.min(1e6)
    )
}
