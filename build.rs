//! With the `header` feature, generates the C headers in `OUT_DIR`. Otherwise does nothing.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "header")]
    header::generate();
}

/// Fills in the templates `include/*.h.in`. A line `@FILE...` there stands for the C declarations
/// of those Rust files. cbindgen sorts by the kind of item, so each such line is a run of its own.
#[cfg(feature = "header")]
mod header {
    use std::path::PathBuf;
    use std::{env, fs};

    use cbindgen::{Builder, Config};

    pub fn generate() {
        for input in ["cbindgen.toml", "src/alloc/foreign.rs", "src/ffi"] {
            println!("cargo::rerun-if-changed={input}");
        }
        let out_dir = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
        let mut config = Config::from_file("cbindgen.toml").expect("cbindgen.toml");
        // A type is declared in its own section, even if no call there names it.
        config.export.include = config.export.rename.keys().cloned().collect();
        config.export.include.sort();

        for name in ["ziron.h", "ziron_low_level.h"] {
            let path = format!("include/{name}.in");
            println!("cargo::rerun-if-changed={path}");
            let template = fs::read_to_string(&path).expect(&path);
            let lines = template.lines().map(|line| match line.strip_prefix('@') {
                Some("version") => version_macros(),
                Some(files) => declarations(files, &config),
                None => format!("{line}\n"),
            });
            fs::write(out_dir.join(name), lines.collect::<String>()).expect("OUT_DIR is writable");
        }
    }

    fn version_macros() -> String {
        format!(
            "#define ZIRON_VERSION \"{}\"\n\
             #define ZIRON_VERSION_MAJOR {}\n\
             #define ZIRON_VERSION_MINOR {}\n\
             #define ZIRON_VERSION_PATCH {}\n",
            env!("CARGO_PKG_VERSION"),
            env!("CARGO_PKG_VERSION_MAJOR"),
            env!("CARGO_PKG_VERSION_MINOR"),
            env!("CARGO_PKG_VERSION_PATCH"),
        )
    }

    fn declarations(files: &str, config: &Config) -> String {
        let builder = Builder::new().with_config(config.clone());
        let builder = files.split(' ').fold(builder, Builder::with_src);
        let bindings = builder.generate().expect(files);
        let mut text = Vec::new();
        bindings.write(&mut text);
        String::from_utf8(text).expect("cbindgen writes text")
    }
}
