//! Pictures as files, in the format that their names say.

use std::path::Path;

use anyhow::{Context, Result, bail};
use resvg::{tiny_skia, usvg};

use super::page;
use crate::base::files;

/// Pixels to each unit of the SVG, which is sharp on a dense screen and in print.
const PIXELS: f32 = 2.0;
const NOT_WRITTEN: &str =
    "asy avif bmp csv dot emf eps fig gif ico jpeg jpg json latex pdf pgf ps svgz tex tif tiff tikz webp wmf";

#[derive(Clone, Copy, PartialEq)]
pub enum ImageFormat {
    Svg,
    Png,
    Html,
}

impl ImageFormat {
    /// `None` if the name does not say, as with `/dev/stdout`.
    pub fn named_by(path: &Path) -> Result<Option<Self>> {
        Ok(match files::extension(path).as_str() {
            "svg" => Some(Self::Svg),
            "png" => Some(Self::Png),
            "html" | "htm" => Some(Self::Html),
            other if NOT_WRITTEN.split(' ').any(|format| format == other) => {
                bail!("cannot write {}: a picture's name ends in .svg, .png or .html", path.display())
            }
            _ => None,
        })
    }
}

pub fn save(path: &Path, svg: &str) -> Result<()> {
    match ImageFormat::named_by(path)? {
        Some(ImageFormat::Png) => files::write_file(path, |out| Ok(out.write_all(&png(svg)?)?)),
        Some(ImageFormat::Html) => files::write_text(path, &page("spatial-pp", svg)),
        Some(ImageFormat::Svg) | None => files::write_text(path, svg),
    }
}

fn png(svg: &str) -> Result<Vec<u8>> {
    // The font is built in, so that a machine without fonts draws the same picture.
    let font = usvg::FontdbResolver::new(|| {
        let mut fonts = usvg::fontdb::Database::new();
        [dejavu::sans::regular(), dejavu::sans::bold()]
            .into_iter()
            .for_each(|font| fonts.load_font_data(font.into()));
        fonts
    });
    let resolvers = usvg::Resolvers { font: &font, ..usvg::Resolvers::default() };
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers)?;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * PIXELS).ceil() as u32);
    let mut pixels = tiny_skia::Pixmap::new(width, height).context("the picture is too large for PNG")?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(PIXELS, PIXELS), &mut pixels.as_mut());
    Ok(pixels.encode_png()?)
}
