//! The graphs that are built anew for each n.

use serde::{Deserialize, Serialize};
use spatial_pp_checks::engine::Network;

use crate::base::{Result, ensure};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Family {
    Ring,
    DirectedRing,
    Path,
    Star,
    Torus,
}

impl Family {
    pub const ALL: [Self; 5] = [Self::Ring, Self::DirectedRing, Self::Path, Self::Star, Self::Torus];

    pub fn name(self) -> &'static str {
        ["ring", "directed-ring", "path", "star", "torus"][self as usize]
    }

    pub fn network(self, agents: usize) -> Result<Network> {
        let (n, side) = (agents as u32, agents.isqrt() as u32);
        let links = match self {
            Self::Ring | Self::DirectedRing => (0..n).map(|u| [u, (u + 1) % n]).collect(),
            Self::Path => (1..n).map(|v| [v - 1, v]).collect(),
            Self::Star => (1..n).map(|v| [0, v]).collect(),
            Self::Torus => {
                ensure!(
                    side * side == n,
                    "a torus has a square number of agents, such as {} or {}, and not {n}",
                    side.max(2).pow(2),
                    (side.max(2) + 1).pow(2)
                );
                (0..n).flat_map(|u| [[u, u - u % side + (u + 1) % side], [u, (u + side) % n]]).collect()
            }
        };
        Ok(Network::new(agents, links, self == Self::DirectedRing))
    }
}
