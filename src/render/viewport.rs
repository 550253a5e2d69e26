//! The part of the plane that a picture shows. All frames of a trace share one.

use super::layout::{Layout, Spot};

pub(super) const WIDTH: f64 = 470.0;
pub(super) const HEADING: f64 = 22.0;
const MARGIN: f64 = 44.0;
/// The most room on the page from the lowest place to the highest.
const TALLEST: f64 = 330.0;
/// Up to this size, labels are written out, and the picture makes room for wrong ones.
pub(super) const LABELS_UP_TO: usize = 8;

pub(super) struct Viewport {
    low: Spot,
    high: Spot,
}

impl Viewport {
    /// Around the true positions, and whatever else lies not too far from them.
    pub fn around<'a>(layouts: impl Iterator<Item = &'a Layout> + Clone) -> Self {
        let grow = |view: Self, p: &Spot| Self {
            low: [0, 1, 2].map(|i| view.low[i].min(p[i])),
            high: [0, 1, 2].map(|i| view.high[i].max(p[i])),
        };
        let truth = layouts.clone().flat_map(|layout| layout.positions.iter().chain(&layout.floor));
        let core = truth.fold(Self { low: [f64::MAX; 3], high: [f64::MIN; 3] }, grow);
        let (reach, low, high) = (core.extent()[0].max(core.extent()[1]), core.low, core.high);
        let beliefs = layouts.flat_map(|layout| {
            let is_small = layout.positions.len() <= LABELS_UP_TO;
            layout.labels.iter().flatten().chain(&layout.candidates).filter(move |_| is_small)
        });
        beliefs.filter(|p| (0..2).all(|i| p[i] >= low[i] - reach && p[i] <= high[i] + reach)).fold(core, grow)
    }

    fn extent(&self) -> [f64; 2] {
        [0, 1].map(|i| self.high[i] - self.low[i])
    }

    pub fn scale(&self) -> f64 {
        let [width, height] = self.extent();
        Some(((WIDTH - 2.0 * MARGIN) / width).min(TALLEST / height))
            .filter(|scale| scale.is_finite())
            .unwrap_or(1.0)
    }

    pub fn height(&self) -> f64 {
        (self.extent()[1] * self.scale() + 2.0 * MARGIN).max(190.0).round() + HEADING
    }

    pub fn place(&self, p: Spot) -> Spot {
        let offset = |i: usize| (p[i] - (self.low[i] + self.high[i]) / 2.0) * self.scale();
        [WIDTH / 2.0 + offset(0), (self.height() + HEADING) / 2.0 - offset(1), offset(2)]
    }

    /// A label beyond the picture is drawn at its edge.
    pub fn place_within(&self, p: Spot) -> Spot {
        let [x, y, depth] = self.place(p);
        [x.clamp(8.0, WIDTH - 8.0), y.clamp(HEADING + 8.0, self.height() - 8.0), depth.clamp(-WIDTH, WIDTH)]
    }
}
