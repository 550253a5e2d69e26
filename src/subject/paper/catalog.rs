//! The paper's protocols by name, and their parameters' defaults.

use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use spatial_pp_checks::{Problem, World, judge, spelling};
use spatial_pp_spec::protocols::buffer::Buffer;
use spatial_pp_spec::protocols::election::{Election, Pairing};
use spatial_pp_spec::protocols::epidemic::Epidemic;
use spatial_pp_spec::protocols::greenish::Greenish;
use spatial_pp_spec::protocols::leader::Leader;
use spatial_pp_spec::protocols::printed_leader::PrintedLeader;
use spatial_pp_spec::protocols::self_stabilising::{SelfStabilising, Timed};
use spatial_pp_spec::protocols::vector::{TolerantVector, VectorProtocol};

use crate::simulation::Erased;
use crate::subject::catalog::{accept, note_dimension};
use crate::subject::{Catalog, Growth, Purpose, Settings, Variant};

/// Measured: see "Large enough" in `docs/timing.md`.
const BUFFER_FACTOR: u32 = 2;

/// Measured there too. Each further axis takes the leader another wait to open.
fn deadline_factor(dimension: usize) -> f64 {
    (2 * dimension).max(4) as f64
}

/// A search from arbitrary starts lists every value of every counter.
const MAX_SEARCHED_COUNTER: u32 = 1000;

const NAMES: [&str; 7] =
    ["epidemic", "leader", "greenish", "self-stabilising", "vector", "election", "buffer"];

pub struct PaperProtocols;

impl Catalog for PaperProtocols {
    fn open(&self, settings: &mut Settings, world: &World, purpose: Purpose) -> Result<Erased> {
        fn of(problem: impl Problem) -> Erased {
            Erased::of(Arc::new(problem))
        }
        if let Some(name) = spelling::find(settings.name(), &NAMES) {
            settings.protocol = Some(name.into());
        }
        let (n, dimension, name) = (world.size(), world.dimension(), settings.name().to_owned());
        let protocol = match name.as_str() {
            "epidemic" => {
                accept(settings, &[]).map(|()| of(Epidemic { contacts: *settings.k.get_or_insert(2) }))
            }
            "leader" => accept(settings, &["--variant"]).map(|()| {
                match settings.variant.get_or_insert(Variant::Repaired) {
                    Variant::Repaired => of(Leader { dimension }),
                    Variant::Printed => of(PrintedLeader { dimension }),
                }
            }),
            "greenish" => accept(settings, &[]).map(|()| of(Greenish { dimension })),
            "vector" => accept(settings, &["--tolerance"]).map(|()| match settings.tolerance.clone() {
                None => of(VectorProtocol),
                Some(tolerance) => of(TolerantVector { tolerance }),
            }),
            "election" => accept(settings, &["--variant", "--log-n"])
                .map(|()| of(Self::election(settings, n, Purpose::Simulate))),
            "buffer" => accept(settings, &["--log-n", "--buffer-factor"])
                .map(|()| of(Self::buffer(settings, n, purpose))),
            "self-stabilising" => accept(
                settings,
                &["--variant", "--log-n", "--buffer-factor", "--deadline", "--deadline-factor"],
            )
            .and_then(|()| searchable(Self::self_stabilising(settings, (n, dimension), purpose), purpose))
            .map(of),
            "" => bail!("name a protocol: {}", NAMES.join(", ")),
            _ => bail!(
                "there is no protocol {name:?}{}; there are {}",
                spelling::suggestion(&name, &NAMES),
                NAMES.join(", ")
            ),
        }?;
        note_dimension(settings, world, &protocol);
        Ok(protocol)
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
        *settings.log_n.get_or_insert(if purpose == Purpose::Simulate {
            n.next_power_of_two().ilog2()
        } else {
            1
        })
    }

    fn election(settings: &mut Settings, n: usize, purpose: Purpose) -> Election {
        let pairing = match settings.variant.get_or_insert(Variant::Repaired) {
            Variant::Repaired => Pairing::WhileTossing,
            Variant::Printed => Pairing::Always,
        };
        Election { log_n: Self::log_n(settings, n, purpose), pairing }
    }

    fn buffer(settings: &mut Settings, n: usize, purpose: Purpose) -> Buffer {
        let factor = *settings.buffer_factor.get_or_insert(if purpose == Purpose::Simulate {
            BUFFER_FACTOR
        } else {
            2
        });
        Buffer { half: factor * Self::log_n(settings, n, purpose) }
    }

    pub fn self_stabilising(
        settings: &mut Settings,
        (n, dimension): (usize, usize),
        purpose: Purpose,
    ) -> SelfStabilising {
        let (election, buffer) = (Self::election(settings, n, purpose), Self::buffer(settings, n, purpose));
        let factor = settings.deadline_factor.take().as_ref().map(judge::approximate);
        let deadline = *settings.deadline.get_or_insert_with(|| match factor {
            None if purpose != Purpose::Simulate => (dimension as u32 + 1).max(3),
            factor => {
                let bound =
                    n as f64 * libm::pow(f64::from(election.log_n) / n as f64, 1.0 / (dimension + 1) as f64);
                (factor.unwrap_or(deadline_factor(dimension)) * bound).ceil().max(1.0) as u32
            }
        });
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
