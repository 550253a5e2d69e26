//! The paper's protocols as `spp` runs them: each takes its parameters from the population.
//!
//! To wrap or vary one, use its value from [`protocols`](spatial_pp_spec::protocols).
//!
//! ```
//! use spatial_pp::{Population, check, paper};
//!
//! let line = Population::points([[0], [3], [-5]]);
//! check(paper::leader()).on(line.clone())?.assert_holds();
//! check(paper::leader().printed()).on(line)?.assert_violates("consistent");
//! # Ok::<(), spatial_pp::Error>(())
//! ```

pub(crate) mod limit_law;
mod options;
mod parameters;
pub(crate) mod predictions;

use std::sync::Arc;

use spatial_pp_spec::protocols::buffer::Buffer;
use spatial_pp_spec::protocols::election::{Election, Pairing};
use spatial_pp_spec::protocols::epidemic::Epidemic;
use spatial_pp_spec::protocols::greenish::Greenish;
use spatial_pp_spec::protocols::leader::Leader;
use spatial_pp_spec::protocols::printed_leader::PrintedLeader;
use spatial_pp_spec::protocols::self_stabilising::{SelfStabilising, Timed};
use spatial_pp_spec::protocols::vector::{TolerantVector, VectorProtocol};

use crate::beyond;
use crate::simulation::Erased;
use crate::subject::released::{BUFFER_FACTOR, DEADLINE, LOG_N, TOLERANCE};
use crate::subject::{Definition, Growth, Prediction, Setup, Values};

/// All of them and those beyond the paper, as the program `spp` has them.
pub(crate) fn program() -> Setup {
    let all = [any_epidemic(), leader(), greenish(), self_stabilising(), vector(), election(), buffer()];
    let all = all.into_iter().chain([beyond::springs(), beyond::averaging()].map(in_spp)).collect();
    Setup::of_program(all).expect("the paper's protocols have different names")
}

/// The same under its name in `spp`, so that commands which repeat its results can be printed.
pub(crate) fn in_spp(setup: Setup) -> Setup {
    let name = setup.catalog.names()[0];
    setup
        .defined(|definition| definition.is_in_spp = true)
        .with(|settings| settings.protocol = Some(name.into()))
}

/// The epidemic in which an agent turns green after meeting so many distinct green ones (Section 2.1).
pub fn epidemic(contacts: usize) -> Setup {
    any_epidemic().with(|settings| settings.k = Some(contacts))
}

/// It has no geometry, and its `-k` counts contacts.
fn any_epidemic() -> Setup {
    let setup = in_spp(Setup::sized(|_, contacts| Epidemic { contacts })).defined(|definition| {
        definition.k_is_dimension = false;
        definition.complete = |settings, _, _| {
            settings.k.get_or_insert(2);
            Ok(())
        };
    });
    let growth = |values: &Values| match values.dimension() as u32 {
        1 => Growth::Logarithmic,
        contacts => Growth::Power(contacts - 1, contacts),
    };
    setup.with_growth(growth).with_mean(|values| predictions::of_epidemic(values.dimension(), values.n()))
}

/// Localisation from one leader, with distance queries (Section 2.2).
pub fn leader() -> Setup {
    in_spp(Setup::sized(|_, dimension| Leader { dimension }))
        .with_printed(|values| PrintedLeader { dimension: values.dimension() })
        .with_growth(of_localisation)
        .with_mean(|values| {
            (!values.is_printed()).then(|| predictions::of_epidemic(values.dimension() + 1, values.n()))?
        })
}

fn of_localisation(values: &Values) -> Growth {
    Growth::Power(values.dimension() as u32, values.dimension() as u32 + 1)
}

/// The faster localisation, in which agents that are at one of two places help each other (Section 2.3).
pub fn greenish() -> Setup {
    in_spp(Setup::sized(|_, dimension| Greenish { dimension })).with_growth(|values| {
        let k = values.dimension() as u32;
        Growth::Power(2 * k - 1, 2 * k + 1)
    })
}

/// Self-stabilising localisation with distance queries (Section 3). A check gives it tiny counters.
pub fn self_stabilising() -> Setup {
    let make = |values: &Values| SelfStabilising {
        election: election_with(values),
        localisation: Leader { dimension: values.dimension() },
        buffer: buffer_with(values),
        deadline: values.whole(DEADLINE),
        timed: if values.is_printed() { Timed::Blue } else { Timed::BlueAndElecting },
    };
    in_spp(Setup::with_parameters(parameters::of_self_stabilising(), make))
        .with_printed(make)
        .with_growth(|values| if values.is_printed() { Growth::Power(1, 1) } else { of_localisation(values) })
        .defined(|definition| definition.complete = parameters::complete_self_stabilising)
}

/// Its leader election, by itself (Section 3.2).
pub fn election() -> Setup {
    in_spp(Setup::with_parameters([parameters::log_n()], election_with))
        .with_printed(election_with)
        .with_growth(|values| if values.is_printed() { Growth::Power(1, 1) } else { Growth::Logarithmic })
}

fn election_with(values: &Values) -> Election {
    Election {
        log_n: values.whole(LOG_N),
        pairing: if values.is_printed() { Pairing::Always } else { Pairing::WhileTossing },
    }
}

/// Its reset mechanism, by itself (Section 3.4).
pub fn buffer() -> Setup {
    in_spp(Setup::with_parameters(parameters::of_buffer(), buffer_with)).with_growth(|_| Growth::Logarithmic)
}

fn buffer_with(values: &Values) -> Buffer {
    Buffer { half: values.whole(BUFFER_FACTOR) * values.whole(LOG_N) }
}

/// Self-stabilising localisation with vector queries (Section 4).
pub fn vector() -> Setup {
    // With a tolerance it is another type of protocol.
    let make = |values: &Values| match values.by_name.get(TOLERANCE).cloned() {
        None => Erased::of(Arc::new(VectorProtocol)),
        Some(tolerance) => Erased::of(Arc::new(TolerantVector { tolerance })),
    };
    let mean = |values: &Values| {
        let is_epidemic = values.dimension() == 1 && values.by_name.is_empty();
        is_epidemic.then(|| Prediction::exact(2.0 * predictions::one_contact_mean(values.n() as f64)))
    };
    in_spp(Setup::of(Definition::of::<VectorProtocol>(vec![parameters::tolerance()], Arc::new(make))))
        .with_growth(|_| Growth::Logarithmic)
        .with_mean(mean)
}

/// The value that a run of [`self_stabilising`] uses for `n` agents. Its fields are the three parts.
pub fn self_stabilising_for(n: usize, dimension: usize) -> SelfStabilising {
    let n = n.clamp(2, u32::MAX as usize);
    let log_n = parameters::default_log_n(n);
    SelfStabilising {
        election: Election { log_n, pairing: Pairing::WhileTossing },
        localisation: Leader { dimension },
        buffer: Buffer { half: parameters::DEFAULT_BUFFER_FACTOR * log_n },
        deadline: parameters::deadline(None, log_n, (n, dimension)),
        timed: Timed::BlueAndElecting,
    }
}
