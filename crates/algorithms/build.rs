//! Hashes this crate's source, so that stored runs are not reused after it changes.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src");
    let mut hasher = xxhash_rust::xxh3::Xxh3::new();
    for entry in walkdir::WalkDir::new("src").sort_by_file_name() {
        let path = entry?.into_path();
        if path.extension().is_some_and(|extension| extension == "rs") {
            // A checkout with Windows line ends is the same code.
            hasher.update(std::fs::read_to_string(path)?.replace('\r', "").as_bytes());
        }
    }
    println!("cargo::rustc-env=SOURCE_HASH={:016x}", hasher.digest());
    Ok(())
}
