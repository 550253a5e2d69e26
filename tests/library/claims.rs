//! A user's own claims, and their report.

use spatial_pp::protocols::epidemic::Epidemic;
use spatial_pp::{Claim, Population, Probe, Rules, Standing, check, prove, time, verify};

use crate::failure;

fn rules(text: &str) -> Rules {
    Rules::parse("same-name", text).unwrap()
}

fn majority_and_draft() -> [Rules; 2] {
    [
        include_str!("../../examples/rules/majority.rules"),
        include_str!("../../examples/rules/majority-draft.rules"),
    ]
    .map(rules)
}

fn claim(id: &str, probe: Probe) -> Claim {
    Claim::new(id, "Theorem <i>1", "It <script>works").tested_by([probe])
}

#[test]
fn protocols_with_one_name_get_their_own_verdicts_and_the_report_keeps_text_as_text() {
    let [right, wrong] =
        majority_and_draft().map(|rules| Probe::check(check(rules), Population::generic(4, 1)));
    let [fast, slow] = [1, 2].map(|contacts| {
        Probe::at_most(time(Epidemic { contacts }).sizes([64, 256, 1024]), "log n", "1").unwrap()
    });
    let claims = [
        claim("right", right).leaving_open("<u>Why"),
        claim("wrong", wrong),
        claim("fast", fast),
        claim("slow", slow),
    ];
    let verified = claims
        .into_iter()
        .fold(verify("<b>Title").about("<img>"), |all, claim| all.claim(claim))
        .run()
        .unwrap();
    assert_eq!(
        ["right", "wrong", "fast", "slow"].map(|id| verified.verdict(id).unwrap()),
        [Standing::Holds, Standing::Refuted, Standing::Consistent, Standing::Contradicted]
    );
    assert!(failure(|| verified.assert_as_expected()).contains("that is expected: wrong, slow"));

    let folder = tempfile::tempdir().unwrap();
    verified.write_report(folder.path()).unwrap();
    let pages = ["index", "part_1", "right", "wrong", "slow"]
        .map(|name| std::fs::read_to_string(folder.path().join(format!("{name}.html"))).unwrap());
    assert!(
        pages[0].contains("Of 4 claims, 1 holds where it was searched, 1 is consistent")
            && pages[1].contains("&lt;u&gt;Why")
    );
    assert!(
        pages[3].contains("if the start has <code>B &gt;= A</code>")
            && !pages[3].contains("generic placement")
    );
    for markup in ["<script>works", "<i>1", "<b>Title", "<img>", "<u>", "spp verify"] {
        assert!(pages.iter().all(|page| !page.contains(markup)), "{markup}");
    }
}

#[test]
fn claims_that_cannot_be_reported_are_refused() {
    let probe = || Probe::check(check(Epidemic { contacts: 1 }), Population::generic(3, 1));
    let refusal = |claims: Vec<Claim>| {
        claims.into_iter().fold(verify(""), |all, claim| all.claim(claim)).run().unwrap_err().to_string()
    };
    assert!(refusal(vec![claim("../up", probe())]).contains("cannot be the id"));
    assert!(refusal(vec![claim("twin", probe()), claim("twin", probe())]).contains("two claims"));
    assert!(refusal(vec![Claim::new("bare", "", "")]).contains("has no test"));
    assert!(
        Probe::at_most(time(Epidemic { contacts: 1 }).sizes([9]), "n", "1")
            .is_err_and(|error| error.to_string().contains("three rising sizes"))
    );
}

mod proving {
    use super::*;

    #[test]
    #[ignore = "needs z3"]
    fn a_claim_is_proved_only_if_its_proof_succeeds() {
        let [right, wrong] = majority_and_draft().map(|rules| Probe::proof(prove(rules)));
        let verified = verify("")
            .claim(claim("right", right))
            .claim(claim("wrong", wrong.known_to_fail()))
            .run()
            .unwrap();
        assert_eq!(
            ["right", "wrong"].map(|id| verified.assert_as_expected().verdict(id).unwrap()),
            [Standing::Proved, Standing::Refuted]
        );

        // Without ties the draft is right, and its page must not let that pass for all starts.
        let limited =
            rules(&format!("given: A != B\n{}", include_str!("../../examples/rules/majority-draft.rules")));
        let folder = tempfile::tempdir().unwrap();
        verify("")
            .claim(claim("limited", Probe::proof(prove(limited))))
            .run()
            .unwrap()
            .write_report(folder.path())
            .unwrap();
        let page = std::fs::read_to_string(folder.path().join("limited.html")).unwrap();
        assert!(page.contains(">proved<") && page.contains("every such start with <code>A != B</code>"));
    }
}
