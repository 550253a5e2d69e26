//! The strategy of `docs/proofs.md` for the self-stabilising protocol, played against the real code.

use spatial_pp_checks::{Pair, Problem, Random, Snapshot, World};
use spatial_pp_spec::protocols::buffer::Buffer;
use spatial_pp_spec::protocols::election::{Coin, Election};
use spatial_pp_spec::protocols::leader;
use spatial_pp_spec::protocols::self_stabilising::{SelfStabilising, State};
use spatial_pp_spec::{Contact, Label, Rational};

use crate::support::{crowded, from_one_start, generated, no_coins, pairs, search, stabilising, violated};

struct Play<'a> {
    protocol: SelfStabilising,
    world: &'a World,
    states: Vec<State>,
    meetings: u64,
    bound: u64,
}

/// The schedule has become longer than the proof allows.
struct TooLong;

impl Play<'_> {
    fn meet(&mut self, pair: Pair) -> Result<(), TooLong> {
        self.world.step(&self.protocol, &mut self.states, pair, None, &no_coins());
        self.meetings += 1;
        if self.meetings <= self.bound { Ok(()) } else { Err(TooLong) }
    }

    fn stage(&self, agent: usize) -> Option<u32> {
        if let State::Buffering(stage) = self.states[agent] { Some(stage) } else { None }
    }

    fn find(&self, test: impl Fn(usize) -> bool) -> Option<usize> {
        (0..self.states.len()).find(|&agent| test(agent))
    }

    fn disagreeing_pair(&self) -> Option<Pair> {
        pairs(self.world).into_iter().find(|&[u, v]| {
            let labels = self.states[u].label().zip(self.states[v].label());
            labels.is_some_and(|(x, y)| !x.is_at(&self.world.squared_distance([u, v]), y))
        })
    }

    /// Steps 1 and 2 of the proof. Returns false if the population turns out to be localised.
    fn fill_the_buffer(&mut self) -> Result<bool, TooLong> {
        while let Some(outsider) = self.find(|agent| self.stage(agent).is_none()) {
            let red =
                self.find(|agent| self.stage(agent).is_some_and(|stage| self.protocol.buffer.is_red(stage)));
            let inside = red.or_else(|| self.find(|agent| self.stage(agent).is_some()));
            let waiting = || {
                self.find(|agent| !self.states[agent].is_green())
                    .map(|agent| [agent, usize::from(agent == 0)])
            };
            match inside.map(|inside| [inside, outsider]).or_else(waiting).or_else(|| self.disagreeing_pair())
            {
                Some(pair) => self.meet(pair)?,
                None => return Ok(false),
            }
        }
        Ok(true)
    }

    fn play(&mut self) -> Result<(), TooLong> {
        if !self.fill_the_buffer()? {
            return Ok(());
        }
        let (n, last) = (self.states.len(), self.protocol.buffer.last());
        while let Some(earliest) =
            (0..n).min_by_key(|&agent| self.stage(agent)).filter(|&agent| self.stage(agent) < Some(last))
        {
            self.meet([earliest, usize::from(earliest == 0)])?;
        }
        (1..n).try_for_each(|agent| self.meet([0, agent]))?;

        self.meet([0, 1])?;
        (0..self.protocol.election.log_n).try_for_each(|_| self.meet([1, 0]))?;
        let followers = || (0..n).filter(|&agent| agent != 1);
        followers().try_for_each(|agent| self.meet([agent, 1]))?;

        let mut openers = Vec::new();
        for agent in followers() {
            for green in openers.iter().copied().chain([1]) {
                if !self.states[agent].is_green() {
                    self.meet([agent, green])?;
                }
            }
            if self.states[agent].label().is_some_and(|label| label.axes() > openers.len()) {
                openers.push(agent);
            }
        }
        Ok(())
    }
}

/// Whether the strategy leads, within the bound, to a population that is localised and silent.
fn wins(protocol: SelfStabilising, world: &World, states: Vec<State>) -> bool {
    let [n, k] = [world.size(), world.dimension()].map(|count| count as u64);
    let [log_n, half, deadline] =
        [protocol.election.log_n, protocol.buffer.half, protocol.deadline].map(u64::from);
    let mut play = Play {
        protocol,
        world,
        states,
        meetings: 0,
        bound: n * (2 * deadline + 2 * half + k + 5) + log_n + 2,
    };
    play.play().is_ok()
        && protocol.is_correct(Snapshot::new(world, &play.states))
        && pairs(world)
            .into_iter()
            .all(|pair| world.step(&protocol, &mut play.states, pair, None, &no_coins()).is_none())
}

/// With the least deadline that the theorem allows.
fn tight(dimension: usize, log_n: u32, half: u32) -> SelfStabilising {
    let usual = stabilising(dimension);
    SelfStabilising {
        election: Election { log_n, ..usual.election },
        buffer: Buffer { half },
        deadline: log_n + 2,
        ..usual
    }
}

/// States that no run has: counters beyond their ends, and any number of contacts in any frames.
fn garbage(k: usize, random: &mut Random) -> State {
    let count = |random: &mut Random| *random.pick(&[0, 1, 2, 3, 9, u32::MAX]);
    let number = |random: &mut Random| Rational::integer(i128::from(random.below(14)) - 4);
    let label = |random: &mut Random| {
        Label::from_signed_squares(&(0..random.index(k + 1)).map(|_| number(random)).collect::<Vec<_>>())
    };
    let (coin, waited) = (*random.pick(&[Coin::Neutral, Coin::Heads, Coin::Tails]), count(random));
    let agent = match random.below(5) {
        0 => return State::Buffering(count(random)),
        1 => return State::Electing { coin, toss: count(random), waited },
        2 => leader::State::Leader { axes: *random.pick(&[0, 1, 2, 3, usize::MAX]) },
        3 => leader::State::Green(label(random)),
        _ => {
            let contacts = (0..random.below(5))
                .map(|_| Contact { label: label(random), squared_distance: number(random) });
            leader::State::Blue(contacts.collect::<Vec<_>>().into())
        }
    };
    State::Localising { coin, waited, agent }
}

#[test]
fn it_wins_from_the_starts_of_the_searches() {
    for (n, k, draws) in [(2, 1, 5000), (2, 2, 5000), (3, 1, 5000), (3, 2, 5000), (40, 1, 10), (40, 2, 10)] {
        for (seed, world) in [generated(n, k), crowded(n, k, 1)].iter().cycle().take(draws).enumerate() {
            let (protocol, names) =
                (tight(k, 1 + seed as u32 % 3, 1 + seed as u32 % 2), stabilising(k).start_names());
            let name = if seed % 5 < 2 { names[seed / 5 % names.len()] } else { "arbitrary" };
            let start = protocol.random_start(Some(name), world, &mut Random::new(seed as u64, &[]));
            assert!(wins(protocol, world, start.clone()), "{start:?}");
        }
    }
}

#[test]
fn it_wins_from_garbage() {
    for seed in 0..6000 {
        let mut random = Random::new(seed, &[]);
        let (n, k) = (if seed % 500 == 0 { 100 } else { 2 + random.index(3) }, 1 + random.index(2));
        let start: Vec<_> = (0..n).map(|_| garbage(k, &mut random)).collect();
        assert!(
            wins(
                tight(k, 1 + random.below(7) as u32, 1 + random.below(3) as u32),
                &crowded(n, k, seed),
                start.clone()
            ),
            "{start:?}"
        );
    }
}

#[test]
fn with_a_deadline_of_one_less_no_schedule_localises_two_agents() {
    for log_n in 1..=4 {
        let (enough, world) = (tight(1, log_n, 1), || generated(2, 1));
        let short = SelfStabilising { deadline: log_n + 1, ..enough };
        assert!(!wins(short, &world(), vec![State::FRESH; 2]));
        assert!(violated(&search(from_one_start(short, world()))).contains(&"stabilises"));
        assert!(!violated(&search(from_one_start(enough, world()))).contains(&"stabilises"));
    }
}

#[test]
fn it_needs_a_red_state() {
    let start = vec![State::RESET, State::FRESH, State::FRESH];
    assert!(wins(tight(1, 1, 1), &generated(3, 1), start.clone()));
    assert!(!wins(tight(1, 1, 0), &generated(3, 1), start));
}
