//! What the name of a column or a key says about its values.

use super::lengths;

const AXES: [&[&str]; 3] = [&["x", "easting", "east"], &["y", "northing", "north"], &["z"]];
const HEIGHTS: &[&str] = &["elevation", "elev", "height", "altitude", "alt", "up"];
const ON_A_LINE: &[&str] = &["location", "position", "pos", "coordinate"];
const ANGLES: &[&str] =
    &["lat", "latitude", "lon", "long", "lng", "longitude", "lats", "lons", "latlon", "lonlat", "latlng"];
/// Words that a coordinate's name may carry besides its axis and its unit.
const QUALIFIERS: &[&str] = &[
    "pos",
    "position",
    "coord",
    "coords",
    "coordinate",
    "coordinates",
    "cor",
    "loc",
    "location",
    "utm",
    "in",
];
/// Other words that speak of a position.
const PLACES: &[&str] =
    &["pose", "point", "xy", "xyz", "translation", "center", "centre", "geometry", "geom", "wkt", "p"];
/// What has an x and a y, or is a list of numbers, and is no position. A plural counts too.
const NO_POSITIONS: &[&str] = &[
    "v",
    "q",
    "vel",
    "velo",
    "velocity",
    "velocities",
    "speed",
    "acc",
    "accel",
    "acceleration",
    "force",
    "twist",
    "angular",
    "gyro",
    "mag",
    "orientation",
    "rot",
    "rotation",
    "quat",
    "quaternion",
    "rpy",
    "euler",
    "attitude",
    "dir",
    "direction",
    "heading",
    "normal",
    "err",
    "error",
    "std",
    "stddev",
    "stdev",
    "sd",
    "sigma",
    "var",
    "cov",
    "covariance",
    "noise",
    "size",
    "scale",
    "extent",
    "dimension",
    "shape",
    "resolution",
    "bound",
    "bbox",
    "limit",
    "min",
    "max",
    "range",
    "gravity",
    "color",
    "colour",
    "rgb",
    "rgba",
    "neighbor",
    "neighbour",
    "link",
    "edge",
    "version",
    "lim",
    "xlim",
    "ylim",
    "zlim",
    "ids",
];
/// What has a position, and is no agent.
const SCENERY: &[&str] = &["arena", "area", "world", "camera", "obstacle", "wall", "waypoint"];
const AGENTS: &[&str] = &[
    "agent", "node", "robot", "bot", "drone", "uav", "mote", "anchor", "beacon", "tag", "vehicle", "member",
    "leader", "base", "sink", "gateway", "device",
];
/// The words of a column that gives the agents their ids.
const IDS: &[&str] = &[
    "id", "name", "node", "mac", "agent", "label", "mote", "moteid", "nodeid", "sensor", "subject", "point",
    "index", "no", "nr", "robot",
];
const OTHER_IDS: &[&str] = &["who", "fid", "objectid", "uid", "uuid", "key", "station"];
const TIMES: &[&str] = &[
    "t",
    "time",
    "timestamp",
    "stamp",
    "sec",
    "secs",
    "seconds",
    "step",
    "timestep",
    "frame",
    "tick",
    "ticks",
    "iteration",
    "iter",
    "round",
    "epoch",
    "datetime",
];

/// A coordinate, by its name: `anchor_y` is axis 1 of the stem "anchor", and `Y (m)` of the empty stem.
#[derive(Debug, PartialEq)]
pub(super) struct AxisName {
    pub stem: String,
    pub axis: usize,
}

/// The name without what stands in brackets.
fn head(name: &str) -> &str {
    name.split(['(', '[']).next().unwrap_or(name)
}

/// `initialPos_x2` gives "initial", "pos", "x" and "2".
pub(super) fn words(name: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), ' ');
    for c in name.chars() {
        let goes_on = last.is_alphanumeric()
            && last.is_numeric() == c.is_numeric()
            && !(last.is_lowercase() && c.is_uppercase());
        match words.last_mut() {
            _ if !c.is_alphanumeric() => {}
            Some(word) if goes_on => word.extend(c.to_lowercase()),
            _ => words.push(c.to_lowercase().collect()),
        }
        last = c;
    }
    words
}

/// The words that are neither a unit nor a qualifier, with `xpos` as "x" and `vx` as "v" and "x".
fn core(name: &str) -> Vec<String> {
    let parts = |word: String| {
        for axis in ["x", "y", "z"] {
            let rest = word.strip_prefix(axis).or(word.strip_suffix(axis));
            if rest.is_some_and(|rest| QUALIFIERS.contains(&rest)) {
                return vec![axis.into()];
            }
            if let Some(stem) =
                word.strip_suffix(axis).filter(|stem| ["p", "t", "c", "v", "q"].contains(stem))
            {
                return vec![stem.into(), axis.into()];
            }
        }
        vec![word]
    };
    let says_more = |word: &String| !QUALIFIERS.contains(&word.as_str()) && !lengths::is_unit(word);
    words(name).into_iter().filter(says_more).flat_map(parts).collect()
}

fn is_among(word: &str, list: &[&str]) -> bool {
    list.contains(&word) || word.strip_suffix('s').is_some_and(|one| one.len() > 1 && list.contains(&one))
}

fn has_word(name: &str, list: &[&str]) -> bool {
    words(name).iter().any(|word| is_among(word, list))
}

/// Whether the name is one word of the list, apart from units and qualifiers.
pub(super) fn is_one_of(name: &str, list: &[&str]) -> bool {
    match core(head(name)).as_slice() {
        [] => words(name).first().is_some_and(|word| list.contains(&word.as_str())),
        [word] => list.contains(&word.as_str()),
        _ => false,
    }
}

pub(super) fn axis(name: &str) -> Option<AxisName> {
    let axis_of = |word: &String| AXES.iter().position(|names| names.contains(&word.as_str()));
    let within = |name: &str| {
        let (axes, stem): (Vec<_>, Vec<_>) = core(name).into_iter().partition(|word| axis_of(word).is_some());
        let axis = axis_of(axes.first()?)?;
        axes.iter().all(|word| axis_of(word) == Some(axis)).then(|| AxisName { stem: stem.join(" "), axis })
    };
    within(head(name)).or_else(|| within(name))
}

/// `x3` gives `("x", 3)`, `position[0]` gives `("", 0)`, and so does `0`.
pub(super) fn numbered(name: &str) -> Option<(String, usize)> {
    let within = |name: &str| {
        let mut words = core(name);
        let (number, stem) = (words.pop()?.parse().ok()?, words.concat());
        (["", "x", "dim", "v", "pc"].contains(&stem.as_str()) || speaks_of_position(name))
            .then_some((stem, number))
    };
    within(head(name)).or_else(|| within(name))
}

/// Whether the name says "position" and nothing else.
pub(super) fn is_plain(name: &str) -> bool {
    core(head(name)).is_empty()
}

pub(super) fn speaks_of_position(name: &str) -> bool {
    let is_place = |word: &String| word != "in" && (is_among(word, QUALIFIERS) || is_among(word, PLACES));
    words(name).iter().any(is_place) && !is_no_position(name)
}

/// Whether every key of a path into a record is one that positions are kept under.
pub(super) fn leads_to_position(path: &str) -> bool {
    path.split('.')
        .all(|key| speaks_of_position(key) || axis(key).is_some_and(|name| !is_no_position(&name.stem)))
}

pub(super) fn is_no_position(name: &str) -> bool {
    has_word(name, NO_POSITIONS)
}

/// Whether a key of a map names a setting, such as `size`. `v1` and `max` may be agents.
pub(super) fn is_setting(key: &str) -> bool {
    let words = words(key);
    let is_telling = |word: &String| word.len() > 3 || words.len() > 1 && word.len() > 1 || word == "ids";
    words.last().is_some_and(|word| is_among(word, NO_POSITIONS) && is_telling(word))
        || words.iter().any(|word| ["x", "y", "z"].contains(&word.as_str())) && has_word(key, SCENERY)
}

/// Whether a key names a setting or a part of the scene, such as `obstacles`.
pub(super) fn is_no_agent(key: &str) -> bool {
    is_setting(key) || words(key).last().is_some_and(|word| is_among(word, SCENERY))
}

/// Whether a key names a place that may or may not have an agent, such as `origin` or `north_wall`.
pub(super) fn is_landmark(key: &str) -> bool {
    is_no_agent(key)
        || is_one_of(
            key,
            &["origin", "center", "centre", "offset", "goal", "target", "map", "default", "defaults"],
        )
}

pub(super) fn speaks_of_agents(name: &str) -> bool {
    has_word(name, AGENTS) || has_word(name, &["sensor"])
}

pub(super) fn speaks_of_edges(name: &str) -> bool {
    const ENDINGS: [&str; 12] = [
        "edges",
        "edgelist",
        "edgeindex",
        "links",
        "arcs",
        "connections",
        "neighbors",
        "neighbours",
        "adjacency",
        "adjacencylist",
        "adjacencymatrix",
        "adj",
    ];
    let words = words(name);
    (0..words.len()).any(|first| ENDINGS.contains(&words[first..].concat().as_str()))
}

pub(super) fn is_start(name: &str) -> bool {
    is_one_of(name, &["start", "initial", "init", "home", "spawn"])
}

fn is_on_a_line(name: &str) -> bool {
    is_one_of(name, ON_A_LINE)
}

pub(super) fn is_height(name: &str) -> bool {
    is_one_of(name, HEIGHTS)
}

pub(super) fn is_angle(name: &str) -> bool {
    words(head(name)).iter().any(|word| ANGLES.contains(&word.as_str()))
        || has_word(
            name,
            if axis(name).is_some() {
                &["deg", "degree"]
            } else {
                &["gps", "wgs", "latitudes", "longitudes"]
            },
        )
}

/// Whole words only, so that `sensorType` is none.
pub(super) fn is_id(name: &str) -> bool {
    head(name).to_lowercase().split(|c: char| !c.is_alphanumeric()).any(|word| IDS.contains(&word))
}

/// As `node` and `node_id` are, and the agent `node_a` is not.
pub(super) fn is_only_id(name: &str) -> bool {
    is_id(name) && words(name).iter().all(|word| IDS.contains(&word.as_str()))
}

pub(super) fn may_be_id(name: &str) -> bool {
    is_id(name)
        || is_one_of(name, OTHER_IDS)
        || is_one_of(name, AGENTS)
        || words(name).last().is_some_and(|word| word == "id")
}

/// Whether equal values mean the same agent, which those of `label` or `room_id` need not.
pub(super) fn identifies(name: &str) -> bool {
    let words = words(head(name));
    !words.is_empty()
        && words
            .iter()
            .all(|word| is_among(word, AGENTS) || is_among(word, &["id", "nodeid", "moteid", "mac", "who"]))
}

pub(super) fn is_time(name: &str) -> bool {
    let words = words(head(name));
    !may_be_id(name) && axis(name).is_none() && words.iter().any(|word| TIMES.contains(&word.as_str()))
}

pub(super) fn has_x_and_y(names: &[String]) -> bool {
    [0, 1].iter().all(|&wanted| names.iter().filter_map(|name| axis(name)).any(|name| name.axis == wanted))
}

/// Whether a row with these cells is a header that names coordinates.
pub(super) fn has_coordinates(names: &[String]) -> bool {
    let is_named = |name: &String| {
        is_on_a_line(name)
            || is_angle(name)
            || name.starts_with(char::is_alphabetic) && numbered(name).is_some_and(|_| !name.contains(' '))
    };
    names.iter().filter_map(|name| axis(name)).any(|name| name.stem.is_empty())
        || has_x_and_y(names)
        || ["e", "n"].iter().all(|&letter| names.iter().any(|name| is_one_of(name, &[letter])))
        || names.iter().any(is_named)
}

/// Whether two names are the same path, however it is written: `pos[0]`, `Pos.0` and `pos/0` are.
pub(super) fn is_same_path(name: &str, other: &str) -> bool {
    let path = words(name);
    !path.is_empty() && path == words(other)
}

/// Whether two names are the same but for units and qualifiers, as `X (m)` and `pos_x` are.
pub(super) fn is_same_core(name: &str, other: &str) -> bool {
    let bare = core(head(name));
    if bare.is_empty() { is_same_path(head(name), head(other)) } else { bare == core(head(other)) }
}
