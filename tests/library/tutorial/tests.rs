#[test]
fn the_westmost_agent_wins() -> Result<(), spatial_pp::Error> {
    use spatial_pp::{Grid, Population, check, time};

    check(Westmost).on(Population::generic(5, 2))?.assert_holds();
    check(Westmost).on(Grid::new(4, 2, 3))?.assert_holds();
    time(Westmost).sizes([25, 100, 400]).trials(200).seed(1).run()?.assert_at_most("n")?;
    Ok(())
}
