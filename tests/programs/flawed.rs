//! A rumour that spreads from the leader, with one of the mistakes that users make. The variable
//! `FLAW` says which. It is one type, and not one for each mistake, so that it compiles quickly.

use std::sync::atomic::{AtomicU64, Ordering};

use spatial_pp::{
    DistanceQueries, Event, Problem, Protocol, Query, Random, Rational, Rule, Shortcuts, Snapshot, StartSet,
    World,
};

const IGNORANT: u8 = 0;
const INFORMED: u8 = 1;
/// Informed too, and holding a token.
const HOLDER: u8 = 2;

struct Rumour {
    flaw: String,
    tosses: AtomicU64,
}

impl Rumour {
    fn has(&self, flaw: &str) -> bool {
        self.flaw == flaw
    }

    /// True once in so many times, by a generator of the protocol's own.
    fn chance(&self, one_in: u64) -> bool {
        let count = self.tosses.fetch_add(1, Ordering::Relaxed).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((count ^ (count >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32).is_multiple_of(one_in)
    }
}

impl Protocol for Rumour {
    type State = u8;
    type Queries = DistanceQueries;
    const NAME: &'static str = "rumour";
    const RULES: &'static [Rule] = &["learn", "pass", "forget"];

    fn interact(&self, u: &mut u8, v: &mut u8, query: Query<DistanceQueries>) -> Option<Rule> {
        let is_farthest = || query.squared_distance() == Rational::integer(99 * 99);
        match (*u, *v) {
            (IGNORANT, INFORMED | HOLDER) if self.has("coin") && !self.chance(3) => None,
            (IGNORANT, INFORMED | HOLDER) => {
                assert!(!self.has("panic"), "out of ideas");
                *u = INFORMED;
                if self.has("unlisted") {
                    Some("hear")
                } else {
                    Some("learn").filter(|_| !self.has("unnamed"))
                }
            }
            (INFORMED, IGNORANT) if self.has("edited") => {
                *v = INFORMED;
                Some("learn")
            }
            (HOLDER, INFORMED) if self.has("token") || self.has("hushed") => {
                (*u, *v) = (INFORMED, HOLDER);
                Some("pass")
            }
            (INFORMED, INFORMED) if self.has("rare-coin") && self.chance(500) => forget(u),
            (HOLDER, INFORMED) if self.has("stale") || self.has("stale-far") && is_farthest() => forget(u),
            (INFORMED, INFORMED) if self.has("measuring") && is_farthest() => None,
            (INFORMED, INFORMED) if self.has("busy") => Some("learn"),
            _ => None,
        }
    }
}

fn forget(state: &mut u8) -> Option<Rule> {
    *state = IGNORANT;
    Some("forget")
}

impl Problem for Rumour {
    fn initial_states(&self, world: &World, agent: usize) -> Vec<u8> {
        match agent {
            1 if self.has("no-start") => Vec::new(),
            1 if self.has("lottery") && self.chance(2) => vec![INFORMED],
            _ if agent == world.leader() => vec![HOLDER],
            _ => vec![IGNORANT],
        }
    }

    fn is_correct(&self, agents: Snapshot<u8>) -> bool {
        assert!(!self.has("judge-panics"), "cannot judge");
        // Only the fingerprint tries two agents, if more were asked for.
        if self.has("judge-hangs") || self.has("pairs-hang") && agents.world().size() == 2 {
            std::thread::sleep(std::time::Duration::MAX);
        }
        agents.states().all(|&state| state != IGNORANT)
    }

    fn start_names(&self) -> &'static [&'static str] {
        &["nobody", "anybody", "searched-only"]
    }

    fn start_set(&self, name: Option<&str>, world: &World, _: &mut Random) -> StartSet<u8> {
        let states = |agent| {
            if name == Some("searched-only") { vec![IGNORANT] } else { self.initial_states(world, agent) }
        };
        StartSet::new((0..world.size()).map(states).collect(), "")
    }

    fn random_start(&self, name: Option<&str>, world: &World, random: &mut Random) -> Vec<u8> {
        let state = |agent| match name {
            Some("nobody") => Some(IGNORANT),
            Some("anybody") => Some(*random.pick(&[IGNORANT, INFORMED])),
            _ if self.has("dirty") => Some(*random.pick(&[IGNORANT, INFORMED])),
            _ => self.initial_states(world, agent).pop(),
        };
        (0..world.size()).filter_map(state).collect()
    }

    fn class(&self, state: &u8) -> u8 {
        match *state {
            INFORMED if self.has("class") => 9,
            _ => u8::from(*state != IGNORANT),
        }
    }

    fn is_idle(&self, initiator: u8, responder: u8, when_correct: bool) -> bool {
        self.flaw.starts_with("stale") && initiator >= responder || self.has("measuring") && when_correct
    }

    fn shortcuts(&self) -> Shortcuts<'_, u8> {
        let is_silent = |agents: Snapshot<u8>| (agents.world().size() > 8).then(|| self.is_correct(agents));
        if self.has("hushed") { Shortcuts::none().silence(is_silent) } else { Shortcuts::none() }
    }

    fn events(&self) -> Vec<Event<Self>> {
        if self.has("names") { vec![("correct", |_, _| false), ("max", |_, _| true)] } else { Vec::new() }
    }

    fn measures(&self, agents: Snapshot<u8>) -> Vec<(&'static str, Rational)> {
        let sometimes = (*agents.state(0) == INFORMED).then(|| ("sometimes", 5.into()));
        if self.has("names") {
            sometimes.into_iter().chain([("mean", (-7).into())]).collect()
        } else {
            Vec::new()
        }
    }
}

fn main() -> std::process::ExitCode {
    spatial_pp::main(Rumour { flaw: std::env::var("FLAW").unwrap_or_default(), tosses: AtomicU64::new(0) })
}
