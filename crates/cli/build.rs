//! Records in the command where a prebuilt RocksDB lies, so that it starts without `LD_LIBRARY_PATH`.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The build of surnia-store reports a RocksDB that is missing or too old.
    #[cfg(feature = "prebuilt-rocksdb")]
    if let Ok(rocksdb) = pkg_config::Config::new().cargo_metadata(false).probe("rocksdb") {
        // Where `make install` puts a copy.
        println!("cargo::rustc-link-arg=-Wl,-rpath,$ORIGIN/../lib/surnia");
        for folder in rocksdb.link_paths {
            println!("cargo::rustc-link-arg=-Wl,-rpath,{}", folder.display());
        }
    }
}
