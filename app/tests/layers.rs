//! Holds the source to its layout: each layer knows only those after it, and no folders import each other in a circle.

#![allow(clippy::disallowed_methods)]

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const LAYERS: [&str; 3] = ["views", "state", "platform"];

/// A layer, and one of the folders or files directly in it.
type Part = (String, String);

/// The parts that a source names as `crate::layer::part`, or as `super::part` from a file directly in a layer.
fn parts_named(source: &str, own_layer: &str, is_directly_in_layer: bool) -> Vec<Part> {
    let mut prefixes: Vec<_> = LAYERS.map(|layer| (format!("crate::{layer}::"), layer)).into();
    if is_directly_in_layer {
        prefixes.push(("super::".to_owned(), own_layer));
    }
    let mut parts = Vec::new();
    for (prefix, layer) in prefixes {
        for rest in source.split(&prefix).skip(1) {
            let names = match rest.strip_prefix('{') {
                Some(list) => list.split('}').next().unwrap().split(',').collect(),
                None => vec![rest],
            };
            for name in names {
                let word = name.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
                parts.push((layer.to_owned(), word.to_owned()));
            }
        }
    }
    parts
}

fn imports() -> BTreeMap<Part, BTreeSet<Part>> {
    let mut imports: BTreeMap<Part, BTreeSet<Part>> = BTreeMap::new();
    for layer in LAYERS {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(layer);
        for file in walkdir::WalkDir::new(&root)
            .into_iter()
            .map(Result::unwrap)
            .filter(|entry| entry.file_type().is_file())
        {
            let path = file.path().strip_prefix(&root).unwrap();
            let part = Path::new(path.iter().next().unwrap()).file_stem().unwrap().to_str().unwrap();
            let source = std::fs::read_to_string(file.path()).unwrap();
            assert!(!source.contains("super::super"), "{} should import through `crate`", path.display());
            let is_directly_in_layer = file.depth() == 1 || file.depth() == 2 && file.file_name() == "mod.rs";
            let own = (layer.to_owned(), part.to_owned());
            let named =
                parts_named(&source, layer, is_directly_in_layer).into_iter().filter(|other| *other != own);
            imports.entry(own.clone()).or_default().extend(named);
        }
    }
    imports
}

#[test]
fn each_layer_knows_only_those_after_it() {
    let rank = |layer: &str| LAYERS.iter().position(|each| *each == layer);
    for (part, others) in imports() {
        for other in others {
            assert!(rank(&other.0) >= rank(&part.0), "{part:?} imports {other:?}");
        }
    }
}

#[test]
fn no_parts_import_each_other_in_a_circle() {
    let mut left = imports();
    assert!(left.values().map(BTreeSet::len).sum::<usize>() > 50, "the imports were not found");
    // A part that imports none of those that are left is in no circle.
    while let Some(free) =
        left.keys().find(|part| left[*part].iter().all(|other| !left.contains_key(other))).cloned()
    {
        left.remove(&free);
    }
    assert!(left.is_empty(), "there is a circle among these: {:?}", left.keys());
}
