//! The table of `time` as LaTeX, which needs no package.

use crate::base::words::{grouped, printable, rounded};
use crate::statistics::{Estimate, RISK, SizeSummary, Timing};

/// A column's heading, and a row's cell if it has anything to say there.
type Cells = (String, Box<dyn Fn(&Timing, &SizeSummary) -> Option<String>>);

fn column(heading: &str, cell: impl Fn(&Timing, &SizeSummary) -> Option<String> + 'static) -> Cells {
    (heading.into(), Box::new(cell))
}

/// `timings` has several results only for a sweep.
pub fn table(timings: &[Timing]) -> String {
    let (first, count) = (&timings[0], |count: usize| grouped(count).replace(',', "{,}"));
    let at_least =
        |timing: &Timing, row: &SizeSummary| if timing.is_lower_bound(row) { r"\geq " } else { "" };
    let quantile = |heading, level| {
        column(heading, move |timing, row| {
            Some(format!("{}{:.2}", at_least(timing, row), row.time.quantile(level)))
        })
    };
    let tail = first.experiment.splitting.map_or(String::new(), |tail| format!("$P(T > {})$", tail.time));
    let mut columns = vec![
        column(&text(first.swept.as_ref().map_or("", |(name, _)| name)), |timing, _| {
            Some(timing.swept.as_ref()?.1.to_string())
        }),
        column("$n$", move |_, row| Some(count(row.n))),
        column("trials", move |_, row| Some(count(row.trials.len()))),
        column("unfinished", move |_, row| Some(count(row.unfinished()))),
        column("failed", move |_, row| Some(count(row.failed()))),
        column(r"mean (95\%)", move |timing, row| {
            let Estimate { value, high, .. } = row.time.mean_estimate(RISK);
            let error = if high.is_finite() { format!(r" \pm {:.2}", high - value) } else { String::new() };
            Some(format!("{}{value:.2}{error}", at_least(timing, row)))
        }),
        quantile("median", 0.5),
        quantile(r"90\%", 0.9),
        quantile(r"99\%", 0.99),
        column("mean since the fault", move |timing, row| {
            timing
                .experiment
                .faults
                .fault_at
                .map(|_| format!("{}{:.2}", at_least(timing, row), row.recovery.mean()))
        }),
        column(&tail, |_, row| {
            let interval = |Estimate { value, low, high }| {
                format!(r"{}\ [{}, {}]", chance(value), chance(low), chance(high))
            };
            Some(row.ensembles()?.estimate.map_or(r"\mbox{inconclusive}".into(), interval))
        }),
    ];
    let rows = || timings.iter().flat_map(|timing| timing.rows.iter().map(move |row| (timing, row)));
    columns.retain(|(_, cell)| rows().any(|(timing, row)| cell(timing, row).is_some_and(|cell| cell != "0")));

    let line = |cells: Vec<String>| format!("{} \\\\\n", cells.join(" & "));
    let of_row = |(timing, row)| {
        line(
            columns
                .iter()
                .map(|(_, cell)| cell(timing, row).map_or(String::new(), |cell| format!("${cell}$")))
                .collect(),
        )
    };
    format!(
        "% The first row is of {}; parallel time {}\n\\begin{{tabular}}{{{}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n",
        printable(&first.title()),
        first.until(),
        "r".repeat(columns.len()),
        line(columns.iter().map(|(heading, _)| heading.clone()).collect()),
        rows().map(of_row).collect::<String>()
    )
}

fn chance(value: f64) -> String {
    match format!("{value:.1e}").split_once('e') {
        Some((digits, exponent)) if value > 0.0 && value < 0.01 => {
            format!(r"{digits} \times 10^{{{exponent}}}")
        }
        _ => rounded(value, 2),
    }
}

/// Users' text, with every character that LaTeX would act on named by its code.
fn text(words: &str) -> String {
    let shown = |sign: char| match sign {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' | '\\' | '^' | '~' | '<' | '>' | '|' | '[' | '*' => {
            format!(r"\texttt{{\char{}}}", u32::from(sign))
        }
        _ => sign.into(),
    };
    printable(words).chars().map(shown).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_stays_text_and_small_chances_have_exponents() {
        assert_eq!(super::text("a_b\\x\n"), r"a\texttt{\char95}b\texttt{\char92}x ");
        assert_eq!([0.25, 1.04e-8].map(super::chance), ["0.25", r"1.0 \times 10^{-8}"]);
    }
}
