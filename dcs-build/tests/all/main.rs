//! The compiler, through its public API.

mod clients;
mod diagnostics;
mod diff;
mod diff_at_random;
mod editions;
mod generated_code;
mod growing;
mod loading;
mod policies;
mod profile;
mod servers;
mod settings;
mod tolerance;
mod validation;
mod xsd_1_1;

use std::path::PathBuf;

use dcs_build::Config;

/// A schema in `urn:t` whose body starts on line 2.
fn schema(body: &str) -> String {
    schema_in("urn:t", body)
}

fn schema_in(namespace: &str, body: &str) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:ser='http://schemas.microsoft.com/2003/10/Serialization/' \
         xmlns:o='urn:o' xmlns='{namespace}' targetNamespace='{namespace}' elementFormDefault='qualified'>\n{body}\n</xs:schema>"
    )
}

/// Saves `files` and compiles those `given`. Errors name the files without their folder.
fn compile_files(
    config: Config,
    files: &[(&str, impl AsRef<[u8]>)],
    given: &[&str],
) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    let paths: Vec<PathBuf> = given.iter().map(|name| folder.path().join(name)).collect();
    let prefix = folder.path().join("").display().to_string();
    config
        .generate(&paths)
        .map_err(|error| error.to_string().replace(&prefix, ""))
}

/// A WSDL whose operations `Go` and `Stop` each take an element. A test replaces a piece of it.
const SERVICE: &str = "<definitions xmlns='http://schemas.xmlsoap.org/wsdl/' xmlns:s='http://schemas.xmlsoap.org/wsdl/soap/' \
    xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:p='http://www.w3.org/ns/ws-policy' xmlns:t='urn:t' targetNamespace='urn:t'>
<types><xs:schema targetNamespace='urn:t'>
<xs:element name='Start'><xs:complexType/></xs:element>
<xs:element name='End' type='xs:int'/>
</xs:schema></types>
<message name='a'><part name='p' element='t:Start'/></message>
<message name='b'><part name='p' element='t:End'/></message>
<portType name='Car'><operation name='Go'><input message='t:a'/></operation>
<operation name='Stop'><input message='t:b'/></operation></portType>
<binding name='B' type='t:Car'><s:binding transport='http://schemas.xmlsoap.org/soap/http'/>
<operation name='Go'><input><s:body use='literal'/></input></operation>
<operation name='Stop'><input><s:body/></input></operation></binding>
<service name='S'><port name='P' binding='t:B'><s:address location='http://127.0.0.1/'/></port></service>
</definitions>";

/// [`SERVICE`] with each old piece replaced.
#[track_caller]
fn service(changes: &[(&str, &str)]) -> String {
    changes.iter().fold(SERVICE.into(), |wsdl, (old, new)| {
        assert!(wsdl.contains(old), "{old}");
        wsdl.replace(old, new)
    })
}

fn compile_service(config: Config, wsdl: &str) -> Result<String, String> {
    compile_files(config.clients(true), &[("a.wsdl", wsdl)], &["a.wsdl"])
}

/// The seeds of a property test. `DCS_ROUNDS` multiplies their `usual` count.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("DCS_ROUNDS").map_or(1, |times| times.parse().unwrap())
}

/// What `dcs diff` finds between two schemas or two WSDLs.
fn changes(old: &str, new: &str) -> dcs_build::__private::Changes {
    changes_under(Config::new(), old, new)
}

fn changes_under(config: Config, old: &str, new: &str) -> dcs_build::__private::Changes {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        path
    };
    dcs_build::__private::compare(config, &save("old.xsd", old), &save("new.xsd", new))
        .unwrap_or_else(|error| panic!("{error}\n{old}\n{new}"))
}

/// Whether a change between two schemas has `flag` in the JSON form.
fn any_change(changes: &dcs_build::__private::Changes, flag: &str, is: bool) -> bool {
    let json: serde_json::Value = serde_json::from_str(&changes.to_json()).unwrap();
    json["changes"]
        .as_array()
        .unwrap()
        .iter()
        .any(|change| change[flag] == is)
}

fn compile(config: Config, body: &str) -> Result<String, String> {
    compile_files(config, &[("a.xsd", schema(body))], &["a.xsd"])
}
