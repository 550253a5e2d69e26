//! The findings on the paper's text: in short for other pages, and in full on their own.

use super::words::{linked, list, tag};
use crate::claims::{Erratum, Standing, Verified};
use crate::render::mathml::typeset;
use crate::render::{Tone, escape, marked};

pub(super) const ADDRESS: &str = "all_findings.html";

/// What this report itself has shown of it. A verdict would read as one on the headline.
fn support(verified: &Verified, erratum: &Erratum) -> String {
    let tested = Vec::from_iter(erratum.claims.iter().filter_map(|id| verified.find(id)));
    match tested.iter().map(|claim| claim.verdict).max() {
        _ if erratum.claims.is_empty() => tag("no test of its own", Tone::Plain),
        None => tag("not tested in this report", Tone::Plain),
        _ if !tested.iter().all(|claim| claim.is_as_expected()) => {
            tag("not confirmed by this report", Tone::Unsure)
        }
        Some(Standing::Refuted) => tag("shown by a counterexample", Tone::Plain),
        Some(_) => tag("shown by measurement", Tone::Plain),
    }
}

/// Those that are chosen, each as a paragraph or list item.
pub(super) fn in_short(
    verified: &Verified,
    is_chosen: impl Fn(&Erratum) -> bool,
    is_explained: bool,
) -> String {
    let item = |(erratum, number): (&Erratum, usize)| {
        let explanation =
            if is_explained { format!("<br>{}", typeset(&erratum.explanation)) } else { String::new() };
        format!(
            r#"<a href="{ADDRESS}#finding-{number}">{}</a> {}{explanation}"#,
            escape(erratum.headline),
            support(verified, erratum)
        )
    };
    list(verified.paper.errata.iter().zip(1..).filter(|(erratum, _)| is_chosen(erratum)).map(item))
}

/// The paragraph on the repair of each that is chosen.
pub(super) fn repairs(verified: &Verified, is_chosen: impl Fn(&Erratum) -> bool) -> String {
    let chosen = verified.paper.errata.iter().filter(|erratum| is_chosen(erratum));
    list(
        chosen
            .flat_map(|erratum| &erratum.details)
            .filter_map(|block| Some(inline(block.strip_prefix("**Repair.**")?))),
    )
}

pub(super) fn page(verified: &Verified) -> String {
    let (mut html, mut weight) = (String::new(), "");
    for (erratum, number) in verified.paper.errata.iter().zip(1..) {
        if std::mem::replace(&mut weight, erratum.weight) != erratum.weight {
            html += &format!("<h2>{}</h2>\n", escape(weight));
        }
        let claims = verified
            .wordings
            .iter()
            .filter(|claim| erratum.claims.contains(&&*claim.id) && verified.find(&claim.id).is_some());
        html += &format!(
            "<section id=\"finding-{number}\" class=\"evidence long\"><h3>{} {}</h3><p>{}</p>{}{}</section>\n",
            escape(erratum.headline),
            support(verified, erratum),
            typeset(&erratum.explanation),
            erratum.details.iter().map(|text| block(text)).collect::<String>(),
            list(claims.map(|claim| format!(
                "The claim that was tested: {}",
                linked(verified, &claim.id, &claim.statement)
            )))
        );
    }
    format!(
        "<nav><a href=\"index.html\">← The report</a></nav>\n<h1>Findings</h1>\n<p class=\"remark\">Agents are numbered from 0, agent 0 leads, and \
         <code>0-1</code> is a meeting that 0 initiates. The figures on this page are the manual's, and come from the commands beside them.</p>\n{html}"
    )
}

/// The findings are our own text, and use only so much of Markdown. Their pictures are on the pages of the claims.
fn block(text: &str) -> String {
    match text.strip_prefix("```sh") {
        Some(lines) => format!(
            r#"<pre class="shell">{}</pre>"#,
            Vec::from_iter(lines.trim_matches(['`', '\r', '\n']).lines().map(escape)).join("\n")
        ),
        None if text.starts_with("![") => String::new(),
        None => format!("<p>{}</p>", inline(text)),
    }
}

fn inline(text: &str) -> String {
    let with_bold = |text: &str| marked(text, "**", "b", |plain| typeset(&plain.replace(['\r', '\n'], " ")));
    marked(text, "`", "code", with_bold)
}
