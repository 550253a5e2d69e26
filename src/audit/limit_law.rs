//! The test that a time follows our conjectured limit law.

use statrs::stats_tests::NaNPolicy;
use statrs::stats_tests::ks_test::{KSTwoSampleAlternativeMethod, ks_twosample};

use crate::base::words::grouped;
use crate::base::{Error, Result};
use crate::claims::hypotheses::{Hypothesis, Judgement, OwnHypothesis, listed};
use crate::claims::look::Look;
use crate::paper::limit_law;
use crate::statistics::{Chart, Column, Sample, Series, Style, Support};

/// At finite n, the logarithm of a spread may differ from the limit law's by so much.
const SPREAD_ALLOWED: f64 = 0.2;
/// And the two distribution functions by so much, once both have been given mean 0 and variance 1.
const SHAPE_ALLOWED: f64 = 0.03;
const LAW_SAMPLES: usize = 10_000;

struct LimitLaw {
    scale: usize,
    contacts: usize,
}

/// Divided by n^(1 − 1/`scale`), the quantity has the spread and the shape of the limit law for so many contacts.
pub(super) fn follows_law(scale: usize, contacts: usize) -> Hypothesis {
    Hypothesis::Own(Box::new(LimitLaw { scale, contacts }))
}

impl OwnHypothesis for LimitLaw {
    fn about(&self, quantity: &str) -> String {
        let Self { scale, contacts } = self;
        format!(
            "the {quantity}, over n^({}/{scale}), has the spread of the limit law for {contacts} contacts",
            scale - 1
        )
    }

    fn principle(&self) -> &'static str {
        "The mean is not tested, since lower-order terms shift it. At the largest size, the standard deviation of the scaled time is \
         compared with that of a sample of the law, and so is the distribution once both have mean 0 and variance 1."
    }

    fn intervals(&self) -> f64 {
        2.0
    }

    fn judge(&self, columns: &[Column], look: &mut Look<'_>) -> Result<Judgement> {
        let (seed, law) = (look.context.seed, look.context.laws.entry(self.contacts));
        like_the_law(
            columns,
            self.scale,
            law.or_insert_with(|| limit_law::sample(self.contacts, LAW_SAMPLES, seed)),
            look.risk,
        )
    }
}

/// Lower-order terms shift the mean, so only the spread and the centred distribution are compared.
fn like_the_law(columns: &[Column], scale: usize, law: &Sample, risk: f64) -> Result<Judgement> {
    let centred = |sample: &Sample, unit: f64| {
        let mean = sample.mean();
        Sample::new(sample.values().iter().map(|value| (value - mean) / unit))
    };
    let scaled: Vec<_> = columns
        .iter()
        .map(|column| centred(&column.sample, column.n.powf(1.0 - 1.0 / scale as f64)))
        .collect();
    let spreads: Vec<_> =
        scaled.iter().map(|sample| sample.log_spread(risk).minus(law.log_spread(risk))).collect();
    let of_spread =
        Support::of(spreads[2], SPREAD_ALLOWED).max(Support::of(spreads[2].map(|log| -log), SPREAD_ALLOWED));

    let standardised = |sample: &Sample| centred(sample, sample.standard_deviation()).values().to_vec();
    let method = KSTwoSampleAlternativeMethod::TwoSidedAsymptotic;
    let (distance, _) = ks_twosample(standardised(&scaled[2]), standardised(law), method, NaNPolicy::Error)
        .map_err(Error::input)?;
    // The inequality of Dvoretzky, Kiefer and Wolfowitz bounds the distance that chance explains.
    let count = 1.0 / (1.0 / scaled[2].values().len() as f64 + 1.0 / law.values().len() as f64);
    let by_chance = ((2.0 / risk).ln() / (2.0 * count)).sqrt();
    let of_shape =
        if distance > SHAPE_ALLOWED + by_chance { Support::Contradicted } else { Support::Consistent };

    let distribution = |name: String, style, sample: &Sample| {
        Series::new(
            name,
            style,
            (1..200).map(|step| f64::from(step) / 200.0).map(|level| [sample.quantile(level), level]),
        )
    };
    let measured = columns
        .iter()
        .zip(&scaled)
        .map(|(column, sample)| distribution(format!("n = {}", grouped(column.n)), Style::Line, sample));
    let series =
        measured.chain([distribution("limit law".into(), Style::Dashed, &centred(law, 1.0))]).collect();
    let caught = (SPREAD_ALLOWED + spreads[2].high - spreads[2].value).exp();
    Ok(Judgement {
        support: of_spread.max(of_shape),
        result: format!(
            "the standard deviation over the law's is {}; at the largest size the standardised distribution functions are {distance:.3} apart. \
             A spread that is off by a factor {caught:.2} would have been caught. The shape counts against the law only beyond a distance of {:.2}",
            listed(spreads.into_iter().map(|spread| spread.map(f64::exp))),
            SHAPE_ALLOWED + by_chance
        ),
        chart: Chart {
            title: String::new(),
            axes: ["scaled time less its mean".into(), "share of the trials below".into()],
            is_log_log: false,
            series,
        },
    })
}
