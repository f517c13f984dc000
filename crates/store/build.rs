//! Refuses a prebuilt RocksDB that is too old for our stores. They hold table format 7, and oxigraph itself accepts
//! versions that cannot read it.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "prebuilt-rocksdb")]
    if let Err(error) = pkg_config::Config::new().atleast_version("11").cargo_metadata(false).probe("rocksdb") {
        println!("cargo::error=the feature prebuilt-rocksdb needs RocksDB 11 or later");
        eprintln!("{error}");
    }
}
