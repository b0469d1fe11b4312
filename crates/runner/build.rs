//! Finds the configs that `tourney init` writes out.

use std::path::Path;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // `shipped` holds links, which packaging turns into copies. A checkout without symbolic
    // links, as on Windows, uses the repository's own folders.
    let root = if Path::new("shipped/configs").is_dir() { "shipped" } else { "../.." };
    println!("cargo::rustc-env=SHIPPED={root}");
}
