use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use spatial_pp_spec::{Rational, Vector};

use super::{choices, plainly};
use crate::positions::parse;

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_way_to_save_a_table_gives_its_points(
        hundredths in prop::collection::vec(prop::array::uniform3(-99_999..99_999_i32), 1..8),
        k in 1..=3_usize,
        separator in prop::sample::select(vec![",", ", ", ";", "\t", " ", "    "]),
        line_end in prop::sample::select(vec!["\n", "\r\n", "\r", " \n", "\n\n"]),
        title in prop::sample::select(vec!["", "\u{feff}", "Positions\n", "# 12 nodes, 2024\n"]),
        (has_ids, has_commas) in any::<(bool, bool)>(),
    ) {
        let mark = if has_commas && !separator.contains(',') { "," } else { "." };
        let cell = |x: &i32| format!("{:.2}", f64::from(*x) / 100.0).replace('.', mark);
        let line = |id: String, cells: Vec<String>| {
            has_ids.then_some(id).into_iter().chain(cells).collect::<Vec<_>>().join(separator) + line_end
        };
        let header = line("ID".into(), ["X", "Y", "Z"][..k].iter().map(ToString::to_string).collect());
        let rows = hundredths.iter().zip(7..).map(|(point, id)| line(format!("n{id}"), point[..k].iter().map(cell).collect()));
        let text = format!("{title}{header}{}", rows.collect::<String>());
        let exact = |point: &[i32; 3]| point[..k].iter().map(|&x| Rational::fraction(x.into(), 100)).collect::<Vector>();
        let read = plainly(text.as_bytes()).map(|file| file.points).map_err(|error| error.to_string());
        prop_assert_eq!(read, Ok(hundredths.iter().map(exact).collect()), "{:?}", text);
    }

    #[test]
    fn any_way_to_nest_records_gives_their_points(
        hundredths in prop::collection::vec(prop::array::uniform3(-99_999..99_999_i32), 2..8),
        k in 2..=3_usize,
        record in prop::sample::select(vec![
            "[LIST]", r#"{FIELDS}"#, r#"{"id": ID, "rssi": -40.5, FIELDS}"#, r#"{"position": [LIST], "velocity": [0.5, 1]}"#,
            r#"{"name": "nID", "pose": {"position": {FIELDS}}, "neighbours": [1, 2]}"#,
        ]),
        wrappers in prop::collection::vec(prop::sample::select(vec![
            r#"{"data": INNER}"#, r#"{"version": 2, "swarm": INNER, "edges": [[0, 1], [1, 2]]}"#, r#"{"run": [{"state": INNER}]}"#,
        ]), 0..5),
        (is_map, is_quoted, is_yaml) in any::<(bool, bool, bool)>(),
    ) {
        // A first coordinate that is never whole cannot be taken for an id.
        let hundredths: Vec<_> = hundredths.into_iter().map(|[x, y, z]| [x | 1, y, z]).collect();
        let number = |x: &i32| format!("{0}{1:.2}{0}", if is_quoted { "\"" } else { "" }, f64::from(*x) / 100.0);
        let agent = |(id, point): (usize, &[i32; 3])| {
            let numbers: Vec<_> = point[..k].iter().map(number).collect();
            let fields: Vec<_> = ["x", "y", "z"].iter().zip(&numbers).map(|(axis, number)| format!("\"{axis}\": {number}")).collect();
            let record = record.replace("LIST", &numbers.join(", ")).replace("FIELDS", &fields.join(", ")).replace("ID", &id.to_string());
            if is_map { format!("\"a{id}\": {record}") } else { record }
        };
        let agents = hundredths.iter().enumerate().map(agent).collect::<Vec<_>>().join(", ");
        let agents = if is_map { format!("{{{agents}}}") } else { format!("[{agents}]") };
        let json = wrappers.iter().fold(agents, |inner, wrapper| wrapper.replace("INNER", &inner));
        let text = if is_yaml { format!("hall:\n  {json}\n") } else { json };
        let exact = |point: &[i32; 3]| point[..k].iter().map(|&x| Rational::fraction(x.into(), 100)).collect::<Vector>();
        let read = plainly(text.as_bytes()).map(|file| file.points).map_err(|error| error.to_string());
        prop_assert_eq!(read, Ok(hundredths.iter().map(exact).collect()), "{}", text);
    }

    #[test]
    fn any_text_is_read_or_refused(
        words in prop::collection::vec(prop::sample::select(vec![
            "x", "y", "id", "C", "0", "1", "2", "-0.5", "1e9", "/", ",", ";", " ", "\t", "\n", "\n", "\"", "#", "é", "(", ")",
            "[", "]", "{", "}", ": ", "- ", "=", "&a ", "*a", "[1, 2]", "NODE_COORD_SECTION\n", "DIMENSION:", "EOF", "sep=",
            "Properties=pos:R:3",
        ]), 0..40),
        name in prop::sample::select(vec!["-", "a.xyz", "a.json", "a.yaml"]),
        flags in prop::sample::select(vec!["", "", "--skip-blank --repeated-ids first", "--first-row header", "--records *", "--columns 1"]),
    ) {
        if let Ok(file) = parse(words.concat().as_bytes(), name, &choices(flags)) {
            let k = file.points[0].len();
            prop_assert!(k > 0 && file.points.iter().all(|point| point.len() == k));
            prop_assert!(file.ids.is_none_or(|ids| ids.len() == file.points.len()));
        }
    }
}
