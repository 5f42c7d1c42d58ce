//! The modules of a crate form layers, at every depth: no folder imports a sibling that imports it,
//! however indirectly. Only the files of one inner folder may lean on each other.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use walkdir::WalkDir;

/// A module or an item, from the root of its crate.
type Route = Vec<String>;

/// For each module, the siblings that it or its parts name, each with a file that does so.
type Imports = BTreeMap<Route, BTreeMap<Route, Route>>;

/// The words of `text`, and its braces, commas and semicolons. `::` is the word `:`.
fn tokens(text: &str) -> Vec<String> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code.lines().map(|line| line.split("//").next().unwrap());
    let spaced = lines.collect::<Vec<_>>().join(" ").replace("::", "\0");
    let pieces = spaced.chars().map(|c| match c {
        '\0' => " : ".to_owned(),
        '{' | '}' | ',' | ';' | ')' => format!(" {c} "),
        _ if c.is_alphanumeric() || c == '_' => c.to_string(),
        _ => " ".to_owned(),
    });
    pieces.collect::<String>().split_whitespace().map(str::to_owned).collect()
}

/// Takes a path from `tokens`, with any lists in braces, and adds each route that it gives from `at`.
fn path(tokens: &mut &[String], mut at: Route, routes: &mut Vec<Route>) {
    while let Some((word, rest)) = tokens.split_first() {
        *tokens = rest;
        match word.as_str() {
            "{" => {
                while tokens[0] != "}" {
                    path(tokens, at.clone(), routes);
                    let end = tokens.iter().position(|it| it == "," || it == "}").unwrap();
                    *tokens = &tokens[end + usize::from(tokens[end] == ",")..];
                }
                return *tokens = &tokens[1..];
            }
            "crate" => at.clear(),
            "super" => _ = at.pop(),
            "self" => {}
            _ => at.push(word.clone()),
        }
        let Some(rest) = tokens.strip_prefix(&[":".to_owned()]) else { break };
        *tokens = rest;
    }
    routes.push(at);
}

/// For each module of a crate, what it names by a path that starts at `crate`, `super` or `self`.
struct Crate(BTreeMap<Route, Vec<Route>>);

impl Crate {
    /// `files` are by their paths under `src`, without extensions.
    fn of(files: impl IntoIterator<Item = (String, String)>) -> Crate {
        let module = |(file, text): (String, String)| {
            let parts = file.split(['/', '\\']).filter(|part| !matches!(*part, "mod" | "lib"));
            let (module, tokens): (Route, _) = (parts.map(str::to_owned).collect(), tokens(&text));
            let (mut rest, mut routes) = (&tokens[..], Vec::new());
            while let [first, second, ..] = rest {
                match (first.as_str(), second.as_str()) {
                    ("crate" | "super" | "self", ":") => {
                        path(&mut rest, module.clone(), &mut routes)
                    }
                    _ => rest = &rest[1..],
                }
            }
            (module, routes)
        };
        Crate(files.into_iter().map(module).collect())
    }

    fn read(name: &str) -> Crate {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(name).join("src");
        let paths = WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path());
        Crate::of(paths.filter(|path| path.extension().is_some_and(|it| it == "rs")).map(|path| {
            let name = path.strip_prefix(&root).unwrap().with_extension("");
            (name.to_string_lossy().into_owned(), fs::read_to_string(&path).unwrap())
        }))
    }

    /// The module that has what `route` names, past any that only export it from their parts.
    fn home(&self, route: &[String]) -> Route {
        let length =
            (0..=route.len()).rfind(|length| self.0.contains_key(&route[..*length])).unwrap();
        let (module, item) = (&route[..length], route.get(length));
        let is_export =
            |it: &&Route| it.starts_with(module) && it.len() > length + 1 && it.last() == item;
        let export =
            self.0[module].iter().find(|it| is_export(it) && self.0.contains_key(&it[..=length]));
        export.map_or(module.to_vec(), |export| self.home(export))
    }

    fn imports(&self) -> Imports {
        let mut imports = Imports::new();
        for (module, routes) in &self.0 {
            for home in routes.iter().map(|route| self.home(route)) {
                if let Some(at) = module.iter().zip(&home).position(|(own, other)| own != other) {
                    let used = imports.entry(module[..=at].to_vec()).or_default();
                    used.insert(home[..=at].to_vec(), module.clone());
                }
            }
        }
        imports
    }

    /// Each import that lies on a cycle, and is at the top of the crate or has a folder at one end.
    fn cycles(&self) -> Vec<String> {
        let imports = self.imports();
        let reaches = |from: &Route, to: &Route| {
            let (mut seen, mut waiting) = (BTreeSet::new(), vec![from]);
            while let Some(module) = waiting.pop() {
                let used = imports.get(module).into_iter().flat_map(BTreeMap::keys);
                waiting.extend(used.filter(|used| seen.insert(*used)));
            }
            seen.contains(to)
        };
        let is_layer = |module: &Route| {
            module.len() == 1 || self.0.keys().any(|it| it != module && it.starts_with(module))
        };
        let edges = imports.iter().flat_map(|(user, all)| all.iter().map(move |edge| (user, edge)));
        let edges = edges.filter(|(user, (used, _))| is_layer(user) || is_layer(used));
        let circular = edges.filter(|(user, (used, _))| reaches(used, user));
        circular
            .map(|(_, (used, file))| format!("{} imports {}", file.join("/"), used.join("/")))
            .collect()
    }
}

#[test]
fn no_module_imports_one_above_it() {
    let found = ["syntax", "program", "tactics"].map(|name| (name, Crate::read(name).cycles()));
    assert!(found.iter().all(|(_, cycles)| cycles.is_empty()), "{found:#?}");
}

#[test]
fn only_one_folder_of_syntax_knows_of_the_logics() {
    let imports = Crate::read("syntax").imports();
    for logic in ["gps", "lrg", "threads"] {
        let users = imports.iter().filter(|(_, used)| used.contains_key(&[logic.to_owned()][..]));
        assert_eq!(Vec::from_iter(users.map(|(user, _)| user.join("/"))), ["script"], "{logic}");
    }
}

fn cycles<const N: usize>(files: [(&str, &str); N]) -> Vec<String> {
    Crate::of(files.map(|(path, text)| (path.to_owned(), text.to_owned()))).cycles()
}

#[test]
fn a_cycle_is_found_through_lists_exports_and_parents() {
    let found = cycles([
        ("lib", "mod a; mod b; mod c; mod d; pub use self::c::{Thing, Other};"),
        ("a", "use crate::{d::{c, x}, b};"),
        ("b/mod", "// use crate::a;"),
        ("b/inner", "fn f(thing: crate::Other) {}"),
        ("c/mod", ""),
        ("c/deep", "use super::super::a::f; use super::d;"),
        ("d", ""),
    ]);
    assert_eq!(found, ["a imports b", "b/inner imports c", "c/deep imports a"]);
}

#[test]
fn a_cycle_is_found_between_inner_folders() {
    let found = cycles([
        ("lib", ""),
        ("a/mod", "pub use self::high::Thing;"),
        ("a/high/mod", "use super::low::{self, f as g};"),
        ("a/high/one", "use super::other;"),
        ("a/high/other", "use super::one;"),
        ("a/low/mod", ""),
        ("a/low/part", "use crate::a::Thing;"),
    ]);
    assert_eq!(found, ["a/high imports a/low", "a/low/part imports a/high"]);
}
