//! What the targets in `tests/fuzz` call. Any bytes must be read or refused, and never cause a panic.

use std::time::Duration;

use crate::base::values;
use crate::positions::{self, FirstRow, HashRows, ReadingChoices, RepeatedIds};
use crate::statistics::{Formula, Shard, Timing};
use crate::traces::Trace;
use crate::{Graph, Limits, Population, Rules, paper};

/// The length picks the name and the options, so that a sample file is an input as it stands.
pub fn positions(bytes: &[u8]) {
    let name = ["-", "-", "a.xyz", "a.json", "a.yaml"][bytes.len() % 5];
    let words = |text: &str| text.split(',').map(String::from).collect();
    let other = match bytes.len() % 7 {
        0 => ReadingChoices { columns: words("2,1"), ..ReadingChoices::default() },
        1 => ReadingChoices { columns: words("pos"), ..ReadingChoices::default() },
        2 => ReadingChoices { records: words("*"), ..ReadingChoices::default() },
        3 => ReadingChoices { first_row: Some(FirstRow::Header), ..ReadingChoices::default() },
        4 => ReadingChoices { hash_rows: Some(HashRows::Agents), ..ReadingChoices::default() },
        5 => ReadingChoices { units: words("m,cm"), ..ReadingChoices::default() },
        _ => ReadingChoices { repeated_ids: Some(RepeatedIds::First), ..ReadingChoices::default() },
    };
    for choices in [ReadingChoices::default(), ReadingChoices { skip_blank: true, ..other }] {
        let Ok(file) = positions::parse(bytes, name, &choices) else { continue };
        let k = file.points[0].len();
        assert!(k > 0 && file.points.iter().all(|point| point.len() == k));
        assert!(file.ids.is_none_or(|ids| ids.len() == file.points.len()));
    }
}

/// A trace that is read is also replayed, and must be read again after it is written.
pub fn stored(bytes: &[u8]) {
    if let Ok(trace) = Trace::from_itf(bytes, &paper::program().catalog) {
        let limits = Limits::default().timeout(Duration::from_secs(1)).max_configurations(1000);
        drop((trace.first_difference(&limits), trace.narrative()));
        if let Ok(text) = trace.to_itf() {
            assert!(Trace::from_itf(text.as_bytes(), &paper::program().catalog).is_ok());
        }
    }
    drop(Shard::parse(bytes).map(|shard| {
        shard.complete_sizes().map(|shard| Timing::of(shard, &paper::program().catalog).text())
    }));
}

/// Rules that are read must also run, and must be read again from the trace of that run.
pub fn rules(bytes: &[u8]) {
    let Ok(rules) = Rules::parse("fuzzed", &String::from_utf8_lossy(bytes)) else { return };
    let start = rules.source.lines().next().and_then(|line| line.strip_prefix('#'));
    drop((rules.warnings(), start.map(|start| rules.protocol(Some(start), 5))));
    if let Ok(ran) = crate::run(rules).max_time(4.0).keep_steps(9).on(Population::generic(3, 1)) {
        let text = ran.trace.as_ref().map(Trace::to_itf).expect("steps were kept").expect("states are names");
        let trace = Trace::from_itf(text.as_bytes(), &paper::program().catalog).expect("it has its rules");
        assert!(matches!(trace.first_difference(&Limits::default()), Ok(None)));
    }
}

/// Points that are read must be read alike from the way in which they are printed.
pub fn typed(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    drop((values::schedule(&text), values::count(&text), values::duration(&text)));
    drop(Graph::parse(&text).map(|graph| graph.clone().connect(graph.population(1)?.world(0).ok()?).ok()));
    drop(Formula::parse(&text).map(|formula| formula.require_positive(100.0)));
    if let Some(points) = Population::parse(&text).ok().as_ref().and_then(Population::given_points)
        && points.iter().all(|point| !point.is_empty())
        && let Ok(again) = Population::parse(&crate::populations::points_text(points))
    {
        assert_eq!(again.given_points(), Some(points));
    }
}
