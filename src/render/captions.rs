//! Words beside the markers of one panel, placed so that they cover neither markers nor each other.

use super::layout::Flat;
use super::text;

pub(super) const HALO: &str = r##"text-anchor="middle" stroke="#fff" stroke-width="3" paint-order="stroke""##;

const LINE: f64 = 13.0;
const LONGEST: usize = 40;
/// How far below its marker the middle of a caption may be, best first.
const OFFSETS: [f64; 6] = [-18.0, 19.0, -32.0, 33.0, -46.0, 47.0];

pub(super) struct Captions {
    /// The panel's top left and bottom right corners.
    bounds: [Flat; 2],
    /// The middle and half the width of everything that takes up a line's height.
    taken: Vec<(Flat, f64)>,
}

impl Captions {
    pub fn among(markers: impl Iterator<Item = Flat>, bounds: [Flat; 2]) -> Self {
        Self { bounds, taken: markers.map(|place| (place, LINE / 2.0)).collect() }
    }

    pub fn write(&mut self, [x, y]: Flat, colour: &str, words: &str) -> String {
        let mut shown: String = words.chars().take(LONGEST).collect();
        shown.extend((shown.len() < words.len()).then_some('…'));
        let (half, [[left, top], [right, bottom]]) = (3.5 * shown.chars().count() as f64 + 3.0, self.bounds);
        let places = OFFSETS.map(|offset| {
            [x.clamp(left + half, right - half), (y + offset).clamp(top + LINE, bottom - LINE)]
        });
        let collisions = |[x, y]: &Flat| {
            let collides =
                |([u, v], other): &&(Flat, f64)| (x - u).abs() < half + other && (y - v).abs() < LINE;
            self.taken.iter().filter(collides).count()
        };
        let [x, y] = places.into_iter().min_by_key(collisions).unwrap_or(places[0]);
        self.taken.push(([x, y], half));
        text([x, y + 4.0], &format!(r#"{HALO} fill="{colour}""#), &shown)
    }
}
