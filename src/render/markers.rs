//! The paper's colours, each with a shape of its own for those who cannot tell them apart.

use std::borrow::Cow;

use spatial_pp_checks::Colour;

use crate::simulation::Appearance;

/// In the order of a legend.
pub(super) const COLOURS: [Colour; 6] =
    [Colour::Green, Colour::Greenish, Colour::Blue, Colour::Grey, Colour::White, Colour::Red];

/// For kinds of state: Paul Tol's muted colours, and three greys.
pub(super) const FILLS: [&str; 12] = [
    "#332288", "#ddcc77", "#cc6677", "#88ccee", "#117733", "#aa4499", "#44aa99", "#882255", "#999933",
    "#dddddd", "#888888", "#333333",
];

#[derive(Clone, PartialEq)]
pub(super) struct Marker {
    pub name: Cow<'static, str>,
    pub fill: &'static str,
    /// A polygon's corners, or 0 for a circle; how far it is turned; whether it is a star.
    shape: (usize, f64, bool),
}

const fn marker(name: &'static str, fill: &'static str, corners: usize, turn: f64) -> Marker {
    Marker { name: Cow::Borrowed(name), fill, shape: (corners, turn, false) }
}

const LEADER: Marker = Marker { name: Cow::Borrowed("leader"), fill: "#1a9641", shape: (10, 0.0, true) };
pub(super) const CANDIDATE: Marker = marker("mirror candidate", "none", 4, 0.0);

impl Marker {
    pub fn of(agent: &Appearance) -> Self {
        if agent.is_leader { LEADER } else { Self::of_colour(agent.colour) }
    }

    pub fn of_colour(colour: Colour) -> Self {
        match colour {
            Colour::Green => marker("green", "#1a9641", 0, 0.0),
            Colour::Greenish => marker("greenish", "#b8e186", 5, 0.0),
            Colour::Blue => marker("blue", "#2b6cd4", 4, 0.5),
            Colour::Red => marker("red", "#d7191c", 3, 0.0),
            Colour::White => marker("white", "#ffffff", 3, 0.5),
            _ => marker("grey", "#9a9a9a", 6, 0.0),
        }
    }

    /// For the kind of state at this place in a legend. One that is called after a colour has that colour.
    pub fn of_kind(name: &str, place: usize) -> Self {
        const SHAPES: [(usize, f64); 7] =
            [(0, 0.0), (4, 0.5), (3, 0.0), (4, 0.0), (3, 0.5), (5, 0.0), (6, 0.0)];
        let (corners, turn) = SHAPES[place % SHAPES.len()];
        let namesake = COLOURS
            .map(Self::of_colour)
            .into_iter()
            .find(|colour| name.split([' ', ',']).next() == Some(&colour.name));
        let fill = namesake.map_or(FILLS[place % FILLS.len()], |colour| colour.fill);
        Self { name: Cow::Owned(name.into()), fill, shape: (corners, turn, false) }
    }

    pub fn draw(&self, [x, y]: [f64; 2], size: f64, tooltip: &str) -> String {
        let (corners, turn, is_star) = self.shape;
        let paint = format!(r##"fill="{}" stroke="#222" stroke-width="{:.2}""##, self.fill, size / 7.0);
        let tooltip = if tooltip.is_empty() {
            String::new()
        } else {
            format!("<title>{}</title>", super::escape(tooltip))
        };
        if corners == 0 {
            return format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{size:.1}" {paint}>{tooltip}</circle>"#);
        }
        let corner = |i: usize| {
            let radius = size
                * if !is_star {
                    1.25
                } else if i.is_multiple_of(2) {
                    1.7
                } else {
                    0.75
                };
            let (sin, cos) = (std::f64::consts::TAU * (i as f64 + turn) / corners as f64).sin_cos();
            format!("{:.1},{:.1}", x + radius * sin, y - radius * cos)
        };
        format!(
            r#"<polygon points="{}" {paint}>{tooltip}</polygon>"#,
            (0..corners).map(corner).collect::<Vec<_>>().join(" ")
        )
    }
}
