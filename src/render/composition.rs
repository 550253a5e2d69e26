//! The panels of a configuration, put together as a figure with a caption and a legend.

use super::layout::Layout;
use super::picture::{Use, among_known, framed, headings, legend, markers, panels};
use super::scene::Scene;
use super::viewport::{HEADING, Viewport, WIDTH};
use super::{Figure, caption_of, svg_document, text, wrap};

/// A whole picture with its legend, under a caption.
pub fn figure(scene: &Scene<'_>, caption: &str) -> Figure {
    let layout = Layout::of(scene);
    let view = Viewport::around([&layout].into_iter());
    let known = scene.fault.map(|fault| among_known(fault, scene.world.size()));
    let scene = &Scene { fault: known.as_ref(), ..*scene };
    let fault = scene.fault.filter(|_| caption.is_empty()).map_or("", |fault| &fault.message);
    let lines: Vec<_> = caption.lines().chain([fault]).flat_map(|paragraph| wrap(paragraph, 125)).collect();
    let (mut content, height) = caption_of(&lines);
    let top = height + 8.0;
    let (panels, entries) =
        (panels(scene, &layout, &view, Use::Still), legend(&markers(scene), [&layout].into_iter()));
    for (panel, left) in panels.iter().zip([0.0, WIDTH]) {
        content += &format!(
            r#"<g transform="translate({left},{top})">{}</g>"#,
            framed(&view, &panel[0], &panel[1..])
        );
    }
    let above_legend = |content: &str, [width, height]: [f64; 2], title: &str| {
        let (legend, room) = legend_below(&entries, [width, height]);
        svg_document([width, height + room], title, &format!("{content}{legend}"))
    };
    let alone = |(panel, title): (&Vec<String>, String)| {
        let raised = format!(
            r#"<g transform="translate(0,{})">{}</g>"#,
            2.0 - HEADING,
            framed(&view, "", &panel[1..])
        );
        let svg = above_legend(&raised, [WIDTH, view.height() - HEADING + 2.0], &title);
        (title, svg)
    };
    Figure {
        whole: above_legend(
            &content,
            [2.0 * WIDTH, top + view.height()],
            &headings(scene, &layout).join(" beside "),
        ),
        panels: panels.iter().zip(headings(scene, &layout)).map(alone).collect(),
    }
}

/// The legend under a picture of this size, and its height.
fn legend_below(entries: &[(String, String)], [width, height]: [f64; 2]) -> (String, f64) {
    let (mut svg, mut left, mut top) = (String::new(), 10.0, 4.0);
    for (symbol, name) in entries {
        let length = 42.0 + 6.8 * name.chars().count() as f64;
        if left + length > width + 16.0 {
            (left, top) = (10.0, top + 22.0);
        }
        svg += &format!(
            r#"<g transform="translate({left},{})">{symbol}{}</g>"#,
            height + top,
            text([26.0, 16.0], "", name)
        );
        left += length;
    }
    (svg, top + 28.0)
}
