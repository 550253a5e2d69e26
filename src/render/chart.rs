//! Small charts as SVG.

use super::{line, svg_document, text, wrap};
use crate::base::words::rounded;
use crate::statistics::{Chart, Style};

const SIZE: [f64; 2] = [460.0, 350.0];
const LEFT: f64 = 66.0;
const RIGHT: f64 = SIZE[0] - 22.0;
const THUMBNAIL_HEIGHT: f64 = 220.0;
/// Okabe and Ito's colours, which those with colour blindness can tell apart.
const PALETTE: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

struct Scale {
    is_log: bool,
    low: f64,
    high: f64,
    ends: [f64; 2],
}

impl Scale {
    fn over(values: impl Iterator<Item = f64>, is_log: bool, from_zero: bool, ends: [f64; 2]) -> Self {
        let values =
            values.map(|value| if is_log { value.log10() } else { value }).filter(|value| value.is_finite());
        let (low, high) = values
            .chain((from_zero && !is_log).then_some(0.0))
            .fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
        let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
        let padding = if high > low { (high - low) * 0.05 } else { 0.5 };
        Self {
            is_log,
            low: if low == 0.0 && !is_log { low } else { low - padding },
            high: high + padding,
            ends,
        }
    }

    fn place(&self, value: f64) -> f64 {
        let value = if self.is_log { value.max(f64::MIN_POSITIVE).log10() } else { value };
        self.ends[0]
            + ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0) * (self.ends[1] - self.ends[0])
    }

    fn ticks(&self) -> Vec<f64> {
        let span = self.high - self.low;
        if self.is_log && span > 0.7 {
            let multiples: &[f64] = if span > 2.2 { &[1.0] } else { &[1.0, 2.0, 5.0] };
            let all = (self.low.floor() as i32..=self.high as i32)
                .flat_map(|power| multiples.iter().map(move |m| m * 10_f64.powi(power)));
            return all.filter(|tick| (self.low..=self.high).contains(&tick.log10())).collect();
        }
        let [low, high] = [self.low, self.high].map(|end| if self.is_log { 10_f64.powf(end) } else { end });
        let unit = 10_f64.powf(((high - low) / 6.0).log10().floor());
        let step =
            [1.0, 2.0, 5.0].into_iter().find(|m| (high - low) / (m * unit) <= 6.0).unwrap_or(10.0) * unit;
        (0..8).map(|i| ((low / step).ceil() + f64::from(i)) * step).filter(|&tick| tick <= high).collect()
    }
}

/// Charts side by side, under a caption.
pub fn figure(caption: &str, charts: &[Chart]) -> String {
    let width = SIZE[0] * charts.len() as f64;
    let lines = wrap(caption, (width / 7.8) as usize);
    let top = 18.0 * lines.len() as f64 + 4.0;
    let mut content: String = lines
        .iter()
        .zip(1..)
        .map(|(words, row)| text([10.0, 18.0 * f64::from(row)], r#"font-size="13""#, words))
        .collect();
    for (place, chart) in charts.iter().enumerate() {
        content += &format!(
            r#"<g transform="translate({},{top})">{}</g>"#,
            SIZE[0] * place as f64,
            chart.draw(SIZE[1])
        );
    }
    svg_document([width, SIZE[1] + top], charts.first().map_or(caption, |chart| &chart.title), &content)
}

/// One chart, so low that it can be read in a small space.
pub(super) fn thumbnail(chart: &Chart) -> String {
    svg_document([SIZE[0], THUMBNAIL_HEIGHT], &chart.title, &chart.draw(THUMBNAIL_HEIGHT))
}

impl Chart {
    fn draw(&self, height: f64) -> String {
        let bottom = height - 44.0;
        let (legend, top) = self.legend();
        let points = || self.series.iter().flat_map(|series| &series.points);
        let heights =
            points().map(|p| p[1]).chain(self.series.iter().flat_map(|series| series.intervals.concat()));
        let x = Scale::over(points().map(|p| p[0]), self.is_log_log, false, [LEFT, RIGHT]);
        let y = Scale::over(heights, self.is_log_log, true, [bottom, top]);

        let mut svg = text([10.0, 18.0], r#"font-weight="bold""#, &self.title) + &legend;
        let grid = r##"stroke="#e6e6e6""##;
        for tick in x.ticks() {
            svg += &line([x.place(tick), top], [x.place(tick), bottom], grid);
            svg += &text(
                [x.place(tick), bottom + 15.0],
                r#"text-anchor="middle" font-size="11""#,
                &rounded(tick, 6),
            );
        }
        for tick in y.ticks() {
            svg += &line([LEFT, y.place(tick)], [RIGHT, y.place(tick)], grid);
            svg += &text(
                [LEFT - 5.0, y.place(tick) + 4.0],
                r#"text-anchor="end" font-size="11""#,
                &if tick.abs() < 1e6 { rounded(tick, 6) } else { format!("{:e}", tick as f32) },
            );
        }
        svg += &format!(r##"<path d="M{LEFT} {top}V{bottom}H{RIGHT}" fill="none" stroke="#555"/>"##);
        svg += &text([(LEFT + RIGHT) / 2.0, bottom + 34.0], r#"text-anchor="middle""#, &self.axes[0]);
        svg += &text(
            [-(top + bottom) / 2.0, 14.0],
            r#"text-anchor="middle" transform="rotate(-90)""#,
            &self.axes[1],
        );
        for (series, colour) in self.coloured() {
            let placed: Vec<_> = series.points.iter().map(|p| [x.place(p[0]), y.place(p[1])]).collect();
            svg += &draw_series(series.style, &placed, bottom, colour);
            let whisker = |(p, ends): (&[f64; 2], &[f64; 2])| {
                line([p[0], y.place(ends[0])], [p[0], y.place(ends[1])], &format!(r#"stroke="{colour}""#))
            };
            svg.extend(placed.iter().zip(&series.intervals).map(whisker));
        }
        svg
    }

    fn coloured(&self) -> impl Iterator<Item = (&crate::statistics::Series, &'static str)> {
        self.series
            .iter()
            .zip(PALETTE.into_iter().cycle())
            .map(|(series, next)| (series, series.colour.unwrap_or(next)))
    }

    /// Above the plot, where it can hide nothing; and the height at which the plot begins.
    fn legend(&self) -> (String, f64) {
        let (mut svg, mut left, mut baseline) = (String::new(), LEFT, 36.0);
        for (series, colour) in self.coloured().filter(|(series, _)| !series.name.is_empty()) {
            let width = 36.0 + 6.2 * series.name.chars().count() as f64;
            if left > LEFT && left + width > SIZE[0] {
                (left, baseline) = (LEFT, baseline + 15.0);
            }
            let ends = [[left, baseline - 4.0], [left + 18.0, baseline - 4.0]];
            let sample =
                if series.style == Style::Markers { vec![[left + 9.0, baseline - 4.0]] } else { ends.into() };
            svg += &(draw_series(series.style, &sample, baseline, colour)
                + &text([left + 23.0, baseline], r#"font-size="11""#, &series.name));
            left += width;
        }
        (svg, baseline + 10.0)
    }
}

fn draw_series(style: Style, points: &[[f64; 2]], floor: f64, colour: &str) -> String {
    let polyline = |dashes: &str| {
        let corners: Vec<_> = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
        format!(
            r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="1.6" stroke-dasharray="{dashes}"/>"#,
            corners.join(" ")
        )
    };
    let bar = |ends: &[[f64; 2]]| {
        let ([x, y], width) = (ends[0], ends[1][0] - ends[0][0]);
        format!(
            r##"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{:.1}" fill="{colour}" stroke="#fff" stroke-width=".5"/>"##,
            floor - y
        )
    };
    match style {
        Style::Markers => points
            .iter()
            .map(|[x, y]| format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="{colour}"/>"#))
            .collect(),
        Style::Line => polyline("none"),
        Style::Dashed => polyline("6 4"),
        Style::Bars => points.windows(2).map(bar).collect(),
    }
}
