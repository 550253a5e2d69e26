//! Which agents are in which class, and so which pairs are *active*: not declared idle.

use spatial_pp_checks::engine::contract::{self, Finality};
use spatial_pp_checks::{MAX_CLASSES, Pair, Problem, Random, Snapshot};

use super::members::Members;
use crate::base::machine;

/// Pairs are drawn from the classes' members below one active pair in so many, and blindly above
/// one in so many. The gap keeps a run near the threshold from rebuilding the lists again and again.
const SPARSE_BELOW: u64 = 48;
const DENSE_ABOVE: u64 = 24;

/// One bit for each ordered pair of classes.
type PairSet = u64;

/// Where a protocol has a test of finality, these two classes can take the place of its only one.
const UNFINISHED: u8 = 0;
const FINAL: u8 = 1;

pub(super) struct Classes<S> {
    finality: Option<Finality<S>>,
    /// While few agents are final, keeping their classes would cost more than it saves.
    unused_finality: Option<Finality<S>>,
    of_agent: Vec<u8>,
    sizes: [u64; MAX_CLASSES],
    /// The active pairs of classes in any configuration, in a correct one, and now.
    in_general: PairSet,
    when_correct: PairSet,
    active: PairSet,
    is_correct: bool,
    active_pairs: u64,
    may_skip: bool,
    /// Kept only while active pairs are sparse.
    members: Option<Members>,
}

fn members_of(classes: &[u8]) -> Members {
    let mut members = Members::new(classes.len(), MAX_CLASSES);
    classes.iter().enumerate().for_each(|(agent, &class)| members.insert(agent, class.into()));
    members
}

fn bit([a, b]: [u8; 2]) -> PairSet {
    1 << (usize::from(a) * MAX_CLASSES + usize::from(b))
}

fn pairs_where(is_active: impl Fn([u8; 2]) -> bool) -> PairSet {
    let pairs = (0..MAX_CLASSES as u8).flat_map(|a| (0..MAX_CLASSES as u8).map(move |b| [a, b]));
    pairs.filter(|&pair| is_active(pair)).map(bit).sum()
}

impl<S> Classes<S> {
    pub fn new<P: Problem<State = S>>(problem: &P, start: Snapshot<'_, S>, may_skip: bool) -> Self {
        let active_if = |when_correct| pairs_where(|[a, b]| !problem.is_idle(a, b, when_correct));
        let (in_general, when_correct) = (active_if(false), active_if(false) & active_if(true));
        let ignores_classes = in_general == PairSet::MAX && [0, PairSet::MAX].contains(&when_correct);
        let mut classes = Self {
            finality: None,
            unused_finality: (may_skip && ignores_classes)
                .then(|| contract::finality(problem, start))
                .flatten(),
            of_agent: Vec::new(),
            sizes: [0; MAX_CLASSES],
            in_general,
            when_correct,
            active: in_general,
            is_correct: false,
            active_pairs: 0,
            may_skip,
            members: None,
        };
        classes.sort(problem, start);
        classes
    }

    /// Changes over to the classes of finality, if there is such a test and nearly all of the first few agents pass it.
    pub fn consider_finality<P: Problem<State = S>>(&mut self, problem: &P, configuration: Snapshot<'_, S>) {
        let pass = |is_final: &mut Finality<S>| {
            let first_few = configuration.world().positions().iter().zip(configuration.states()).take(16);
            !self.is_correct && first_few.filter(|(position, state)| !is_final(position, state)).count() <= 1
        };
        if let Some(finality) = self.unused_finality.take_if(pass) {
            self.in_general &= pairs_where(|[initiator, _]| initiator != FINAL);
            (self.finality, self.active) = (Some(finality), self.in_general);
            self.sort(problem, configuration);
        }
    }

    #[inline(always)]
    pub fn class<P: Problem<State = S>>(
        &self,
        problem: &P,
        configuration: Snapshot<'_, S>,
        agent: usize,
    ) -> u8 {
        match &self.finality {
            Some(is_final)
                if is_final(&configuration.world().positions()[agent], configuration.state(agent)) =>
            {
                FINAL
            }
            Some(_) => UNFINISHED,
            None => problem.class(configuration.state(agent)),
        }
    }

    pub fn sort<P: Problem<State = S>>(&mut self, problem: &P, configuration: Snapshot<'_, S>) {
        self.of_agent = (0..configuration.world().size())
            .map(|agent| self.class(problem, configuration, agent))
            .collect();
        (self.sizes, self.members) = ([0; MAX_CLASSES], None);
        self.of_agent.iter().for_each(|&class| self.sizes[usize::from(class)] += 1);
        self.recount();
    }

    /// While no pair is declared idle, classes decide nothing, and need not be kept up to date.
    #[inline(always)]
    pub fn matter(&self) -> bool {
        self.active != PairSet::MAX
    }

    #[inline]
    pub fn active_pairs(&self) -> u64 {
        self.active_pairs
    }

    #[inline]
    pub fn is_sparse(&self) -> bool {
        self.members.is_some()
    }

    #[inline(always)]
    pub fn is_active(&self, pair: Pair) -> bool {
        !self.matter() || self.active & bit([self.of_agent[pair[0]], self.of_agent[pair[1]]]) != 0
    }

    #[inline(always)]
    pub fn prefetch(&self, pair: Pair) {
        if self.matter() {
            machine::prefetch(&self.of_agent[pair[0]]);
            machine::prefetch(&self.of_agent[pair[1]]);
        }
    }

    pub fn depends_on_correctness(&self) -> bool {
        self.in_general != self.when_correct
    }

    /// Whether the configuration is known to be correct.
    pub fn is_correct(&self) -> bool {
        self.is_correct
    }

    #[inline]
    pub fn set_correct(&mut self, is_correct: bool) {
        if self.is_correct != is_correct {
            (self.is_correct, self.active) =
                (is_correct, if is_correct { self.when_correct } else { self.in_general });
            self.recount();
        }
    }

    pub fn reassign(&mut self, pair: Pair, classes: [u8; 2]) {
        if classes == pair.map(|agent| self.of_agent[agent]) {
            return;
        }
        for (agent, new) in pair.into_iter().zip(classes) {
            let old = std::mem::replace(&mut self.of_agent[agent], new);
            self.sizes[usize::from(old)] -= 1;
            self.sizes[usize::from(new)] += 1;
            if let Some(members) = self.members.as_mut().filter(|_| old != new) {
                members.remove(agent, old.into());
                members.insert(agent, new.into());
            }
        }
        self.recount();
    }

    /// Each active pair of classes that have members, with the number of pairs of agents in it.
    fn blocks(&self) -> impl Iterator<Item = ([usize; 2], u64)> {
        let used = self.sizes.iter().rposition(|&size| size > 0).map_or(0, |last| last + 1);
        let pairs = (0..used).flat_map(move |a| (0..used).map(move |b| [a, b]));
        pairs
            .filter(|&[a, b]| self.active & bit([a as u8, b as u8]) != 0)
            .map(|[a, b]| ([a, b], self.sizes[a] * self.sizes[b].saturating_sub(u64::from(a == b))))
    }

    fn recount(&mut self) {
        self.active_pairs = self.blocks().map(|(_, pairs)| pairs).sum();
        let all = (self.of_agent.len() as u64).pow(2);
        if self.active_pairs * DENSE_ABOVE > all {
            self.members = None;
        } else if self.may_skip
            && self.members.is_none()
            && (1..all / SPARSE_BELOW).contains(&self.active_pairs)
        {
            self.members = Some(members_of(&self.of_agent));
        }
    }

    /// Uniform among the active pairs, of which there are some, while they are sparse.
    pub fn draw_active_pair(&self, random: &mut Random) -> Pair {
        let members = &self.members.as_ref().expect("active pairs are sparse").of_group;
        let mut ticket = random.below(self.active_pairs);
        for ([a, b], pairs) in self.blocks() {
            if ticket < pairs {
                let (first, second) = ((ticket % self.sizes[a]) as usize, (ticket / self.sizes[a]) as usize);
                let second = second + usize::from(a == b && second >= first);
                return [members[a][first] as usize, members[b][second] as usize];
            }
            ticket -= pairs;
        }
        unreachable!("the blocks add up to the active pairs")
    }

    /// A random member of each class that has any, while active pairs are sparse.
    pub fn sample_of_each(&self, random: &mut Random) -> [Option<usize>; MAX_CLASSES] {
        let Some(members) = &self.members else { return [None; MAX_CLASSES] };
        std::array::from_fn(|class| {
            let list = &members.of_group[class];
            (!list.is_empty()).then(|| *random.pick(list) as usize)
        })
    }

    /// Visits the initiators and the responders of each active pair of classes.
    pub fn try_each_active_block<E>(
        &self,
        mut visit: impl FnMut(&[u32], &[u32]) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.active_pairs == 0 {
            return Ok(());
        }
        let members = members_of(&self.of_agent).of_group;
        self.blocks().try_for_each(|([a, b], _)| visit(&members[a], &members[b]))
    }
}
