//! The page of one claim, and the traces and viewers that it links to.

use std::path::Path;

use spatial_pp_checks::Limits;

use super::words::{address_of, command, distinct, list, meaning, part, theorems, verdict};
use super::{findings, section};
use crate::base::words::capitalised;
use crate::base::{Result, files};
use crate::claims::{ClaimKind, Evidence, Means, Searched, TestedClaim, Verified};
use crate::library::bounded;
use crate::render::argument::Phrasing;
use crate::render::mathml::typeset;
use crate::render::viewer::{self, Viewer};
use crate::render::{chart, escape, with_code};
use crate::subject::{Catalog, Variant};
use crate::traces::Trace;

pub(super) fn page(verified: &Verified, claim: &TestedClaim, folder: &Path) -> Result<String> {
    let tests = |is_repair: bool| {
        let chosen = claim.evidence.iter().filter(|evidence| evidence.is_repair == is_repair);
        chosen.map(|evidence| of_evidence(evidence, &claim.id, folder)).collect::<Result<String>>()
    };
    let principles = |is_repair: bool| {
        let chosen = claim.evidence.iter().filter(|evidence| evidence.is_repair == is_repair);
        let note = claim.note.filter(|_| !is_repair);
        let own =
            distinct(note.into_iter().chain(chosen.clone().flat_map(|evidence| evidence.principles.clone())));
        let method =
            chosen.into_iter().any(|evidence| evidence.means == Means::Statistics).then(|| verified.method());
        own.into_iter()
            .map(typeset)
            .chain(method)
            .map(|sentences| format!("<p>{sentences}</p>"))
            .collect::<String>()
    };
    let is_repaired = |erratum: &_| {
        claim.kind == ClaimKind::Repaired && section::concerns(verified, &claim.section, erratum)
    };
    let parts = [
        format!(
            "<nav><a href=\"index.html\">The report</a> › <a href=\"{}#{}\">{}</a></nav>\n<h1>{}</h1>\n<p class=\"claim\">{}.</p>\n<p>{} {}</p>\n",
            address_of(verified, &claim.section),
            claim.id,
            escape(&claim.section),
            escape(&capitalised(&format!("{}: {}", claim.source, claim.topic))),
            typeset(&claim.statement),
            verdict(claim.verdict, claim.recorded, claim.tone()),
            meaning(claim.verdict)
        ),
        verified
            .options
            .iter()
            .map(|options| command(&format!("spp verify {}{options}", claim.id)))
            .collect(),
        format!("<p class=\"banner plain\">{}</p>\n", escape(claim.caution())),
        part(
            "The finding",
            findings::in_short(verified, |erratum| erratum.claims.contains(&&*claim.id), true),
        ),
        part("The repairs", findings::repairs(verified, is_repaired)),
        part("For every n", theorems(&claim.theorems)),
        part("How it is tested", principles(false)),
        part("Evidence", tests(false)?),
        part("What we test in its place", tests(true)? + &principles(true)),
        part(
            "Costlier tests that <code>--deep</code> adds, and this report lacks",
            list(claim.left_out.iter().map(|test| typeset(&capitalised(test)))),
        ),
    ];
    Ok(parts.concat())
}

fn of_evidence(evidence: &Evidence, claim: &str, folder: &Path) -> Result<String> {
    let plot = |chart: &Option<_>| chart.as_ref().map(chart::alone).unwrap_or_default();
    let rivals = evidence.rivals.iter().map(|rival| {
        format!(
            r#"<div><p><b>{}:</b> {}.</p><p class="remark">{}.</p>{}</div>"#,
            capitalised(rival.standing()),
            typeset(&rival.statement),
            typeset(&capitalised(&rival.result)),
            plot(&rival.plot)
        )
    });
    let (badge, result) =
        (verdict(evidence.verdict, evidence.recorded, evidence.verdict.tone()), &evidence.result);
    let phrasing = evidence.rules.as_ref().map(|rules| Phrasing::for_a_page(&rules.table));
    let words = match &evidence.extent {
        Some(searched) => format!(
            "<p>{badge} Every schedule of {}.</p>{}",
            escape(&searched.population),
            scope(searched, phrasing, result)
        ),
        None => format!(
            r#"<div class="beside"><div><p>{badge} {}.</p><p class="remark">{}.</p>{}</div>{}</div>"#,
            typeset(&evidence.method),
            typeset(&capitalised(result)),
            phrasing.map_or_else(
                || plot(&evidence.plot),
                |file| format!("<p>The file claims: {}</p>", with_code(&file.claim()))
            ),
            rivals.collect::<String>()
        ),
    };
    let shown = evidence
        .trace
        .as_ref()
        .map(|(trace, catalog)| counterexample(trace, catalog, (claim, evidence.number), folder));
    Ok(format!(
        "<section class=\"evidence\" id=\"test-{}\">{words}{}{}</section>\n",
        evidence.number,
        shown.transpose()?.unwrap_or_default(),
        command(&evidence.command)
    ))
}

fn scope(
    Searched { protocol, starts, has_named_start, properties, .. }: &Searched,
    file: Option<Phrasing<'_>>,
    result: &str,
) -> String {
    let named = properties
        .iter()
        .map(|[name, statement]| format!("<code>{}</code> ({})", escape(name), escape(statement)));
    let of_file = file.as_ref().filter(|_| !has_named_start).map(Phrasing::starts);
    let rows = [
        ("Protocol", escape(protocol)),
        (
            "Starts",
            of_file.map_or(escape(starts), |[states, which]| {
                with_code(&format!("{states} The search covers {which}."))
            }),
        ),
        ("Correct", file.map_or(String::new(), |file| with_code(&file.end()))),
        ("Properties", Vec::from_iter(named).join("; ")),
        ("Result", escape(result)),
    ];
    let rows = rows
        .into_iter()
        .filter(|(_, text)| !text.is_empty())
        .map(|(name, text)| format!("<dt>{name}</dt><dd>{text}</dd>"));
    format!(r#"<dl class="remark">{}</dl>"#, rows.collect::<String>())
}

fn counterexample(
    trace: &Trace,
    catalog: &Catalog,
    (claim, number): (&str, usize),
    folder: &Path,
) -> Result<String> {
    // A limit on the tests does not bind the pages.
    let (name, limits) = (format!("{claim}.{number}"), &bounded(Limits::default()));
    let write = |suffix: &str, viewer: Viewer<'_>| {
        let way_back = Some((format!("{claim}.html#test-{number}"), "Back to the claim"));
        files::write_text(
            &folder.join(format!("{name}{suffix}.html")),
            &Viewer { way_back, ..viewer }.html()?,
        )
    };
    trace.save(&folder.join(format!("{name}.itf.json")))?;
    write("", Viewer::of(trace, limits))?;
    let mut links = format!(r#"<a href="{name}.html">Step through it, and see why it fails</a> · "#);
    if trace.subject.settings.variant == Some(Variant::Printed) {
        write("-repaired", Viewer::comparing(&trace.beside(catalog, Variant::Repaired)?, limits))?;
        links += &format!(r#"<a href="{name}-repaired.html">See it beside the repair</a> · "#);
    }
    let (figure, ending) = viewer::last_picture(trace, limits)?;
    let panels = figure
        .panels
        .iter()
        .map(|(title, svg)| format!("<figure><figcaption>{}</figcaption>{svg}</figure>", escape(title)));
    let steps: String =
        trace.narrative()?.lines().map(|line| format!("<span>{}</span>", escape(line))).collect();
    Ok(format!(
        r#"<pre class="steps">{steps}</pre><p>{}</p><div class="beside">{}</div><p>{links}<a href="{name}.itf.json">Trace file</a></p>"#,
        escape(&ending),
        panels.collect::<String>()
    ))
}
