//! The rules of the house: imports point one way, the general mechanism does not know the paper, and no two types
//! share a name.

mod imports;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The Rust files under a folder, without their comments and their tests.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    if path.is_dir() && !path.ends_with("tests") {
        return path.read_dir().unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect();
    }
    if path.extension().is_none_or(|extension| extension != "rs") || path.ends_with("tests.rs") {
        return Vec::new();
    }
    let text = std::fs::read_to_string(path).unwrap();
    let code =
        text.lines().take_while(|line| *line != "mod tests {").filter(|line| !line.trim().starts_with("//"));
    vec![(path.into(), code.collect::<Vec<_>>().join("\n"))]
}

fn first_word(text: &str) -> &str {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
}

/// What this code takes from the crate's root that is not one of these layers. The root's re-exports
/// and groups count too, since they would hide which layer is meant.
fn forbidden<'a>(code: &'a str, allowed: &[&str]) -> Vec<&'a str> {
    let paths = code.split("crate::").skip(1).chain(code.split("super::super::").skip(1));
    paths.map(first_word).filter(|name| !allowed.contains(name)).collect()
}

#[test]
fn each_layer_imports_only_lower_ones() {
    let root = std::fs::read_to_string("src/lib.rs").unwrap();
    let layers: Vec<_> = root
        .lines()
        .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod "))
        .map(first_word)
        .filter(|&name| name != "fuzzing")
        .collect();
    assert_eq!((layers.first(), layers.last()), (Some(&"base"), Some(&"cli")));
    for (place, layer) in layers.iter().enumerate() {
        for (path, code) in sources(&Path::new("src").join(layer)) {
            assert_eq!(forbidden(&code, &layers[..=place]), [""; 0], "{}", path.display());
            let is_top = path == Path::new("src").join(layer).join("mod.rs");
            assert!(!is_top || !code.contains("super::"), "{}", path.display());
            // A file that the user names may be one of the streams, which can be told only from their descriptors.
            let code = code.replace("().as_fd()", "");
            let speaks = ["println!", "stdout()", "stderr()", "ctrlc::", "process::exit"]
                .iter()
                .any(|call| code.contains(call));
            assert!(!speaks || *layer == "cli", "{} reaches for the terminal or the process", path.display());
        }
    }
    assert_eq!(forbidden("use crate::base::a; use crate::cli::b; use crate::{c};", &["base"]), ["cli", ""]);
}

/// The files that lie on a circle of imports, or between two.
fn in_circles(root: &Path, sources: Vec<(PathBuf, String)>) -> Vec<PathBuf> {
    let mut graph = imports::between(root, sources);
    loop {
        let (files, used): (BTreeSet<_>, BTreeSet<_>) =
            (graph.keys().cloned().collect(), graph.values().flatten().cloned().collect());
        graph.retain(|file, uses| used.contains(file) && !uses.is_disjoint(&files));
        if graph.len() == files.len() {
            return files.into_iter().collect();
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    for root in ["spec/src", "model-checks/src", "model-checks/prover/src", "src"].map(Path::new) {
        assert_eq!(in_circles(root, sources(root)), Vec::<PathBuf>::new());
    }
    let planted = |last: &str| {
        let files = [
            ("lib.rs", "mod a; mod b; pub use a::Apple;"),
            ("a/mod.rs", "mod c; use crate::b::{self, Other}; pub struct Apple(b::Berry);"),
            ("b.rs", "pub struct Berry; fn f() { crate::a::c::g() }"),
            ("a/c.rs", last),
        ];
        in_circles(Path::new(""), files.map(|(file, code)| (file.into(), code.into())).into()).len()
    };
    assert_eq!(["fn g() { Apple; }", "use crate::Apple; fn g() { Apple; }"].map(planted), [0, 3]);
}

/// The paper's own code, and what keeps the flags and stored keys with which its parameters were released.
const OF_THE_PAPER: [&str; 8] = [
    "model-checks/src/problems",
    "src/paper",
    "src/audit",
    "src/cli/verify.rs",
    "src/cli/spp.rs",
    "src/fuzzing.rs",
    "src/cli/released.rs",
    "src/subject/released",
];

/// The paper's protocols and parameters that this code names.
fn names_of_the_paper(code: &str) -> Vec<&'static str> {
    const NAMES: [&str; 15] = [
        "epidemic",
        "greenish",
        "self-stabilising",
        "selfstabilising",
        " election",
        "\"election",
        "\"buffer",
        "spp check leader",
        "\"leader\" =>",
        "\"vector\"",
        "log-n",
        "buffer-factor",
        "deadline",
        "tolerance",
        "protocols::",
    ];
    // Every protocol can be drawn in the paper's colours.
    let code =
        code.replace("Colour::Greenish", "").replace("marker(\"greenish\"", "").replace("    Greenish,", "");
    let code = code.to_lowercase().replace('_', "-");
    NAMES.into_iter().filter(|name| code.contains(name)).collect()
}

#[test]
fn the_general_mechanism_names_nothing_of_the_paper() {
    let all = ["model-checks/src", "src"].into_iter().flat_map(|folder| sources(Path::new(folder)));
    let (own, general): (Vec<_>, Vec<_>) =
        all.partition(|(path, _)| OF_THE_PAPER.iter().any(|own| path.starts_with(own)));
    let named = |files: &[(PathBuf, String)]| {
        let found = files.iter().map(|(path, code)| (path.clone(), names_of_the_paper(code)));
        found.filter(|(_, names)| !names.is_empty()).collect::<Vec<_>>()
    };
    assert_eq!(named(&general), []);
    assert!(named(&own).len() > 10);
}

#[test]
fn no_two_types_share_a_name() {
    let mut homes = BTreeMap::<_, Vec<_>>::new();
    for (path, code) in
        ["spec/src", "model-checks/src", "src"].into_iter().flat_map(|folder| sources(Path::new(folder)))
    {
        for line in code.lines() {
            let item = if line.starts_with("pub") { line.split_once(' ').unwrap().1 } else { line };
            let name = ["struct ", "enum ", "trait "].iter().find_map(|keyword| item.strip_prefix(keyword));
            homes.entry(name.map(|name| first_word(name).to_owned())).or_default().push(path.clone());
        }
    }
    assert!(homes.len() > 100);
    // Each protocol has its `State`, which is always written with its module.
    homes.retain(|name, paths| name.as_ref().is_some_and(|name| name != "State") && paths.len() > 1);
    assert_eq!(homes, BTreeMap::new());
}
