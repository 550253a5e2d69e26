//! The mean times that are known in advance.

use std::sync::OnceLock;

use super::limit_law::{self, MAX_CONTACTS};
use crate::subject::Prediction;

/// So many samples give the mean of the limit law to about 0.2%.
const SAMPLES: usize = 8000;

/// The mean parallel time of the epidemic with one contact: (n − 1) · H(n − 1) / n.
pub(crate) fn one_contact_mean(n: f64) -> f64 {
    (n - 1.0) / n * statrs::function::harmonic::harmonic(n as u64 - 1)
}

/// With several contacts, it has the leading terms if the limit law is right. The constant is the law's mean.
pub(super) fn of_epidemic(contacts: usize, n: usize) -> Option<Prediction> {
    static CONSTANTS: [OnceLock<f64>; MAX_CONTACTS + 1] = [const { OnceLock::new() }; _];
    let n = n as f64;
    if contacts == 1 {
        return Some(Prediction::exact(one_contact_mean(n)));
    }
    let constant = *CONSTANTS.get(contacts)?.get_or_init(|| limit_law::sample(contacts, SAMPLES, 0).mean());
    let (minor_term, in_words) =
        if contacts == 2 { (5.0 / 6.0 * libm::log(n), " + (5/6)·ln n") } else { (0.0, "") };
    let source = format!(
        "our conjecture {constant:.3}·n^({}/{contacts}){in_words}. It leaves out lower-order terms, which can be a third of the time at small n",
        contacts - 1
    );
    Some(Prediction::approximate(constant * libm::pow(n, 1.0 - 1.0 / contacts as f64) + minor_term, source))
}
