//! The rules of the house: imports point one way, and no two types share a name.

use std::collections::BTreeMap;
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
    let layers: Vec<_> = root.lines().filter_map(|line| line.strip_prefix("mod ")).map(first_word).collect();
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
