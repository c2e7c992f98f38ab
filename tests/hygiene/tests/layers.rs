//! No folder imports one above it. docs/architecture.md describes the floors.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// From the ground up. Folders on one floor may not import each other, except as `CYCLES` allows.
const RUNTIME: &[&[&str]] = &[
    &["violation", "callback", "drop_apart", "order"],
    &["error"],
    &["repair"],
    &["xml"],
    &["types", "options"],
    &["input", "output"],
    &["validation"],
    &["contract", "read", "write", "export"],
    &["codecs"],
    &["text"],
    &["custom", "binary", "stream"],
    &["data", "soap"],
    &["ecosystem"],
    &["private", "manual", "lib"],
];

/// `Codec` names the reader, the writer and the exporter, which all go by its tables.
const CYCLES: &[(&str, &str)] = &[
    ("contract", "read"),
    ("contract", "write"),
    ("contract", "export"),
];

/// The folders of `soap`. A client, a transport and a service meet only at the seam.
const SOAP: &[&[&str]] = &[
    &["chance", "clock"],
    &["message"],
    &["security"],
    &["seam"],
    &["framing", "handler"],
    &["client", "transport", "server"],
    &["callbacks", "untyped"],
    &["mod"],
];

/// The stages are each a floor, and each may see only the stage before it.
const BUILD: &[&[&str]] = &[
    &["vocabulary", "graph", "diagnostic"],
    &["config"],
    &["load"],
    &["schema"],
    &["model"],
    &["emit"],
    &["derive", "pipeline"],
    &["output", "diff", "sample"],
    &["cli"],
    &["private", "manual", "lib", "main"],
];
const SKIPPED_STAGES: &[(&str, &str)] = &[
    ("model", "load"),
    ("emit", "load"),
    ("emit", "schema"),
    ("derive", "load"),
    ("derive", "schema"),
];

/// Each path in `tokens` that starts with `crate`, or with enough `super`s to reach it from `depth`.
fn paths_from_root(tokens: TokenStream, depth: usize, found: &mut Vec<Vec<String>>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    for (index, token) in tokens.iter().enumerate() {
        let before = index
            .checked_sub(1)
            .map(|before| tokens[before].to_string())
            .unwrap_or_default();
        match token {
            TokenTree::Group(group) => {
                let is_module = index > 1 && tokens[index - 2].to_string() == "mod";
                paths_from_root(group.stream(), depth + usize::from(is_module), found);
            }
            // What a macro gives its callers is `$crate::__private`.
            TokenTree::Ident(word) if word == "crate" || word == "super" && before != ":" => {
                let climb = if word == "crate" { 1 } else { depth };
                for path in expand(&tokens[index..]) {
                    let is_from_root = path.iter().take(climb).all(|step| word == step);
                    if is_from_root && path.len() > climb && climb > 0 && path[climb] != "__private"
                    {
                        found.push(path[climb..].to_vec());
                    }
                }
            }
            _ => {}
        }
    }
}

/// The paths that start `tokens`, with braces multiplied out.
fn expand(tokens: &[TokenTree]) -> Vec<Vec<String>> {
    match tokens {
        [
            TokenTree::Ident(step),
            TokenTree::Punct(colon),
            TokenTree::Punct(_),
            rest @ ..,
        ] if colon.as_char() == ':' => expand(rest)
            .into_iter()
            .map(|tail| [vec![step.to_string()], tail].concat())
            .collect(),
        [TokenTree::Ident(step), ..] => vec![vec![step.to_string()]],
        [TokenTree::Group(group), ..] if group.delimiter() == Delimiter::Brace => {
            let inner: Vec<TokenTree> = group.stream().into_iter().collect();
            inner
                .split(|token| token.to_string() == ",")
                .filter(|part| !part.is_empty())
                .flat_map(expand)
                .collect()
        }
        _ => vec![vec![]],
    }
}

fn imports_of(source: &str, depth: usize) -> Vec<Vec<String>> {
    let mut found = Vec::new();
    paths_from_root(source.parse().unwrap(), depth, &mut found);
    found
}

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries
            .flat_map(|entry| rust_files(&entry.unwrap().path()))
            .collect(),
        Err(_) => path
            .extension()
            .filter(|extension| *extension == "rs")
            .map(|_| path.into())
            .into_iter()
            .collect(),
    }
}

/// Each import that `is_allowed` refuses, given the two folders and how many floors up it goes.
/// The floors are those of the package's root, or of its folder `module`.
fn faults(
    (package, module): (&str, Option<&str>),
    floors: &[&[&str]],
    is_allowed: impl Fn(&str, &str, isize) -> bool,
) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(package)
        .join("src")
        .join(module.unwrap_or_default());
    let floor = |folder: &str| {
        floors
            .iter()
            .position(|floor| floor.contains(&folder))
            .map(|floor| floor as isize)
    };
    // A name that the top file passes on belongs to the folder that it comes from.
    let top = std::fs::read_to_string(root.join(module.map_or("lib.rs", |_| "mod.rs"))).unwrap();
    let exported = imports_of(&top.replace("use self::", "use crate::"), 0);
    let homes: HashMap<&String, &String> = exported
        .iter()
        .map(|path| (path.last().unwrap(), &path[0]))
        .collect();
    let mut faults = Vec::new();
    for file in rust_files(&root) {
        let inner = file.strip_prefix(&root).unwrap().with_extension("");
        let own = inner.iter().next().unwrap().to_str().unwrap();
        let own_floor = floor(own).unwrap_or_else(|| panic!("`{own}` has no floor"));
        let depth = inner.iter().filter(|step| *step != "mod").count();
        let mut source = std::fs::read_to_string(&file).unwrap();
        if let Some(module) = module {
            source = source
                .replace(&format!("crate::{module}::"), "super_module::")
                .replace("crate::", "outside::")
                .replace("super_module::", "crate::");
        }
        for path in imports_of(&source, depth) {
            let folder = homes.get(&path[0]).copied().unwrap_or(&path[0]);
            if folder != own
                && floor(folder).is_some_and(|floor| !is_allowed(own, folder, floor - own_floor))
            {
                faults.push(format!("{} imports {}", inner.display(), path.join("::")));
            }
        }
    }
    faults
}

#[test]
fn the_runtime_imports_downwards() {
    let is_allowed = |own: &str, other: &str, rise: isize| {
        rise < 0 || CYCLES.contains(&(own, other)) || CYCLES.contains(&(other, own))
    };
    assert_eq!(faults(("dcs-runtime", None), RUNTIME, is_allowed), [""; 0]);
}

#[test]
fn soap_imports_downwards() {
    let soap = ("dcs-runtime", Some("soap"));
    assert_eq!(faults(soap, SOAP, |_, _, rise| rise < 0), [""; 0]);

    let upside_down: Vec<&[&str]> = SOAP.iter().rev().copied().collect();
    let faults = faults(soap, &upside_down, |_, _, rise| rise < 0);
    for expected in [
        "client/call imports Transport",
        "seam/http imports security::Credentials",
    ] {
        assert!(faults.iter().any(|fault| fault == expected), "{faults:?}");
    }
}

#[test]
fn each_stage_of_the_compiler_sees_only_the_one_before() {
    let is_allowed =
        |own: &str, other: &str, rise: isize| rise < 0 && !SKIPPED_STAGES.contains(&(own, other));
    assert_eq!(faults(("dcs-build", None), BUILD, is_allowed), [""; 0]);
}

#[test]
fn an_import_upwards_is_found_however_it_is_spelled() {
    let source =
        "use crate::{a::B, c}; fn f() { crate::d::e::<u8>(); super::super::g(); super::own(); }";
    let found: Vec<String> = imports_of(source, 2)
        .iter()
        .map(|path| path.join("::"))
        .collect();
    assert_eq!(found, ["a::B", "c", "d::e", "g"]);

    let upside_down: Vec<&[&str]> = RUNTIME.iter().rev().copied().collect();
    let faults = faults(("dcs-runtime", None), &upside_down, |_, _, rise| rise <= 0);
    assert!(
        faults
            .iter()
            .any(|fault| fault == "options/read imports QName"),
        "{faults:?}"
    );
}
