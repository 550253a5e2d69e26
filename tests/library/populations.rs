//! Position files, and the strategy for proptest.

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{TestCaseError, TestError, TestRunner};
use spatial_pp::{Population, PositionFile, Vector, Verdict, check, paper, run};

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

#[test]
fn each_option_of_a_position_file_changes_its_reading() {
    let file = |name: &str| PositionFile::new(format!("tests/data/positions/{name}"));
    let size = |file: PositionFile| file.read().map(|population| population.size()).ok();
    assert_eq!([true, false].map(|is| size(file("pandas.csv").first_row_is_header(is))), [Some(4), Some(5)]);
    assert_eq!(
        [true, false].map(|is| size(file("hash-ids.csv").hash_rows_are_agents(is))),
        [Some(4), Some(2)]
    );
    assert_eq!([true, false].map(|is| size(file("moving.dat").first_row_of_each_id(is))), [Some(4), Some(8)]);
    assert_eq!(["bots", "none"].map(|path| size(file("bots.json").records([path]))), [Some(4), None]);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("gaps.csv");
    std::fs::write(&path, "x,y\n1,200\n3,\n5,600\n").unwrap();
    let read = PositionFile::new(&path).units(["m", "cm"]).skip_blank().read().unwrap();
    assert_eq!(
        (size(PositionFile::new(&path)), format!("{read:?}")),
        (None, r#"Population::parse("1,2 5,6")?"#.into())
    );
}
