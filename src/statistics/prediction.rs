//! The mean times that are known in advance.

use super::{Experiment, limit_law};
use crate::base::digest::digest;
use crate::subject::Variant;

/// So many samples give the mean of the limit law to about 0.2%.
const SAMPLES: usize = 8000;

#[derive(Clone, Copy)]
pub enum Prediction {
    /// This multiple of [`one_contact_mean`].
    Exact(f64),
    /// The leading terms, if the limit law is right. The constant is the law's mean.
    Conjectured { contacts: usize, constant: f64 },
}

/// The mean parallel time of the epidemic with one contact: (n − 1) · H(n − 1) / n.
pub fn one_contact_mean(n: f64) -> f64 {
    (n - 1.0) / n * statrs::function::harmonic::harmonic(n as u64 - 1)
}

impl Prediction {
    pub fn of(experiment: &Experiment) -> Option<Self> {
        // Only the paper's protocols have a predicted growth, and only without a range or noise.
        experiment.predicted.filter(|_| experiment.faults.fault_at.is_none())?;
        let settings = &experiment.settings[0];
        // The digest covers the given points and the leader's number, so this is that of generated points.
        let is_generic = experiment.positions == digest(*b"0");
        let contacts = match (settings.name(), settings.k?) {
            ("epidemic", 1) => return Some(Self::Exact(1.0)),
            ("vector", 1) if settings.parameters.is_empty() => return Some(Self::Exact(2.0)),
            ("epidemic", k) => k,
            ("leader", k) if is_generic && settings.variant != Some(Variant::Printed) => k.saturating_add(1),
            _ => return None,
        };
        (2..=limit_law::MAX_CONTACTS)
            .contains(&contacts)
            .then(|| Self::Conjectured { contacts, constant: limit_law::sample(contacts, SAMPLES, 0).mean() })
    }

    pub fn at(self, n: usize) -> f64 {
        let n = n as f64;
        match self {
            Self::Exact(multiple) => multiple * one_contact_mean(n),
            Self::Conjectured { contacts, constant } => {
                constant * libm::pow(n, 1.0 - 1.0 / contacts as f64)
                    + if contacts == 2 { 5.0 / 6.0 * libm::log(n) } else { 0.0 }
            }
        }
    }
}
