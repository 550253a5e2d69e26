//! The report's front page: the conclusion, the findings by weight, and where each of the paper's theorems stands.

use super::words::{address_of, command, distinct, label, meaning, tag};
use super::{findings, section};
use crate::claims::{Means, Section, Standing, Verified};
use crate::render::mathml::typeset;
use crate::render::{escape, summary};

pub(super) fn page(verified: &Verified) -> String {
    let (paper, expectation) = (&verified.paper, escape(&summary::expectation(verified)));
    let weights = distinct(paper.errata.iter().map(|erratum| erratum.weight));
    let of_weight = |(place, weight): (usize, &&str)| {
        format!(
            "<h2>{}</h2>\n{}\n",
            escape(weight),
            findings::in_short(verified, |erratum| erratum.weight == *weight, place == 0)
        )
    };
    let verdicts = [
        Standing::Proved,
        Standing::Holds,
        Standing::Refuted,
        Standing::Consistent,
        Standing::Contradicted,
        Standing::Inconclusive,
    ];
    let untested =
        summary::paragraphs(verified).into_iter().filter(|(heading, _)| *heading == summary::UNTESTED);
    let names: String = verified.names.iter().map(|name| format!(" {name}")).collect();
    format!(
        r#"<header id="findings">
<h1>A machine check of <cite>{title}</cite></h1>
<p class="claim">{conclusion}</p>
{warning}<p class="remark">{about}</p>
{findings}</header>
<h2>The paper's theorems</h2>
<p class="remark">Each row also counts the claims of the lemmas that lead to its theorem, and of the text as printed.</p>
<table class="standing"><thead><tr><th></th><th>proved for every n</th><th>searched</th><th>only measured</th><th>still open</th></tr></thead><tbody>
{rows}</tbody></table>
{untested}<h2>What a verdict means</h2>
{meanings}<p class="remark">Time is parallel time: the number of meetings divided by the number n of agents. To <i>stabilise</i> is to become correct for good, and a
population is <i>silent</i> if no meeting changes it. {method}</p>
<h2>How this report was made</h2>
{again}
<p>{expectation} Computed by spatial-pp {version} from the seed {seed}; the same as data is in <a href="claims.json">claims.json</a>.</p>"#,
        title = escape(&paper.title),
        conclusion = escape(&summary::conclusion(verified)),
        warning = if verified.is_as_expected() {
            String::new()
        } else {
            format!(r#"<p class="banner unsure">{expectation}</p>"#)
        },
        about = escape(&paper.about),
        findings = weights.iter().enumerate().map(of_weight).collect::<String>(),
        rows = paper.sections.iter().map(|section| row(verified, section)).collect::<String>(),
        untested = untested
            .map(|(heading, text)| format!("<p><b>{heading}:</b> {}</p>\n", escape(&text.replace('`', ""))))
            .collect::<String>(),
        meanings = verdicts
            .map(|each| format!("<p>{} {}</p>\n", tag(label(each), each.tone()), meaning(each)))
            .concat(),
        method = if verified.statistical_tests > 0 { verified.method() } else { String::new() },
        again = verified
            .options
            .iter()
            .map(|options| command(&format!("spp verify{names}{options} --report DIR")))
            .collect::<String>(),
        version = env!("CARGO_PKG_VERSION"),
        seed = verified.seed,
    )
}

fn row(verified: &Verified, section: &Section) -> String {
    let cell = |heading: &str, parts: Vec<String>| {
        format!(
            r#"<td data-heading="{heading}">{}</td>"#,
            if parts.is_empty() { "–".into() } else { format!("<p>{}</p>", parts.join("</p><p>")) }
        )
    };
    let quoted = section.proved.map(|sentence| {
        format!("{} <i>By z3 and Coq; quoted, and not checked again here.</i>", typeset(sentence))
    });
    format!(
        "<tr><th><a href=\"{}\">{}</a></th>{}{}{}{}</tr>\n",
        address_of(verified, &section.title),
        escape(&section.title),
        cell(
            "Proved for every n",
            quoted.into_iter().chain(section::in_short(verified, section, Means::Proof)).collect()
        ),
        cell("Searched", section::in_short(verified, section, Means::Search)),
        cell("Only measured", section::in_short(verified, section, Means::Statistics)),
        cell("Still open", section.open.iter().map(|question| escape(question)).collect())
    )
}
