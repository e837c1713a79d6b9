//! With the `header` feature, generates the C headers in `OUT_DIR`. Otherwise does nothing.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "header")]
    header::generate();
}

/// cbindgen sorts a header by the kind of item. To sort it by subject, each section is a run of
/// its own.
#[cfg(feature = "header")]
mod header {
    use std::path::{Path, PathBuf};
    use std::{env, fs};

    use cbindgen::{Bindings, Builder, Config};

    /// What the heap documents with these words goes to the low-level header.
    const FOR_BINDINGS: &str = "language bindings";

    pub fn generate() {
        for input in ["cbindgen.toml", "src/alloc/foreign.rs", "src/ffi"] {
            println!("cargo::rerun-if-changed={input}");
        }
        let out_dir = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
        let mut config = Config::from_file("cbindgen.toml").expect("cbindgen.toml");
        name_items(Path::new("src/ffi"), &mut config.export);

        let heap = |for_bindings: bool| {
            let mut heap = parse(&config, &["src/alloc/foreign.rs", "src/ffi/heap/mod.rs"]);
            let belongs = |doc: &[String]| doc.concat().contains(FOR_BINDINGS) == for_bindings;
            heap.functions
                .retain(|item| belongs(&item.documentation.doc_comment));
            heap.constants
                .retain(|item| belongs(&item.documentation.doc_comment));
            heap.items
                .retain(|item| belongs(&item.deref().documentation().doc_comment));
            heap
        };
        // The maps come before the allocator's typedef, so they name it by its tag.
        let mut early = config.clone();
        let tag = "struct ziron_allocator".to_owned();
        early.export.rename.insert("ForeignAllocator".into(), tag);
        let maps = |name: &str| parse(&early, &[&format!("src/ffi/maps/{name}.rs")]);
        let map = |name: &str| {
            let own = format!("src/ffi/maps/{}.rs", name.to_lowercase());
            let shared = out_dir.join("shared_calls.rs");
            fs::write(&shared, shared_calls(name)).expect("OUT_DIR is writable");
            parse(&early, &[shared.to_str().expect("OUT_DIR is text"), &own])
        };

        let main = [
            ("Results", parse(&config, &["src/ffi/status.rs"])),
            ("Creating a map", maps("options")),
            ("What the maps take and give", maps("types")),
            ("The flat map", map("Flat")),
            ("The ordered map", map("Ordered")),
            ("The incremental map", map("Incremental")),
            ("Allocators", heap(false)),
            ("Version", parse(&config, &["src/ffi/version.rs"])),
        ];
        let low_level = [
            ("Tables", parse(&config, &["src/ffi/zig/mod.rs"])),
            ("The general allocator", heap(true)),
        ];
        for (name, text) in [
            ("ziron.h", main_header(&sections(&main))),
            ("ziron_low_level.h", low_level_header(&sections(&low_level))),
        ] {
            fs::write(out_dir.join(name), text).expect("OUT_DIR is writable");
        }
    }

    fn main_header(sections: &str) -> String {
        format!(
            r#"/*
 * ziron: SIMD hash maps and allocators.
 *
 * The maps come first: ziron_flat, ziron_ordered and ziron_incremental. The allocators follow.
 * Most programs use the maps through ziron_typed.h, which gives them key and value types.
 *
 * Generated from src/ffi by `make header`. Do not edit.
 */

#ifndef ZIRON_H
#define ZIRON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/** The version of this header. `ziron_version()` gives that of the library. */
#define ZIRON_VERSION "{}"
#define ZIRON_VERSION_MAJOR {}
#define ZIRON_VERSION_MINOR {}
#define ZIRON_VERSION_PATCH {}

struct ziron_allocator;

{sections}
#include "ziron_low_level.h"

#endif /* ZIRON_H */
"#,
            env!("CARGO_PKG_VERSION"),
            env!("CARGO_PKG_VERSION_MAJOR"),
            env!("CARGO_PKG_VERSION_MINOR"),
            env!("CARGO_PKG_VERSION_PATCH"),
        )
    }

    fn low_level_header(sections: &str) -> String {
        format!(
            r#"/*
 * The calls of ziron that language bindings are built on. C programs need only ziron.h.
 *
 * Generated from src/ffi by `make header`. Do not edit.
 */

#ifndef ZIRON_LOW_LEVEL_H
#define ZIRON_LOW_LEVEL_H

#include "ziron.h"

{sections}
#endif /* ZIRON_LOW_LEVEL_H */
"#
        )
    }

    /// The body of the macro `shared_calls`, expanded for one map.
    fn shared_calls(map: &str) -> String {
        let source = fs::read_to_string("src/ffi/maps/shared.rs").expect("src/ffi holds text");
        let body = || Some(source.split_once(") => {\n")?.1.rsplit_once("};\n}")?.0);
        let body = body().expect("the macro has one rule");
        let prefix = format!("ziron_{}_", map.to_lowercase());
        body.replace("$Map", map).replace('$', &prefix)
    }

    fn parse(config: &Config, sources: &[&str]) -> Bindings {
        let builder = Builder::new().with_config(config.clone());
        let builder = sources.iter().fold(builder, Builder::with_src);
        builder.generate().expect("cbindgen reads src/ffi")
    }

    fn sections(sections: &[(&str, Bindings)]) -> String {
        let mut text = String::from("#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n");
        for (title, bindings) in sections {
            let mut declarations = Vec::new();
            bindings.write(&mut declarations);
            let declarations = String::from_utf8(declarations).expect("cbindgen writes text");
            text += &format!("/* {:=<94} */\n\n", format!("==== {title} "));
            text += &fold_short_comments(declarations.trim());
            text += "\n";
        }
        text + "#ifdef __cplusplus\n}\n#endif\n"
    }

    /// Writes a comment of one line on one line, where cbindgen takes three.
    fn fold_short_comments(text: &str) -> String {
        let lines: Vec<_> = text.lines().collect();
        let (mut folded, mut rest) = (String::new(), &lines[..]);
        loop {
            rest = match rest {
                [open, line, close, rest @ ..] if open.trim() == "/**" && close.trim() == "*/" => {
                    let words = line.trim_start().trim_start_matches('*');
                    folded += &format!("{open}{words} */\n");
                    rest
                }
                [line, rest @ ..] => {
                    folded += &format!("{line}\n");
                    rest
                }
                [] => return folded,
            };
        }
    }

    /// Gives each public type and constant under `path` its C name.
    fn name_items(path: &Path, export: &mut cbindgen::ExportConfig) {
        if path.is_dir() {
            for entry in fs::read_dir(path).expect("src/ffi is readable") {
                name_items(&entry.expect("src/ffi is readable").path(), export);
            }
            return;
        }
        let source = fs::read_to_string(path).expect("src/ffi holds text");
        for (kind, name) in source.lines().filter_map(public_item) {
            let c_name = match kind {
                "struct" | "enum" | "union" | "type" => format!("ziron_{}", snake_case(name)),
                "const" if !name.starts_with("ZIRON_") => format!("ZIRON_{name}"),
                _ => continue,
            };
            export.rename.entry(name.to_owned()).or_insert(c_name);
            // A type is declared in its own section, even if no call there names it.
            if kind != "const" {
                export.include.push(name.to_owned());
            }
        }
        export.include.sort();
    }

    /// The keyword and the name, if `line` opens a public item.
    fn public_item(line: &str) -> Option<(&str, &str)> {
        let mut words = line
            .strip_prefix("pub ")?
            .split(|c: char| !c.is_alphanumeric() && c != '_');
        Some((words.next()?, words.next()?))
    }

    fn snake_case(camel_case: &str) -> String {
        let mut name = String::new();
        for letter in camel_case.chars() {
            if letter.is_uppercase() && !name.is_empty() {
                name.push('_');
            }
            name.push(letter.to_ascii_lowercase());
        }
        name
    }
}
