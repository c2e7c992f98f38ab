//! The `dcs` command.

use std::io::Write;
use std::process::{Command, Stdio};

use dcs_interop::Exchange;

pub const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../contracts/fixtures");
pub const WCF: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/wcf");

/// What a run of the command has come to.
#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    /// Asserts the exit code, and that each of `parts` was printed.
    #[track_caller]
    pub fn is(self, code: i32, parts: &[&str]) -> Self {
        let is_printed = |part: &&str| self.out.contains(part) || self.err.contains(part);
        assert!(
            self.code == code && parts.iter().all(is_printed),
            "exit code {}:\n{}{}",
            self.code,
            self.out,
            self.err
        );
        self
    }
}

pub fn command(folder: &Exchange, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dcs"));
    command
        .current_dir(folder.path(""))
        .args(arguments)
        .env_remove("DCS_USER")
        .env_remove("DCS_PASSWORD");
    command
}

pub fn feed(command: &mut Command, input: &str) -> Ran {
    let piped = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut process = piped.spawn().unwrap();
    let (mut pipe, input) = (process.stdin.take().unwrap(), input.to_owned());
    // The command may print before it has read all, or read nothing.
    std::thread::spawn(move || pipe.write_all(input.as_bytes()));
    let output = process.wait_with_output().unwrap();
    Ran {
        code: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

pub fn run(folder: &Exchange, arguments: &[&str]) -> Ran {
    feed(&mut command(folder, arguments), "")
}

/// The exit code, and all that was printed.
pub fn dcs(folder: &Exchange, arguments: &[&str]) -> (i32, String) {
    let ran = run(folder, arguments);
    (ran.code, ran.out + &ran.err)
}

#[track_caller]
pub fn expect(folder: &Exchange, arguments: &[&str], code: i32, parts: &[&str]) {
    run(folder, arguments).is(code, parts);
}

#[test]
fn check_lists_what_is_there_and_what_is_outside() {
    let (folder, shop, groups) = (
        Exchange::start(),
        format!("{FIXTURES}/soap/shop.wsdl"),
        format!("{FIXTURES}/groups"),
    );
    let listed = [
        "namespace \"urn:shop\" => shop",
        "  struct shop::Buy\n",
        "binding SECURE: soap12, addressing",
        "operation buy(Buy) -> BuyResponse",
    ];
    expect(&folder, &["check", &shop], 0, &listed);
    expect(
        &folder,
        &["check", &groups],
        0,
        &["Outside the data contract profile", "xs:choice"],
    );
    expect(
        &folder,
        &["check", &groups, "--profile", "data-contract"],
        1,
        &["forbids xs:choice"],
    );
    expect(
        &folder,
        &["check", "missing.xsd"],
        1,
        &["can't read missing.xsd"],
    );
    expect(&folder, &["check"], 2, &["Usage"]);
    expect(&folder, &["--help"], 0, &["Examples:"]);
}

#[test]
fn check_ends_with_a_summary() {
    let ran = run(
        &Exchange::start(),
        &["check", &format!("{WCF}/gate/tcp-gzip.wsdl")],
    )
    .is(0, &[]);
    let (_, summary) = ran.out.split_once("\nSummary: ").unwrap();
    assert!(
        summary.starts_with(
            "6 types in 1 namespace, with 0 warnings.\nGateClient has 3 methods and 1 binding.\n"
        ),
        "{summary}"
    );
}

#[test]
fn show_finds_a_name_of_xml_or_rust_and_suggests_a_near_one() {
    let (folder, harbor) = (Exchange::start(), format!("{WCF}/harbor"));
    let show = |name: &str| run(&folder, &["show", "--schema", &harbor, name]);
    for name in ["WhoAmI", "who_am_i"] {
        show(name).is(
            0,
            &[
                "pub fn who_am_i(",
                "pub struct WhoAmI ",
                "pub who_am_i_result: Option<String>",
            ],
        );
    }
    for name in ["Sailor", "harbor::Sailor", "{urn:harbor}Sailor"] {
        let ran = show(name).is(0, &["pub struct Sailor "]);
        assert_eq!(ran.out.matches("pub struct").count(), 1, "{}", ran.out);
    }
    show("Salior").is(1, &["did you mean `Sailor`?"]);
}

#[test]
fn bash_completes_subcommands_and_their_options() {
    let folder = Exchange::start();
    folder.put(
        "dcs.bash",
        run(&folder, &["completions", "bash"]).is(0, &[]).out,
    );
    for (words, offered) in [("dcs val", "validate\n"), ("dcs call --add", "--address\n")] {
        let script = format!(
            r#". ./dcs.bash; COMP_WORDS=({words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _dcs dcs "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; echo "${{COMPREPLY[@]}}""#
        );
        let mut bash = Command::new("bash");
        assert_eq!(
            dcs_interop::succeed(bash.current_dir(folder.path("")).args(["-c", &script])),
            offered
        );
    }
    run(&folder, &["completions", "powershell"]).is(0, &["Register-ArgumentCompleter"]);
}

#[test]
fn what_a_client_does_without_is_named() {
    let (folder, wsdl) = (
        Exchange::start(),
        std::fs::read_to_string(format!("{FIXTURES}/soap/shop.wsdl")).unwrap(),
    );
    for (old, new, warning) in [
        (
            "sp:TransportBinding",
            "sp:SymmetricBinding",
            "calls fail until `Endpoint::meets(\"SymmetricBinding\")`",
        ),
        (
            "wsaw:UsingAddressing",
            "wsaw:RMAssertion",
            "a policy asks for WS-ReliableMessaging",
        ),
        (
            "\"Add\"",
            "\"Add up\"",
            "`Add up` is left out: it needs an XML name for the operation `Add up`",
        ),
        (
            "12:binding transport=\"http://schemas.xmlsoap.org/soap/http",
            "12:binding transport=\"http://schemas.microsoft.com/soap/named-pipe",
            "it needs net.pipe",
        ),
    ] {
        folder.put("shop.wsdl", wsdl.replace(old, new));
        expect(
            &folder,
            &["generate", "--clients", "shop.wsdl"],
            0,
            &[warning, "pub struct ShopClient"],
        );
    }
}

#[test]
fn generate_follows_the_settings_of_the_folder() {
    let folder = Exchange::start();
    folder.put("dcs.toml", "[namespaces]\n'urn:shop' = 'store'");
    expect(
        &folder,
        &[
            "generate",
            &format!("{FIXTURES}/soap"),
            "--out",
            "src/shop.rs",
        ],
        0,
        &[],
    );
    assert!(folder.text("src/shop.rs").contains("pub mod store"));
}

pub fn schema(namespace: &str, body: &str) -> String {
    format!(
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='{namespace}'>{body}</schema>"
    )
}

#[test]
fn types_too_deep_for_rustc_get_a_warning() {
    let link = |index: usize| {
        format!(
            "<complexType name='T{index}'><sequence><element name='size' type='int'/>\
             <element name='next' type='t:T{}' minOccurs='0' maxOccurs='2'/></sequence></complexType>",
            index + 1
        )
    };
    let (folder, chain) = (Exchange::start(), (0..200).map(link).collect::<String>());
    let start =
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:t='urn:t' targetNamespace='urn:t'>";
    folder.put(
        "deep.xsd",
        format!("{start}{chain}<complexType name='T200'/></schema>"),
    );
    expect(
        &folder,
        &["generate", "deep.xsd"],
        0,
        &[
            "inside `T0` nest too deeply",
            "#![recursion_limit = \"1024\"]",
        ],
    );
}

#[test]
fn each_security_assertion_is_met_refused_or_warned_of() {
    let folder = Exchange::start();
    let bank = std::fs::read_to_string(format!("{FIXTURES}/../guarded/bank.wsdl")).unwrap();
    let generated = |wsdl: &str| {
        folder.put("bank.wsdl", wsdl);
        dcs(&folder, &["generate", "--clients", "bank.wsdl"]).1
    };
    let before = generated(&bank);
    for (beside, name) in [
        ("<sp:RequireClientCertificate/>", "HttpDigestAuthentication"),
        ("<sp:Basic256Sha256/>", "InclusiveC14N"),
        ("<sp:X509Token/>", "KerberosToken"),
        ("<sp:Body/>", "Attachments"),
        ("<sp:IncludeTimestamp/>", "EncryptSignatureTwice"),
        ("<http:BasicAuthentication/>", "EncryptedParts"),
        ("<http:BasicAuthentication/>", "SignedElements"),
        ("<http:BasicAuthentication/>", "SomethingNew"),
    ] {
        let after = generated(&bank.replace(
            beside,
            &format!("{beside}<sp:{name}><sp:Body/></sp:{name}>"),
        ));
        let is_warned_of = after
            .lines()
            .any(|line| line.starts_with("warning") && line.contains(name));
        let is_met = ["with_privacy", "http_digest"]
            .iter()
            .any(|call| after.matches(call).count() > before.matches(call).count());
        assert!(is_warned_of || is_met, "{name}");
    }
}

#[test]
fn a_closed_pipe_costs_nothing() {
    let schema =
        "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='a' type='int'/></schema>";
    let server = dcs_interop::server::serve(move |_| dcs_interop::server::reply("200 OK", schema));
    let folder = dcs_interop::Exchange::start();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut fetch = std::process::Command::new(env!("CARGO_BIN_EXE_dcs"));
    fetch
        .args(["fetch", &format!("{}/a.xsd", server.url), "--out"])
        .arg(folder.path(""))
        .stderr(writer);
    assert!(fetch.status().unwrap().success());
    assert_eq!(folder.path("").read_dir().unwrap().count(), 1);
}
