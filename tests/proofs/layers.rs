//! The modules of a crate form layers: none imports one that imports it, however indirectly.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use walkdir::WalkDir;

/// For each top-level module, the others that it names, each with a file that does so.
type Imports = BTreeMap<String, BTreeMap<String, String>>;

/// The words of `text`, and its braces, commas and semicolons. `::` is the word `:`.
fn tokens(text: &str) -> Vec<String> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code.lines().map(|line| line.split("//").next().unwrap());
    let spaced = lines.collect::<Vec<_>>().join(" ").replace("::", "\0");
    let pieces = spaced.chars().map(|c| match c {
        '\0' => " : ".to_owned(),
        '{' | '}' | ',' | ';' => format!(" {c} "),
        _ if c.is_alphanumeric() || c == '_' => c.to_string(),
        _ => " ".to_owned(),
    });
    pieces.collect::<String>().split_whitespace().map(str::to_owned).collect()
}

/// The first name of each path that starts at `tokens`: one name, or a list in braces.
fn heads(tokens: &[String]) -> Vec<&str> {
    let (mut found, mut depth) = (Vec::new(), 0);
    for pair in tokens.windows(2) {
        depth += i32::from(pair[0] == "{") - i32::from(pair[0] == "}");
        match (depth, &*pair[0]) {
            (0, _) => break,
            (1, "{" | ",") => found.push(&*pair[1]),
            _ => {}
        }
    }
    if found.is_empty() { vec![&tokens[0]] } else { found }
}

/// The names that `text`, a module `depth` levels down, takes from the root of its crate.
fn from_the_root(text: &str, depth: usize) -> Vec<String> {
    let tokens = tokens(text);
    let upwards = ["super", ":"].repeat(depth);
    let mut names = Vec::new();
    for start in 0..tokens.len() {
        for prefix in [&["crate", ":"][..], &upwards] {
            let (path, rest) = tokens[start..].split_at(prefix.len().min(tokens.len() - start));
            if path == prefix {
                names.extend(heads(rest).into_iter().map(str::to_owned));
            }
        }
    }
    names
}

/// The module that each name comes from, among those that the root of a crate declares or exports.
fn origins(root: &str) -> BTreeMap<String, String> {
    let mut origins = BTreeMap::new();
    for statement in tokens(root).split(|token| token == ";") {
        let words: Vec<&str> = statement.iter().map(String::as_str).collect();
        let after = |word| words.iter().position(|it| *it == word).map(|at| &words[at + 1..]);
        if let Some([name]) = after("mod") {
            origins.insert(name.to_string(), name.to_string());
        } else if let Some(["self" | "crate", ":", module, names @ ..]) = after("use") {
            for name in names.iter().filter(|name| name.starts_with(char::is_alphabetic)) {
                origins.entry(name.to_string()).or_insert(module.to_string());
            }
        }
    }
    origins
}

fn imports(files: &BTreeMap<String, String>) -> Imports {
    let (origins, mut imports) = (origins(&files["lib"]), Imports::new());
    for (path, text) in files.iter().filter(|(path, _)| *path != "lib") {
        let parts: Vec<&str> = path.split('/').filter(|part| *part != "mod").collect();
        let names = from_the_root(text, parts.len());
        for used in names.iter().filter_map(|name| origins.get(name)).filter(|it| *it != parts[0]) {
            imports.entry(parts[0].to_owned()).or_default().insert(used.clone(), path.clone());
        }
    }
    imports
}

/// Each import that lies on a cycle.
fn cycles(imports: &Imports) -> Vec<String> {
    let reaches = |from: &String, to: &String| {
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![from]);
        while let Some(module) = waiting.pop() {
            let used = imports.get(module).into_iter().flat_map(BTreeMap::keys);
            waiting.extend(used.filter(|used| seen.insert(*used)));
        }
        seen.contains(to)
    };
    let edges = imports.iter().flat_map(|(user, all)| all.iter().map(move |edge| (user, edge)));
    let circular = edges.filter(|(user, (used, _))| reaches(used, user));
    circular.map(|(_, (used, file))| format!("{file}.rs imports {used}")).collect()
}

fn imports_of(folder: &str) -> Imports {
    imports(&modules(&format!("{folder}/src")))
}

/// The text of each module under `folder`.
fn modules(folder: &str) -> BTreeMap<String, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let paths = WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path());
    let files = paths.filter(|path| path.extension().is_some_and(|it| it == "rs")).map(|path| {
        let name = path.strip_prefix(&root).unwrap().with_extension("");
        (name.to_string_lossy().replace('\\', "/"), fs::read_to_string(&path).unwrap())
    });
    files.collect()
}

#[test]
fn no_module_imports_one_above_it() {
    let found = ["syntax", "program", "tactics"].map(|name| (name, cycles(&imports_of(name))));
    assert!(found.iter().all(|(_, cycles)| cycles.is_empty()), "{found:#?}");
}

#[test]
fn the_search_for_gps_is_in_layers() {
    let as_a_crate = modules("tactics/src/gps").into_iter().map(|(path, text)| {
        let path = if path == "mod" { "lib".to_owned() } else { path };
        (path, text.replace("crate::gps::", "crate::"))
    });
    let imports = imports(&as_a_crate.collect());
    assert!(imports["execute"].contains_key("state"));
    assert_eq!(cycles(&imports), [""; 0]);
}

#[test]
fn only_one_folder_of_syntax_knows_of_the_logics() {
    let imports = imports_of("syntax");
    for logic in ["gps", "lrg", "threads"] {
        let users = imports.iter().filter(|(_, used)| used.contains_key(logic));
        assert_eq!(Vec::from_iter(users.map(|(user, _)| user)), ["script"], "{logic}");
    }
}

#[test]
fn a_cycle_is_found_through_lists_exports_and_parents() {
    let files = [
        ("lib", "mod a; mod b; mod c; mod d; pub use self::c::{Thing, Other};"),
        ("a", "use crate::{d::{c, x}, b};"),
        ("b/mod", "// use crate::a;"),
        ("b/inner", "fn f(thing: crate::Other) {}"),
        ("c/deep", "use super::super::a::f; use super::d;"),
    ];
    let imports = imports(&files.map(|(path, text)| (path.to_owned(), text.to_owned())).into());
    assert_eq!(cycles(&imports), ["a.rs imports b", "b/inner.rs imports c", "c/deep.rs imports a"]);
}
