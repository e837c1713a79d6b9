//! Rust programs that allocate as real ones do. Each binary runs them on another global allocator.
//!
//! The arguments are a program's name and its input. It prints a summary of its work, which must be
//! the same on every allocator.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::mpsc;
use std::{env, fs, thread};

use regex::Regex;
use serde_json::Value;

/// The text of each file with this extension under `folder`, in order.
fn sources(folder: &Path, extension: &str) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    let paths: BTreeSet<_> = entries.map(|entry| entry.unwrap().path()).collect();
    let mut texts = Vec::new();
    for path in paths {
        if path.is_dir() {
            texts.extend(sources(&path, extension));
        } else if path.extension().is_some_and(|found| found == extension) {
            texts.push(fs::read_to_string(path).unwrap());
        }
    }
    texts
}

/// Parses a crate and keeps every tree until the end, as a documentation tool does, twice over.
fn syn_crate(folder: &Path) -> usize {
    let texts = sources(folder, "rs");
    let parse = |_| {
        let files: Vec<_> = texts
            .iter()
            .map(|text| syn::parse_file(text).unwrap())
            .collect();
        files.iter().map(|file| file.items.len()).sum::<usize>()
    };
    (0..2).map(parse).sum()
}

/// Parses one file at a time, as a formatter or a macro does.
fn syn_files(folder: &Path) -> usize {
    let texts = sources(folder, "rs");
    let items = |text: &String| syn::parse_file(text).unwrap().items.len();
    texts.iter().chain(&texts).map(items).sum()
}

fn nodes(value: &Value) -> usize {
    1 + match value {
        Value::Array(items) => items.iter().map(nodes).sum(),
        Value::Object(fields) => fields.values().map(nodes).sum(),
        _ => 0,
    }
}

fn parse(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

/// Builds, walks and drops one big tree, five times.
fn json_tree(file: &Path) -> usize {
    let text = fs::read_to_string(file).unwrap();
    let whole = format!("[{}]", text.trim_end().replace('\n', ","));
    (0..5).map(|_| nodes(&parse(&whole))).sum()
}

/// Reads each line as a document, changes it and writes it out, as a service does.
fn json_lines(file: &Path) -> usize {
    let text = fs::read_to_string(file).unwrap();
    let answer = |line| {
        let mut value = parse(line);
        value["author"] = value["user"].clone();
        value.to_string().len()
    };
    (0..3).flat_map(|_| text.lines()).map(answer).sum()
}

/// One thread parses, and another walks the trees and drops them.
fn json_handoff(file: &Path) -> usize {
    let text = fs::read_to_string(file).unwrap();
    let lines: Vec<_> = text.lines().collect();
    let (sender, receiver) = mpsc::sync_channel::<Vec<Value>>(4);
    let consumer =
        thread::spawn(move || receiver.iter().flatten().map(|value| nodes(&value)).sum());
    for batch in (0..6).flat_map(|_| lines.chunks(200)) {
        sender
            .send(batch.iter().map(|line| parse(line)).collect())
            .unwrap();
    }
    drop(sender);
    consumer.join().unwrap()
}

/// Compiles a pattern for each of some function names, and collects what it captures in their file.
fn regexes(folder: &Path) -> usize {
    let definition = Regex::new(r"fn (\w+)").unwrap();
    let mut captured = 0;
    for text in sources(folder, "rs") {
        for name in definition.captures_iter(&text).take(6) {
            let call = Regex::new(&format!(r"(\w+)(?:\.|::|\s+){}\(([^()]*)\)", &name[1])).unwrap();
            let found: Vec<_> = call
                .captures_iter(&text)
                .map(|found| found[2].to_owned())
                .collect();
            captured += found.concat().len();
        }
    }
    captured
}

pub fn main() {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [name, input] = arguments.as_slice() else {
        panic!("usage: PROGRAM INPUT");
    };
    let program = match name.as_str() {
        "syn-crate" => syn_crate,
        "syn-files" => syn_files,
        "json-tree" => json_tree,
        "json-lines" => json_lines,
        "json-handoff" => json_handoff,
        "regex" => regexes,
        other => panic!("no program '{other}'"),
    };
    println!("{}", program(Path::new(input)));
}
