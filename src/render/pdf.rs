//! A picture as PDF. The crates that convert any SVG would bring a second parser and a second font stack. Our pictures
//! have only plain fills, strokes and clips, and their letters are outlines by now, so no font is needed.

use pdf_writer::{Content, Filter, Finish, Pdf, Rect, Ref};
use resvg::tiny_skia::{PathSegment, Point, Transform};
use resvg::usvg::{Group, Node, Paint, PaintOrder, Path, Tree};

/// Points to each unit of the SVG, as in CSS.
const POINTS: f32 = 0.75;

pub(super) fn of(tree: &Tree) -> Vec<u8> {
    let ([width, height], mut content) =
        ([tree.size().width(), tree.size().height()].map(|side| side * POINTS), Content::new());
    content.transform([POINTS, 0.0, 0.0, -POINTS, 0.0, height]);
    draw_group(tree.root(), &mut content);

    let (mut pdf, [catalog, pages, page, stream]) = (Pdf::new(), [1, 2, 3, 4].map(Ref::new));
    pdf.set_version(1, 4);
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    pdf.page(page)
        .parent(pages)
        .media_box(Rect::new(0.0, 0.0, width, height))
        .contents(stream)
        .resources()
        .finish();
    pdf.stream(stream, &miniz_oxide::deflate::compress_to_vec_zlib(&content.finish(), 6))
        .filter(Filter::FlateDecode);
    pdf.finish()
}

fn draw_group(group: &Group, content: &mut Content) {
    let Transform { sx, ky, kx, sy, tx, ty } = group.transform();
    content.save_state().transform([sx, ky, kx, sy, tx, ty]);
    for node in group.clip_path().iter().flat_map(|clip| clip.root().children()) {
        if let Node::Path(path) = node {
            outline(path, content).clip_nonzero().end_path();
        }
    }
    for node in group.children() {
        match node {
            Node::Group(group) => draw_group(group, content),
            Node::Text(text) => draw_group(text.flattened(), content),
            Node::Path(path) => draw_path(path, content),
            Node::Image(_) => {}
        }
    }
    content.restore_state();
}

fn draw_path(path: &Path, content: &mut Content) {
    let rgb = |paint: &Paint| match paint {
        Paint::Color(colour) => [colour.red, colour.green, colour.blue].map(|part| f32::from(part) / 255.0),
        _ => [0.0; 3],
    };
    let fill = |content: &mut Content| {
        if let Some([red, green, blue]) = path.fill().map(|fill| rgb(fill.paint())) {
            outline(path, content.set_fill_rgb(red, green, blue)).fill_nonzero();
        }
    };
    let is_halo = path.paint_order() == PaintOrder::StrokeAndFill;
    if !is_halo {
        fill(content);
    }
    if let Some(stroke) = path.stroke() {
        let [red, green, blue] = rgb(stroke.paint());
        content
            .set_stroke_rgb(red, green, blue)
            .set_line_width(stroke.width().get())
            .set_miter_limit(stroke.miterlimit().get());
        outline(path, content.set_dash_pattern(stroke.dasharray().unwrap_or_default().iter().copied(), 0.0))
            .stroke();
    }
    if is_halo {
        fill(content);
    }
}

fn outline<'a>(path: &Path, content: &'a mut Content) -> &'a mut Content {
    let mut last = Point::zero();
    for segment in path.data().segments() {
        match segment {
            PathSegment::MoveTo(to) => content.move_to(to.x, to.y),
            PathSegment::LineTo(to) => content.line_to(to.x, to.y),
            // PDF has only cubic curves.
            PathSegment::QuadTo(by, to) => {
                let [a, b] = [last, to].map(|end| [(end.x + 2.0 * by.x) / 3.0, (end.y + 2.0 * by.y) / 3.0]);
                content.cubic_to(a[0], a[1], b[0], b[1], to.x, to.y)
            }
            PathSegment::CubicTo(a, b, to) => content.cubic_to(a.x, a.y, b.x, b.y, to.x, to.y),
            PathSegment::Close => content.close_path(),
        };
        if let PathSegment::MoveTo(to)
        | PathSegment::LineTo(to)
        | PathSegment::QuadTo(_, to)
        | PathSegment::CubicTo(.., to) = segment
        {
            last = to;
        }
    }
    content
}
