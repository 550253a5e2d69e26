//! Tables as other programs write them.

use super::{PLANE, SPACE, all_are_read, all_need_an_option, choices, file, plainly, points, shown, with};
use crate::positions::parse;

#[test]
fn the_stored_samples_give_their_agents_with_and_without_their_names() {
    let mut count = 0;
    for entry in std::fs::read_dir("tests/data/positions").unwrap() {
        let path = entry.unwrap().path();
        let (bytes, name) = (std::fs::read(&path).unwrap(), path.file_name().unwrap().to_str().unwrap());
        let flags = match name {
            "pandas.csv" => "--first-row header",
            "savetxt.txt" | "ids-from-zero.txt" => "--columns 2,3",
            "moving.dat" => "--repeated-ids first",
            _ => "",
        };
        assert!(flags.is_empty() || shown(plainly(&bytes)).contains(flags), "{name}");
        let in_space = ["extended", "ns2", "mixed", "tuples", "prefixed", "ros", "survey", "map", "records"];
        let expected = if in_space.iter().any(|start| name.starts_with(start)) { SPACE } else { PLANE };
        assert_eq!(
            [name, "-"].map(|name| shown(parse(&bytes, name, &choices(flags)))),
            [expected; 2],
            "{name}"
        );
        count += 1;
    }
    assert_eq!(count, 22);
}

#[test]
fn coordinates_in_brackets() {
    all_are_read(&[
        ["", "(<X>,<Y>)\n", ""],
        ["", "(<X>; <Y>; <Z>)\n", ""],
        ["", "[<X>, <Y>, <Z>]\n", ""],
        ["", "[<X> <Y>]\n", ""],
        ["", "{<X>, <Y>},\n", ""],
        ["", "<<X>, <Y>, <Z>>\n", ""],
        ["", "(<X>, <Y>) ", ""],
        ["", "a@ (<X>, <Y>, <Z>)\n", ""],
        ["", "@: (<X>, <Y>)\n", ""],
        ["", "@ (<X>, <Y>)\n", ""],
        ["", "Node @ = [<X>, <Y>]\n", ""],
        ["", "a@,(<X>, <Y>)\n", ""],
        ["", "('a@', <X>, <Y>),\n", ""],
        ["", "Vector3(<X>, <Y>, <Z>)\n", ""],
        ["[", "[ <X>  <Y>  <Z> ]\n ", "]"],
        ["pos =\n\n", "   <X>   <Y>\n", ""],
        ["array([", "[<X>, <Y>],\n ", "], dtype=float32)"],
        ["array([", "[<X>, <Y>],\n ", "])"],
        ["points = [\n", "  (<X>, <Y>),\n", "]\n"],
        ["points = [", "(<X>, <Y>), ", "]\n"],
        ["{", "{<X>, <Y>}, ", "}"],
        ["[anchors]\n", "a@ = [<X>, <Y>]\n", ""],
        ["x y z\n", "(<X>, <Y>, <Z>)\n", ""],
        ["(y, x)\n", "(<Y>, <X>)\n", ""],
        ["id,position,velocity\n", "@,\"(<X>, <Y>)\",\"(0, 1)\"\n", ""],
        ["id,pos\n", "@,[<X> <Y> <Z>]\n", ""],
        ["id;location\n", "@;<X>,<Y>\n", ""],
        ["WKT,name\n", "\"POINT Z (<X> <Y> <Z>)\",a@\n", ""],
        ["% anchors\npos = [", "<X> <Y>; % m\n ", "];\n"],
        ["P = [", "<X>, <Y>, <Z>; ", "]"],
        ["", "<X> <Y>;\n", ""],
        ["[", "(np.float64(<X>), np.float64(<Y>)), ", "]"],
        ["id,pos\n", "np.@,\"(np.float64(<X>), np.float64(<Y>))\"\n", ""],
        ["WKT\n", "POINT M (<X> <Y> 30)\n", ""],
        ["id,pos\n", "@,<X> <Y>\n", ""],
        ["", "id=@ y=<Y> x=<X>\n", ""],
        ["", "A@ <X>, <Y>, <Z>\n", ""],
        ["", "Anchor @: <X>, <Y>\n", ""],
        ["", "@: <X>, <Y>\n", ""],
        ["[anchors]\n", "a@=<X>,<Y>,<Z>\n", ""],
        ["", "A@\t<X>,<Y>\n", ""],
        ["", "@) 8A2@[<X>,<Y>,<Z>]\n", ""],
        ["", "x: <X>, y: <Y>, z: <Z>\n", ""],
        ["", "id: @ y: <Y> x: <X>\n", ""],
    ]);
    for pairs in [r#"{"a": "10,20", "b": "35,5"}"#, "id,pos\na,\"10,20\"\nb,\"35,5\"\n"] {
        assert!(
            points(pairs).contains("--decimal point   puts the first agent at (10, 20)"),
            "{}",
            points(pairs)
        );
        assert_eq!(
            ["point", "comma"].map(|mark| with(pairs, &format!("--decimal {mark}"))),
            ["(10, 20) (35, 5)", "51/5 71/2"]
        );
    }
    assert_eq!(
        ["> m\n  [,1] [,2]", "x y"].map(|names| points(&format!("{names}\n[1,] 1.5 2\n[2,] 3 4\n"))),
        ["(3/2, 2) (3, 4)"; 2]
    );
    assert_eq!(points("(1,5; 2)\n(3; 4,5)"), "(3/2, 2) (3, 9/2)");
}

#[test]
fn extended_xyz() {
    all_are_read(&[
        ["4\nproperties=\"species:S:1:forces:R:3:pos:R:3\" pbc=\"T T T\"\n", "C 9 9 9 <X> <Y> <Z>\n", ""],
        ["4\nProperties=pos:R:3\n", "<X> <Y> <Z>\n", ""],
        ["4\nenergy=1 Properties=Z:I:1:pos:R:3:id:I:1\n", "6 <X> <Y> <Z> @\n", "4\nthe next frame\n"],
    ]);
}

#[test]
fn headers_and_counts() {
    all_are_read(&[
        [",0,1\n", "@,<X>,<Y>\n", ""],
        ["     0     1\n", "@  <X>  <Y>\n", ""],
        ["node,0,1\n", "@,<X>,<Y>\n", ""],
        ["Unnamed: 0,0,1\n", "@,<X>,<Y>\n", ""],
        [",0,1,label\n", "@,<X>,<Y>,a@\n", ""],
        [",0,1,cluster\n", "@,<X>,<Y>,7\n", ""],
        ["\"\",\"1\",\"2\"\n", "\"1@\",<X>,<Y>\n", ""],
        [",x,y\n", "@,<X>,<Y>\n", ""],
        ["", "@.0 <X> <Y> <Z>\n", ""],
        ["4\n", "a@ <X> <Y> <Z>\n", ""],
        ["4,\n", "<X>,<Y>\n", ""],
        ["3\n4\n", "<X> <Y> <Z>\n", ""],
        ["4 3\n", "<X> <Y> <Z>\n", ""],
        ["4\nx y\n", "<X> <Y>\n", ""],
        ["4\nx y vx vy\n", "<X> <Y> 0.1 0.2\n", ""],
        ["4\nid type x y\n", "@ 1 <X> <Y>\n", ""],
        ["4\n# name x [m] y [m] range\n", "a@ <X> <Y> 10\n", ""],
        ["4\nid, x, y, range\n", "a@, <X>, <Y>, 10\n", ""],
        ["\"name\" \"y\" \"x\"\n", "\"1@\" \"a\" <Y> <X>\n", ""],
        ["\"x\",\"y\"\n", "\"r@\",<X>,<Y>\n", ""],
        ["V1 V2\n", "r@ <X> <Y>\n", ""],
        ["OBJECTID,X_COORD,Y_COORD,Z_COORD\n", "@,<X>,<Y>,<Z>\n", ""],
        ["FID,POINT_X,POINT_Y,POINT_Z,POINT_M\n", "@,<X>,<Y>,<Z>,0\n", ""],
        ["who,heading,xcor,ycor,zcor,size\n", "@,90,<X>,<Y>,<Z>,1\n", ""],
        [
            "%time,field.header.frame_id,field.pose.position.x,field.pose.position.y,field.twist.linear.x,field.twist.linear.y\n",
            "@00,map,<X>,<Y>,0,0\n",
            "",
        ],
        ["robotId,robotPosX,robotPosY,velX,velY\n", "@,<X>,<Y>,0,0\n", ""],
        ["id,px,py,pz,vx,vy,vz\n", "@,<X>,<Y>,<Z>,0,0,0\n", ""],
        ["id,position[0],position[1]\n", "@,<X>,<Y>\n", ""],
        ["id tag_x tag_y z\n", "@ <X> <Y> <Z>\n", ""],
        ["Pt,Easting,Northing,RL\n", "@,<X>,<Y>,<Z>\n", ""],
        ["id,north,east,down\n", "@,<Y>,<X>,<Z>\n", ""],
        ["Pt,E,N,H,Code\n", "@,<X>,<Y>,<Z>,peg\n", ""],
        ["Point,Northing,Easting,Elevation,Description\n", "@,<Y>,<X>,<Z>,peg\n", ""],
        ["# time x y\n# made by a simulator\n", "0.5 <X> <Y>\n", ""],
        ["# columns: x y theta\n", "<X> <Y> 0.1\n", ""],
        ["y x\n", "<Y>, <X>\n", ""],
        ["| x | y |\n|---:|---:|\n", "| <X> | <Y> |\n", ""],
        ["x,y,x_true,y_true\n", "<X>,<Y>,0,0\n", ""],
        ["id,x,y\n", "#@,<X>,<Y>\n", ""],
        ["", "#a@ <X> <Y>\n", ""],
    ]);
}

#[test]
fn a_row_for_each_coordinate() {
    all_are_read(&[
        [
            "# nodes: 4\nset god_ [God instance]\n",
            "$node_(@) set Y_ <Y>\n$node_(@) set X_ <X>\n$ns_ at 2.0 \"$node_(@) setdest 1 2 3\"\n",
            "",
        ],
        ["", "$n@ set X_ <X>; $n@ set Y_ <Y>\n", ""],
        ["", "$ns_ at 0.0 \"$node_(@) set X_ <X>\"\n$ns_ at 0.0 \"$node_(@) set Y_ <Y>\"\n", ""],
        ["node,variable,value\n", "@,x,<X>\n@,y,<Y>\n@,battery,3\n", ""],
        ["", "*.host[@].mobility.initialX = <X>\n*.host[@].mobility.initialY = <Y>\n", ""],
        ["", "a@ x <X>\na@ y <Y>\na@ z <Z>\n", ""],
    ]);
    assert_eq!(points("x,1.5,12,-3,7\ny,2,5.25,21,4.5\n"), PLANE);
}

#[test]
fn units_are_converted_exactly() {
    let files = [
        "x_m,y_mm\n1.5,2000\n12,5250\n-3,21000\n7,4500\n",
        "x,y\ncm,km\n150,0.002\n1200,0.00525\n-300,0.021\n700,0.0045\n",
        "x,y,unit\n1.5,2,m\n1200,525,cm\n-3,21,m\n7000,4500,mm\n",
        "x,y,Einheit\n1.5,2,m\n1200,525,cm\n-3,21,m\n7000,4500,mm\n",
        "# x in m, y in cm\n1.5 200\n12 525\n-3 2100\n7 450\n",
    ];
    assert_eq!(files.map(points), [PLANE; 5]);
    assert_eq!(
        ["# x y\n# m cm\n1.5 200\n", "x [m],y,y_unit\n1.5,200,centimeter\n"].map(points),
        ["(3/2, 2)"; 2]
    );
    assert_eq!(points("x [ft],y [m]\n1,1\n"), "(381/1250, 1)");
    assert!(with("x,y\n1,1\n", "--units m,ell").contains("\"ell\" is not one of m, km"));
}

#[test]
fn what_has_two_readings_needs_the_option_that_the_refusal_shows() {
    let twice = |head: &str, first: &str, second: &str| {
        (file(head, first, "") + &file("", second, ""), "--repeated-ids first")
    };
    all_need_an_option(&[
        (file("", "@ <X> <Y>\n", ""), "--columns 2,3"),
        (file("", "10@.0,<X>,<Y>\n", ""), "--columns 2,3"),
        (file("", "<X> <Y> @\n", ""), "--columns 1,2"),
        (file("", "1@0 <X> <Y>\n", ""), "--columns 2,3"),
        (file("", "node @ <X> <Y>\n", ""), "--columns 3,4"),
        twice("stamp,who_it_is,kind,x,y\n", "0.@,r@,a,<X>,<Y>\n", "1.@,r@,a,0,@\n"),
        (file("", "(@, <X>, <Y>)\n", ""), "--columns 2,3"),
        (file("", "(<X>, <Y>) 0.5\n", ""), "--columns 1,2"),
        (file("", "(0, 1) (<X>, <Y>)\n", ""), "--columns 3,4"),
        (file("4\n\n", "C 6 <X> <Y> <Z>\n", ""), "--columns 3,4,5"),
        (file("4\n\n", "<X> <Y> <Z> 0.5\n", ""), "--columns 1,2,3"),
        (file("node,0,1\n", "a@,<X>,<Y>\n", ""), "--first-row header"),
        (file("0,1,label\n", "<X>,<Y>,a@\n", ""), "--first-row header"),
        (file("0,1,cluster\n", "<X>,<Y>,7\n", ""), "--first-row header"),
        (file("V1,V2,V3\n", "@,<X>,<Y>\n", ""), "--columns V2,V3"),
        (file("", "a@ @ <X> <Y>\n", ""), "--columns 3,4"),
        (file("Punkt;Rechtswert;Hochwert\n", "10@;<X>;<Y>\n", ""), "--columns Rechtswert,Hochwert"),
        ("1.5 12 -3 7\n2 5.25 21 4.5\n".into(), "--columns x,y"),
        (file("0,1,2\n", "<X>,<Y>,<Z>\n", ""), "--first-row header"),
        (file("4 2\n", "<X> <Y>\n", ""), "--first-row header"),
        (file("x1,y1,x2,y2\n", "0,0,<X>,<Y>\n", ""), "--columns x2,y2"),
        (file("start_x,start_y,goal_x,goal_y\n", "<X>,<Y>,0,0\n", ""), "--columns start_x,start_y"),
        (file("N,E,D\n", "<Y>,<X>,<Z>\n", ""), "--columns E,N,D"),
        (file("x (a),y,x (b)\n", "0,<Y>,<X>\n", ""), "--columns 'x (b),y'"),
        ("x,y (cm)\n1.5,200\n12,525\n-3,2100\n7,450\n".into(), "--units m,cm"),
        ("id,x,y\nbase,1.5,2\nroof,12,5.25\n#door,-3,21\n#gate,7,4.5\n".into(), "--hash-rows agents"),
        (file("id,x,y\n#old,0,0\n", "node@,<X>,<Y>\n", ""), "--hash-rows comments"),
        twice("t,robot,x,y\n", "0,r@,<X>,<Y>\n", "1,r@,0,@\n"),
        twice("", "12:00:0@,T@,<X>,<Y>\n", "12:00:1@,T@,0,@\n"),
        twice("frame,x,y\n", "0,<X>,<Y>\n", "1,0,@\n"),
        twice("id,x,y\n", "@,<X>,<Y>\n", "@,0,@\n"),
        twice("", "r@ <X> <Y>\n", "r@ 0 @\n"),
        (file("name,time,x,y\n", "r@,0.@,<X>,<Y>\nr@,1.@,0,0\n", ""), "--repeated-ids first"),
        (file("id,x,y\ngone,,\n", "a@,<X>,<Y>\n", ""), "--skip-blank"),
        (file("gone NA NA\n", "a@ <X> <Y>\n", ""), "--skip-blank"),
        (file("", "a@,<X>,<Y>\n", "gone,,\n"), "--skip-blank"),
    ]);
    assert_eq!(with("0,1\n1.5,2\n", "--first-row agent"), "(0, 1) (3/2, 2)");
    assert_eq!(with(&file("0,1\n", "<X>,<Y>\n", ""), "--columns 0,1"), PLANE);
    assert_eq!(with("id,x\na,1\nb,2\na,3\nb,4\n", "--repeated-ids all"), "1 2 3 4");
}

#[test]
fn blank_agents_are_named_and_the_others_keep_their_numbers() {
    assert!(
        points("id,x,y\na,1,2\nroof,,\nc,3,4\ndoor,NaN,1\n")
            .contains("line 3, column x: agents roof, door have a blank")
    );
    let read = parse(b"x,y\n1,2\n3,\n5,6\n", "file", &choices("--skip-blank")).unwrap();
    assert_eq!((read.ids.unwrap(), read.input.left_out), (vec!["0".into(), "2".into()], vec!["1".into()]));
}
