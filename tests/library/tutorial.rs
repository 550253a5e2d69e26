//! The tutorial's code is the code of these files, and its output is what they print.

pub mod draft {
    include!("tutorial/draft.rs");

    pub fn setup() -> spatial_pp::Setup {
        Westmost.into()
    }
}

mod fixed {
    include!("tutorial/fixed.rs");
    include!("tutorial/tests.rs");
}

use spatial_pp::{Ending, Error, Grid, Population, check, run};

fn blocks(language: &str) -> Vec<&'static str> {
    let parts = include_str!("../../docs/tutorial.md").split("```");
    parts.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

#[test]
fn the_code_is_that_of_the_tests() {
    let [draft, tests, fix, ..] = blocks("rust")[..] else {
        panic!("the tutorial has a draft, a test and a fix")
    };
    assert_eq!([draft, tests], [include_str!("tutorial/draft.rs"), include_str!("tutorial/tests.rs")]);
    assert_eq!(include_str!("tutorial/fixed.rs").replace(fix, ""), draft);
}

#[test]
fn the_draft_passes_on_generic_points_and_fails_on_a_tie() -> Result<(), Error> {
    check(draft::setup()).on(Population::generic(5, 2))?.assert_holds();
    let checked = check(draft::setup()).on(Grid::new(4, 2, 3))?;
    assert_eq!(crate::failure(|| checked.assert_holds()), blocks("text")[0].trim_end());

    let schedule = checked.assert_violates("consistent").schedule.clone();
    let replayed =
        run(draft::setup()).schedule(schedule).on(checked.positions().iter().cloned().collect())?;
    assert_eq!((replayed.ending(), replayed.states::<bool>()?), (Ending::Wrong, vec![false; 4]));
    Ok(())
}
