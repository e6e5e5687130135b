//! Identities as OpenSSL writes them. A load succeeds only if the key matches the certificate.

use epp_client::transport::{Identity, IdentityBuilder, LoadError};

use crate::support::openssl::Openssl;

const RSA: &str = "rsa:2048";
const P256: &str = "ec -pkeyopt ec_paramgen_curve:P-256";

fn with_client(new_key: &str) -> Openssl {
    let openssl = Openssl::new();
    openssl.issue_v1("client", new_key);
    openssl
}

/// The client's certificate, and its key as `conversion` rewrites it.
fn converted(openssl: &Openssl, conversion: &str) -> IdentityBuilder {
    openssl.run(&format!("{conversion} -in client.key -out converted -passout pass:sésame"));
    Identity::builder().file(openssl.path("client.pem")).file(openssl.path("converted"))
}

fn exported(openssl: &Openssl, options: &str) -> IdentityBuilder {
    openssl.run(&format!(
        "pkcs12 -export -in client.pem -inkey client.key -certfile ca.pem -out client.p12 {options}"
    ));
    Identity::builder().file(openssl.path("client.p12"))
}

/// Checks that only the passphrase opens `form`, or that the missing `feature` is named.
fn assert_locked(builder: IdentityBuilder, form: &str, feature: &str, enabled: bool) {
    let error = builder.build().expect_err(form);
    if !enabled {
        return assert!(error.to_string().contains(&format!("feature `{feature}`")), "{error}");
    }
    assert!(matches!(error, LoadError::PassphraseRequired), "{form}: {error}");
    let error = builder.clone().passphrase("barley").build().expect_err(form);
    assert!(matches!(error, LoadError::WrongPassphrase), "{form}: {error}");
    builder.passphrase("sésame").build().expect(form);
}

#[test]
#[ignore = "needs openssl"]
fn plain_keys() {
    for new_key in [RSA, P256, "ec -pkeyopt ec_paramgen_curve:P-384", "ed25519"] {
        let openssl = with_client(new_key);
        let mut forms = vec!["pkey", "pkcs8 -topk8 -nocrypt -outform DER"];
        match new_key {
            RSA => forms.extend(["rsa -traditional", "rsa -traditional -outform DER"]),
            "ed25519" => {}
            _ => forms.extend(["ec", "ec -outform DER", "ec -param_enc named_curve -text"]),
        }
        for form in forms {
            let identity = converted(&openssl, form).build();
            assert!(identity.is_ok(), "{new_key}, {form}: {identity:?}");
        }
        // `ecparam -genkey` puts an EC PARAMETERS block before the key.
        Identity::from_pem_files(openssl.path("ca.pem"), openssl.path("ca.key")).unwrap();
    }
}

#[test]
#[ignore = "needs openssl"]
fn unsupported_keys_are_named() {
    for new_key in ["rsa:1024", "ec -pkeyopt ec_paramgen_curve:P-521"] {
        let result = converted(&with_client(new_key), "pkey").build();
        assert!(matches!(result, Err(LoadError::UnsupportedKey)), "{new_key}: {result:?}");
    }
}

#[test]
#[ignore = "needs openssl"]
fn encrypted_keys() {
    for new_key in [RSA, P256] {
        let openssl = with_client(new_key);
        for form in [
            "pkcs8 -topk8",
            "pkcs8 -topk8 -outform DER",
            "pkcs8 -topk8 -v2 aes128 -v2prf hmacWithSHA1",
            "pkcs8 -topk8 -v2 des3",
            "pkcs8 -topk8 -scrypt -scrypt_N 16",
            "pkey -traditional -aes128",
            "pkey -traditional -aes192",
            "pkey -traditional -aes256",
            "pkey -traditional -des3",
            "pkey -traditional -des -provider legacy -provider default",
        ] {
            let enabled = cfg!(feature = "encrypted-keys");
            assert_locked(converted(&openssl, form), form, "encrypted-keys", enabled);
        }
    }
}

#[cfg(feature = "encrypted-keys")]
#[test]
#[ignore = "needs openssl"]
fn a_wrong_passphrase_with_valid_padding_is_still_wrong() {
    let openssl = with_client(P256);
    for form in ["pkey -traditional -aes128", "pkcs8 -topk8 -iter 1"] {
        let builder = converted(&openssl, form);
        for guess in 0..2000 {
            let result = builder.clone().passphrase(guess.to_string()).build();
            assert!(matches!(result, Err(LoadError::WrongPassphrase)), "{form}: {result:?}");
        }
    }
}

#[cfg(feature = "encrypted-keys")]
#[test]
#[ignore = "needs openssl"]
fn unsupported_encryption_says_how_to_convert() {
    let openssl = with_client(P256);
    for form in ["pkcs8 -topk8 -v1 PBE-SHA1-3DES", "pkey -traditional -camellia128"] {
        let error = converted(&openssl, form).passphrase("sésame").build().unwrap_err();
        assert!(error.to_string().contains("openssl pkcs8 -topk8"), "{form}: {error}");
    }
}

#[test]
#[ignore = "needs openssl"]
fn pkcs12_modern_and_legacy() {
    for new_key in [RSA, P256] {
        let openssl = with_client(new_key);
        for form in ["", "-legacy", "-legacy -descert"] {
            let builder = exported(&openssl, &format!("{form} -passout pass:sésame"));
            assert_locked(builder, form, "pkcs12", cfg!(feature = "pkcs12"));
        }
    }
}

#[cfg(feature = "pkcs12")]
#[test]
#[ignore = "needs openssl"]
fn pkcs12_without_a_passphrase_keeps_its_chain() {
    let openssl = with_client(P256);
    for form in ["-passout pass:", "-legacy -passout pass:"] {
        assert_eq!(exported(&openssl, form).build().unwrap().certificates().count(), 2);
    }
    // Turned back into PEM, it has "Bag Attributes".
    let pem = openssl.run("pkcs12 -legacy -in client.p12 -nodes -passin pass:");
    assert_eq!(Identity::from_pem(pem).unwrap().certificates().count(), 2);
}
