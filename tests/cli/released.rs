//! Programs that were written against a release compile unchanged, and answer as they did.
//!
//! `tests/released` has their sources, and what they printed then: `library.rs` with b67b524, and the others
//! with ab1aafb. Random runs are left out of the
//! record but for their verdicts, since a seed may give another run in another release. For that reason the seed of the
//! timing in `library.rs` is not the original: its test of a bound is inconclusive for about one seed in seven.

use serde_json::Value;

use crate::support::{Desk, source};

/// Whether `now` has all that `then` had. Later releases may add keys.
fn keeps(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            then.iter().all(|(key, old)| now.get(key).is_some_and(|new| keeps(new, old)))
        }
        (Value::Array(now), Value::Array(then)) => {
            now.len() == then.len() && now.iter().zip(then).all(|(new, old)| keeps(new, old))
        }
        _ => now == then,
    }
}

#[test]
fn released_programs_answer_as_they_did() {
    for line in source("tests/released/answers.jsonl").lines() {
        let record: Value = serde_json::from_str(line).unwrap();
        let desk = Desk::for_example(&format!("released-{}", record["program"].as_str().unwrap()));
        desk.write("tie.itf.json", source("tests/released/tie.itf.json"));
        let answer =
            desk.json(record["code"].as_i64().unwrap() as i32, record["arguments"].as_str().unwrap());
        assert!(keeps(&answer, &record["answer"]), "{answer}\n{line}");
        assert!(!keeps(&answer, &record));
    }
}
