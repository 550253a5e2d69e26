//! The numbers that a protocol leaves to whoever uses it.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use spatial_pp_checks::engine::spelling;
use spatial_pp_spec::Rational;

use super::settings::as_whole;
use super::{Purpose, Settings, released};
use crate::base::{Error, Result, bail, ensure};

/// A number that the user of a protocol may choose, with [`Setup::set`](super::Setup::set) or `--set NAME=VALUE`.
/// Declare it with [`Setup::with_parameters`](super::Setup::with_parameters). Titles, traces, shards and CSV then have its value.
#[derive(Clone)]
pub struct Parameter {
    pub(crate) name: &'static str,
    meaning: &'static str,
    least: Rational,
    most: Option<Rational>,
    is_whole: bool,
    /// Without one, the protocol's definition works out the value or does without it.
    default: Option<Arc<dyn Fn(usize, usize) -> Rational + Send + Sync>>,
    in_searches: Option<Rational>,
}

impl Parameter {
    /// A whole number within `range`. `meaning` is a few words for `--help`. `default` is given n and the dimension.
    /// A name has letters, digits, `-` and `_`.
    pub fn whole(
        name: &'static str,
        meaning: &'static str,
        range: RangeInclusive<u32>,
        default: fn(usize, usize) -> u32,
    ) -> Self {
        Self {
            default: Some(Arc::new(move |n, dimension| Rational::integer(default(n, dimension).into()))),
            ..Self::whole_without_default(name, meaning, range)
        }
    }

    /// The same for any exact number.
    pub fn number(
        name: &'static str,
        meaning: &'static str,
        range: RangeInclusive<Rational>,
        default: fn(usize, usize) -> Rational,
    ) -> Self {
        let (least, most) = range.into_inner();
        Self {
            name,
            meaning,
            least,
            most: Some(most),
            is_whole: false,
            default: Some(Arc::new(default)),
            in_searches: None,
        }
    }

    /// Gives `check`, `expect`, `export` and `explore` a default of their own. A search needs small counters.
    pub fn in_searches(self, default: impl Into<Rational>) -> Self {
        Self { in_searches: Some(default.into()), ..self }
    }

    pub(crate) fn whole_without_default(
        name: &'static str,
        meaning: &'static str,
        range: RangeInclusive<u32>,
    ) -> Self {
        let [least, most] = [range.start(), range.end()].map(|&end| Rational::integer(end.into()));
        Self { name, meaning, least, most: Some(most), is_whole: true, default: None, in_searches: None }
    }

    pub(crate) fn amount_without_default(name: &'static str, meaning: &'static str) -> Self {
        Self {
            name,
            meaning,
            least: Rational::ZERO,
            most: None,
            is_whole: false,
            default: None,
            in_searches: None,
        }
    }

    fn range(&self) -> String {
        let least = &self.least;
        self.most.as_ref().map_or(format!("at least {least}"), |most| format!("from {least} to {most}"))
    }

    /// What `--help` says of it.
    pub(crate) fn help(&self) -> String {
        let default = self.default.as_ref().map_or(String::new(), |default| {
            let usual = default(100, 2);
            let is_fixed =
                [(3, 1), (10, 2), (1000, 3), (1_000_000, 2)].into_iter().all(|(n, k)| default(n, k) == usual);
            let in_searches =
                self.in_searches.as_ref().map_or(String::new(), |value| format!("; {value} in a search"));
            format!(
                " [default: {usual}{}{in_searches}]",
                if is_fixed { "" } else { " for n = 100 and k = 2" }
            )
        });
        format!("{}: {}; {}{default}", self.name, self.meaning, self.range())
    }

    /// The error completes the sentence "it must be …".
    fn admit(&self, value: &Rational) -> Result<(), String> {
        if self.is_whole && value.denominator() != Rational::ONE {
            return Err(format!("a whole number, not {value}"));
        }
        let is_within = *value >= self.least && self.most.iter().all(|most| value <= most);
        if is_within { Ok(()) } else { Err(format!("{}, not {value}", self.range())) }
    }
}

/// The values of a protocol's [`Parameter`]s for one population.
pub struct Values {
    pub(super) n: usize,
    pub(super) dimension: usize,
    pub(super) is_printed: bool,
    pub(crate) by_name: BTreeMap<String, Rational>,
}

impl Values {
    /// The number of agents.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The number of coordinates, k.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Whether the [printed variant](super::Setup::with_printed) was chosen.
    pub fn is_printed(&self) -> bool {
        self.is_printed
    }

    /// The value of the parameter with this name.
    ///
    /// # Panics
    /// If none was declared.
    #[track_caller]
    pub fn number(&self, name: &str) -> Rational {
        let Some(value) = self.by_name.get(name) else { panic!("no parameter {name:?} was declared") };
        value.clone()
    }

    /// The same for one that was declared with [`Parameter::whole`].
    ///
    /// # Panics
    /// If none was.
    #[track_caller]
    pub fn whole(&self, name: &str) -> u32 {
        as_whole(&self.number(name)).expect("the parameter was declared as a whole number")
    }
}

/// Checks the parameters that were given, and fills in the defaults. One that would be ignored is refused, lest the
/// user believe that it had an effect.
pub(super) fn settle(
    settings: &mut Settings,
    declared: &[Parameter],
    (n, dimension): (usize, usize),
    purpose: Purpose,
) -> Result<()> {
    let (protocol, names) =
        (settings.name().to_owned(), Vec::from_iter(declared.iter().map(|parameter| parameter.name)));
    let is_word = |name: &&str| {
        name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
    };
    ensure!(
        names.iter().all(is_word),
        "{protocol}: a parameter's name begins with a letter, and has only letters, digits, - and _"
    );
    spatial_pp_checks::engine::contract::require_distinct("parameters", names.iter().copied())
        .map_err(Error::Contract)?;
    match settings.parameters.keys().find(|name| !names.contains(&name.as_str())) {
        Some(name) if released::place(name).is_some() => bail!("--{name} does not apply to {protocol}"),
        Some(name) if names.is_empty() => bail!("{protocol} has no parameters, so {name:?} cannot be set"),
        Some(name) => bail!(
            "{protocol} has no parameter {name:?}{}; it has {}",
            spelling::suggestion(name, &names),
            names.join(", ")
        ),
        None => {}
    }
    for parameter in declared {
        let mut called = released::called(parameter.name);
        if let Some(default) =
            parameter.default.as_ref().filter(|_| !settings.parameters.contains_key(parameter.name))
        {
            let small = parameter.in_searches.clone().filter(|_| purpose != Purpose::Simulate);
            settings.parameters.insert(parameter.name.into(), small.unwrap_or_else(|| default(n, dimension)));
            called = format!("the default of {called} for n = {n}");
        }
        if let Some(Err(rule)) = settings.parameters.get(parameter.name).map(|value| parameter.admit(value)) {
            bail!("{called} must be {rule}");
        }
    }
    Ok(())
}
