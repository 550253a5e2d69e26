use std::ops::RangeInclusive;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use spatial_pp_spec::Rational;

use crate::base::values;
use crate::base::words::grouped;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Variant {
    /// With the faults of the text mended
    Repaired,
    /// As the paper prints it
    Printed,
}

impl Variant {
    pub fn other(self) -> Self {
        if self == Self::Printed { Self::Repaired } else { Self::Printed }
    }
}

/// The protocol, its parameters and its environment. Traces and shards store this.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// epidemic, leader, greenish, self-stabilising, vector, election or buffer
    #[serde(skip_serializing_if = "Option::is_none")]
    pub protocol: Option<String>,

    /// The dimension; for epidemic, the number of contacts [default: 2, or the file's dimension]
    #[cfg_attr(feature = "cli", arg(short, value_parser = values::count, allow_negative_numbers = true, help_heading = "Population"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<usize>,

    /// For leader, election and self-stabilising [default: repaired]
    #[cfg_attr(feature = "cli", arg(long, help_heading = "Protocol"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variant: Option<Variant>,

    /// For self-stabilising: arbitrary, medium or narrow (ever fewer corrupt states), fresh, two-frames,
    /// no-leader, one-wrong-label, mirrored-half or localised [default: arbitrary; fresh for expect, export and explore]
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME", help_heading = "Protocol"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,

    /// The agents' value of log n: a leader's tosses [default: ⌈log₂ n⌉; 1 in a search of buffer or self-stabilising]
    #[cfg_attr(feature = "cli", arg(long, value_name = "L", help_heading = "Protocol"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log_n: Option<u32>,

    /// The buffer has D·log n red states and as many white ones [default: 2]
    #[cfg_attr(feature = "cli", arg(long, value_name = "D", help_heading = "Protocol"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buffer_factor: Option<u32>,

    /// An agent waits for C·n·(log n / n)^(1/(k+1)) of its own interactions [default: 4, or 2k if more]
    #[cfg_attr(feature = "cli", arg(long, value_name = "C", value_parser = values::amount, conflicts_with = "deadline", help_heading = "Protocol"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline_factor: Option<Rational>,

    /// The same as a number of interactions [default in a search: 3, or k + 1 if more]
    #[cfg_attr(feature = "cli", arg(long, value_name = "INTERACTIONS", help_heading = "Protocol"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline: Option<u32>,

    /// For vector: ignore corrections up to this size
    #[cfg_attr(feature = "cli", arg(long, value_name = "T", value_parser = values::amount, allow_negative_numbers = true, help_heading = "Protocol"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<Rational>,

    /// Only agents at most this far apart meet
    #[cfg_attr(feature = "cli", arg(long, value_name = "R", value_parser = values::amount, allow_negative_numbers = true, help_heading = "Environment"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<Rational>,

    /// Each coordinate of a vector query is off by -E, -E/2, 0, E/2 or E
    #[cfg_attr(feature = "cli", arg(long, value_name = "E", value_parser = values::amount, allow_negative_numbers = true, help_heading = "Environment"))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub noise: Option<Rational>,
}

impl Settings {
    pub fn name(&self) -> &str {
        self.protocol.as_deref().unwrap_or_default()
    }

    pub fn variant_name(&self) -> &'static str {
        if self.variant == Some(Variant::Printed) { "as printed" } else { "as repaired" }
    }

    /// The epidemic has no geometry, and its `k` counts contacts.
    pub fn k_is_dimension(&self) -> bool {
        !spatial_pp_checks::spelling::is_same(self.name(), "epidemic")
    }

    /// Here and not in the parser, since settings also come from files.
    pub fn validate(&self) -> Result<()> {
        let within = |flag: &str, value: Option<u64>, range: RangeInclusive<u64>| {
            let value = value.unwrap_or(*range.start());
            ensure!(
                range.contains(&value),
                "{flag} must be from {} to {}, not {value}",
                range.start(),
                range.end()
            );
            Ok(())
        };
        within("-k", self.k.map(|k| k as u64), 1..=values::MAX_K as u64)?;
        within("--log-n", self.log_n.map(u64::from), 1..=64)?;
        within("--buffer-factor", self.buffer_factor.map(u64::from), 1..=1000)?;
        within("--deadline", self.deadline.map(u64::from), 1..=u32::MAX.into())?;
        ensure!(
            self.deadline_factor.as_ref().is_none_or(|factor| *factor > Rational::ZERO),
            "--deadline-factor must be above 0"
        );
        let amounts = [&self.tolerance, &self.range, &self.noise];
        ensure!(
            !amounts.into_iter().flatten().any(Rational::is_negative),
            "tolerance, range and noise cannot be negative"
        );
        Ok(())
    }

    pub fn title(&self, n: Option<usize>) -> String {
        fn part(name: &str, value: Option<impl ToString>) -> Option<String> {
            value.map(|value| format!(", {name} {}", value.to_string()))
        }
        let parts = [
            (self.variant == Some(Variant::Printed)).then(|| " (as printed)".into()),
            part("n =", n.map(grouped)),
            part("k =", self.k),
            part("start", self.start.as_ref()),
            part("log n", self.log_n),
            part("buffer factor", self.buffer_factor),
            part("deadline factor", self.deadline_factor.as_ref()),
            part("deadline", self.deadline),
            part("tolerance", self.tolerance.as_ref()),
            part("range", self.range.as_ref()),
            part("noise", self.noise.as_ref()),
        ];
        self.name().to_owned() + &parts.into_iter().flatten().collect::<String>()
    }
}
