//! The one place for each of the paper's theorems: what is proved, searched, only measured and still open.

use super::findings;
use super::words::{distinct, label, linked, list, part, tag, theorems, verdict};
use crate::base::words::{capitalised, counted};
use crate::claims::{ClaimKind, Erratum, Evidence, Means, Section, Standing, TestedClaim, Verified, Wording};
use crate::render::mathml::typeset;
use crate::render::summary::sizes;
use crate::render::{Tone, escape};

fn claims<'a>(verified: &'a Verified, title: &'a str) -> impl Iterator<Item = &'a Wording> + Clone {
    verified.wordings.iter().filter(move |claim| claim.section == title)
}

pub(super) fn concerns(verified: &Verified, title: &str, erratum: &Erratum) -> bool {
    erratum.explanation.contains(title)
        || claims(verified, title).any(|claim| erratum.claims.contains(&&*claim.id))
}

fn own_evidence(claim: &TestedClaim, means: Means) -> impl Iterator<Item = &Evidence> + Clone {
    claim.evidence.iter().filter(move |evidence| evidence.means == means && !evidence.is_repair)
}

/// The verdict by these means alone, the one that is expected, and the tone for it.
fn standing(claim: &TestedClaim, means: Means) -> Option<(Standing, Standing, Tone)> {
    let computed = own_evidence(claim, means).map(|evidence| evidence.verdict).max()?;
    let recorded = own_evidence(claim, means).map(|evidence| evidence.recorded).max()?;
    Some((computed, recorded, if claim.tone() == Tone::Plain { Tone::Plain } else { computed.tone() }))
}

/// Lines for the front page, which count the claims with each verdict.
pub(super) fn in_short(verified: &Verified, section: &Section, means: Means) -> Vec<String> {
    let chosen = claims(verified, &section.title).filter(|claim| claim.means.contains(&means));
    let (tested, all) =
        (Vec::from_iter(chosen.clone().filter_map(|claim| verified.find(&claim.id))), chosen.count());
    let name = |claim: &TestedClaim| match claim.source == section.title {
        true if claim.is_as_expected() => format!("{}, as expected", claim.id),
        true => claim.id.clone(),
        false => claim.source.clone(),
    };
    let mut verdicts =
        Vec::from_iter(tested.iter().filter_map(|claim| Some((standing(claim, means)?, name(claim)))));
    verdicts.sort_by_key(|&((computed, _, tone), _)| (computed, tone == Tone::Plain));
    let line = |same: &[((Standing, Standing, Tone), String)]| {
        let ((computed, _, tone), _) = same[0];
        // A bare failure would read as one of the theorem itself.
        let which = match tone {
            Tone::Bad => {
                format!(": {}", escape(&distinct(same.iter().map(|(_, source)| source.as_str())).join("; ")))
            }
            Tone::Plain => ", which the paper never claimed".into(),
            _ => String::new(),
        };
        format!(
            "{} {}{which}",
            tag(label(computed), tone),
            counted(same.len(), "claim").replace(' ', "&nbsp;")
        )
    };
    let counts = verdicts.chunk_by(|(one, _), (other, _)| (one.0, one.2) == (other.0, other.2)).map(line);
    let agents =
        sizes(tested.iter().flat_map(|claim| own_evidence(claim, means))).filter(|_| means != Means::Proof);
    let untested =
        (tested.len() < all).then(|| format!("{} not tested here", counted(all - tested.len(), "claim")));
    counts.chain(agents.map(|sizes| format!("{sizes} agents"))).chain(untested).collect()
}

pub(super) fn page(verified: &Verified, section: &Section) -> String {
    let always =
        |heading, html: String| part(heading, if html.is_empty() { "<p>Nothing.</p>".into() } else { html });
    let all = claims(verified, &section.title);
    let by = |means| {
        all.clone()
            .filter(|claim| claim.means.contains(&means))
            .map(|claim| entry(verified, claim, means))
            .collect::<String>()
    };
    let is_own = |erratum: &Erratum| concerns(verified, &section.title, erratum);
    let proved =
        section.proved.iter().map(|sentence| format!("<p>{}</p>", typeset(sentence))).collect::<String>();
    let unsettled = all.clone().filter(|claim| verified.verdict(&claim.id) == Some(Standing::Inconclusive));
    let unsettled = unsettled.map(|claim| {
        format!("This report does not settle: {}", linked(verified, &claim.id, &claim.statement))
    });
    [
        format!("<nav><a href=\"index.html\">← The report</a></nav>\n<h1>{}</h1>\n", escape(&section.title)),
        if section.statement.is_empty() {
            String::new()
        } else {
            format!("<p class=\"claim\">{}</p>\n", typeset(section.statement))
        },
        part("Findings", findings::in_short(verified, is_own, true)),
        part("The repairs", findings::repairs(verified, is_own)),
        always(
            "Proved for every n",
            proved + &theorems(all.clone().flat_map(|claim| &claim.theorems)) + &by(Means::Proof),
        ),
        always("Searched, on every schedule of a few agents", by(Means::Search)),
        always("Measured, on random runs", by(Means::Statistics)),
        part("Still open", list(section.open.iter().map(|question| escape(question)).chain(unsettled))),
    ]
    .concat()
}

fn entry(verified: &Verified, claim: &Wording, means: Means) -> String {
    let tested = verified.find(&claim.id);
    let badge = tested
        .and_then(|claim| standing(claim, means))
        .map(|(computed, recorded, tone)| verdict(computed, recorded, tone));
    let evidence = tested.into_iter().flat_map(|claim| own_evidence(claim, means));
    let searched = evidence.clone().filter_map(|evidence| evidence.extent.as_ref());
    let scope = match means {
        Means::Proof => evidence.map(|evidence| capitalised(&evidence.method)).collect(),
        Means::Statistics => Vec::from_iter(sizes(evidence).map(|sizes| format!("Runs of {sizes} agents"))),
        Means::Search => {
            // Searches of one family of starts differ in how many states it has, and the claim's page gives each number.
            let family = |starts: &str| {
                starts
                    .split_once(" states: ")
                    .map_or(starts.into(), |(_, kinds)| format!("each agent in {kinds}"))
            };
            let starts = searched
                .clone()
                .filter(|search| !search.starts.is_empty())
                .map(|search| format!("The starts: {}", family(&search.starts)));
            searched
                .map(|search| format!("{} ({})", search.population, search.protocol))
                .chain(starts)
                .collect()
        }
    };
    let repairs = tested.into_iter().flat_map(|claim| &claim.evidence).filter(|evidence| evidence.is_repair);
    let repair = |evidence: &Evidence| {
        let what = evidence
            .extent
            .as_ref()
            .map_or(evidence.method.split(';').next().unwrap_or_default(), |search| &search.protocol);
        format!(
            "In its place we test {} {}",
            typeset(what),
            tag(label(evidence.verdict), evidence.verdict.tone())
        )
    };
    format!(
        "<section class=\"evidence\" id=\"{}\"><p>{} <b>{}.</b> {}</p><div class=\"remark\">{}{}{}</div></section>\n",
        claim.id,
        badge.unwrap_or(tag("not tested in this report", Tone::Plain)),
        escape(&capitalised(&claim.source)),
        linked(verified, &claim.id, &claim.statement),
        if matches!(claim.kind, ClaimKind::Stricter | ClaimKind::Control) {
            claim.kind.caution()
        } else {
            ""
        },
        list(distinct(scope).iter().map(|line| escape(line))),
        list(distinct(repairs.map(repair)))
    )
}
