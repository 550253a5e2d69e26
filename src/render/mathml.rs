//! The formulas in our sentences as MathML, which needs no script. The sentences are written once, as plain text for
//! the terminal and for JSON, and a formula is recognised by `O(`, `Ω(`, `Θ(`, `^` or `√`.

use std::iter::Peekable;
use std::str::Chars;

use super::escape;

const THIN_SPACE: &str = r#"<mspace width="0.17em"></mspace>"#;

/// The text as HTML.
pub(super) fn typeset(text: &str) -> String {
    let (mut html, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let (part, after) = match formula_at(rest) {
            Some(length) => {
                let (formula, after) = rest.split_at(length);
                (
                    format!(
                        r#"<math alttext="{}">{}</math>"#,
                        escape(formula),
                        row(&mut formula.chars().peekable())
                    ),
                    after,
                )
            }
            None if first == ' ' || first == '(' => (first.into(), &rest[1..]),
            None => {
                let (word, after) = rest.split_at(rest.find(' ').unwrap_or(rest.len()));
                (escape(word), after)
            }
        };
        html += &part;
        rest = after;
    }
    html
}

/// The length of the formula with which the text begins, if it does.
fn formula_at(text: &str) -> Option<usize> {
    let (mut depth, mut end) = (0, text.len());
    let mut is_formula = ["O(", "Ω(", "Θ("].iter().any(|opening| text.starts_with(opening));
    for (place, sign) in text.char_indices() {
        match sign {
            '(' => depth += 1,
            ')' | ' ' if depth == 0 => {
                end = place;
                break;
            }
            ')' => depth -= 1,
            '^' | '√' if depth == 0 => is_formula = true,
            _ => {}
        }
    }
    let length = text[..end].trim_end_matches([',', '.', ';', ':']).len();
    is_formula.then(|| if text[length..].starts_with(" log n") { length + " log n".len() } else { length })
}

/// Up to the end, or to the bracket that closes the row.
fn row(signs: &mut Peekable<Chars<'_>>) -> String {
    let mut parts: Vec<String> = Vec::new();
    while let Some(sign) = signs.next_if(|&sign| sign != ')') {
        let is_between_operands = |parts: &[String], next: Option<&char>| {
            parts.last().is_some_and(|last| !last.starts_with("<mo"))
                && next.is_some_and(|&next| next.is_alphanumeric() || next == '(')
        };
        let part = match sign {
            ' ' if is_between_operands(&parts, signs.peek()) => THIN_SPACE.into(),
            ' ' => continue,
            '^' => {
                format!("<msup>{}{}</msup>", parts.pop().unwrap_or("<mrow></mrow>".into()), operand(signs))
            }
            '√' => format!("<msqrt>{}</msqrt>", operand(signs)),
            sign => atom(sign, signs),
        };
        parts.push(part);
    }
    signs.next();
    format!("<mrow>{}</mrow>", parts.concat())
}

/// An exponent or a radicand, which needs no brackets once it is typeset.
fn operand(signs: &mut Peekable<Chars<'_>>) -> String {
    match signs.next() {
        Some('(') => row(signs),
        Some(sign) => atom(sign, signs),
        None => "<mrow></mrow>".into(),
    }
}

fn atom(first: char, signs: &mut Peekable<Chars<'_>>) -> String {
    let mut run = |belongs: fn(&char) -> bool| {
        escape(&[first].into_iter().chain(std::iter::from_fn(|| signs.next_if(belongs))).collect::<String>())
    };
    match first {
        '0'..='9' => format!("<mn>{}</mn>", run(|&sign| sign.is_ascii_digit() || sign == '.')),
        'Ω' | 'Θ' => format!(r#"<mi mathvariant="normal">{first}</mi>"#),
        _ if first.is_alphabetic() => format!("<mi>{}</mi>", run(|sign| sign.is_alphabetic())),
        '(' => {
            format!(r#"<mrow><mo stretchy="false">(</mo>{}<mo stretchy="false">)</mo></mrow>"#, row(signs))
        }
        '/' => r#"<mo lspace="0" rspace="0">/</mo>"#.into(),
        _ => format!("<mo>{}</mo>", run(|_| false)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_found_in_a_sentence_and_the_rest_stays_text() {
        let html = typeset("From <b> (at √n agents), time O(n^(1−1/k) log n) or (log n)^0.3.");
        let formulas: Vec<_> =
            html.split("alttext=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
        assert_eq!(formulas, ["√n", "O(n^(1−1/k) log n)", "(log n)^0.3"]);
        assert!(
            html.starts_with("From &lt;b&gt; (at <math")
                && html.ends_with("<mn>0.3</mn></msup></mrow></math>.")
        );
        assert!(html.contains("<msup><mi>n</mi><mrow><mn>1</mn><mo>−</mo><mn>1</mn>"));
    }
}
