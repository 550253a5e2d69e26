//! The paper's protocols by name, and their parameters' defaults.

use std::sync::Arc;

use spatial_pp_checks::engine::spelling;
use spatial_pp_checks::{Problem, World, judge};
use spatial_pp_spec::protocols::buffer::Buffer;
use spatial_pp_spec::protocols::election::{Election, Pairing};
use spatial_pp_spec::protocols::epidemic::Epidemic;
use spatial_pp_spec::protocols::greenish::Greenish;
use spatial_pp_spec::protocols::leader::Leader;
use spatial_pp_spec::protocols::printed_leader::PrintedLeader;
use spatial_pp_spec::protocols::self_stabilising::{SelfStabilising, Timed};
use spatial_pp_spec::protocols::vector::{TolerantVector, VectorProtocol};

use crate::base::{Result, ensure};
use crate::simulation::Erased;
use crate::subject::catalog::{find, note_dimension};
use crate::subject::parameter::{self, as_whole};
use crate::subject::released::{BUFFER_FACTOR, DEADLINE, DEADLINE_FACTOR, LOG_N, TOLERANCE};
use crate::subject::{Catalog, Growth, Parameter, Purpose, Settings, Variant};

/// Measured: see "Large enough" in `docs/timing.md`.
const DEFAULT_BUFFER_FACTOR: u32 = 2;

/// Measured there too. Each further axis takes the leader another wait to open.
fn deadline_factor(dimension: usize) -> f64 {
    (2 * dimension).max(4) as f64
}

/// A search from arbitrary starts lists every value of every counter.
const MAX_SEARCHED_COUNTER: u32 = 1000;

const NAMES: [&str; 7] =
    ["epidemic", "leader", "greenish", "self-stabilising", "vector", "election", "buffer"];

/// Their defaults depend on the purpose and on each other, so the functions below choose those.
fn parameters(protocol: &str) -> Vec<Parameter> {
    let log_n = Parameter::whole_without_default(LOG_N, "the agents' value of log n", 1..=64);
    let buffer_factor =
        Parameter::whole_without_default(BUFFER_FACTOR, "the red states of the buffer, over log n", 1..=1000);
    match protocol {
        "vector" => {
            vec![Parameter::amount_without_default(TOLERANCE, "corrections up to this size are ignored")]
        }
        "election" => vec![log_n],
        "buffer" => vec![log_n, buffer_factor],
        "self-stabilising" => vec![
            log_n,
            buffer_factor,
            Parameter::amount_without_default(DEADLINE_FACTOR, "the deadline over n·(log n / n)^(1/(k+1))"),
            Parameter::whole_without_default(
                DEADLINE,
                "how many of its own interactions an agent waits for",
                1..=u32::MAX,
            ),
        ],
        _ => Vec::new(),
    }
}

/// The value that was given, or else this one, which is then noted.
fn whole(settings: &mut Settings, name: &str, default: u32) -> u32 {
    as_whole(settings.parameters.entry(name.into()).or_insert(i64::from(default).into())).unwrap_or(default)
}

pub struct PaperProtocols;

impl Catalog for PaperProtocols {
    fn open(&self, settings: &mut Settings, world: &World, purpose: Purpose) -> Result<Erased> {
        fn of(problem: impl Problem) -> Erased {
            Erased::of(Arc::new(problem))
        }
        let (n, dimension, name) = (world.size(), world.dimension(), NAMES[find(settings.name(), &NAMES)?]);
        settings.protocol = Some(name.into());
        let has_variants = ["leader", "election", "self-stabilising"].contains(&name);
        parameter::settle(settings, &parameters(name), has_variants, (n, dimension))?;
        let protocol = match name {
            "epidemic" => of(Epidemic { contacts: *settings.k.get_or_insert(2) }),
            "leader" => match settings.variant.get_or_insert(Variant::Repaired) {
                Variant::Repaired => of(Leader { dimension }),
                Variant::Printed => of(PrintedLeader { dimension }),
            },
            "greenish" => of(Greenish { dimension }),
            "vector" => match settings.parameters.get(TOLERANCE).cloned() {
                None => of(VectorProtocol),
                Some(tolerance) => of(TolerantVector { tolerance }),
            },
            "election" => of(Self::election(settings, n, Purpose::Simulate)),
            "buffer" => of(Self::buffer(settings, n, purpose)),
            _ => {
                let factor = settings.parameters.get(DEADLINE_FACTOR);
                ensure!(factor.is_none_or(|factor| !factor.is_zero()), "--deadline-factor must be above 0");
                of(searchable(Self::self_stabilising(settings, (n, dimension), purpose), purpose)?)
            }
        };
        note_dimension(settings, world, &protocol);
        Ok(protocol)
    }

    fn declarations(&self) -> Vec<(&'static str, Vec<Parameter>)> {
        NAMES.map(|name| (name, parameters(name))).into()
    }

    /// The epidemic has no geometry, and its `k` counts contacts.
    fn k_is_dimension(&self, protocol: &str) -> bool {
        !spelling::is_same(protocol, "epidemic")
    }

    fn needs_dimension(&self, protocol: &str, dimension: usize) -> bool {
        self.k_is_dimension(protocol) && !(["election", "buffer"].contains(&protocol) && dimension == 2)
    }

    fn is_of_the_paper(&self) -> bool {
        true
    }

    fn predicted_growth(&self, settings: &Settings) -> Option<Growth> {
        let (k, is_printed) = (settings.k.unwrap_or(1) as u32, settings.variant == Some(Variant::Printed));
        if settings.range.is_some() || settings.noise.is_some() {
            return None;
        }
        Some(match settings.name() {
            "self-stabilising" | "election" if is_printed => Growth::Power(1, 1),
            "epidemic" if k > 1 => Growth::Power(k - 1, k),
            "leader" | "self-stabilising" => Growth::Power(k, k + 1),
            "greenish" => Growth::Power(2 * k - 1, 2 * k + 1),
            _ => Growth::Logarithmic,
        })
    }
}

impl PaperProtocols {
    fn log_n(settings: &mut Settings, n: usize, purpose: Purpose) -> u32 {
        whole(settings, LOG_N, if purpose == Purpose::Simulate { n.next_power_of_two().ilog2() } else { 1 })
    }

    fn election(settings: &mut Settings, n: usize, purpose: Purpose) -> Election {
        let pairing = match settings.variant.get_or_insert(Variant::Repaired) {
            Variant::Repaired => Pairing::WhileTossing,
            Variant::Printed => Pairing::Always,
        };
        Election { log_n: Self::log_n(settings, n, purpose), pairing }
    }

    fn buffer(settings: &mut Settings, n: usize, purpose: Purpose) -> Buffer {
        let factor = whole(
            settings,
            BUFFER_FACTOR,
            if purpose == Purpose::Simulate { DEFAULT_BUFFER_FACTOR } else { 2 },
        );
        Buffer { half: factor * Self::log_n(settings, n, purpose) }
    }

    pub fn self_stabilising(
        settings: &mut Settings,
        (n, dimension): (usize, usize),
        purpose: Purpose,
    ) -> SelfStabilising {
        let (election, buffer) = (Self::election(settings, n, purpose), Self::buffer(settings, n, purpose));
        let factor = settings.parameters.remove(DEADLINE_FACTOR).as_ref().map(judge::approximate);
        let deadline = match factor {
            None if purpose != Purpose::Simulate => (dimension as u32 + 1).max(3),
            factor => {
                let bound =
                    n as f64 * libm::pow(f64::from(election.log_n) / n as f64, 1.0 / (dimension + 1) as f64);
                (factor.unwrap_or(deadline_factor(dimension)) * bound).ceil().max(1.0) as u32
            }
        };
        let deadline = whole(settings, DEADLINE, deadline);
        settings
            .start
            .get_or_insert(if purpose == Purpose::SearchOneStart { "fresh" } else { "arbitrary" }.into());
        let timed =
            if settings.variant == Some(Variant::Printed) { Timed::Blue } else { Timed::BlueAndElecting };
        SelfStabilising { election, localisation: Leader { dimension }, buffer, deadline, timed }
    }
}

fn searchable(protocol: SelfStabilising, purpose: Purpose) -> Result<SelfStabilising> {
    ensure!(
        purpose != Purpose::SearchAllStarts
            || protocol.deadline.max(protocol.buffer.last()) <= MAX_SEARCHED_COUNTER,
        "a check tries every counter value, so the deadline and the buffer's length can be at most {MAX_SEARCHED_COUNTER}"
    );
    Ok(protocol)
}
