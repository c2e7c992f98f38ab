//! Tells rustdoc where the manual is: in `manual`, unless a checkout with no symbolic links has left that a file.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(has_own_manual)");
    if std::path::Path::new("manual").is_dir() {
        println!("cargo::rustc-cfg=has_own_manual");
    }
}
