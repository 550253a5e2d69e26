//! The page of one claim, and the traces and viewers that it links to.

use std::path::Path;

use super::{Site, meaning, verdict};
use crate::base::Result;
use crate::base::files;
use crate::base::words::{capitalised, counted};
use crate::claims::{Evidence, TestedClaim};
use crate::render::chart::figure;
use crate::render::escape;
use crate::render::mathml::typeset;
use crate::render::summary::sizes;
use crate::render::viewer::{self, Viewer};
use crate::subject::Variant;
use crate::traces::Trace;

impl Site<'_> {
    pub(super) fn claim_page(&self, claim: &TestedClaim, folder: &Path) -> Result<String> {
        let section = |is_repair: bool| {
            let chosen =
                claim.evidence.iter().zip(1..).filter(|(evidence, _)| evidence.is_repair == is_repair);
            chosen
                .map(|(evidence, number)| self.evidence(evidence, &format!("{}-{number}", claim.id), folder))
                .collect::<Result<String>>()
        };
        let repair = Some(section(true)?).filter(|repair| !repair.is_empty());
        let theorems = claim.proof_command.as_deref().map(|command| {
            format!(
                "<h2>For every n</h2>\n<p>This command runs in a checkout, with z3 and Coq. {} This report did not run it, and the verdict \
                 above does not rest on it.</p>\n<pre class=\"command\">{}</pre>\n",
                typeset(claim.proof_scope.unwrap_or_default()),
                escape(command)
            )
        });
        let erratum = claim
            .erratum
            .map(|erratum| format!("<b>{}.</b> {}", escape(erratum.headline), typeset(erratum.explanation)));
        Ok(format!(
            r#"<nav><a href="index.html#{id}">← All claims</a></nav>
<h1>{title}</h1>
<p class="claim">{statement}.</p>
<p>{verdict} {meaning}</p>
<p class="banner plain">{caution}</p>
<h2>Scope</h2>
<p>{scope}</p>
<h2>Evidence</h2>
{evidence}{repair}{theorems}<h2>To test this claim again</h2>
<pre class="command">spp verify {id}{options}</pre>"#,
            id = claim.id,
            title = escape(&capitalised(&format!("{}: {}", claim.source, claim.topic))),
            statement = typeset(claim.statement),
            verdict = verdict(claim.verdict, claim.recorded, claim.tone()),
            meaning = meaning(claim.verdict),
            caution = erratum.unwrap_or_else(|| escape(claim.kind.caution())),
            scope = scope(claim),
            evidence = section(false)?,
            repair =
                repair.map_or(String::new(), |repair| format!("<h2>What holds in its place</h2>\n{repair}")),
            theorems = theorems.unwrap_or_default(),
            options = escape(self.command.find(" --").map_or("", |place| &self.command[place..])),
        ))
    }

    fn evidence(&self, evidence: &Evidence, name: &str, folder: &Path) -> Result<String> {
        let shown = match &evidence.trace {
            Some(trace) => self.counterexample(trace, name, folder)?,
            None if evidence.plots.is_empty() => String::new(),
            None => figure("", &evidence.plots).whole,
        };
        let rivals: String = (evidence.rivals.iter())
            .map(|rival| {
                let (statement, result) = (typeset(&rival.statement), typeset(&capitalised(&rival.result)));
                format!(
                    "<p class=\"remark\"><b>{}:</b> {statement}. {result}.</p>",
                    capitalised(rival.standing())
                )
            })
            .collect();
        let (words, command) = (
            format!(
                "<p>{} {}</p><p class=\"remark\">{}.</p>{rivals}",
                verdict(evidence.verdict, evidence.recorded, evidence.verdict.tone()),
                typeset(&evidence.method),
                if evidence.is_search() {
                    escape(&evidence.result)
                } else {
                    typeset(&capitalised(&evidence.result))
                },
            ),
            format!("<pre class=\"command\">{}</pre>", escape(&evidence.command)),
        );
        Ok(match evidence.is_search() {
            true => format!("<section class=\"evidence\">{words}{shown}{command}</section>\n"),
            false => {
                format!("<section class=\"evidence plotted\"><div>{words}{command}</div>{shown}</section>\n")
            }
        })
    }

    fn counterexample(&self, trace: &Trace, name: &str, folder: &Path) -> Result<String> {
        trace.save(&folder.join(format!("{name}.itf.json")))?;
        files::write_text(&folder.join(format!("{name}.html")), &Viewer::of(trace, self.limits).html()?)?;
        let mut links = format!(r#"<a href="{name}.html">Step through it</a> · "#);
        if trace.subject.settings.variant == Some(Variant::Printed) {
            let both = trace.beside(self.catalog, Variant::Repaired)?;
            files::write_text(
                &folder.join(format!("{name}-repaired.html")),
                &Viewer::comparing(&both, self.limits).html()?,
            )?;
            links += &format!(r#"<a href="{name}-repaired.html">See it beside the repair</a> · "#);
        }
        let narrative: Vec<_> = trace.narrative()?.lines().map(escape).collect();
        Ok(format!(
            r#"<div class="picture">{}</div><pre>{}</pre><p>{links}<a href="{name}.itf.json">Trace file</a>, for <code>spp explore</code></p>"#,
            viewer::last_picture(trace, self.limits)?.0.whole,
            narrative.join("\n")
        ))
    }
}

fn scope(claim: &TestedClaim) -> String {
    let own = |is_search| {
        claim.evidence.iter().filter(move |evidence| !evidence.is_repair && evidence.is_search() == is_search)
    };
    let sentences = [
        sizes(own(true)).map(|sizes| format!("The searches cover every schedule of the populations and starts below, with {sizes} agents, and no others.")),
        sizes(own(false)).map(|sizes| {
            format!(
                "The statistical tests cover random runs of {sizes} agents, for the parameters below. Time is parallel time, the number of \
                 interactions divided by the number n of agents. “With high probability” is tested as a bound on the mean, and as \
                 statements on the tail where they are listed."
            )
        }),
        (claim.left_out > 0).then(|| format!("<code>--deep</code> adds {}.", counted(claim.left_out, "costlier test"))),
    ];
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
