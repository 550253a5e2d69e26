//! Pictures as files, in the format that their names say.

use std::path::Path;

use super::{Figure, page};
#[cfg(feature = "png")]
use super::{pdf, png};
use crate::base::files;
use crate::base::{Result, bail};

const NOT_WRITTEN: &str =
    "asy avif bmp csv dot emf eps fig gif ico jpeg jpg json latex pgf ps svgz tex tif tiff tikz webp wmf";

#[derive(Clone, Copy, PartialEq)]
pub enum ImageFormat {
    Svg,
    #[cfg(feature = "png")]
    Png,
    #[cfg(feature = "png")]
    Pdf,
    Html,
}

impl ImageFormat {
    /// `None` if the name does not say, as with `/dev/stdout`.
    pub fn named_by(path: &Path) -> Result<Option<Self>> {
        Ok(match files::extension(path).as_str() {
            "svg" => Some(Self::Svg),
            #[cfg(feature = "png")]
            "png" => Some(Self::Png),
            #[cfg(feature = "png")]
            "pdf" => Some(Self::Pdf),
            #[cfg(not(feature = "png"))]
            "png" | "pdf" => {
                bail!("cannot write {}: PNG and PDF need the feature `png` of spatial-pp", path.display())
            }
            "html" | "htm" => Some(Self::Html),
            other if NOT_WRITTEN.split(' ').any(|format| format == other) => {
                bail!("cannot write {}: a picture's name ends in .svg, .png, .pdf or .html", path.display())
            }
            _ => None,
        })
    }
}

pub fn save(path: &Path, figure: &Figure, panel: Option<usize>) -> Result<()> {
    let svg = figure.svg(panel)?;
    match ImageFormat::named_by(path)? {
        #[cfg(feature = "png")]
        Some(ImageFormat::Png) => {
            files::write_file(path, |out| Ok(out.write_all(&png::of(&png::outlines(svg)?)?)?))
        }
        #[cfg(feature = "png")]
        Some(ImageFormat::Pdf) => {
            files::write_file(path, |out| Ok(out.write_all(&pdf::of(&png::outlines(svg)?))?))
        }
        Some(ImageFormat::Html) => files::write_text(path, &page("spatial-pp", svg)),
        Some(ImageFormat::Svg) | None => files::write_text(path, svg),
    }
}
