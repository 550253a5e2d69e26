//! What `expect` prints.

use serde_json::{Map, Value, json};
use spatial_pp_checks::engine::{SMALLEST_CHANCE, contract};
use spatial_pp_checks::judge::approximate;
use spatial_pp_checks::{Symmetry, Until};
use spatial_pp_spec::Rational;

use super::census::{self, census};
use super::chart::figure;
use super::shortcuts;
use crate::base::words::{counted, printable, rounded};
use crate::library::Expected;
use crate::populations::points_text;
use crate::statistics::{Chart, Series, Style};
use crate::subject::Starts;

const LONGEST_FRACTION: usize = 120;
const PLOTTED_POINTS: usize = 400;

fn with_decimal(exact: &Rational) -> String {
    let (text, decimal) = (exact.to_string(), rounded(approximate(exact), 8));
    match text.len() {
        _ if exact.denominator() == Rational::ONE => text,
        ..=LONGEST_FRACTION => format!("{text} ≈ {decimal}"),
        _ => format!("about {decimal} (--json has the exact fraction)"),
    }
}

fn why_infinite(until: Until) -> &'static str {
    match until {
        Until::Silent => "some runs never fall silent",
        Until::Correct => "some runs never become correct",
        Until::Lost => "some runs stay correct for ever",
        _ => "some runs never become so; for loose stabilisation, use --until correct and --holding",
    }
}

impl Expected {
    /// The probability of ending correct, and then those of the events, under keys that do not collide.
    fn chances(&self) -> impl Iterator<Item = (String, &Rational)> {
        let names: Vec<_> = self.expectation.probabilities.iter().map(|(name, _)| *name).collect();
        let key = move |place: usize| contract::event_key(names[place], &names[..place.min(1)], &names[1..]);
        self.expectation
            .probabilities
            .iter()
            .enumerate()
            .map(move |(place, (_, chance))| (key(place), chance))
    }

    /// A figure that is exact as a fraction, and any other as a decimal. Only probabilities of 0 and 1 are exact in both modes.
    fn shown(&self, figure: &Rational) -> String {
        match self.relative_error() {
            Some(_) if figure.denominator() != Rational::ONE || *figure > Rational::ONE => {
                format!("{:?}", approximate(figure))
            }
            _ => figure.to_string(),
        }
    }

    fn with_decimal(&self, figure: &Rational) -> String {
        if self.relative_error().is_some() { self.shown(figure) } else { with_decimal(figure) }
    }

    fn shortcuts(&self) -> Vec<&'static str> {
        let symmetry =
            self.placements.filter(|(_, symmetry)| *symmetry != Symmetry::None).map(|_| "symmetry");
        self.subject.shortcuts_in_searches().into_iter().chain(symmetry).collect()
    }

    /// What is the worst case, of those that were solved.
    fn worst_case(&self) -> Vec<String> {
        let worst = if self.until() == Until::Lost { "least lasting" } else { "slowest" };
        let placement = self.placements.map(|(count, _)| {
            format!(
                "the {worst} of {}: --points '{}'",
                counted(count, "placement"),
                points_text(self.world().positions())
            )
        });
        let start = self.worst_start.as_ref().map(|states| {
            format!("the {worst} of all starts of a check:{}", super::start::in_words(&self.subject, states))
        });
        placement.into_iter().chain(start).collect()
    }

    fn distribution(&self) -> Vec<String> {
        let from = if self.starts == Starts::Worst { ", from the start that is worst for it" } else { "" };
        let from = from.to_owned()
            + if self.placements.is_some() { ", on this placement; another may be worse" } else { "" };
        let tail = self.tail_time.zip(self.tail()).map(|(time, tail)| {
            let value = if tail == 0.0 {
                format!("is 0, or below {SMALLEST_CHANCE:e}")
            } else {
                format!("≈ {}", rounded(tail, 7))
            };
            format!("P(parallel time > {time}) {value}{from}")
        });
        let quantile = |&level: &f64| match self.quantile(level).filter(|time| time.is_finite()) {
            Some(time) => format!("quantile {level}: parallel time {}{from}", rounded(time, 8)),
            None => format!("quantile {level}: infinite{from}"),
        };
        tail.into_iter().chain(self.levels.iter().map(quantile)).collect()
    }

    /// The density of the time, and its tail on a logarithmic scale.
    pub(crate) fn plot(&self) -> super::Figure {
        let (n, stride) = (self.world().size() as f64, self.survival.len().div_ceil(PLOTTED_POINTS).max(1));
        let points = Vec::from_iter(
            self.survival.iter().enumerate().step_by(stride).map(|(count, &tail)| [count as f64 / n, tail]),
        );
        // A chart would blow errors of rounding up to its full height.
        let cleaned = |value: f64| if value.abs() < 1e-12 { 0.0 } else { value };
        let density =
            points.windows(2).map(|two| [two[1][0], cleaned(two[0][1] - two[1][1]) * n / stride as f64]);
        let tail =
            points.iter().filter(|[_, tail]| *tail > 0.0).map(|&[time, tail]| [time, cleaned(tail.log10())]);
        let chart = |title: &str, axis: &str, points: Vec<_>| Chart {
            title: title.into(),
            axes: [format!("parallel time t {}", self.until()), axis.into()],
            is_log_log: false,
            series: vec![Series::new("exact", Style::Line, points)],
        };
        let from = if self.starts == Starts::Worst { ", from the worst start for each t" } else { "" };
        let charts = [
            chart("Distribution", "density", density.collect()),
            chart("Tail", "log₁₀ P(time > t)", tail.collect()),
        ];
        figure(&format!("{}, seed {}{from}", printable(&self.subject.title()), self.seed), &charts)
    }

    pub(crate) fn text(&self) -> String {
        let mut lines = vec![
            format!("{}, seed {}", self.subject.title(), self.seed),
            census(self.exact_configurations(), self.classes()),
        ];
        let drawn = "from one start, drawn from the seed; other starts give other figures, and --starts mean averages them";
        lines.extend(self.has_random_start().then(|| drawn.into()));
        lines.extend(
            (self.starts == Starts::Mean).then(|| "the mean over all starts that a run can take".into()),
        );
        lines.extend(self.worst_case());
        lines.extend(shortcuts::line(self.shortcuts()));
        lines.extend(self.subject.world.disconnection().map(|fault| fault.message));
        let mean = match self.interactions().zip(self.parallel_time()) {
            Some((interactions, time)) => {
                format!(
                    "{}\nin parallel time: {}",
                    self.with_decimal(interactions),
                    rounded(approximate(&time), 8)
                )
            }
            None => format!("infinite, since {}", why_infinite(self.until())),
        };
        lines.push(format!("expected interactions {}: {mean}", self.until()));
        if self.until() == Until::Lost && *self.chance_of_success() != Rational::ONE {
            lines.push("A run that never becomes correct counts as 0.".into());
        }
        lines.extend(self.chances().map(|(name, chance)| {
            let is_once = name == "correct" && matches!(self.until(), Until::Correct | Until::Lost);
            let is_least = name == "correct" && (self.starts == Starts::Worst || self.placements.is_some());
            format!(
                "P({}{}) = {}{}",
                name.replace('_', " "),
                if is_once { " at some time" } else { "" },
                self.with_decimal(chance),
                if is_least { " in the worst case" } else { "" }
            )
        }));
        lines.extend(
            self.relative_error()
                .map(|error| format!("These figures have a relative error of at most {:.1e}.", error * 1.1)),
        );
        lines.extend(self.distribution());
        lines.join("\n")
    }

    pub(crate) fn json(&self) -> Value {
        let mut json = json!({
            "interactions": self.interactions().map_or("infinity".into(), |mean| self.shown(mean)),
            "parallel_time": self.parallel_time().as_ref().map(approximate),
            "until": self.until(),
            "probabilities": self.chances().map(|(name, chance)| (name, json!(self.shown(chance)))).collect::<Map<_, _>>(),
            "configurations": self.configurations(),
            "random_start": self.has_random_start(),
            "starts": self.starts,
            "shortcuts": self.shortcuts(),
            "n": self.subject.world.size(),
            "k": self.subject.k(),
            "seed": self.seed,
            "settings": self.subject.settings,
        });
        let quantile = |&level: &f64| json!({ "level": level, "parallel_time": self.quantile(level) });
        let others = [
            ("relative_error", self.relative_error().map(Value::from)),
            ("start", self.worst_start.clone().map(Value::from)),
            ("placements", self.placements.map(|(count, _)| count.into())),
            ("points", self.placements.map(|_| points_text(self.world().positions()).into())),
            ("tail", self.tail_time.map(|time| json!({ "parallel_time": time, "probability": self.tail() }))),
            ("quantiles", (!self.levels.is_empty()).then(|| self.levels.iter().map(quantile).collect())),
        ];
        for (key, value) in others {
            value.into_iter().for_each(|value| json[key] = value);
        }
        census::add_to(&mut json, self.exact_configurations(), self.classes());
        json
    }
}
