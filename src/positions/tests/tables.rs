use super::{plainly, points, shown, with};

const CLEAN: &str = "(1/2, 2) (-3, 17/4) (1000, 0)";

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
        "```csv\nx,y\n0.5,2\n-3,4.25\n1000,0\n```\n",
        "(0.5, 2)\n,,\n(-3, 4.25)\n(1000, 0)\n",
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
    for comment in [
        "9 9 9 cell",
        "C 9 9 9",
        "",
        "atom x y z",
        "x y z coordinates",
        "layout in x y",
        "long chain test molecule",
    ] {
        assert_eq!(points(&format!("2\n{comment}\nC 0 0 1.5\nC 1 0 0\n")), "(0, 0, 3/2) (1, 0, 0)");
    }
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused_with_the_reason() {
    let refusals = [
        ("x y\n0 0\n4 0\nNaN 1\n", "line 4, column x: agent 2 has a blank position"),
        ("x y\n0 0\n4 0\nfar 1\n", "line 4, column x: \"far\" is not a number"),
        ("x,y\n0,0\n4,\n1,1\n", "line 3, column y: agent 1 has a blank position; --skip-blank"),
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
        ("1 5\n2 7\n3 4\n", "--columns 2     puts the first agent at (5)\n  --columns 1,2   puts"),
        ("x\ty\n1,234\t2\n3\t4\n", "--decimal comma"),
        ("x,y\n#DIV/0!,2\n1,1\n3,4\n", "line 2, column x"),
        ("id,x\na,1\nb,2\nTotal,3\n", "line 4 looks like a summary"),
        ("id,x\na,1\nb,2\nMean,1.5\nSD,1\nMax,2\n", "line 4 looks like a summary"),
        ("x,y,id\n1,2,a\n3,4,b\n4,6,Total\n", "line 4 looks like a summary"),
        ("id,x,y\na,0,0\n\nid,x,y\nb,1,2\nc,3,1\n", "line 4 begins a second table"),
        ("x,y\n0,0\n5,0\nx,y\n1,2\n", "line 4 begins a second table"),
        ("Anchors\na 1 2\nb 3 7\nid x y\nd 9 9\ne 1 1\n", "line 4 begins a second table"),
        (
            "# name: a\n# type: matrix\n1 2\n# name: b\n# type: matrix\n3 4\n",
            "line 4 begins a second variable",
        ),
        ("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "line 4 is a part of an OBJ mesh"),
        ("$node_($i) set X_ 0\n$node_($i) set Y_ 0\n", "Tcl is not run"),
        ("id,x,y\na,1,2\n#1,3,4\n#2,,\n", "agent #2 has a blank position"),
        ("1.5m 2m\n3 4\n7 1\n", "line 1, column 1"),
        ("# lat lon\n# WGS84\n51.5 4\n52 5\n", "latitude or longitude"),
        ("# station lat lon elevation in m\nA 51.5 4 9\nB 52 5 7\n", "latitude or longitude"),
        ("SRID=4326;POINT(1.5 52)\nSRID=4326;POINT(2 53)\n", "angles"),
        ("id,pos\na,\"1,5\"\nb,\"3,4\"\n", "one number or a pair"),
        ("x [m],y [furlong]\n1,2\n3,4\n", "--units"),
        ("x = [1.5, 3, 7]\ny = [2, 4, 1]\n", "--columns x,y     3 agents"),
        ("1 1.5 2\n2 3 4\n3 7 1\n1 1.6 2\n2 3.1 4\n3 7.1 1\n", "--columns 2,3"),
        ("time,x,y\n0,1,2\n0,3,4\n0,5,6\n1,1,3\n1,3,5\n", "--repeated-ids first   3 agents"),
        ("", "no positions"),
        ("5\n1 2\n3 4\n", "announces 5 rows, but the file has 2"),
        ("a 1.5m 2\nb 2.5m 4\n", "\"1.5m\" is neither a number nor a name"),
        ("(1.5, 2, 3\n(2.5, 4, 5\n", "\"(1.5\" is neither a number nor a name"),
        ("(1, 2)\n(3, 4, 5)\n", "line 1, column 3: agent 0 has a blank position"),
        ("x,y\n1,5,2\n3,5,4\n", "decimal commas need quotes"),
        ("x (deg),y (deg)\n1,2\n3,4\n", "latitude or longitude"),
        ("1\nProperties=species:S:1:pos:R:3\nC 6 1 2 3\n", "line 3 has 5 values where the table has 4"),
        ("1\nProperties=species:S:1:forces:R:3\nC 1 2 3\n", "no pos"),
        ("x = 1\ny = 2\nx = 3\ny = 4\n", "line 3 gives x again"),
        ("<nodes>\n<node x='1' y='2'/>\n</nodes>", "XML"),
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
    let columns = |wanted: &str| with("a,b,c\n1,2,3\n4,5,6\n", &format!("--columns {wanted}"));
    assert_eq!(["C,a", "3,1"].map(columns), ["(3, 1) (6, 4)"; 2]);
    assert!(columns("a,d").contains("there is no column \"d\"; the file has a, b, c"));
    let marked = |mark: &str| with("x\ty\n1,250\t2\n", &format!("--decimal {mark}"));
    assert_eq!(["comma", "point"].map(marked), ["(5/4, 2)", "(1250, 2)"]);
    // Under a header, a tuple counts as one column.
    assert_eq!(with("v,a,b\n\"(9, 9)\",1,2\n\"(9, 9)\",3,4\n", "--columns 2,3"), "(1, 2) (3, 4)");
}

#[test]
fn points_that_only_resemble_ids_or_headers_stay_points() {
    let files = [
        ("0 0\n1 0\n2 0\n", "(0, 0) (1, 0) (2, 0)"),
        ("0 0 0\n1 0 0\n2 0 0\n", "(0, 0, 0) (1, 0, 0) (2, 0, 0)"),
        ("0,1\n3,4\n7,2\n", "(0, 1) (3, 4) (7, 2)"),
        ("base,0,1\nroof,3.5,4\n", "(0, 1) (7/2, 4)"),
        ("node 1,1,2\nnode 2,3.5,4\n", "(1, 2) (7/2, 4)"),
        ("Room 1.05,1,2\nRoom 1.06,3,4\n", "(1, 2) (3, 4)"),
        ("Room 1.05,1,2\nLab 2.10,3,4\n", "(1, 2) (3, 4)"),
        ("10.0.0.1:5000,1,2\n10.0.0.2:5000,3,4\n", "(1, 2) (3, 4)"),
        ("B1 101,1,2\nB2 7,3,4\n", "(1, 2) (3, 4)"),
        ("B1 1.05\t1\t2\nB2 1.06\t3\t4\n", "(1, 2) (3, 4)"),
        ("id,x,y,range,unit\na,1,2,10,m\nb,3,4,2,km\n", "(1, 2) (3, 4)"),
        ("range_unit,x,y,range\nm,1,2,10\nkm,3,4,2\n", "(1, 2) (3, 4)"),
        ("easting,northing,u,v\n1,2,0.2,0.1\n3,4,0.1,0\n", "(1, 2) (3, 4)"),
        ("easting,northing,h,w\n1,2,0.2,0.1\n3,4,0.1,0\n", "(1, 2) (3, 4)"),
        ("easting,northing,RL\n1,2,0.2\n3,4,\n", "(1, 2) (3, 4)"),
        ("node_a,0,1\nnode_b,3,4\n", "(0, 1) (3, 4)"),
        ("node 0 1\nnode 3 4\n", "(0, 1) (3, 4)"),
        ("Room,10,8\nGrid,1,1\nid,x,y\na,1,2\nb,3,4\n", "(1, 2) (3, 4)"),
        ("id,x,y,note\na,1,2,part\nb,3,4,total\n", "(1, 2) (3, 4)"),
        ("easting,northing,down\n1,2,0\n3,4,1\n", "(1, 2) (3, 4)"),
        ("Room 12,1,2\nLab 7,3,4\n", "(1, 2) (3, 4)"),
        ("a\t1,5\nb\t2,25\n", "3/2 9/4"),
        ("origin,0,0\nsize,9,9\nid,x,y\na,1,2\nb,3,4\n", "(1, 2) (3, 4)"),
        ("Min,1,2\nMax,3,4\n", "(1, 2) (3, 4)"),
        ("x,y,signal\n1,2,good\n3,4,average\n", "(1, 2) (3, 4)"),
        ("9:00:00,a,1,2\n9:00:00,b,3,4\n9:00:01,c,5,6\n9:00:01,d,7,8\n", "(1, 2) (3, 4) (5, 6) (7, 8)"),
        ("2\n5\n9\n", "2 5 9"),
        ("0\n1.5\n2.5\n", "0 3/2 5/2"),
        ("0 0 0.5\n1 0 0.5\n0 1.5 0.5\n1 1.5 0.5\n", "(0, 0, 1/2) (1, 0, 1/2) (0, 3/2, 1/2) (1, 3/2, 1/2)"),
        ("[[0, 0], [1, 0], [2, 0], [3, 0], [4, 0], [5, 0]]", "(0, 0) (1, 0) (2, 0) (3, 0) (4, 0) (5, 0)"),
        ("x,y,label\n1,2,0\n3,4,1\n5,6,0\n7,8,1\n", "(1, 2) (3, 4) (5, 6) (7, 8)"),
        ("C 1 2\nH 3 4\nC 5 6\nH 7 8\n", "(1, 2) (3, 4) (5, 6) (7, 8)"),
        ("id,time,x,y\na,1,1,2\nb,1,3,4\nc,2,5,6\nd,2,7,8\n", "(1, 2) (3, 4) (5, 6) (7, 8)"),
        ("id,x,y\n1,1,2\n#2,9,9\n3,3,4\n", "(1, 2) (3, 4)"),
        ("id,x,y\nn1,1,2\n#n2,9,9\nn3,3,4\n", "(1, 2) (3, 4)"),
        ("1 2\n#9.5 9\n3 4\n", "(1, 2) (3, 4)"),
        ("room1 1 2\nroom1 3 4\nroom2 5 6\nroom2 7 9\n", "(1, 2) (3, 4) (5, 6) (7, 9)"),
        ("x,y,date\n1,2,1 May\n3,4,1 May\n5,6,2 May\n7,8,2 May\n", "(1, 2) (3, 4) (5, 6) (7, 8)"),
        ("# the position here\n# by tape\n1.5 2 3\n4 5 6\n", "(3/2, 2, 3) (4, 5, 6)"),
        (
            "0 0 0\n1 0 0\n2 0 0\n0 1 0\n1 1 0\n2 1 0\n",
            "(0, 0, 0) (1, 0, 0) (2, 0, 0) (0, 1, 0) (1, 1, 0) (2, 1, 0)",
        ),
        ("x (cm),y (cm)\n1,2\n3,4\n", "(1, 2) (3, 4)"),
        ("10.0.0.1 1 2\n10.0.0.2 3 4\n", "(1, 2) (3, 4)"),
        ("Site: hall\n1 2\n3 4\n", "(1, 2) (3, 4)"),
        ("2\n\nC 1 2 3 0.1\nH 4 5 6 -0.1\n", "(1, 2, 3) (4, 5, 6)"),
    ];
    for (file, expected) in files {
        assert_eq!(points(file), expected, "{file:?}");
    }
}

#[test]
fn a_first_row_that_is_seldom_anything_but_an_agent_gets_a_remark() {
    let remarks =
        |file: &str| plainly(file.as_bytes()).unwrap().input.summary().contains("--first-row header");
    assert_eq!(
        ["1,2\n1.5,2.5\n3.5,0.5\n", "3 100\n15 25\n35 5\n72 4\n", "A,0,1\nB,1.5,2\n"].map(remarks),
        [true; 3]
    );
    assert_eq!(
        ["1,2\n3,4.5\n7,1\n", "4 100\n15 25\n35 5\n72 4\n", "A,0,1\nB,1,2\n"].map(remarks),
        [false; 3]
    );
}
