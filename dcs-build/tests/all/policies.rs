//! Where policies are found, and what becomes of each assertion.

use dcs_build::Config;

use crate::{compile_files, compile_service, service};

const BINDING: &str = "<binding name='B' type='t:Car'>";

/// The value of each binding's constant, with no spaces or paths.
fn constants(code: &str) -> Vec<String> {
    let code = code
        .split_whitespace()
        .collect::<String>()
        .replace("::dcs_runtime::soap::Binding::", "")
        .replace("::dcs_runtime::soap::KeyReference::", "")
        .replace(",)", ")")
        .replace(",]", "]");
    code.split(":::dcs_runtime::soap::Binding=")
        .skip(1)
        .map(|rest| rest.split(';').next().unwrap().into())
        .collect()
}

/// The bindings of a service with the policy `#x`, where `changes` attach it.
fn bindings(assertions: &str, changes: &[(&str, &str)]) -> Vec<String> {
    let policy = format!(
        "<p:Policy xml:id='x' xmlns:sp='urn:securitypolicy'>{assertions}</p:Policy><types>"
    );
    constants(
        &compile_service(Config::new(), &service(changes).replace("<types>", &policy)).unwrap(),
    )
}

fn after(tag: &str, assertions: &str) -> Vec<String> {
    bindings(
        assertions,
        &[(tag, &format!("{tag}<p:PolicyReference URI='#x'/>"))],
    )
}

#[test]
fn a_policy_is_found_wherever_it_is_attached() {
    const ASSERTION: &str = "<t:UsingAddressing/>";
    for tag in [
        BINDING,
        "<portType name='Car'>",
        "<service name='S'>",
        "<port name='P' binding='t:B'>",
    ] {
        assert_eq!(after(tag, ASSERTION), ["soap11().addressing()"], "{tag}");
    }
    for tag in [
        "<operation name='Go'>",
        "<operation name='Go'><input>",
        "<message name='a'>",
    ] {
        assert_eq!(
            after(tag, ASSERTION),
            ["soap11().with_operations(&[(\"Go\",soap11().addressing())])"],
            "{tag}"
        );
    }
    let external = "<p:PolicyAttachment><p:AppliesTo><p:URI>urn:t#wsdl11.binding(B)</p:URI></p:AppliesTo>\
                    <p:PolicyReference URI='#x'/></p:PolicyAttachment></definitions>";
    for change in [
        ("<binding ", "<binding p:PolicyURIs='#x' "),
        ("</definitions>", external),
    ] {
        assert_eq!(
            bindings(ASSERTION, &[change]),
            ["soap11().addressing()"],
            "{change:?}"
        );
    }
}

#[test]
fn ports_that_differ_have_a_constant_each() {
    let port = "<port name='Q' binding='t:B'><p:PolicyReference URI='#x'/></port></service>";
    assert_eq!(
        bindings("<sp:UsernameToken/>", &[("</service>", port)]),
        ["soap11()", "soap11().username_token()"]
    );
}

#[test]
fn each_assertion_is_met_ignored_or_left_to_the_caller() {
    let basic = "<sp:TransportToken><sp:HttpsToken><sp:HttpBasicAuthentication/></sp:HttpsToken></sp:TransportToken>";
    for (assertions, features) in [
        (basic, ".http_basic().with_privacy()"),
        (
            "<sp:TransportToken><sp:HttpsToken RequireClientCertificate='true'/></sp:TransportToken>",
            ".with_privacy().with_client_certificate()",
        ),
        (
            "<sp:EncryptedParts><sp:Body/></sp:EncryptedParts>",
            ".with_privacy()",
        ),
        (
            "<t:BasicAuthentication/><sp:UsernameToken/>",
            ".http_basic().username_token()",
        ),
        (
            "<t:Vendor/><t:OptimizedMimeSerialization/><sp:Audit p:Ignorable='true'/>",
            ".mtom()",
        ),
        (
            "<sp:UsernameToken><p:Policy><sp:HashPassword/></p:Policy></sp:UsernameToken>",
            ".password_digest()",
        ),
        (
            "<sp:UsernameToken><p:Policy><sp:Nonce/><sp:Created/></p:Policy></sp:UsernameToken>",
            ".nonce()",
        ),
        (
            "<sp:UsernameToken><sp:Nonce/><sp:NoPassword/></sp:UsernameToken>",
            ".with_unmet(&[\"NoPassword\"])",
        ),
        (
            "<t:NegotiateAuthentication/><sp:Novel/>",
            ".windows().with_unmet(&[\"Novel\"])",
        ),
        (
            "<p:ExactlyOne><sp:SymmetricBinding/><t:Vendor/></p:ExactlyOne>",
            "",
        ),
    ] {
        assert_eq!(after(BINDING, assertions), [format!("soap11(){features}")]);
    }
}

#[test]
fn mtom_as_an_option_gives_a_second_constant() {
    assert_eq!(
        after(BINDING, "<t:OptimizedMimeSerialization p:Optional='true'/>"),
        ["soap11()", "soap11().mtom()"]
    );
}

#[test]
fn a_signature_is_made_as_the_policy_says_or_not_at_all() {
    const TOKEN: &str =
        "<sp:X509Token sp:IncludeToken='/Always'><sp:WssX509V3Token10/></sp:X509Token>";
    const NONE: &str = ".with_signed_headers(&[],&[])";
    let asymmetric = |token: &str, more: &str| {
        format!(
            "<sp:AsymmetricBinding><sp:InitiatorToken>{token}</sp:InitiatorToken><sp:RecipientToken>{TOKEN}</sp:RecipientToken>\
             <sp:OnlySignEntireHeadersAndBody/>{more}</sp:AsymmetricBinding>"
        )
    };
    let suite = |name: &str| format!("<sp:AlgorithmSuite><sp:{name}/></sp:AlgorithmSuite>");
    let unmet = |name: &str| format!(".with_unmet(&[\"{name}\"])");
    let over_tls = format!(
        "<sp:TransportBinding>{}</sp:TransportBinding><sp:EncryptedParts/>",
        suite("Basic256")
    );
    for (assertions, features) in [
        (
            asymmetric(TOKEN, &suite("Basic256Sha256")),
            format!(".signed().sha256_digests(){NONE}"),
        ),
        (
            asymmetric(
                TOKEN,
                &(suite("Basic128Rsa15") + "<sp:IncludeTimestamp/><sp:ProtectTokens/>"),
            ),
            format!(".timestamp().signed().sha1().with_signed_certificate(){NONE}"),
        ),
        (over_tls.clone(), ".with_privacy()".into()),
        (
            format!(
                "{over_tls}<sp:EndorsingSupportingTokens>{TOKEN}</sp:EndorsingSupportingTokens>"
            ),
            format!(".signed_timestamp().sha1().with_privacy(){NONE}"),
        ),
        (
            asymmetric(TOKEN, "") + "<sp:EncryptedParts/>",
            format!(".signed(){NONE}{}", unmet("EncryptedParts")),
        ),
        (
            asymmetric(TOKEN, "")
                + "<sp:SignedEncryptedSupportingTokens><sp:UsernameToken/></sp:SignedEncryptedSupportingTokens>",
            format!(
                ".signed().username_token(){NONE}{}",
                unmet("SignedEncryptedSupportingTokens")
            ),
        ),
        (
            asymmetric(TOKEN, "") + "<sp:Wss11><sp:RequireSignatureConfirmation/></sp:Wss11>",
            format!(".signed().signature_confirmation(){NONE}"),
        ),
        (
            asymmetric(TOKEN, "") + "<sp:SignedParts/>",
            r#".signed().with_signed_headers(&[("*","")],&[("*","")])"#.into(),
        ),
    ] {
        assert_eq!(
            after(BINDING, &assertions),
            [format!("soap11(){features}")],
            "{assertions}"
        );
    }

    let parts = |name: &str| {
        format!(
            "<p:Policy><t:SignedParts><t:Body/><t:Header Name='{name}' Namespace='urn:h'/></t:SignedParts></p:Policy>"
        )
    };
    let own = bindings(
        &asymmetric(TOKEN, ""),
        &[
            (BINDING, &format!("{BINDING}<p:PolicyReference URI='#x'/>")),
            (
                "<input message='t:b'/>",
                "<input message='t:b'/><output message='t:b'/>",
            ),
            (
                "<s:body/></input>",
                &format!(
                    "{}<s:body/></input><output>{}<s:body/></output>",
                    parts("In"),
                    parts("Out")
                ),
            ),
        ],
    );
    assert!(own[0].ends_with(r#"[("Stop",soap11().signed().with_signed_headers(&[("urn:h","In")],&[("urn:h","Out")]))])"#), "{own:?}");
}

#[test]
fn a_signature_names_its_certificate_as_the_policy_says() {
    for (inclusion, reference, expected) in [
        ("Never", "", ".key_reference(IssuerSerial)"),
        ("Never", "Thumbprint", ".key_reference(Thumbprint)"),
        ("Never", "KeyIdentifier", ".key_reference(KeyIdentifier)"),
        (
            "AlwaysToRecipient",
            "IssuerSerial",
            ".send_certificate().key_reference(IssuerSerial)",
        ),
        ("AlwaysToRecipient", "Thumbprint", ""),
    ] {
        let inner =
            format!("<sp:Require{reference}Reference/>").replace("<sp:RequireReference/>", "");
        let policy = format!(
            "<sp:AsymmetricBinding><sp:InitiatorToken><sp:X509Token sp:IncludeToken='/{inclusion}'>{inner}</sp:X509Token>\
             </sp:InitiatorToken></sp:AsymmetricBinding>"
        );
        assert_eq!(
            after(BINDING, &policy),
            [format!(
                "soap11().signed(){expected}.with_signed_headers(&[],&[])"
            )]
        );
    }
}

#[test]
fn a_warning_names_the_token_that_cannot_be_had() {
    for (holder, token, words) in [
        (
            "EndorsingSupportingTokens",
            "KerberosToken",
            "`KerberosToken` (a Kerberos ticket), which",
        ),
        (
            "SignedEndorsingSupportingTokens",
            "IssuedToken",
            "`IssuedToken`, which",
        ),
        (
            "EndorsingSupportingTokens",
            "SecureConversationToken",
            "`establishSecurityContext`",
        ),
        ("AsymmetricBinding", "SamlToken", "`SamlToken`, which"),
        (
            "AsymmetricBinding",
            "RequireDerivedKeys",
            "`RequireDerivedKeys`, which",
        ),
    ] {
        let inner = match (holder, token) {
            (_, "RequireDerivedKeys") => format!(
                "<sp:InitiatorToken><sp:X509Token><sp:{token}/></sp:X509Token></sp:InitiatorToken>"
            ),
            ("AsymmetricBinding", _) => {
                format!("<sp:InitiatorToken><sp:{token}/></sp:InitiatorToken>")
            }
            _ => format!("<sp:{token}/>"),
        };
        let assertion = format!(
            "<sp:{holder} xmlns:sp='urn:securitypolicy'><p:Policy>{inner}</p:Policy></sp:{holder}>"
        );
        assert!(
            after(BINDING, &assertion)[0]
                .ends_with(&format!(".with_unmet(&[\"{holder}/{token}\"])"))
        );
        let wsdl = service(&[(
            BINDING,
            &format!("{BINDING}<p:Policy>{assertion}</p:Policy>"),
        )]);
        let error = compile_service(Config::new().strict(true), &wsdl).unwrap_err();
        assert!(
            error.contains(words) && error.contains(&format!("meets({token:?})")),
            "{error}"
        );
    }
}

#[test]
fn a_conversation_keeps_the_login_that_starts_it() {
    let policy = "<sp:EndorsingSupportingTokens><sp:SecureConversationToken><sp:BootstrapPolicy>\
                  <sp:SignedSupportingTokens><sp:UsernameToken/></sp:SignedSupportingTokens>\
                  </sp:BootstrapPolicy></sp:SecureConversationToken></sp:EndorsingSupportingTokens>";
    assert_eq!(
        after(BINDING, policy)[0],
        "soap11().with_conversation(&soap11().username_token())"
    );
    let start = "<sp:BootstrapPolicy>";
    let with = |old: &str, new: &str| after(BINDING, &policy.replace(old, new)).remove(0);
    assert!(
        with(
            start,
            &format!("<sp:MustNotSendCancel/><sp:MustNotSendRenew/>{start}")
        )
        .contains("with_no_renewal().with_no_cancel()")
    );
    assert!(
        with("sp:UsernameToken", "sp:KerberosToken")
            .ends_with(r#"(&soap11().with_unmet(&["KerberosToken"]))"#)
    );
    let left = r#".with_unmet(&["EndorsingSupportingTokens/SecureConversationToken"])"#;
    assert!(with(start, &format!("<sp:RequireDerivedKeys/>{start}")).ends_with(left));
    assert!(with("<sp:UsernameToken/>", "").ends_with(left));
    let beside = "<sp:SignedSupportingTokens><sp:UsernameToken/></sp:SignedSupportingTokens>";
    assert!(after(BINDING, &format!("{policy}{beside}"))[0].ends_with(left));
}

#[test]
fn what_release_2_could_not_meet_displaces_no_alternative_that_it_took() {
    let digest = "<sp:DigestAuthentication/>";
    let old =
        "<a:UsingAddressing xmlns:a='http://schemas.xmlsoap.org/ws/2004/08/addressing/policy'/>";
    for (assertion, method) in [(digest, "http_digest"), (old, "addressing_2004")] {
        assert_eq!(after(BINDING, assertion), [format!("soap11().{method}()")]);
        let either = format!("<p:ExactlyOne>{assertion}<sp:NtlmAuthentication/></p:ExactlyOne>");
        assert_eq!(after(BINDING, &either), ["soap11().windows()"]);
    }
}

#[test]
fn what_is_newly_understood_changes_no_constant_and_no_choice() {
    let https = "<sp:TransportToken><sp:HttpsToken/></sp:TransportToken>";
    let port = "<port name='Q' binding='t:B'><p:PolicyReference URI='#x'/></port></service>";
    assert_eq!(bindings(https, &[("</service>", port)]), ["soap11()"]);

    let withheld = "<sp:AsymmetricBinding><sp:InitiatorToken><sp:X509Token sp:IncludeToken='/Never'/>\
                    </sp:InitiatorToken></sp:AsymmetricBinding>";
    let digest = "<sp:UsernameToken><sp:HashPassword/></sp:UsernameToken>";
    let choice = format!("<p:ExactlyOne>{withheld}{digest}</p:ExactlyOne>");
    assert_eq!(after(BINDING, &choice), ["soap11().password_digest()"]);
}

#[test]
fn an_id_means_the_policy_of_its_own_file() {
    let file = |namespace: &str, assertion: &str| {
        let policy = format!("<p:Policy xml:id='x'>{assertion}</p:Policy><types>");
        let attached = format!("{BINDING}<p:PolicyReference URI='#x'/>");
        service(&[
            ("<types>", &policy),
            (BINDING, &attached),
            ("urn:t", namespace),
        ])
    };
    let files = [
        ("a.wsdl", file("urn:a", "<t:BinaryEncoding/>")),
        ("b.wsdl", file("urn:b", "<t:Addressing/>")),
    ];
    let code = compile_files(Config::new().clients(true), &files, &["a.wsdl", "b.wsdl"]).unwrap();
    assert_eq!(
        constants(&code),
        ["soap11().binary()", "soap11().addressing()"]
    );
}
