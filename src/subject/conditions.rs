//! The ways in which an environment departs from the model, beyond a range, a graph and the size of the noise.

use serde::{Deserialize, Serialize};
use spatial_pp_checks::World;
use spatial_pp_checks::engine::any::AnyProblem;
use spatial_pp_checks::engine::{Noise, usual_distance};
use spatial_pp_checks::judge::approximate;
use spatial_pp_spec::{QueryKind, Rational};

#[cfg(feature = "cli")]
use crate::base::values::amount;
use crate::base::words::rounded;
use crate::base::{Error, Result, ensure};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Environment"))]
pub struct Conditions {
    /// Each distance, or each coordinate of a vector, is off by up to this share of itself, such as 0.05
    #[cfg_attr(feature = "cli", arg(long, value_name = "S", value_parser = amount, allow_negative_numbers = true))]
    pub relative_noise: Option<Rational>,

    /// The noise is roughly normal, with a standard deviation of about a third of its bound
    #[cfg_attr(feature = "cli", arg(long))]
    pub normal_noise: bool,

    /// With this chance, the error of a query is ten times as large
    #[cfg_attr(feature = "cli", arg(long, value_name = "P", value_parser = amount, allow_negative_numbers = true))]
    pub outliers: Option<Rational>,

    /// After each unit of parallel time, every agent takes a random step of up to this length
    #[cfg_attr(feature = "cli", arg(long, value_name = "V", value_parser = amount, allow_negative_numbers = true))]
    pub speed: Option<Rational>,

    /// Near agents meet more often: a pair at distance d has the weight 1 / (1 + d²/L²)²
    #[cfg_attr(feature = "cli", arg(long, value_name = "L", value_parser = amount, allow_negative_numbers = true))]
    pub near: Option<Rational>,

    /// Labels count as correct if their error is at most this, in root mean square over all pairs
    #[cfg_attr(feature = "cli", arg(long, value_name = "A", value_parser = amount, allow_negative_numbers = true))]
    pub accuracy: Option<Rational>,
}

impl Conditions {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// The flags of those that are set, without their dashes, and each followed by its value.
    pub fn listed(&self) -> Vec<(&'static str, String)> {
        let number = |value: &Option<Rational>| value.as_ref().map(|value| format!(" {value}"));
        let all = [
            ("relative-noise", number(&self.relative_noise)),
            ("normal-noise", self.normal_noise.then(String::new)),
            ("outliers", number(&self.outliers)),
            ("speed", number(&self.speed)),
            ("near", number(&self.near)),
            ("accuracy", number(&self.accuracy)),
        ];
        all.into_iter().filter_map(|(flag, value)| Some((flag, value?))).collect()
    }

    /// These, and where they say nothing, the others.
    pub fn or(self, others: Self) -> Self {
        Self {
            relative_noise: self.relative_noise.or(others.relative_noise),
            normal_noise: self.normal_noise || others.normal_noise,
            outliers: self.outliers.or(others.outliers),
            speed: self.speed.or(others.speed),
            near: self.near.or(others.near),
            accuracy: self.accuracy.or(others.accuracy),
        }
    }

    /// The world under these conditions, and with this absolute noise. The problem's own accuracy is filled in.
    pub(super) fn impose(
        &mut self,
        mut world: World,
        noise: Option<&Rational>,
        problem: &dyn AnyProblem,
    ) -> Result<World> {
        for (flag, value) in self.listed() {
            ensure!(!value.starts_with(" -"), "--{flag} cannot be negative");
        }
        if let Some(scale) = &self.near {
            ensure!(!scale.is_zero(), "--near must be above 0");
            world = world.with_near(scale.clone()).map_err(Error::Input)?;
        }
        let (name, measures) = (problem.name(), problem.queries() != QueryKind::Nothing);
        ensure!(measures || self.accuracy.is_none(), "{name} gives no labels, so --accuracy does not apply");
        world = world.with_noise(self.noise(noise, problem)?).with_speed(self.speed.clone());
        if self.accuracy.is_none()
            && let Some(usual) = problem.accuracy(&world)
        {
            ensure!(
                2.0 * approximate(&usual) < usual_distance(&world),
                "the default accuracy would be {}, and these agents are so close that almost any labels would meet it; give --accuracy",
                rounded(approximate(&usual), 4)
            );
            self.accuracy = Some(usual);
        }
        ensure!(
            self.accuracy.iter().all(|accuracy| *accuracy > Rational::ZERO),
            "the accuracy must be above 0"
        );
        Ok(world.with_accuracy(self.accuracy.clone()))
    }

    fn noise(&self, absolute: Option<&Rational>, problem: &dyn AnyProblem) -> Result<Option<Noise>> {
        let Some(size) = absolute.or(self.relative_noise.as_ref()) else {
            ensure!(
                !self.normal_noise && self.outliers.is_none(),
                "--normal-noise and --outliers need --noise or --relative-noise"
            );
            return Ok(None);
        };
        let (is_relative, outliers) =
            (self.relative_noise.is_some(), self.outliers.clone().unwrap_or(Rational::ZERO));
        ensure!(
            !is_relative || absolute.is_none(),
            "--noise and --relative-noise both give the size of the errors; give one of them"
        );
        ensure!(!is_relative || *size <= Rational::ONE, "--relative-noise is a share, from 0 to 1");
        ensure!(outliers < Rational::ONE, "--outliers is a chance, and must be below 1");
        ensure!(
            problem.queries() != QueryKind::Nothing,
            "noise applies to queries, and {} measures nothing",
            problem.name()
        );
        let is_of_distances = problem.queries() == QueryKind::Distance;
        Ok(Some(Noise {
            size: size.clone(),
            is_relative,
            is_normal: self.normal_noise,
            outliers,
            is_of_distances,
        }))
    }
}
