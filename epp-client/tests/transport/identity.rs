//! Identities in the forms that need no outside tool to make.

use epp_client::transport::{Identity, LoadError, Trust};

use crate::support::pki::{Pki, ca_params, params};

#[test]
fn one_file_or_two_in_pem_or_der() {
    let (client, folder) = (Pki::new().client, tempfile::tempdir().unwrap());
    let write = |name: &str, bytes: &[u8]| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        folder.path().join(name)
    };
    let both = write("both", client.pem().as_bytes());
    let certificate = write("certificate", client.certificate.pem().as_bytes());
    let key = write("key", client.key.serialize_pem().as_bytes());
    let der = [write("a", client.certificate.der()), write("b", &client.key.serialize_der())];
    for identity in [
        Identity::from_pem_file(&both),
        Identity::from_pem_files(&certificate, &key),
        Identity::from_pem_files(&key, &certificate),
        Identity::from_pem_files(&both, &both),
        Identity::from_pem_files(&der[0], &der[1]),
    ] {
        assert!(identity.unwrap().certificates().eq([&client.certificate.der()[..]]));
    }
}

#[test]
fn a_chain_in_any_order_is_sorted() {
    let root = Pki::new().ca;
    let middle = root.issue(ca_params("middle"));
    let client = middle.issue(params("client", &[]));
    let chain = [&client, &middle, &root].map(|holder| &holder.certificate);
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        let pem = order.map(|at| chain[at].pem()).concat().into_bytes();
        let der = order.map(|at| &chain[at].der()[..]).concat();
        for certificates in [pem, der] {
            let identity =
                Identity::builder().bytes(client.key.serialize_pem()).bytes(certificates);
            assert!(identity.build().unwrap().certificates().eq(chain.map(|it| &it.der()[..])));
        }
    }
}

#[test]
fn pem_survives_editors_and_exports() {
    let client = Pki::new().client;
    let pem = client.pem();
    let marked = format!("\u{feff}{}", pem.replace('\n', "\r\n"));
    let bag = "Bag Attributes\n    localKeyID: 01 00\nsubject=/CN=Zürich\n-----BEGIN";
    for (form, bytes) in [
        ("mark and CRLF", marked.clone().into_bytes()),
        ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("bag attributes", pem.replace("-----BEGIN", bag).into_bytes()),
        ("Latin-1 text", [b"Z\xfcrich\n", pem.as_bytes()].concat()),
        ("indented", pem.replace('\n', " \n    ").into_bytes()),
        ("one line", pem.replace('\n', "").into_bytes()),
    ] {
        let identity = Identity::from_pem(bytes).expect(form);
        assert!(identity.certificates().eq([&client.certificate.der()[..]]), "{form}");
    }
}

#[test]
fn each_mistake_has_its_own_error() {
    let Pki { client, server, .. } = Pki::new();
    let (certificate, other_key) = (client.certificate.pem(), server.key.serialize_pem());
    let error = |pem: &str| Identity::from_pem(pem).unwrap_err();
    assert!(matches!(error(&certificate), LoadError::NoKey));
    assert!(matches!(error(&other_key), LoadError::NoCertificate));
    assert!(matches!(error(&(certificate.clone() + &other_key)), LoadError::KeyMismatch));
    assert!(matches!(error(&(client.pem() + &other_key)), LoadError::SeveralKeys));
    assert!(error(&certificate[..100]).to_string().contains("CERTIFICATE has no END line"));
    assert!(error(&certificate.replace("MI", "M!")).to_string().contains("base64"));
    assert!(matches!(Trust::ca(other_key), Err(LoadError::NoCertificate)));
}

#[test]
fn errors_name_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("registrar.pem");
    let missing = Identity::from_pem_file(&path).unwrap_err();
    assert!(matches!(missing, LoadError::Read { .. }));
    std::fs::write(&path, "<html>").unwrap();
    for error in
        [missing, Identity::from_pem_file(&path).unwrap_err(), Trust::ca_file(&path).unwrap_err()]
    {
        assert!(error.to_string().contains("registrar.pem"), "{error}");
    }
}

#[test]
fn input_cut_anywhere_is_an_error() {
    let client = Pki::new().client;
    let (certificate, key) = (client.certificate.der().to_vec(), client.key.serialize_der());
    let pem = client.certificate.pem().trim_end().as_bytes().to_vec();
    for (cut, whole) in [(&certificate, &key), (&key, &certificate), (&pem, &key)] {
        for len in 0..=cut.len() {
            let identity = Identity::builder().bytes(&cut[..len]).bytes(whole).build();
            assert_eq!(identity.is_ok(), len == cut.len(), "cut at {len}");
        }
    }
}

#[test]
fn debug_shows_no_key_or_passphrase() {
    let builder = Identity::builder().bytes(Pki::new().client.pem()).passphrase("open sesame");
    assert_eq!(format!("{builder:?}"), "IdentityBuilder { files: [], .. }");
    let identity = builder.build().unwrap();
    assert_eq!(format!("{identity:?}"), "Identity { algorithm: ECDSA, certificates: 1, .. }");
}
