//! The strategy for proptest.

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{TestCaseError, TestError, TestRunner};
use spatial_pp::{Population, Vector, Verdict, check, paper, run};

#[test]
fn it_favours_degenerate_positions() {
    let (mut runner, mut counts) = (TestRunner::deterministic(), [0; 4]);
    for _ in 0..400 {
        let population = Population::strategy(3..=3, 2).new_tree(&mut runner).unwrap().current();
        let ran = run(paper::vector()).on(population).unwrap();
        let [a, b, c]: &[Vector; 3] = ran.world().positions().try_into().unwrap();
        let (p, q) = (b - a, c - a);
        let are_apart = a != b && b != c && a != c;
        let is_collinear = &p[0] * &q[1] == &p[1] * &q[0];
        let kinds = [
            !are_apart,
            are_apart && (a[0] == b[0] || a[1] == b[1]),
            are_apart && is_collinear,
            !is_collinear,
        ];
        counts.iter_mut().zip(kinds).for_each(|(count, is_so)| *count += usize::from(is_so));
    }
    // Uniform points would give each of the first three kinds to fewer than one in twenty.
    assert!(counts.iter().all(|&count| count >= 20), "{counts:?}");
}

#[test]
fn it_finds_the_tie_in_the_tutorial_and_shrinks_it() {
    let outcome =
        TestRunner::deterministic().run(&Population::strategy(2..=5, 2), |population| {
            match check(crate::tutorial::draft::setup()).on(population)?.verdict() {
                Verdict::Holds => Ok(()),
                _ => Err(TestCaseError::fail("it is violated")),
            }
        });
    let Err(TestError::Fail(_, smallest)) = outcome else { panic!("no tie was found") };
    assert_eq!(format!("{smallest:?}"), r#"Population::parse("0,0 0,0")?"#);
}
