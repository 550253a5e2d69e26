//! Which file takes an item from which, as far as the paths in the source show it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

type Names = Vec<String>;

struct Module {
    file: PathBuf,
    /// What each `use` brings in, by its last name.
    imports: BTreeMap<String, Names>,
    /// The paths in the rest of the code, single names included.
    mentions: BTreeSet<Names>,
}

/// Names, and each other character by itself. The text of strings is left out.
fn tokens(code: &str) -> Names {
    let code = code.replace("\\\\", "").replace("\\\"", "").replace("'\"'", "");
    let mut tokens = Names::new();
    for piece in code.split('"').step_by(2) {
        let mut is_in_name = false;
        for character in piece.chars() {
            let is_letter = character.is_alphanumeric() || character == '_';
            match tokens.last_mut() {
                Some(name) if is_letter && is_in_name => name.push(character),
                _ if character.is_whitespace() => {}
                _ => tokens.push(character.into()),
            }
            is_in_name = is_letter;
        }
    }
    tokens
}

/// The paths of one `use`, with its groups multiplied out.
fn expanded(tree: &[String]) -> Vec<Names> {
    let (mut paths, mut path, mut prefixes) = (Vec::new(), Names::new(), vec![0]);
    for token in tree.iter().map(String::as_str).chain([","]) {
        match token {
            "{" => prefixes.push(path.len()),
            "," | "}" => {
                paths.push(path.clone());
                prefixes.truncate(prefixes.len() - usize::from(token == "}"));
                path.truncate(prefixes[prefixes.len() - 1]);
            }
            "self" if !path.is_empty() => paths.push(path.clone()),
            ":" => {}
            name => path.push(name.into()),
        }
    }
    paths
}

impl Module {
    fn read(file: PathBuf, code: &str) -> Self {
        let (tokens, mut module) = (tokens(code), Self { file, imports: [].into(), mentions: [].into() });
        let mut rest = &tokens[..];
        while let Some(first) = rest.first() {
            let length = match first.as_str() {
                "use" if rest[1] != "<" => {
                    let end = rest.iter().position(|token| token == ";").unwrap();
                    let paths = expanded(&rest[1..end]).into_iter();
                    module.imports.extend(paths.filter_map(|path| Some((path.last()?.clone(), path))));
                    end
                }
                // What follows is a declaration, a field or a method, and no path.
                "mod" | "fn" | "." if rest[1] != "." => 2,
                _ => {
                    let more =
                        rest[1..].chunks(3).take_while(|next| next.starts_with(&[":".into(), ":".into()]));
                    let length = 1 + 3 * more.count();
                    module.mentions.insert(rest[..length].iter().step_by(3).cloned().collect());
                    length
                }
            };
            rest = &rest[length..];
        }
        module
    }
}

/// The file that defines the item at this path, as the module `from` writes it. Re-exports are followed.
fn home<'a>(modules: &'a BTreeMap<Names, Module>, from: &[String], path: &[String]) -> Option<&'a Path> {
    let mut here = from.to_vec();
    for (place, name) in path.iter().enumerate() {
        let child = [&here[..], std::slice::from_ref(name)].concat();
        let is_last = place + 1 == path.len();
        match name.as_str() {
            "crate" => here.clear(),
            "super" => drop(here.pop()),
            "self" => {}
            _ if modules.contains_key(&child) && !is_last => here = child,
            _ => {
                let module = modules.get(&here)?;
                return match module.imports.get(name) {
                    // Another crate has an item of its own name.
                    Some(import) if import[0] == *name && !modules.contains_key(&child) => None,
                    Some(import) => home(modules, &here, &[import, &path[place + 1..]].concat()),
                    None => (place > 0 && !modules.contains_key(&child)).then_some(&module.file),
                };
            }
        }
    }
    None
}

/// For each of the files of a crate, given with their code, the others whose items it uses.
pub fn between(root: &Path, sources: Vec<(PathBuf, String)>) -> BTreeMap<PathBuf, BTreeSet<PathBuf>> {
    let module = |(file, code): (PathBuf, String)| {
        let inner = file.strip_prefix(root).unwrap().with_extension("");
        let names = inner.iter().map(|name| name.to_string_lossy().into_owned());
        (names.filter(|name| name != "mod" && name != "lib").collect(), Module::read(file, &code))
    };
    let modules: BTreeMap<Names, Module> = sources.into_iter().map(module).collect();
    let used = |(names, module): (&Names, &Module)| {
        let homes = module.mentions.iter().filter_map(|path| home(&modules, names, path));
        (module.file.clone(), homes.filter(|&home| home != module.file).map(PathBuf::from).collect())
    };
    modules.iter().map(used).collect()
}
