//! The badges, commands and theorems that several pages have.

use crate::claims::{Standing, Theorem, Verified};
use crate::render::mathml::typeset;
use crate::render::{Tone, escape};

/// No id of a claim has an underscore.
pub(super) fn address_of(verified: &Verified, section: &str) -> String {
    format!("part_{}.html", verified.paper.sections.iter().take_while(|own| own.title != section).count() + 1)
}

pub(super) fn tag(words: &str, tone: Tone) -> String {
    let class = match tone {
        Tone::Good => "good",
        Tone::Bad => "bad",
        Tone::Unsure => "unsure",
        Tone::Plain => "plain",
    };
    format!(r#"<span class="badge {class}">{words}</span>"#)
}

/// A badge is read by itself, so it says how far its verdict reaches.
pub(super) fn label(verdict: Standing) -> &'static str {
    match verdict {
        Standing::Proved => "proved",
        Standing::Holds => "holds where searched",
        Standing::Consistent => "consistent with runs",
        Standing::Inconclusive => "inconclusive",
        Standing::Contradicted => "contradicted by runs",
        Standing::Refuted => "refuted",
    }
}

pub(super) fn verdict(computed: Standing, recorded: Standing, tone: Tone) -> String {
    let surprise =
        if computed == recorded { String::new() } else { format!(" <b>(expected: {})</b>", label(recorded)) };
    tag(label(computed), tone) + &surprise
}

pub(super) fn meaning(verdict: Standing) -> &'static str {
    match verdict {
        Standing::Proved => {
            "A machine has checked an argument for every n, under the conditions that are stated with it."
        }
        Standing::Holds => {
            "A complete search of every schedule, in exact arithmetic, found nothing. That covers the stated populations and starts, and no others."
        }
        Standing::Consistent => {
            "Random runs agree with the claim, and the same test rejects a nearby false statement, its rival. That is no proof."
        }
        Standing::Inconclusive => "A limit was reached, or the data do not decide.",
        Standing::Contradicted => {
            "Random runs depart from the claim by more than chance and lower-order terms explain. That is no proof."
        }
        Standing::Refuted => "A shortest schedule breaks the claim. It was stored, read back and run again.",
    }
}

/// It gives the verdict of the last badge before it.
pub(super) fn command(line: &str) -> String {
    if line.is_empty() { String::new() } else { format!(r#"<pre class="command">{}</pre>"#, escape(line)) }
}

/// Nothing if there are no items, which are markup.
pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    let items: String = items.into_iter().map(|item| format!("<li>{item}</li>")).collect();
    if items.is_empty() { items } else { format!("<ul>{items}</ul>") }
}

/// Nothing if there is nothing under the heading.
pub(super) fn part(heading: &str, html: String) -> String {
    if html.is_empty() { html } else { format!("<h2>{heading}</h2>\n{html}\n") }
}

pub(super) fn distinct<T: PartialEq>(all: impl IntoIterator<Item = T>) -> Vec<T> {
    all.into_iter().fold(Vec::new(), |mut kept, next| {
        kept.extend((!kept.contains(&next)).then_some(next));
        kept
    })
}

pub(super) fn theorems<'a>(all: impl IntoIterator<Item = &'a Theorem>) -> String {
    let quoted = |theorem: &Theorem| {
        let (verdict, checker) = match theorem.is_proved {
            true => (
                Standing::Proved,
                "z3 checks lemmas about one meeting against the Rust code, and Coq derives this from them.",
            ),
            false => (
                Standing::Refuted,
                "z3 finds positions for three agents on which this fails, and the Rust code confirms that.",
            ),
        };
        format!(
            r#"<section class="evidence"><p>{} {}.</p><p class="remark">{checker} This report quotes the result, and did not check it again. The command needs a checkout, z3 and Coq.</p>{}</section>"#,
            tag(label(verdict), verdict.tone()),
            typeset(&theorem.statement.replace('`', "").replace("^−η", "^(−η)")),
            command(&format!("cargo prove {}", theorem.ids.join(" ")))
        )
    };
    let mut all = distinct(all);
    all.sort_by_key(|theorem| !theorem.is_proved);
    all.into_iter().map(quoted).collect()
}

/// A claim's statement as a link to its page, if it has one.
pub(super) fn linked(verified: &Verified, id: &str, statement: &str) -> String {
    let more = verified.find(id).map(|_| format!(r#" <a href="{id}.html">Evidence</a>"#));
    format!("{}.{}", typeset(statement), more.unwrap_or_default())
}
