//! The paper's colours, each with a shape of its own for those who cannot tell them apart.

use spatial_pp_checks::Colour;

use super::layout::Flat;
use crate::simulation::Appearance;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Marker {
    pub name: &'static str,
    pub fill: &'static str,
    /// A polygon's corners, or 0 for a circle; how far it is turned; whether it is a star.
    shape: (usize, f64, bool),
}

const fn marker(name: &'static str, fill: &'static str, corners: usize, turn: f64) -> Marker {
    Marker { name, fill, shape: (corners, turn, false) }
}

const LEADER: Marker = Marker { name: "leader", fill: "#1a9641", shape: (10, 0.0, true) };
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

    pub fn draw(self, [x, y]: Flat, size: f64, tooltip: &str) -> String {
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
