//! The compiler: any file gives an error or Rust that parses.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let path = std::env::temp_dir().join(format!("dcs-fuzz-{}.xsd", std::process::id()));
    std::fs::write(&path, input).unwrap();
    if let Ok(code) = dcs_build::Config::new()
        .any_root(true)
        .clients(true)
        .generate(&[&path])
    {
        syn::parse_file(&code)
            .map(drop)
            .unwrap_or_else(|error| panic!("{error}\n{code}"));
    }
});
