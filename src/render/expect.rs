//! What `expect` prints.

use serde_json::{Map, Value, json};
use spatial_pp_checks::Until;
use spatial_pp_checks::engine::contract;
use spatial_pp_checks::judge::approximate;
use spatial_pp_spec::Rational;

use super::census::{self, census};
use super::shortcuts;
use crate::base::words::rounded;
use crate::library::Expected;
use crate::subject::Starts;

const LONGEST_FRACTION: usize = 120;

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

    pub(crate) fn text(&self) -> String {
        let mut lines = vec![
            format!("{}, seed {}", self.subject.title(), self.seed),
            census(self.exact_configurations(), self.classes()),
        ];
        lines.extend(
            self.has_random_start()
                .then(|| "from one start, drawn from the seed; other starts give other figures, and --starts mean averages them".into()),
);
        lines.extend(
            (self.starts == Starts::Mean).then(|| "the mean over all starts that a run can take".into()),
        );
        lines.extend(shortcuts::line(self.subject.shortcuts_in_searches()));
        lines.extend(self.subject.world.disconnection().map(|fault| fault.message));
        let mean = match self.interactions().zip(self.parallel_time()) {
            Some((interactions, time)) => {
                format!(
                    "{}\nin parallel time: {}",
                    with_decimal(interactions),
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
            format!(
                "P({}{}) = {}",
                name.replace('_', " "),
                if is_once { " at some time" } else { "" },
                with_decimal(chance)
            )
        }));
        lines.join("\n")
    }

    pub(crate) fn json(&self) -> Value {
        let mut json = json!({
            "interactions": self.interactions().map_or("infinity".into(), ToString::to_string),
            "parallel_time": self.parallel_time().as_ref().map(approximate),
            "until": self.until(),
            "probabilities": self.chances().map(|(name, chance)| (name, json!(chance))).collect::<Map<_, _>>(),
            "configurations": self.configurations(),
            "random_start": self.has_random_start(),
            "starts": self.starts,
            "shortcuts": self.subject.shortcuts_in_searches(),
            "n": self.subject.world.size(),
            "k": self.subject.k(),
            "seed": self.seed,
            "settings": self.subject.settings,
        });
        census::add_to(&mut json, self.exact_configurations(), self.classes());
        json
    }
}
