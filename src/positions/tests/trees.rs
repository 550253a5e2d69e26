//! JSON and YAML.

use super::{PLANE, all_are_read, all_need_an_option, file, plainly, points, with};

#[test]
fn json() {
    all_are_read(&[
        ["{", r#""a@": [<X>, <Y>], "#, "}"],
        ["{", r#""@": {"x": <X>, "y": "<Y>"}, "#, "}"],
        ["[", r#"["<X>", "<Y>", "<Z>"], "#, "]"],
        ["[", r#"["a@", <X>, <Y>], "#, "]"],
        ["[", r#"["a@", [<X>, <Y>]], "#, "]"],
        ["[", r#""<X>, <Y>", "#, "]"],
        [r#"[["id", "y", "x"], "#, "[@, <Y>, <X>], ", "]"],
        [r#"{"columns": ["y", "x"], "index": [0, 1, 2, 3], "data": ["#, "[<Y>, <X>], ", "]}"],
        [r#"{"a": {"b": [{"size": [9, 9], "origin": [0, 0], "c": ["#, "[<X>, <Y>], ", "]}]}}"],
        [
            r#"{"links": [[0, 1], [1, 2]], "nodes": ["#,
            r#"{"id": @, "pos": [<X>, <Y>], "color": [1, 0, 0]}, "#,
            "]}",
        ],
        [
            r#"{"origin": {"x": 0, "y": 0}, "bounds": {"x": [0, 9], "y": [0, 9]}, "r": ["#,
            r#"{"x": <X>, "y": <Y>}, "#,
            "]}",
        ],
        [
            "[",
            r#"{"pose": {"position": {"x": <X>, "y": <Y>, "z": <Z>}, "orientation": {"x": 0, "y": 0, "w": 1}}}, "#,
            "]",
        ],
        ["[", r#"{"position": [<X>, <Y>], "waypoints": [[0, 0], [1, 1]], "goal": [5, 5]}, "#, "]"],
        ["[", r#"{"id": @, "location": "<X>,<Y>"}, "#, "]"],
        ["[", r#"{"id": @, "N": <Y>, "E": <X>}, "#, "]"],
        ["[", r#"{"home": [<X>, <Y>], "channel": 80}, "#, "]"],
        ["{", r#""r@": {"mobility": {"position": [<X>, <Y>]}}, "#, "}"],
        [r#"{"unit": "m", "size": [30, 30], "settings": {"rate": 5}, "#, r#""a@": [<X>, <Y>], "#, "}"],
        ["", "{\"x\": <X>, \"y\": <Y>}\n", ""],
        ["{", "'a@': (<X>, <Y>, <Z>), ", "}"],
        ["[", "(<X>, <Y>), ", "]"],
        ["// anchors\n[\n", "\t{\"x\": <X>, \"y\": <Y>, \"q\": NaN}, // 1, 2\n", "]"],
    ]);
    let by_columns = [
        r#"{"n": 4, "x": [1.5, 12, -3, 7], "y": [2, 5.25, 21, 4.5]}"#,
        r#"{"x": {"0": 1.5, "1": 12, "2": -3, "3": 7}, "y": {"3": 4.5, "0": 2, "1": 5.25, "2": 21}}"#,
    ];
    assert_eq!(by_columns.map(points), [PLANE; 2]);
    assert_eq!(
        points(r#"{"0": {"0": 1.5, "1": 12, "2": -3, "3": 7}, "1": {"0": 2, "1": 5.25, "2": 21, "3": 4.5}}"#),
        PLANE
    );
    assert_eq!(["[1, 2.5]", r#"{"positions": [1, 2.5]}"#, "[[1], [2.5]]"].map(points), ["1 5/2"; 3]);
}

#[test]
fn yaml() {
    all_are_read(&[
        ["", "- [<X>, <Y>]\n", ""],
        ["", "- {x: {value: <X>, unit: m}, y: {value: <Y>, unit: m}}\n", ""],
        ["", "- - <X>\n  - <Y>\n", ""],
        ["---\n", "- {x: <X>, y: '<Y>'}\n", ""],
        ["# anchors\nanchors:\n", "  a@:\n    x: <X> # m\n    y: <Y>\n    z: <Z>\n", ""],
        ["robots:\n", "  - r@:\n      position: [<X>, <Y>]\n", ""],
        ["robots:\n", "  - r@: [<X>, <Y>]\n", ""],
        ["", "@: !!python/tuple\n- <X>\n- <Y>\n", ""],
        ["", "a@: <X> <Y>\n", ""],
        ["anchors:\n", "  a@: <X>, <Y>\n", ""],
        ["", "---\nposition:\n  x: <X>\n  y: <Y>\n", ""],
        ["defaults: &d {y: 99, mass: 1}\nrobots:\n", "  - {<<: *d, x: <X>, y: <Y>}\n", ""],
        [
            "/**:\n  ros__parameters:\n    rate: 5\n    robots:\n",
            "      cf@:\n        enabled: true\n        initial_position: [<X>, <Y>, <Z>]\n",
            "",
        ],
        [
            "arena_x: [-5, 5]\narena_y: [-4, 4]\nx_range: [0, 1]\ny_range: [0, 1]\nrobots:\n",
            "- {x: <X>, y: <Y>}\n",
            "",
        ],
        ["xlim: [0, 9]\nylim: [0, 9]\n", "r@: [<X>, <Y>]\n", ""],
        ["", "- {position: [<X>, <Y>], anchors: [{id: A, dist: 3.1}, {id: B, dist: 2.2}]}\n", ""],
        ["anchor_ids: [1, 2, 3, 4]\nanchor_positions: [", "<X>, <Y>, <Z>, ", "]"],
        ["num_anchors: 4\nanchor_positions: [", "<X>, <Y>, <Z>, ", "]"],
        ["dim: 2\ncoords: [", "<X>, <Y>, ", "]"],
        ["points:\n  rows: 4\n  cols: 2\n  data: [", "<X>, <Y>, ", "]"],
        ["shape: [4, 3]\ndata: [", "<X>, <Y>, <Z>, ", "]"],
        ["arena_x: 10\narena_y: 10\n", "a@_x: <X>\na@_y: <Y>\n", ""],
        ["", "a@_x: <X>\na@_y: <Y>\n", ""],
    ]);
}

#[test]
fn agents_may_have_the_names_of_directions_and_of_scenery() {
    let files = [
        "anchors: {east_door: [1.5, 2], north_door: [12, 5.25], desk: [-3, 21], shelf: [7, 4.5]}",
        "{north_east: [1.5, 2], north_west: [12, 5.25], south_east: [-3, 21], south_west: [7, 4.5]}",
        "{north: [1.5, 2], east: [12, 5.25], middle: [-3, 21], door: [7, 4.5]}",
        "sensors: {origin: [1.5, 2], north_wall: [12, 5.25], south_edge: [-3, 21], dining_area: [7, 4.5]}",
    ];
    assert_eq!(files.map(points), [PLANE; 4]);
    assert_eq!(with(files[3], "--records sensors.*"), PLANE);
}

#[test]
fn decimals_stay_exact() {
    let expected = "(1/10, 9007199254740993) (1000000000000000000001/1000000000000000000000, 1/400)";
    let numbers = "[[0.1, 9007199254740993], [1.000000000000000000001, 2.5e-3]]";
    assert_eq!([numbers.into(), format!("a: {numbers}")].map(|text: String| points(&text)), [expected; 2]);
}

#[test]
fn ids_come_from_keys_fields_or_a_list_beside_the_positions() {
    let files = [
        "a: [1, 2]\nb: [3, 4]",
        r#"[{"x": 1, "y": 2, "name": "a"}, {"name": "b", "y": 4, "x": 3}]"#,
        r#"{"positions": [[1, 2], [3, 4]], "names": ["a", "b"]}"#,
    ];
    for file in files {
        assert_eq!(plainly(file.as_bytes()).unwrap().ids.unwrap(), ["a", "b"], "{file}");
    }
}

#[test]
fn what_has_two_readings_needs_the_option_that_the_refusal_shows() {
    all_need_an_option(&[
        (file(r#"{"tags": [[0, 0], [1, 1]], "anchors": ["#, "[<X>, <Y>], ", "]}"), "--records anchors"),
        (r#"{"leader": {"x": 1.5, "y": 2}, "rest": [{"x": 12, "y": 5.25}, {"x": -3, "y": 21}, {"x": 7, "y": 4.5}]}"#.into(), "--records leader,rest"),
        (file(r#"[{"t": 0, "robots": [[0, 0], [1, 1]]}, {"t": 1, "robots": ["#, "[<X>, <Y>], ", "]}]"), "--records 1.robots"),
(file("origin: [0, 0]\ngoal: [9, 9]\n", "r@: [<X>, <Y>]\n", ""), "--records '.,!origin,!goal'"),
(file("x: [0, 9]\ny: [0, 9]\nrobots:\n", "- [<X>, <Y>]\n", ""), "--records robots"),
(file(r#"{"columns": ["t", "id", "x", "y"], "index": [0, 1, 2, 3, 4, 5, 6, 7], "data": ["#, "[0, @, <X>, <Y>], [1, @, 0, 0], ", "]}"), "--repeated-ids first"),
        (file("edges:\n", "- [<X>, <Y>]\n", ""), "--records edges"),
        (file("", "- {start: [<X>, <Y>], goal: [0, 0]}\n", ""), "--columns start"),
        (file("", "- pose: [<X>, <Y>, 0.7]\n", ""), "--columns pose.0,pose.1"),
        (file("", "- xy_yaw: [<X>, <Y>, 0.7]\n", ""), "--columns xy_yaw.0,xy_yaw.1"),
        (file("", "- {start: <X> <Y>, goal: [0, 0]}\n", ""), "--columns start"),
        (file("poses:\n", "- [<X>, <Y>, 0.7]\n", ""), "--columns pose.0,pose.1"),
        ("{rows: 2, cols: 4, data: [1.5, 12, -3, 7, 2, 5.25, 21, 4.5]}".into(), "--columns x,y"),
        (file("", "- {a: <X>, b: <Y>}\n", ""), "--columns a,b"),
        (file("[", "[@, <X>, <Y>], ", "]"), "--columns 2,3"),
        (file("", "a@: [<X>, <Y>, <Z>, 0.7]\n", ""), "--columns 1,2,3"),
        (file(r#"{"features": ["#, r#"{"geometry": {"type": "Point", "coordinates": [<X>, <Y>]}}, "#, "]}"), "--columns geometry.coordinates"),
        (file("[null, ", "[<X>, <Y>], ", "]"), "--skip-blank"),
        (file("gone:\n", "a@: [<X>, <Y>]\n", ""), "--skip-blank"),
        (file("gone: {name: g}\n", "a@: {name: n, x: <X>, y: <Y>}\n", ""), "--skip-blank"),
        (file("- {id: 9, position: ~}\n", "- {id: @, position: [<X>, <Y>]}\n", ""), "--skip-blank"),
    ]);
}

#[test]
fn columns_takes_a_path_into_a_record() {
    let text = file("", "- {x: 0, y: 0, true: {x: <X>, y: <Y>}, guess: {at: [<X>, <Y>]}}\n", "");
    for path in ["true.x,true.y", "true", "guess.at", "guess.at.0,guess.at.1", "guess/at[0],guess/at[1]"] {
        assert_eq!(with(&text, &format!("--columns {path}")), PLANE, "{path}");
    }
    assert!(with(&text, "--columns pose.x").contains("no column \"pose.x\"; the file has x, y, true.x"));
    let teams = "- robots: [[1.5, 2], [12, 5.25]]\n- robots: [[-3, 21], [7, 4.5]]\n";
    assert_eq!(with(teams, "--records *.robots"), PLANE);
    assert!(with(teams, "--records robots").contains("there is nothing at"));
}

#[test]
fn faults_and_limits_are_named() {
    let doubling = |level: usize| format!("a{}: &a{0} [*a{level}, *a{level}]\n", level + 1);
    let deepening = |level: usize| format!("a{}: &a{0} [*a{level}]\n", level + 1);
    let refusals = [
        ("[[1, 2],\n [3, 4],\n [5,".into(), "not valid JSON: EOF while parsing a value at line 3"),
        (r#"[{"x": 1 "y": 2}]"#.into(), "not valid JSON"),
        ("a: [1, 2\nb: [3, 4]\n".into(), "not valid YAML"),
        ("[[1, 2],\n [3, \"far\"]]".into(), "line 2, column 2: \"far\" is not a number"),
        ("a1: [1, 2]\na2: [3, 4]\na3: soon\n".into(), "line 3"),
        (r#"[{"x": 1, "y": 2, "x": 3}, {"x": 1, "y": 2}]"#.into(), "has x twice"),
        (r#"[{"lat": 1, "lon": 2}, {"lat": 3, "lon": 4}]"#.into(), "latitude or longitude"),
        (
            r#"{"name": "hall", "doors": ["a", "b"]}"#.into(),
            "no list or map of positions; its keys are name, doors",
        ),
        (r#"{"x": [1, 2, 3], "y": [1, 2]}"#.into(), "agent 2 has a blank position"),
        (r#"{"lats": [51.5, 52], "lons": [4, 5]}"#.into(), "latitude or longitude"),
        ("- gps: [47.3, 8.5]\n- gps: [47.4, 8.6]\n".into(), "latitude or longitude"),
        (r#"{"0": {"0": 1.5, "1": 2.5}, "1": {"0": 3, "1": 4}}"#.into(), "either could be the agents"),
        ("[".repeat(100_000), "nested more than 64 deep"),
        ("- ".repeat(100_000) + "[1]", "nested more than 64 deep"),
        (format!("a0: &a0 [1]\n{}", (0..99).map(deepening).collect::<String>()), "nested more than 64 deep"),
        (
            format!("a0: &a0 [1, 2]\n{}", (0..60).map(doubling).collect::<String>()),
            "the aliases would be more than",
        ),
        ("a: &a [*a]\n".into(), "inside its own anchor"),
    ];
    for (file, reason) in refusals {
        assert!(points(&file).contains(reason), "{file:.80}: {}", points(&file));
    }
    assert_eq!(points(&format!("{}[1, 2], [3, 4]{}", "[".repeat(63), "]".repeat(63))), "(1, 2) (3, 4)");
}

#[test]
fn a_flat_list_is_a_line_with_a_remark_until_columns_names_the_axes() {
    let text = file("positions: [", "<X>, <Y>, ", "]");
    let read = plainly(text.as_bytes()).unwrap();
    assert!(read.points.len() == 8 && read.input.summary().contains("say --columns x,y)"));
    assert_eq!(with(&text, "--columns x,y"), PLANE);
    assert!(with(&text, "--columns x,y,z").contains("8 numbers, which do not make agents of 3 each"));
}

#[test]
fn only_a_key_that_is_about_a_flat_list_divides_it() {
    let agents =
        |beside: &str, flags: &str| with(&format!("{beside}\nanchor_positions: [0, 0, 5, 0, 5, 4]"), flags);
    let (line, plane, space) = ("0 0 5 0 5 4", "(0, 0) (5, 0) (5, 4)", "(0, 0, 5) (0, 5, 4)");
    for beside in ["num_tags: 2", "tag_ids: [a, b]", "n_steps: 3", "floor_number: 2", "n: 3\ndim: 3"] {
        assert_eq!(agents(beside, ""), line, "{beside}");
    }
    assert_eq!(
        ["", "--records anchor_positions"].map(|flags| agents("number_of_anchors: 3", flags)),
        [plane; 2]
    );
    assert_eq!(["", "--columns x,y"].map(|flags| agents("count: 2", flags)), [space, plane]);
}

#[test]
fn a_graph_is_read_with_a_remark_that_its_edges_are_not_used() {
    let is_remarked = |beside: &str| {
        let text = file("{\"nodes\": [", r#"{"id": @, "x": <X>, "y": <Y>}, "#, &format!("], {beside}}}"));
        plainly(text.as_bytes()).unwrap().input.summary().contains(") are not used, so any two agents")
    };
    for beside in [
        r#""edges": [[0, 1]]"#,
        r#""links": [{"source": 0, "target": 1}]"#,
        r#""graph": {"adjacency": {"0": [1]}}"#,
    ] {
        assert!(is_remarked(beside), "{beside}");
    }
    assert!(is_remarked(r#""EDGES": []"#) && is_remarked(r#""edge_list": []"#));
    assert!(!is_remarked(r#""n_edges": 3"#) && !is_remarked(r#""link_params": {"loss": "low"}"#));
}

#[test]
fn lines_within_brackets_may_stand_at_the_margin() {
    all_are_read(&[
        ["site:\n  hall:\n    anchors: [\n", "      [<X>, <Y>],\n", "\n]\n"],
        ["title: '[draft'\nanchors: [\n", "[<X>, <Y>],\n", "\n]\n"],
    ]);
}
