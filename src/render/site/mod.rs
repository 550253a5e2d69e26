//! The results of `verify` as a static site.

use std::path::Path;

use anyhow::{Context, Result};
use spatial_pp_checks::Limits;

use super::chart::figure;
use super::{Tone, escape, page, viewer};
use crate::base::files;
use crate::claims::{self, Evidence, Origin, Standing, TestedClaim};

pub struct Site<'a> {
    pub findings: &'a [TestedClaim],
    /// The command that makes this report again, and how it ended.
    pub command: &'a str,
    pub conclusion: &'a str,
    pub json: &'a serde_json::Value,
    pub limits: &'a Limits,
}

impl Site<'_> {
    /// Fails early if the report could not be written there.
    pub fn prepare(folder: &Path) -> Result<()> {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot make the folder {}", folder.display()))?;
        files::check_outputs(&[&Some(folder.join("index.html"))], &[])
    }

    /// The index comes last, so that it never links to a file that is not there.
    pub fn write(&self, folder: &Path) -> Result<()> {
        let sections =
            self.findings.iter().map(|finding| self.section(finding, folder)).collect::<Result<String>>()?;
        let tables: String = [Origin::Paper, Origin::Beyond].map(|origin| self.table(origin)).concat();
        let body = format!(
            r#"<h1>Spatial population protocols: claims and verdicts</h1>
<p>On <cite>Anonymous Self-Stabilising Localisation via Spatial Population Protocols</cite> by Gąsieniec, Kuszner, Latif, Parasuraman,
Spirakis and Stachowiak (arXiv:2411.08434). Computed by spatial-pp {version}; the same as data is in <a href="claims.json">claims.json</a>.</p>
<pre class="command">{command}</pre>
<p class="banner plain">{conclusion}</p>
<h2>What a verdict means</h2>
<p>{holds} A search of every schedule, in exact arithmetic, was complete and found nothing. Each result says whether a
second, independent engine confirmed it. This covers the stated population and starts, and no others. {refuted} A shortest schedule breaks the stated reading; it was stored, read back and run again.
{consistent} and {contradicted} are statistical, and prove nothing. {method}</p>
{tables}
<h2>Evidence</h2>
{sections}"#,
            version = env!("CARGO_PKG_VERSION"),
            command = escape(self.command),
            conclusion = escape(self.conclusion),
            holds = badge(Standing::Holds),
            refuted = badge(Standing::Refuted),
            consistent = badge(Standing::Consistent),
            contradicted = badge(Standing::Contradicted),
            method = escape(&claims::method()),
        );
        files::write_text(&folder.join("claims.json"), &serde_json::to_string_pretty(self.json)?)?;
        files::write_text(&folder.join("index.html"), &page("spatial-pp: claims and verdicts", &body))
    }

    fn table(&self, origin: Origin) -> String {
        let row = |finding: &TestedClaim| {
            let TestedClaim { id, source, statement, .. } = finding;
            let cells = format!(
                r##"<td><a href="#{id}">{}</a></td><td class="statement">{}</td>"##,
                escape(source),
                escape(statement)
            );
            format!("<tr>{cells}<td>{}</td></tr>\n", verdict(finding.verdict, finding.recorded))
        };
        match self.findings.iter().filter(|finding| finding.origin == origin).map(row).collect::<String>() {
            rows if rows.is_empty() => rows,
            rows => format!(
                "<h2>{}</h2>\n<table class=\"claims\"><thead><tr><th>where</th><th>claim</th><th>verdict</th></tr></thead><tbody>\n{rows}</tbody></table>\n",
                escape(origin.heading())
            ),
        }
    }

    fn section(&self, finding: &TestedClaim, folder: &Path) -> Result<String> {
        let evidence =
            finding.evidence.iter().zip(1..).map(|(evidence, number)| {
                self.evidence(evidence, &format!("{}-{number}", finding.id), folder)
            });
        let TestedClaim { id, source, statement, .. } = finding;
        let theorems = finding.proof_command.as_deref().map_or(String::new(), |command| {
            format!(
                "<p class=\"remark\">A theorem treats this for every n and all positions, in the dimensions that it names. This report \
                 did not run it, and the verdict above does not rest on it. In a checkout: <code>{}</code></p>\n",
                escape(command)
            )
        });
        Ok(format!(
            "<section class=\"claim\" id=\"{id}\"><h3>{} {} <code>{id}</code></h3>\n<p>{}.</p>\n{}{theorems}</section>\n",
            escape(source),
            verdict(finding.verdict, finding.recorded),
            escape(statement),
            evidence.collect::<Result<String>>()?
        ))
    }

    fn evidence(&self, evidence: &Evidence, name: &str, folder: &Path) -> Result<String> {
        let mut shown = if evidence.plots.is_empty() { String::new() } else { figure("", &evidence.plots) };
        if let Some(trace) = &evidence.trace {
            trace.save(&folder.join(format!("{name}.itf.json")))?;
            files::write_text(
                &folder.join(format!("{name}.html")),
                &viewer::Viewer::of(trace, self.limits).html()?,
            )?;
            let narrative: Vec<_> = trace.narrative()?.lines().map(escape).collect();
            shown = format!(
                r#"<div class="picture">{}</div><pre>{}</pre><p><a href="{name}.html">Step through it</a> · <a href="{name}.itf.json">trace file</a></p>"#,
                viewer::last_picture(trace, self.limits)?,
                narrative.join("\n")
            );
        }
        let rivals: String = evidence
            .rivals
            .iter()
            .map(|rival| {
                format!(
                    "<p class=\"remark\"><b>{}:</b> {} ({}).</p>",
                    rival.standing(),
                    escape(&rival.statement),
                    escape(&rival.result)
                )
            })
            .collect();
        Ok(format!(
            "<div class=\"evidence\"><p>{}{} {}</p><p class=\"remark\">{}</p>{rivals}{shown}<pre class=\"command\">{}</pre></div>\n",
            if evidence.is_repair { "<b>In its place:</b> " } else { "" },
            verdict(evidence.verdict, evidence.recorded),
            escape(&evidence.method),
            escape(&evidence.result),
            escape(&evidence.command)
        ))
    }
}

fn badge(verdict: Standing) -> String {
    let class = match verdict.tone() {
        Tone::Good => "good",
        Tone::Bad => "bad",
        Tone::Unsure => "unsure",
    };
    format!(r#"<span class="badge {class}">{verdict}</span>"#)
}

fn verdict(computed: Standing, recorded: Standing) -> String {
    if computed == recorded {
        badge(computed)
    } else {
        format!("{} <b>(expected: {recorded})</b>", badge(computed))
    }
}
