//! The one picture of a configuration, for `run --plot`, the viewer and the Explorer: the true
//! positions on the left, and on the right what the agents believe.

use spatial_pp_checks::{Fault, Pair, World};
use spatial_pp_spec::{QueryKind, Surd};

use super::captions::{Captions, HALO};
use super::layout::{Flat, Layout};
use super::markers::{CANDIDATE, Marker};
use super::{line, svg_document, text, wrap};
use crate::base::words::rounded;
use crate::simulation::Appearance;

pub(super) const WIDTH: f64 = 470.0;
const MARGIN: f64 = 44.0;
const HEADING: f64 = 22.0;
/// Up to these sizes, labels and names are written out; beyond the last, agents are sampled.
const LABELS_UP_TO: usize = 8;
const NAMES_UP_TO: usize = 60;
pub const DRAWN_UP_TO: usize = 20_000;

const CENTRED: &str = r#"text-anchor="middle""#;
const MEETING: &str = "#b35806";
const WRONG: &str = "#d7191c";

pub struct Scene<'a> {
    pub world: &'a World,
    pub queries: QueryKind,
    pub agents: &'a [Appearance],
    /// Who has just met, and how they were before.
    pub pair: Option<Pair>,
    pub before: Option<&'a [Appearance; 2]>,
    pub fault: Option<&'a Fault>,
}

/// The part of the plane that a picture shows. All frames of a trace share one.
pub(super) struct Viewport {
    low: Flat,
    high: Flat,
}

impl Viewport {
    /// Around the true positions, and whatever else lies not too far from them.
    pub fn around<'a>(layouts: impl Iterator<Item = &'a Layout> + Clone) -> Self {
        let grow = |view: Self, p: &Flat| Self {
            low: [0, 1].map(|i| view.low[i].min(p[i])),
            high: [0, 1].map(|i| view.high[i].max(p[i])),
        };
        let truth = layouts.clone().flat_map(|layout| layout.positions.iter().chain(&layout.floor));
        let core = truth.fold(Self { low: [f64::MAX; 2], high: [f64::MIN; 2] }, grow);
        let (reach, low, high) = (core.extent()[0].max(core.extent()[1]), core.low, core.high);
        let beliefs = layouts.flat_map(|layout| {
            let is_small = layout.positions.len() <= LABELS_UP_TO;
            layout.labels.iter().flatten().chain(&layout.candidates).filter(move |_| is_small)
        });
        beliefs.filter(|p| (0..2).all(|i| p[i] >= low[i] - reach && p[i] <= high[i] + reach)).fold(core, grow)
    }

    fn extent(&self) -> Flat {
        [0, 1].map(|i| self.high[i] - self.low[i])
    }

    fn scale(&self) -> f64 {
        let [width, height] = self.extent();
        Some(((WIDTH - 2.0 * MARGIN) / width).min(330.0 / height))
            .filter(|scale| scale.is_finite())
            .unwrap_or(1.0)
    }

    pub fn height(&self) -> f64 {
        (self.extent()[1] * self.scale() + 2.0 * MARGIN).max(190.0).round() + HEADING
    }

    fn place(&self, p: Flat) -> Flat {
        let offset = |i: usize| (p[i] - (self.low[i] + self.high[i]) / 2.0) * self.scale();
        [WIDTH / 2.0 + offset(0), (self.height() + HEADING) / 2.0 - offset(1)]
    }

    /// A label beyond the picture is drawn at its edge.
    fn place_within(&self, p: Flat) -> Flat {
        let [x, y] = self.place(p);
        [x.clamp(8.0, WIDTH - 8.0), y.clamp(HEADING + 8.0, self.height() - 8.0)]
    }
}

/// A whole picture with its legend, under a caption.
pub fn svg(scene: &Scene<'_>, caption: &str) -> String {
    let layout = Layout::of(scene);
    let view = Viewport::around([&layout].into_iter());
    // A protocol's own fault may name agents that do not exist.
    let known = scene.fault.map(|fault| {
        let agents = fault.agents.iter().copied().filter(|&agent| agent < scene.world.size());
        Fault::new(&fault.message, agents.collect::<Vec<_>>())
    });
    let scene = &Scene { fault: known.as_ref(), ..*scene };
    let fault = scene.fault.filter(|_| caption.is_empty()).map_or("", |fault| &fault.message);
    let lines: Vec<_> = caption.lines().chain([fault]).flat_map(|paragraph| wrap(paragraph, 125)).collect();
    let top = 18.0 * lines.len() as f64 + 8.0;
    let mut content: String = lines
        .iter()
        .zip(1..)
        .map(|(words, row)| text([10.0, 18.0 * f64::from(row)], r#"font-size="13""#, words))
        .collect();
    for (panel, left) in panels(scene, &layout, &view).iter().zip([0.0, WIDTH]) {
        content += &format!(
            r#"<svg x="{left}" y="{top}" width="{WIDTH}" height="{}">{}</svg>"#,
            view.height(),
            panel.concat()
        );
    }
    let mut left = 10.0;
    for (symbol, name) in legend(&markers(scene), !layout.circles.is_empty()) {
        content += &format!(
            r#"<g transform="translate({left},{})">{symbol}{}</g>"#,
            top + view.height() + 4.0,
            text([26.0, 16.0], "", name)
        );
        left += 42.0 + 6.8 * name.len() as f64;
    }
    svg_document([2.0 * WIDTH, top + view.height() + 32.0], "true positions beside labels", &content)
}

pub(super) fn markers(scene: &Scene<'_>) -> Vec<Marker> {
    let mut markers = Vec::new();
    for marker in scene.agents.iter().map(Marker::of) {
        if !markers.contains(&marker) {
            markers.push(marker);
        }
    }
    markers
}

/// Symbols of 24 by 24 units, with their meanings.
pub(super) fn legend(markers: &[Marker], has_circles: bool) -> Vec<(String, &'static str)> {
    let mut entries: Vec<_> =
        markers.iter().map(|marker| (marker.draw([12.0; 2], 6.0, ""), marker.name)).collect();
    entries.push((ghost([12.0; 2], 6.0), "true position"));
    if has_circles {
        entries.extend([
            (circle([12.0; 2], 9.0), "measured distance"),
            (CANDIDATE.draw([12.0; 2], 6.0, ""), CANDIDATE.name),
        ]);
    }
    entries
}

/// Each panel as a fixed number of pieces, so that a viewer can store only those that change.
pub(super) fn panels(scene: &Scene<'_>, layout: &Layout, view: &Viewport) -> [Vec<String>; 2] {
    let n = scene.agents.len();
    let painter = Painter { scene, layout, view, size: (40.0 / (n as f64).sqrt()).clamp(1.0, 7.0) };
    let drawn = || (0..n).step_by(n.div_ceil(DRAWN_UP_TO));
    let remark = match scene.world.dimension() {
        _ if n > DRAWN_UP_TO => format!(" (one in {})", n.div_ceil(DRAWN_UP_TO)),
        4.. => " (first three axes)".into(),
        _ => String::new(),
    };
    let heading = match scene.queries {
        _ if layout.labels.iter().all(Option::is_none) => "Labels: nobody has one",
        QueryKind::Vector => "Labels, shifted onto the true positions",
        _ => "Labels, turned and shifted onto the true positions",
    };
    let truth = [
        painter.ground(&format!("True positions{remark}")),
        painter.links(),
        painter.true_fault() + &painter.meeting(),
    ];
    let belief = [painter.ground(heading), painter.knowledge(), painter.believed_fault()];
    let bounds = [[4.0, HEADING], [WIDTH - 4.0, view.height()]];
    let places = || layout.positions.iter().take(LABELS_UP_TO).map(|&place| view.place(place));
    let labels = layout.labels.iter().take(LABELS_UP_TO).flatten().map(|&place| view.place_within(place));
    let (mut names, mut beliefs) =
        (Captions::among(places(), bounds), Captions::among(places().chain(labels), bounds));
    [
        truth.into_iter().chain(drawn().map(|agent| painter.agent(agent, &mut names))).collect(),
        belief.into_iter().chain(drawn().map(|agent| painter.label(agent, &mut beliefs))).collect(),
    ]
}

struct Painter<'a> {
    scene: &'a Scene<'a>,
    layout: &'a Layout,
    view: &'a Viewport,
    size: f64,
}

impl Painter<'_> {
    fn at(&self, agent: usize) -> Flat {
        self.view.place(self.layout.positions[agent])
    }

    fn ground(&self, heading: &str) -> String {
        let mut ground = format!(
            r##"<rect x="4" y="{HEADING}" width="{}" height="{}" rx="6" fill="#fafafa" stroke="#ccc"/>"##,
            WIDTH - 8.0,
            self.view.height() - HEADING - 1.0
        );
        let faint = r##"stroke="#ccc""##;
        if self.scene.world.dimension() == 1 {
            ground += &line([4.0, self.at(0)[1]], [WIDTH - 4.0, self.at(0)[1]], faint);
        }
        let corners: Vec<_> = self.layout.floor.iter().map(|&corner| self.view.place(corner)).collect();
        ground.extend(corners.iter().zip(corners.iter().cycle().skip(1)).map(|(&a, &b)| line(a, b, faint)));
        if self.scene.agents.len() <= 5 * NAMES_UP_TO {
            ground.extend(
                self.layout
                    .feet
                    .iter()
                    .enumerate()
                    .map(|(agent, &foot)| line(self.at(agent), self.view.place(foot), r##"stroke="#ddd""##)),
            );
        }
        ground + &text([8.0, 15.0], r#"font-weight="bold""#, heading)
    }

    /// With a limited range, who can meet whom.
    fn links(&self) -> String {
        let links = self.scene.world.links().filter(|links| links.len() <= 5000).unwrap_or_default();
        links
            .iter()
            .map(|&[u, v]| line(self.at(u as usize), self.at(v as usize), r##"stroke="#c5cfdd""##))
            .collect()
    }

    fn agent(&self, agent: usize, captions: &mut Captions) -> String {
        let (world, [x, y]) = (self.scene.world, self.at(agent));
        let name = match world.size() {
            ..=LABELS_UP_TO => captions.write([x, y], "#222", &world.name(agent)),
            n if n <= NAMES_UP_TO && world.dimension() > 1 => text(
                [x, y - self.size * 1.6 - 4.0],
                &format!(r#"{CENTRED} font-size="9""#),
                &agent.to_string(),
            ),
            _ => String::new(),
        };
        let tooltip = if world.size() <= 1000 {
            format!("agent {} at {}", world.name(agent), world.positions()[agent])
        } else {
            String::new()
        };
        Marker::of(&self.scene.agents[agent]).draw([x, y], self.size, &tooltip) + &name
    }

    fn label(&self, agent: usize, captions: &mut Captions) -> String {
        let (truth, appearance) = (self.at(agent), &self.scene.agents[agent]);
        let (Some(place), Some(label)) = (self.layout.labels[agent], &appearance.label) else {
            return ghost(truth, self.size);
        };
        let ([x, y], n) = (self.view.place_within(place), self.scene.agents.len());
        let mut drawing = String::new();
        if (x - truth[0]).hypot(y - truth[1]) > 1.0 {
            let name =
                (n <= LABELS_UP_TO).then(|| captions.write(truth, "#666", &format!("{agent} is here")));
            drawing = line(truth, [x, y], r##"stroke="#888" stroke-dasharray="2 3""##)
                + &ghost(truth, self.size)
                + &name.unwrap_or_default();
        }
        drawing += &Marker::of(appearance).draw([x, y], self.size, "");
        if n <= LABELS_UP_TO {
            let words = format!("{agent}: {}", label.in_dimension(self.scene.world.dimension()));
            drawing += &captions.write([x, y], "#222", &words);
        }
        drawing
    }

    fn knowledge(&self) -> String {
        let circles = self
            .layout
            .circles
            .iter()
            .map(|&(centre, radius)| circle(self.view.place(centre), radius * self.view.scale()));
        let candidates = self
            .layout
            .candidates
            .iter()
            .map(|&place| CANDIDATE.draw(self.view.place(place), self.size + 3.0, ""));
        let height = self.view.height() - HEADING - 1.0;
        // The inner SVG clips the circles to the panel.
        format!(
            r#"<svg x="4" y="{HEADING}" width="{0}" height="{height}" viewBox="4 {HEADING} {0} {height}">{1}</svg>"#,
            WIDTH - 8.0,
            circles.chain(candidates).collect::<String>()
        )
    }

    fn true_distance(&self, pair: Pair) -> String {
        let exact = Surd::from_signed_square(&self.scene.world.squared_distance(pair));
        Some(exact.to_string())
            .filter(|text| text.len() < 18)
            .unwrap_or_else(|| rounded(spatial_pp_checks::judge::approximate_root(&exact), 5))
    }

    fn meeting(&self) -> String {
        let Some(pair @ [u, v]) = self.scene.pair else { return String::new() };
        let words = if self.scene.queries == QueryKind::Nothing {
            "meet".into()
        } else {
            format!("meet, {} apart", self.true_distance(pair))
        };
        self.tie([self.at(u), self.at(v)], MEETING, 16.0, &words)
    }

    fn true_fault(&self) -> String {
        match (self.scene.fault.map(|fault| fault.agents.as_slice()), self.layout.faulty_distance) {
            (Some(&[u, v]), Some(_)) => self.tie(
                [self.at(u), self.at(v)],
                WRONG,
                44.0,
                &format!("{} apart", self.true_distance([u, v])),
            ),
            (agents, _) => agents
                .unwrap_or_default()
                .iter()
                .take(DRAWN_UP_TO)
                .map(|&agent| self.ring(self.at(agent), WRONG))
                .collect(),
        }
    }

    fn believed_fault(&self) -> String {
        let (Some(fault), Some(distance)) = (self.scene.fault, self.layout.faulty_distance) else {
            return String::new();
        };
        let ends =
            [0, 1].map(|i| self.view.place_within(self.layout.labels[fault.agents[i]].unwrap_or_default()));
        let about = if (distance - rounded(distance, 4).parse().unwrap_or(distance)).abs() > 1e-9 * distance {
            "≈ "
        } else {
            ""
        };
        self.tie(ends, WRONG, 44.0, &format!("{about}{} apart", rounded(distance, 4)))
    }

    /// An arc between two agents, which bends aside so that it shows even along a line.
    fn tie(&self, [a, b]: [Flat; 2], colour: &str, bend: f64, words: &str) -> String {
        let (along, length) = ([b[0] - a[0], b[1] - a[1]], (b[0] - a[0]).hypot(b[1] - a[1]).max(1e-9));
        let down = [-along[1], along[0]].map(|x| x / length * if along[0] < 0.0 { -1.0 } else { 1.0 });
        let aside = |distance: f64| [0, 1].map(|i| (a[i] + b[i]) / 2.0 + down[i] * distance);
        let ([x, y], [tx, ty]) = (aside(2.0 * bend), aside(bend + 9.0));
        let arc = format!(
            r#"<path d="M{:.1} {:.1}Q{x:.1} {y:.1} {:.1} {:.1}" fill="none" stroke="{colour}" stroke-width="2"/>"#,
            a[0], a[1], b[0], b[1]
        );
        let place = [tx.clamp(56.0, WIDTH - 56.0), (ty + 4.0).min(self.view.height() - 6.0)];
        arc + &self.ring(a, colour)
            + &self.ring(b, colour)
            + &text(place, &format!(r#"{HALO} fill="{colour}" font-weight="bold""#), words)
    }

    fn ring(&self, [x, y]: Flat, colour: &str) -> String {
        format!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{:.1}" fill="none" stroke="{colour}" stroke-width="1.5"/>"#,
            self.size * 1.6 + 1.0
        )
    }
}

fn ghost([x, y]: Flat, size: f64) -> String {
    format!(r##"<circle cx="{x:.1}" cy="{y:.1}" r="{:.1}" fill="#fff" stroke="#888"/>"##, size * 0.55)
}

fn circle([x, y]: Flat, radius: f64) -> String {
    format!(
        r##"<circle cx="{x:.1}" cy="{y:.1}" r="{:.1}" fill="none" stroke="#2b6cd4" stroke-dasharray="5 3"/>"##,
        radius.min(1e6)
    )
}
