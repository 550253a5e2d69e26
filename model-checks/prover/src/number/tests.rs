//! The symbolic numbers against the real ones, on random programs. Whatever the real numbers do, some path
//! whose facts they satisfy must do too.

use std::cell::RefCell;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::Rational;
use super::count::Count;
use crate::algebra::Exact;
use crate::path::{self, Domain, Signs, Stop};

/// An operation, and the places of its operands among the earlier results.
type Step = (u8, usize, usize);

/// The results of the paths that are possible for these inputs. `None` stands for a panic.
fn outcomes(inputs: &[Exact], case: impl Fn() -> Vec<Rational>) -> Vec<Option<Vec<Exact>>> {
    let (results, mut outcomes) = (RefCell::new(Vec::new()), Vec::new());
    path::explore(&|| drop(results.replace(case())), &[], |context, outcome| {
        let values = context.variables.valuation(inputs, &context.path.divided);
        let is_true = |(fact, signs): &(_, Signs)| {
            let sign = Signs::of(&crate::algebra::Polynomial::at(fact, &values));
            sign & *signs == sign
        };
        if context.path.facts.all.iter().all(is_true) && outcome != Err(Stop::Excluded) {
            let results = results.borrow();
            outcomes.push(
                outcome
                    .ok()
                    .and_then(|()| results.iter().map(|result| result.as_fraction().at(&values)).collect()),
            );
        }
        true
    });
    outcomes
}

/// The same text is compiled for both types of number, as the specification is. `$on_zero` handles a division by zero.
macro_rules! execute {
    ($number:ty, $values:expr, $program:expr, $on_zero:expr) => {{
        let mut values: Vec<$number> = $values;
        for &(operation, left, right) in $program {
            let (a, b) = (values[left % values.len()].clone(), values[right % values.len()].clone());
            values.push(match operation {
                0 => a + b,
                1 => a - b,
                2 => a * b,
                3 => $on_zero(&b).map(|()| a / b)?,
                4 => a.abs(),
                5 => <$number>::integer(a.cmp(&b) as i128),
                6 => <$number>::integer(i128::from(a <= b) + 2 * i128::from(a == b) + 4 * i128::from(a > b)),
                7 => a.denominator() + b.numerator(),
                8 => a.sqrt().unwrap_or(<$number>::integer(-1)),
                _ => (a.squared() * b).sqrt().unwrap_or(<$number>::integer(-1)),
            });
        }
        Some(values)
    }};
}

fn real(inputs: &[Exact], program: &[Step]) -> Option<Vec<Exact>> {
    execute!(Exact, inputs.to_vec(), program, |divisor: &Exact| (!divisor.is_zero()).then_some(()))
}

fn symbolic(program: &[Step]) -> Option<Vec<Rational>> {
    let inputs = [("x", Domain::Rational), ("y", Domain::Real), ("z", Domain::PositiveRational)];
    execute!(Rational, inputs.map(|(name, domain)| path::input(name, domain)).into(), program, |_| Some(()))
}

/// Few values, so that zeros, ties and squares are common.
fn small(numerators: std::ops::RangeInclusive<i128>) -> impl Strategy<Value = Exact> {
    (numerators, prop::sample::select(&[1, 1, 2, 4][..]))
        .prop_map(|(top, bottom)| Exact::fraction(top, bottom))
}

fn near_the_ends() -> impl Strategy<Value = u32> {
    (prop::sample::select(&[0, u32::MAX / 2 - 1, u32::MAX - 2][..]), 0..3_u32)
        .prop_map(|(base, offset)| base + offset)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn some_path_does_what_the_real_numbers_do(
        inputs in (small(-2..=2), small(-2..=2), small(1..=4)),
        program in prop::collection::vec((0..10_u8, 0..9_usize, 0..9_usize), 1..7),
    ) {
        let inputs: [Exact; 3] = inputs.into();
        let (truth, possible) = (real(&inputs, &program), outcomes(&inputs, || symbolic(&program).unwrap()));
        prop_assert!(possible.contains(&truth), "{truth:?} is not among {possible:?}");
        // Only `sqrt` is nondeterministic, so without it the paths divide the inputs between them.
        prop_assert!(possible.len() == 1 || program.iter().any(|step| step.0 >= 8));
    }

    #[test]
    fn counters_do_what_machine_integers_do(a in near_the_ends(), b in near_the_ends()) {
        let number = |value: u32| Exact::integer(value.into());
        let truth = a.min(b).checked_add(1).map(|next| {
            let counts = [next, a.saturating_add(1), b.saturating_mul(2)];
            counts.map(number).into_iter().chain([Exact::integer(a.cmp(&b) as i128)]).collect::<Vec<_>>()
        });
        let possible = outcomes(&[a, b].map(number), || {
            let [a, b] = ["a", "b"].map(|name| Count::holding(path::input(name, Domain::Natural)));
            let counts = [a.min(b) + 1, a.saturating_add(1), b.saturating_mul(2)];
            counts.map(Count::value).into_iter().chain([Rational::integer(a.cmp(&b) as i128)]).collect()
        });
        prop_assert_eq!(possible, [truth]);
    }
}
