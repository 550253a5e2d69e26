use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use spatial_pp_spec::{Rational, Vector};

use super::{DecimalMark, Positions, parse};

const CLEAN: &str = "(1/2, 2) (-3, 17/4) (1000, 0)";

fn plainly(bytes: &[u8]) -> anyhow::Result<Positions> {
    parse(bytes, false, &[], None)
}

fn shown(read: anyhow::Result<Positions>) -> String {
    match read {
        Ok(file) => file.points.iter().map(ToString::to_string).collect::<Vec<_>>().join(" "),
        Err(error) => format!("{error:#}"),
    }
}

fn points(text: &str) -> String {
    shown(plainly(text.as_bytes()))
}

#[test]
fn ordinary_files_read_as_the_clean_one() {
    let files = [
        "0.5 2\n-3 4.25\n1000 0",
        "x,y\n0.5,2\n-3,4.25\n1000,0\n",
        "x;y\r\n0,5;2\r\n-3;4,25\r\n1.000,0;0\r\n",
        "sep=;\nx;y\n0,5;2\n-3;4,25\n1000;0\n",
        "X (m)\tY (m)\r0.5\t2\r-3\t4.25\r1000\t0\r",
        "X (m)   Y (m)\n  0,5   2  \n -3     4,25\n1000    0\n",
        "\u{feff}\"x\",\"y\"\n\"0,5\",2\n-3,\"4,25\"\n1000,0\n",
        "Survey of hall 3\n\nid,x,y\n# checked\na,0.5,2\n,,\nb,-3,4.25\nc,1000,0\n\n",
        "# x y\n0.5 2 # the door\n-3 4.25\n1000 0\n",
        "# Subject #   x [m]   y [m]   x error\n6 \t 0.5 \t 2 \t 0.1\n7 \t -3 \t 4.25 \t 0.1\n8 \t 1000 \t 0 \t 0.1\n",
        "id,x,y\n-,[m],[m]\na,0.5,2\nb,-3,4.25\nc,1000,0\n",
        "battery,Y,name,X\n3.1,2,a,0.5\n3.0,4.25,b,-3\n2.9,0,c,1000\n",
        "pos_x,pos_y\n1/2,+2\n−3,17/4\n1e3,0.0\n",
        "1 5E-1 2\n2 -3 4.25\n3 1000 0\n",
        "NAME : t\nDIMENSION: 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n 1 0.5 2\n 2 -3 4.25\n 3 1e3 0\nEOF\n",
    ];
    for file in files {
        assert_eq!(points(file), CLEAN, "{file:?}");
    }
}

#[test]
fn encodings() {
    let text = "name,x,y\nTür,0.5,2\nb,-3,4.25\nc,1000,0\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let legacy = encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    let files: [Vec<u8>; 4] = [
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        legacy,
    ];
    for file in files {
        assert_eq!(plainly(&file).unwrap().ids.unwrap()[0], "Tür");
        assert_eq!(shown(plainly(&file)), CLEAN);
    }
}

#[test]
fn the_comment_line_of_xyz_is_no_point() {
    for comment in ["9 9 9 cell", "C 9 9 9", ""] {
        assert_eq!(points(&format!("2\n{comment}\nC 0 0 1.5\nC 1 0 0\n")), "(0, 0, 3/2) (1, 0, 0)");
    }
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused_with_the_reason() {
    let refusals = [
        ("x y\n0 0\n4 0\nNaN 1\n", "line 4, column x: \"NaN\" is not a number"),
        ("x,y\n0,0\n4,\n1,1\n", "line 3, column y: the coordinate is empty"),
        ("0 0\n4\n1 1\n", "line 2 has 1 value"),
        ("x y\n0 0\n1e999999999 1\n", "line 3, column x: \"1e999999999\" is beyond the limits"),
        ("name,lat,lon\na,53.4,-2.9\nb,53.5,-3\n", "latitude or longitude"),
        ("EDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 38.24 20.42\n", "latitude and longitude"),
        ("EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n0 633 0\n", "no coordinates"),
        ("DIMENSION: 3\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n", "announces 3 nodes, but the file has 2"),
        ("3\ncut short\nC 0 0 0\nC 1 1 1\n", "announces 3 atoms, but the file has 2"),
        ("name,colour\na,red\nb,blue\n", "no "),
        ("a,b,c\n1.5,2,3\n4,5,6\n", "--columns"),
        ("6.5 1 2 0.1 0.1\n7 3 4 0.1 0.1\n", "--columns"),
        ("1 5\n2 7\n3 4\n", "--columns 2 or --columns 1,2"),
        ("x\ty\n1,234\t2\n3\t4\n", "--decimal comma"),
        ("x,y\n#DIV/0!,2\n1,1\n3,4\n", "line 2, column x"),
        ("id,x\na,1\nb,2\nTotal,3\n", "line 4 looks like a summary"),
        ("", "no positions"),
        ("PK\u{3}\u{4}", "workbook"),
    ];
    for (file, reason) in refusals {
        assert!(
            plainly(file.as_bytes()).is_err() && points(file).contains(reason),
            "{file:?}: {}",
            points(file)
        );
    }
}

#[test]
fn options_settle_what_the_file_does_not() {
    let columns =
        |wanted: [&str; 2]| shown(parse(b"a,b,c\n1,2,3\n4,5,6\n", false, &wanted.map(String::from), None));
    assert_eq!([["C", "a"], ["3", "1"]].map(columns), ["(3, 1) (6, 4)"; 2]);
    assert!(columns(["a", "d"]).contains("there is no column \"d\"; the file has a, b, c"));
    let marked = |mark| shown(parse(b"x\ty\n1,250\t2\n", false, &[], Some(mark)));
    assert_eq!([DecimalMark::Comma, DecimalMark::Point].map(marked), ["(5/4, 2)", "(1250, 2)"]);
}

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
    fn any_text_is_read_or_refused(
        words in prop::collection::vec(prop::sample::select(vec![
            "x", "y", "id", "C", "1", "2", "-0.5", "1e9", "/", ",", ";", " ", "\t", "\n", "\n", "\"", "#", "é", "(",
            "NODE_COORD_SECTION\n", "DIMENSION:", "EOF", "sep=",
        ]), 0..40),
        is_named_xyz: bool,
    ) {
        if let Ok(file) = parse(words.concat().as_bytes(), is_named_xyz, &[], None) {
            let k = file.points[0].len();
            prop_assert!(k > 0 && file.points.iter().all(|point| point.len() == k));
            prop_assert!(file.ids.is_none_or(|ids| ids.len() == file.points.len()));
        }
    }
}
