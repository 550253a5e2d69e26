//! Small charts as SVG.

use super::{Figure, caption_of, escape, line, svg_document, text, wrap};
use crate::base::words::rounded;
use crate::statistics::{Chart, Series, Style};

const SIZE: [f64; 2] = [460.0, 350.0];
/// A chart by itself is 87 mm wide in print, which is a column of a paper. Its ticks are then 8 points high.
const ALONE: [f64; 2] = [330.0, 260.0];
const LINE: f64 = 15.0;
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

    /// `room` is what the number of one tick needs.
    fn ticks(&self, room: f64) -> Vec<f64> {
        let span = self.high - self.low;
        if self.is_log && span > 0.7 {
            let multiples: &[f64] = match (self.ends[1] - self.ends[0]).abs() / span / room {
                ..2.2 => &[1.0],
                2.2..3.4 => &[1.0, 3.0],
                _ => &[1.0, 2.0, 5.0],
            };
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
pub fn figure(caption: &str, charts: &[Chart]) -> Figure {
    let width = SIZE[0] * charts.len() as f64;
    let (mut content, height) = caption_of(&wrap(caption, (width / 7.8) as usize));
    let top = height + 4.0;
    for (place, chart) in charts.iter().enumerate() {
        content += &format!(
            r#"<g transform="translate({},{top})">{}</g>"#,
            SIZE[0] * place as f64,
            chart.draw(SIZE, &chart.title)
        );
    }
    Figure {
        whole: svg_document(
            [width, SIZE[1] + top],
            charts.first().map_or(caption, |chart| &chart.title),
            &content,
        ),
        panels: charts.iter().map(|chart| (chart.title.clone(), alone(chart))).collect(),
    }
}

/// One chart without its title.
pub(super) fn alone(chart: &Chart) -> String {
    svg_document(ALONE, &chart.title, &chart.draw(ALONE, ""))
}

/// Text in which an exponent such as `^(1/2)` is raised.
fn with_exponents([x, y]: [f64; 2], attributes: &str, words: &str) -> String {
    let mut parts = words.split("^(");
    let first = escape(parts.next().unwrap_or_default());
    let raised = parts.map(|part| match part.split_once(')') {
        Some((exponent, rest)) => format!(
            r#"<tspan dy="-4" font-size="9">{}</tspan><tspan dy="4">{}</tspan>"#,
            escape(exponent),
            escape(rest)
        ),
        None => escape(&format!("^({part}")),
    });
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{first}{}</text>"#, raised.collect::<String>())
}

/// The words in lines of at most this length, the first of which is at `[x, y]`; and the height of those lines.
fn paragraph([x, y]: [f64; 2], length: f64, attributes: &str, words: &str) -> (String, f64) {
    let lines = wrap(words, (length / if attributes.contains("bold") { 7.4 } else { 6.4 }) as usize);
    let placed = lines
        .iter()
        .zip(0..)
        .map(|(words, row)| with_exponents([x, y + LINE * f64::from(row)], attributes, words));
    (placed.collect(), LINE * lines.len() as f64)
}

impl Chart {
    fn draw(&self, [width, height]: [f64; 2], title: &str) -> String {
        let axes = self
            .axes
            .each_ref()
            .map(|name| format!("{name}{}", if self.is_log_log { " (log scale)" } else { "" }));
        let (title, below_title) = paragraph([10.0, 18.0], width - 20.0, r#"font-weight="bold""#, title);
        let (legend, top) = self.legend(width, below_title + 18.0);
        let (bottom, right) = (height - 44.0, width - 22.0);
        let upright = r#"text-anchor="middle" transform="rotate(-90)""#;
        let (y_name, beside_name) =
            paragraph([-(top + bottom) / 2.0, 14.0], bottom - top + 20.0, upright, &axes[1]);
        let left = 50.0 + beside_name;
        let points = || self.series.iter().flat_map(|series| &series.points);
        let heights =
            points().map(|p| p[1]).chain(self.series.iter().flat_map(|series| series.intervals.concat()));
        let x = Scale::over(points().map(|p| p[0]), self.is_log_log, false, [left, right]);
        let y = Scale::over(heights, self.is_log_log, true, [bottom, top]);

        let mut svg = title + &legend + &y_name;
        let grid = r##"stroke="#e6e6e6""##;
        for tick in x.ticks(44.0) {
            svg += &line([x.place(tick), top], [x.place(tick), bottom], grid);
            svg += &text(
                [x.place(tick), bottom + 15.0],
                r#"text-anchor="middle" font-size="11""#,
                &rounded(tick, 6),
            );
        }
        for tick in y.ticks(22.0) {
            svg += &line([left, y.place(tick)], [right, y.place(tick)], grid);
            svg += &text(
                [left - 5.0, y.place(tick) + 4.0],
                r#"text-anchor="end" font-size="11""#,
                &if tick.abs() < 1e6 { rounded(tick, 6) } else { format!("{:e}", tick as f32) },
            );
        }
        svg += &format!(r##"<path d="M{left} {top}V{bottom}H{right}" fill="none" stroke="#555"/>"##);
        svg += &text([(left + right) / 2.0, bottom + 34.0], r#"text-anchor="middle""#, &axes[0]);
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

    fn coloured(&self) -> impl Iterator<Item = (&Series, &'static str)> {
        self.series
            .iter()
            .zip(PALETTE.into_iter().cycle())
            .map(|(series, next)| (series, series.colour.unwrap_or(next)))
    }

    /// Above the plot, where it can hide nothing; and the height at which the plot begins.
    fn legend(&self, room: f64, mut baseline: f64) -> (String, f64) {
        const MARGIN: f64 = 10.0;
        let (mut svg, mut left) = (String::new(), MARGIN);
        for (series, colour) in self.coloured().filter(|(series, _)| !series.name.is_empty()) {
            let width = 36.0 + 6.2 * series.name.chars().count() as f64;
            if left > MARGIN && left + width > room {
                (left, baseline) = (MARGIN, baseline + LINE);
            }
            let ends = [[left, baseline - 4.0], [left + 18.0, baseline - 4.0]];
            let sample =
                if series.style == Style::Markers { vec![[left + 9.0, baseline - 4.0]] } else { ends.into() };
            svg += &(draw_series(series.style, &sample, baseline, colour)
                + &with_exponents([left + 23.0, baseline], r#"font-size="11""#, &series.name));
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_title_is_wrapped_and_a_panel_has_none() {
        let title = "a title with so many words that it cannot stand in one line above the chart";
        let series = vec![Series::new("n^(1/2) <b>", Style::Line, [[1.0, 1.0], [100.0, 10.0]])];
        let chart =
            Chart { title: title.into(), axes: ["agents".into(), "time".into()], is_log_log: true, series };
        let Figure { whole, panels } = figure("the caption", &[chart]);
        assert_eq!(whole.matches("font-weight=\"bold\"").count(), 2);
        for part in [">agents (log scale)<", ">1/2</tspan>", " &lt;b&gt;<"] {
            assert!(whole.contains(part) && panels[0].1.contains(part), "{part}");
        }
        assert!(!panels[0].1.contains("bold") && !panels[0].1.contains("the caption"));
    }
}
