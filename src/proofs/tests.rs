//! A false step is refused, and no protocol that a search refutes is proved.

use spatial_pp_checks::{Engine, Limits, Random, Verdict};
use spatial_pp_spec::Rational;

use super::*;
use crate::base::{Error, machine, parallel};
use crate::{Population, Rules};

const A: usize = 0;
const B: usize = 1;
const WEAK_B: usize = 2;
const WEAK_A: usize = 3;

fn example(name: &str) -> Rules {
    Rules::read(format!("examples/rules/{name}.rules")).unwrap()
}

fn weights(weights: [i64; 4]) -> Vec<Rational> {
    weights.map(Rational::from).into()
}

fn falls(sum: [i64; 4], pairs: &[[usize; 2]], never_rises: bool) -> ProofStep {
    ProofStep::Falls { weights: weights(sum), pairs: pairs.iter().copied().map(pair).collect(), never_rises }
}

#[test]
fn a_step_is_allowed_only_once_the_rules_that_would_undo_it_are_dead() {
    let rules = example("majority");
    let net = Net::of(&rules.table);
    let mut known = Knowledge::at_first(&net);
    let cancel = falls([1, 0, 0, 0], &[[A, B]], true);
    let convince = falls([0, 0, 1, 0], &[[A, WEAK_B]], false);
    let rest = falls([0, 0, 0, 1], &[[B, WEAK_A], [WEAK_A, WEAK_B]], true);
    let without_weak =
        ProofStep::Case { assumption: Assumption::Empty([WEAK_A, WEAK_B].into()), steps: Vec::new() };
    let allowed = |known: &Knowledge| [&convince, &rest, &without_weak].map(|step| known.allows(step, &net));
    assert!(
        known.allows(&cancel, &net)
            && !known.allows(&falls([1, 0, 0, 0], &[[A, B], [A, WEAK_B]], true), &net)
    );
    assert_eq!(allowed(&known), [false; 3]);
    known.take(&cancel);
    assert_eq!(allowed(&known), [true, false, true]);
    known.take(&convince);
    assert!(known.allows(&rest, &net) && !known.is_finished(&net));
}

#[test]
fn a_false_invariant_is_not_valid() {
    let (majority, flock) = (example("majority"), example("flock"));
    let is_valid = |rules: &Rules, invariant: Invariant| invariant.is_valid(&Net::of(&rules.table));
    let conserved = |sum, modulus, until: &[usize]| Invariant::Conserved {
        weights: weights(sum),
        modulus,
        until: until.iter().copied().collect(),
    };
    // The flock's states are 0, 1, Alarm and 2.
    let threshold = |sum, least: i64| Invariant::Threshold {
        weights: weights(sum),
        least: least.into(),
        states: [2].into(),
    };
    for (rules, right, wrong) in [
        (&majority, conserved([1, -1, 0, 0], None, &[]), conserved([1, 1, 0, 0], None, &[])),
        (&majority, conserved([1, 1, 0, 0], Some(2), &[]), conserved([1, 1, 0, 0], Some(3), &[])),
        (&majority, Invariant::Trap([A, B, WEAK_B].into()), Invariant::Trap([A, B].into())),
        (&majority, Invariant::Siphon([B, WEAK_B].into()), Invariant::Siphon([WEAK_B].into())),
        (&flock, conserved([0, 1, 0, 2], None, &[2]), conserved([0, 0, 0, 0], None, &[3])),
        (&flock, threshold([0, 1, 0, 2], 3), threshold([0, 1, 0, 2], 4)),
        (&flock, threshold([0, 1, 5, 2], 3), threshold([-1, 1, 0, 2], 3)),
    ] {
        assert_eq!([right, wrong].map(|invariant| is_valid(rules, invariant)), [true, false]);
    }
}

#[test]
#[ignore = "needs z3"]
fn a_proof_fails_its_check_without_any_one_step_and_for_the_faulty_protocol() {
    let (rules, draft, solver) =
        (example("majority"), example("majority-draft"), Solver::new(&Limits::default(), None));
    let Ok(Argument::Complete(steps)) = attempt(&rules.table, &solver) else { panic!("majority is proved") };
    let passes = |rules: &Rules, steps: &[ProofStep]| {
        let net = Net::of(&rules.table);
        check(&net, Knowledge::at_first(&net), steps, &solver).unwrap()
    };
    assert!(passes(&rules, &steps) && !passes(&draft, &steps));
    for (place, step) in steps.iter().enumerate() {
        assert!(!passes(&rules, &[&steps[..place], &steps[place + 1..]].concat()));
        if let ProofStep::Excludes { danger, .. } = step {
            let mut bare = steps.clone();
            bare[place] = ProofStep::Excludes { danger: danger.clone(), invariants: Vec::new() };
            assert!(!passes(&rules, &bare));
        }
    }
}

/// The least size up to `most` at which a search finds a violation.
fn first_failure(rules: &Rules, most: usize) -> Option<usize> {
    (2..=most).find(|&n| {
        match crate::check(rules.clone()).threads(1).engines([Engine::Graph]).on(Population::generic(n, 1)) {
            Err(Error::Contract(reason)) if reason.contains("is admitted") => false,
            checked => checked.unwrap().verdict() != Verdict::Holds,
        }
    })
}

fn random_formula(random: &mut Random, states: &[&str]) -> String {
    let [a, b] = [(); 2].map(|()| *random.pick(states));
    let (relation, number) = (*random.pick(&["==", ">=", "<=", "!=", "<"]), random.below(4));
    match random.below(7) {
        0 => format!("{a} {relation} {b}"),
        1 => format!("{a} + {b} {relation} {number}"),
        2 => format!("({a} + 2*{b}) % {} {relation} {}", 2 + number % 2, number / 2),
        3 => format!("{a} + {number} {relation} n"),
        4 => format!("{a} == 0 or {b} == 0"),
        _ => format!("{a} {relation} {number}"),
    }
}

/// Random rules, some ordered and some with coins. The claim is chosen to be true of two agents, or of two and three.
fn random_protocol(random: &mut Random) -> Option<Rules> {
    let states = &["a", "b", "c", "d", "e"][..2 + random.index(4)];
    let (starts, mut arrows) = (&states[..1 + random.index(2)], String::new());
    for _ in 0..1 + random.below(8) {
        let ([a, b, c, d], sign) = ([(); 4].map(|()| *random.pick(states)), *random.pick(&["+", ","]));
        let longer =
            format!("{arrows}{a} {sign} {b} -> {c} {sign} {d}{}\n", random.pick(&["", "", " with 1/3"]));
        if Rules::parse("", &format!("start: a\ncorrect: n > 0\n{longer}")).is_ok() {
            arrows = longer;
        }
    }
    let (leader, least) = (
        if random.below(3) == 0 { format!("leader: {}", random.pick(states)) } else { String::new() },
        2 + random.index(2),
    );
    (0..30).find_map(|_| {
        let yes = Vec::from_iter(states.iter().copied().filter(|_| random.below(2) == 0)).join(" ");
        let claim = match random.below(2) {
            0 => format!("correct: {}", random_formula(random, states)),
            _ => format!("yes: {yes}\ncomputes: {}", random_formula(random, starts)),
        };
        let given = if random.below(4) == 0 {
            format!("given: {}", random_formula(random, starts))
        } else {
            String::new()
        };
        let text = format!(
            "start: {}\n{leader}\n{claim}\n{given}\nsilent: {}\n{arrows}",
            starts.join(" "),
            random.pick(&["yes", "no"])
        );
        Some(Rules::parse("random", &text).unwrap()).filter(|rules| first_failure(rules, least).is_none())
    })
}

/// One of the examples with one or two lines changed or gone.
fn mutant(random: &mut Random) -> Option<Rules> {
    let mut files =
        Vec::from_iter(std::fs::read_dir("examples/rules").unwrap().map(|entry| entry.unwrap().path()));
    files.sort();
    let original = Rules::read(random.pick(&files)).unwrap();
    let lines = original.source.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let mut lines = Vec::from_iter(
        lines.map(|line| Vec::from_iter(line.replace(',', " ,").split(' ').map(String::from))),
    );
    for _ in 0..1 + random.below(2) {
        let (place, state) = (
            random.index(lines.len()),
            original.table.states.name(random.index(original.table.states.len())),
        );
        let line = &mut lines[place];
        let word = random.index(line.len());
        match (random.below(5), line[word].parse::<i64>()) {
            (0, _) if line.len() > 1 => *line = vec![String::new()],
            (1, _) if line.contains(&"->".into()) => {
                line.iter_mut().filter(|word| *word == "+").for_each(|word| *word = ",".into())
            }
            (2, Ok(number)) => line[word] = (number + *random.pick(&[-1, 1])).to_string(),
            _ => line[word] = state.into(),
        }
    }
    Rules::parse("mutant", &Vec::from_iter(lines.iter().map(|words| words.join(" "))).join("\n")).ok()
}

/// `PROTOCOLS=4000` tries more than the usual few.
#[test]
#[ignore = "needs z3"]
fn nothing_that_a_search_refutes_is_proved() {
    let count = std::env::var("PROTOCOLS").map_or(100, |count| count.parse().unwrap());
    let outcome = |&seed: &u64| {
        let (mut random, make) =
            (Random::new(seed, &[]), if seed % 2 == 0 { random_protocol } else { mutant });
        // A protocol without any start is refused, and another takes its place.
        let attempted =
            |rules: Rules| Some((attempt(&rules.table, &Solver::new(&Limits::default(), None)).ok()?, rules));
        let (argument, rules) =
            std::iter::repeat_with(|| make(&mut random)).flatten().take(100).find_map(attempted).unwrap();
        let is_proved = matches!(argument, Argument::Complete(_));
        let failure = first_failure(&rules, if rules.table.states.len() > 5 { 17 } else { 10 });
        assert!(
            !is_proved || failure.is_none(),
            "this is proved, and fails for {failure:?} agents:\n{rules}"
        );
        if !is_proved && failure.is_none() {
            println!("neither proved nor refuted, from the seed {seed}:\n{rules}\n");
        }
        Ok(failure.map_or(usize::from(!is_proved), |n| n.min(4)))
    };
    let outcomes = parallel::map(&Vec::from_iter(0..count), machine::cores(), outcome).unwrap();
    let [proved, open, at_two, at_three, later] =
        [0, 1, 2, 3, 4].map(|kind| outcomes.iter().filter(|&&own| own == kind).count());
    println!(
        "{proved} proved, {open} open, {at_two} fail for 2 agents, {at_three} for 3, and {later} only for more"
    );
    assert!(proved > 4 * open && [proved, at_two, at_three, later].iter().all(|&kind| kind > 0));
}

#[test]
fn only_the_case_in_which_states_are_empty_kills_their_rules() {
    let rules = example("majority");
    let (net, empty) = (Net::of(&rules.table), Assumption::Empty([A].into()));
    let alive = |is_true| Knowledge::at_first(&net).assuming(&empty, is_true).alive(&net).len();
    assert_eq!([true, false].map(alive), [2, 4]);
    let halves = vec![Rational::fraction(1, 2); 4];
    assert!(!Invariant::Conserved { weights: halves, modulus: None, until: StateSet::new() }.is_valid(&net));
}

#[test]
#[ignore = "needs z3"]
fn a_pair_is_not_excluded_merely_because_all_is_correct() {
    let rules = Rules::parse("", "start: a b\ncorrect: n > 0\na, b -> b, a").unwrap();
    let (net, solver) = (Net::of(&rules.table), Solver::new(&Limits::default(), None));
    let steps = [Danger::Incorrect, Danger::Meeting([[0, 1]].into())]
        .map(|danger| ProofStep::Excludes { danger, invariants: Vec::new() });
    assert!(!check(&net, Knowledge::at_first(&net), &steps, &solver).unwrap());
}

#[test]
fn a_search_reads_remainders_and_the_need_for_silence_as_a_proof_does() {
    let failure = |text: &str| first_failure(&Rules::parse("", &format!("start: a b\n{text}")).unwrap(), 6);
    assert_eq!(failure("correct: n % 5 + 1 != 4\na, b -> a, a"), Some(3));
    let swapping = ["", "silent: no"].map(|line| failure(&format!("correct: n > 0\na, b -> b, a\n{line}")));
    assert_eq!(swapping, [Some(2), None]);
}
