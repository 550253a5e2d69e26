//! SVG as outlines, and those as pixels.

use resvg::{tiny_skia, usvg};

use crate::base::{Error, InContext, Result};

/// Pixels to each unit of the SVG, which is sharp on a dense screen and in print.
const PIXELS: f32 = 2.0;

pub(super) fn outlines(svg: &str) -> Result<usvg::Tree> {
    // The font is built in, so that a machine without fonts draws the same picture.
    let font = usvg::FontdbResolver::new(|| {
        let mut fonts = usvg::fontdb::Database::new();
        [dejavu::sans::regular(), dejavu::sans::bold()]
            .into_iter()
            .for_each(|font| fonts.load_font_data(font.into()));
        fonts
    });
    let resolvers = usvg::Resolvers { font: &font, ..usvg::Resolvers::default() };
    usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers).map_err(Error::input)
}

pub(super) fn of(tree: &usvg::Tree) -> Result<Vec<u8>> {
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * PIXELS).ceil() as u32);
    let mut pixels = tiny_skia::Pixmap::new(width, height).context("the picture is too large for PNG")?;
    resvg::render(tree, tiny_skia::Transform::from_scale(PIXELS, PIXELS), &mut pixels.as_mut());
    pixels.encode_png().map_err(Error::file)
}
