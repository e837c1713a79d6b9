//! Has rustdoc compile and run the Rust snippets of the manual.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    allocators: "../docs/allocators.md",
    incremental: "../docs/incremental.md",
    readme: "../README.md",
    rust: "../docs/rust.md",
}
