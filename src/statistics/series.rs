//! The data of a chart.

use super::Estimate;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Markers,
    Line,
    Dashed,
    /// Each point is the left top corner of a bar that ends at the next.
    Bars,
}

#[derive(Clone)]
pub struct Series {
    pub name: String,
    pub style: Style,
    /// In place of the next of the palette.
    pub colour: Option<&'static str>,
    pub points: Vec<[f64; 2]>,
    /// For each point, the ends of its interval.
    pub intervals: Vec<[f64; 2]>,
}

impl Series {
    pub fn of_estimates(name: &str, estimates: impl Iterator<Item = (f64, Estimate)>) -> Self {
        let (points, intervals): (Vec<_>, _) =
            estimates.map(|(x, y)| ([x, y.value], [y.low, y.high])).unzip();
        Self { intervals, ..Self::new(name, Style::Markers, points) }
    }

    pub fn new(name: impl Into<String>, style: Style, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self {
            name: name.into(),
            style,
            colour: None,
            points: points.into_iter().collect(),
            intervals: Vec::new(),
        }
    }
}

#[derive(Clone)]
pub struct Chart {
    pub title: String,
    pub axes: [String; 2],
    pub is_log_log: bool,
    pub series: Vec<Series>,
}
