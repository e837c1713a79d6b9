//! What bindgen finds in the header, and the assertions that tie it to the Rust items.

use std::collections::{BTreeMap, BTreeSet};

use syn::{ForeignItem, Item, Visibility};

pub struct Bindings {
    /// bindgen's output. It asserts that its structs have the layouts that clang gave them.
    pub source: String,
    /// How many parameters each function has.
    pub arities: BTreeMap<String, usize>,
    /// The fields of each struct; none if it is opaque.
    fields: BTreeMap<String, Vec<String>>,
    constants: BTreeSet<String>,
}

impl Bindings {
    pub fn read(header: &str) -> Self {
        let source = bindgen::builder()
            .header_contents("ziron.h", header)
            .allowlist_item("(ziron|ZIRON)_.*")
            .blocklist_item("ZIRON_VERSION.*")
            .use_core()
            .generate_comments(false)
            .prepend_enum_name(false)
            .generate()
            .expect("bindgen reads the header")
            .to_string();
        let items = syn::parse_file(&source).unwrap().items;
        let mut bindings = Self {
            source,
            arities: BTreeMap::new(),
            fields: BTreeMap::new(),
            constants: BTreeSet::new(),
        };
        items.into_iter().for_each(|item| bindings.record(item));
        bindings
    }

    fn record(&mut self, item: Item) {
        match item {
            Item::ForeignMod(block) => {
                for item in block.items {
                    let ForeignItem::Fn(function) = item else {
                        panic!("the header may export only functions");
                    };
                    let name = function.sig.ident.to_string();
                    self.arities.insert(name, function.sig.inputs.len());
                }
            }
            Item::Struct(item) => {
                let public = item.fields.into_iter().filter(|field| is_pub(&field.vis));
                let names = public.map(|field| field.ident.unwrap().to_string());
                self.fields.insert(item.ident.to_string(), names.collect());
            }
            Item::Const(item) if is_pub(&item.vis) => {
                self.constants.insert(item.ident.to_string());
            }
            Item::Union(item) => panic!("{}: unions are not compared yet", item.ident),
            _ => {}
        }
    }

    /// The assertions to append to the Rust file `source`. Their subjects are struck off.
    pub fn take_assertions(&mut self, source: &str) -> String {
        let items = syn::parse_file(source).unwrap().items;
        let lines = items.iter().flat_map(|item| match item {
            Item::Fn(item) if item.sig.abi.is_some() => self.function(&item.sig.ident.to_string()),
            Item::Struct(item) if is_pub(&item.vis) => self.structure(item),
            Item::Enum(item) if is_pub(&item.vis) => self.enumeration(item),
            Item::Const(item) if is_pub(&item.vis) => {
                let name = item.ident.to_string();
                vec![self.constant(&name, name.trim_start_matches("ZIRON_"))]
            }
            _ => Vec::new(),
        });
        lines.map(|line| line + "\n").collect()
    }

    /// What the header declares and no Rust file did.
    pub fn untaken(&self) -> Vec<&str> {
        let names = self.arities.keys().chain(self.fields.keys());
        names.chain(&self.constants).map(String::as_str).collect()
    }

    fn function(&mut self, name: &str) -> Vec<String> {
        if !name.starts_with("ziron_") {
            return Vec::new();
        }
        let arity = self.arities.remove(name);
        let arity = arity.unwrap_or_else(|| panic!("the header lacks {name}"));
        let pointer = format!("unsafe extern \"C\" fn({}) -> _", "_,".repeat(arity));
        vec![format!(
            "const _: fn() = || crate::abi::same(&({name} as {pointer}), &Some(crate::c::{name} as {pointer}));"
        )]
    }

    fn structure(&mut self, item: &syn::ItemStruct) -> Vec<String> {
        let (rust, c) = (&item.ident, c_name(&item.ident));
        let Some(c_fields) = self.fields.remove(&c) else {
            return Vec::new();
        };
        let mut lines = vec![pair(rust, &c)];
        if c_fields.is_empty() {
            return lines;
        }
        lines.extend(same_layout(rust, &c));
        // A field that only C has shows in the size or in an offset.
        for field in item.fields.iter().filter_map(|field| field.ident.as_ref()) {
            lines.push(assert_equal(
                format!("core::mem::offset_of!({rust}, {field})"),
                format!("core::mem::offset_of!(crate::c::{c}, {field})"),
            ));
            lines.push(format!(
                "const _: fn(&{rust}, &crate::c::{c}) = |r, c| crate::abi::same(&r.{field}, &c.{field});"
            ));
        }
        lines
    }

    fn enumeration(&mut self, item: &syn::ItemEnum) -> Vec<String> {
        let (rust, c) = (&item.ident, c_name(&item.ident));
        let mut lines = vec![pair(rust, &c)];
        lines.extend(same_layout(rust, &c));
        for syn::Variant { ident, .. } in &item.variants {
            let name = snake_case(&format!("{rust}{ident}")).to_uppercase();
            lines.push(self.constant(&format!("{rust}::{ident}"), &name));
        }
        lines
    }

    /// Compares as 64 bits with no sign, since a macro has no type and bindgen guesses one.
    fn constant(&mut self, rust: &str, c_suffix: &str) -> String {
        let c = format!("ZIRON_{c_suffix}");
        assert!(self.constants.remove(&c), "the header lacks {c}");
        assert_equal(format!("{rust} as u64"), format!("crate::c::{c} as u64"))
    }
}

fn is_pub(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

fn pair(rust: &syn::Ident, c: &str) -> String {
    format!("impl crate::abi::Abi for {rust} {{ type C = crate::c::{c}; }}")
}

fn same_layout(rust: &syn::Ident, c: &str) -> [String; 2] {
    ["size_of", "align_of"].map(|of| {
        assert_equal(
            format!("{of}::<{rust}>()"),
            format!("{of}::<crate::c::{c}>()"),
        )
    })
}

fn assert_equal(left: String, right: String) -> String {
    format!("const _: () = assert!({left} == {right});")
}

fn c_name(rust: &syn::Ident) -> String {
    match rust.to_string().as_str() {
        "ForeignAllocator" => "ziron_allocator".into(),
        "AllocatorVTable" => "ziron_allocator_vtable".into(),
        name => format!("ziron_{}", snake_case(name)),
    }
}

fn snake_case(name: &str) -> String {
    let spaced = ('A'..='Z').fold(name.to_owned(), |name, capital| {
        name.replace(capital, &format!("_{capital}"))
    });
    spaced[1..].to_lowercase()
}
