//! The report's front page. Its first screen is what a referee would quote.

use super::{Site, badge, meaning, verdict};
use crate::base::Result;
use crate::claims::{self, Erratum, Standing, TestedClaim};
use crate::render::mathml::typeset;
use crate::render::{chart, escape, summary, viewer};

impl Site<'_> {
    pub(super) fn front_page(&self) -> Result<String> {
        let mut faults: Vec<_> =
            self.findings.iter().filter_map(|claim| Some((claim, claim.erratum?))).collect();
        // A counterexample is the stronger evidence, so those come first.
        faults.sort_by_key(|(claim, _)| claim.verdict != Standing::Refuted);
        let cards = faults
            .into_iter()
            .map(|(claim, erratum)| self.card(claim, erratum))
            .collect::<Result<String>>()?;
        let paragraphs = summary::paragraphs(self.findings);
        let paragraph = |(heading, text): &(&str, String)| {
            format!("<p><b>{}:</b> {}</p>\n", escape(heading), typeset(&text.replace('`', "")))
        };
        let (before, after): (Vec<_>, Vec<_>) =
            paragraphs.into_iter().partition(|(heading, _)| *heading == summary::STANDS);
        let after: String =
            after.iter().filter(|(heading, _)| *heading != summary::NEEDS_REPAIR).map(paragraph).collect();
        let expectation = escape(&summary::expectation(self.tally));
        let is_as_expected = self.findings.iter().all(TestedClaim::is_as_expected);
        let verdicts = [
            Standing::Holds,
            Standing::Refuted,
            Standing::Consistent,
            Standing::Contradicted,
            Standing::Inconclusive,
        ];
        Ok(format!(
            r#"<header id="findings">
<h1>A machine check of <cite>Anonymous Self-Stabilising Localisation via Spatial Population Protocols</cite></h1>
<p class="remark">The paper is by Gąsieniec, Kuszner, Latif, Parasuraman, Spirakis and Stachowiak. The findings concern the preprint arXiv:2411.08434v2, and not the conference version.</p>
{warning}{before}{lead}<div class="cards">{cards}</div>
{after}</header>
{tables}
<h2>What a verdict means</h2>
{meanings}<p class="remark">{method}</p>
<h2>To make this report again</h2>
<pre class="command">{command} --report DIR</pre>
<p>{expectation} Computed by spatial-pp {version}; the same as data is in <a href="claims.json">claims.json</a>.</p>"#,
            warning = if is_as_expected {
                String::new()
            } else {
                format!(r#"<p class="banner unsure">{expectation}</p>"#)
            },
            before = before.iter().map(paragraph).collect::<String>(),
            lead = if cards.is_empty() {
                String::new()
            } else {
                format!("<p><b>{}:</b></p>", summary::NEEDS_REPAIR)
            },
            tables = self.tables(),
            meanings = verdicts
                .map(|each| format!("<p>{} {}</p>\n", badge(each, each.tone()), meaning(each)))
                .concat(),
            method = typeset(&crate::audit::method()),
            command = escape(self.command),
            version = env!("CARGO_PKG_VERSION"),
        ))
    }

    fn card(&self, claim: &TestedClaim, Erratum { headline, explanation }: Erratum) -> Result<String> {
        let failed = claim.evidence.iter().find(|evidence| evidence.verdict == claim.verdict);
        let picture = match failed.map(|evidence| (&evidence.trace, &evidence.plots)) {
            Some((Some(trace), _)) => viewer::last_picture(trace, self.limits)?.0.panels.remove(1).1,
            Some((None, plots)) => plots.first().map(chart::alone).unwrap_or_default(),
            None => String::new(),
        };
        Ok(format!(
            r#"<article class="card"><h2><a href="{}.html">{}</a></h2>{picture}<p>{} {}</p></article>"#,
            claim.id,
            escape(headline),
            badge(claim.verdict, claim.tone()),
            typeset(explanation)
        ))
    }

    fn tables(&self) -> String {
        let row = |claim: &&TestedClaim| {
            format!(
                "<tr id=\"{id}\"><td><a href=\"{id}.html\">{}</a></td><td class=\"statement\">{}.</td><td>{}</td></tr>\n",
                escape(claim.source),
                typeset(claim.statement),
                verdict(claim.verdict, claim.recorded, claim.tone()),
                id = claim.id,
            )
        };
        let table = |claims: &[&TestedClaim]| {
            format!(
                "<h2>{}</h2>\n<table class=\"claims\"><thead><tr><th>where</th><th>claim</th><th>verdict</th></tr></thead><tbody>\n{}</tbody></table>\n",
                escape(claims[0].kind.heading()),
                claims.iter().map(row).collect::<String>()
            )
        };
        claims::by_kind(self.findings).chunk_by(|a, b| a.kind == b.kind).map(table).collect()
    }
}
