//! Tests the claims of a small paper on majority, and writes its report: `cargo run --release --example report DIR`.

use spatial_pp::{Claim, Error, Population, Probe, Rules, check, time, verify};

fn main() -> Result<(), Error> {
    let majority = Rules::parse("majority", include_str!("rules/majority.rules"))?;
    let draft = Rules::parse("draft", include_str!("rules/majority-draft.rules"))?;
    let rumour = Rules::parse("rumour", include_str!("rules/rumour.rules"))?;
    let searches = [4, 7].map(|n| Probe::check(check(majority.clone()), Population::generic(n, 1)));
    let runs = time(rumour).sizes([128, 1024, 8192]).trials(100);

    let verified = verify("Votes and rumours")
        .about("Made by `cargo run --release --example report DIR`.")
        .claim(
            Claim::new("majority", "Theorem 1", "Four states compute the majority")
                .tested_by(searches)
                .leaving_open("Its time."),
        )
        .claim(
            Claim::new("draft", "Theorem 1", "The last rule can be left out").tested_by([Probe::check(
                check(draft),
                Population::generic(4, 1),
            )
            .known_to_fail()]),
        )
        .claim(
            Claim::new("rumour", "Theorem 2", "A rumour spreads in mean time O(log n)")
                .tested_by([Probe::at_most(runs, "log n", "log log n")?]),
        )
        .run()?;
    println!("{verified}");
    verified.write_report(std::env::args().nth(1).unwrap_or("report".into()))?;
    verified.assert_as_expected();
    Ok(())
}
