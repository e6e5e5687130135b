//! No password or transfer code shows in `Debug`, deviations, errors or masked frames.

use epp_types::epp::{Login, LoginOptions, LoginServices, Version};
use epp_types::xml::{Decoder, Encoder, RawXml, mask};
use epp_types::{
    Command, Frame, Reply, Request, allocation_token, domain, eppcom, launch, login_sec,
};

use crate::frames::{OK, assert_has, info, info_frame, response};

const SECRET: &str = "hunter2x";

#[track_caller]
fn assert_hidden(shown: String) {
    assert!(!shown.contains(SECRET), "the secret shows in {shown}");
}

fn login(password: &str) -> Request {
    let (options, services) =
        (LoginOptions::new(Version::V1_0, "en"), LoginServices::new(["urn:x"]));
    Request::new(Login::new("ClientX", password, options, services).with_new_pw(password))
}

#[test]
fn requests_send_secrets_and_do_not_show_them() {
    let check = || domain::Check::new(["a.ch"]).into_request().expecting();
    let code = launch::CodeMark::new().with_code(SECRET);
    let token: RawXml = format!("<token xmlns='urn:x'>{SECRET}</token>").parse().unwrap();
    for request in [
        login(SECRET),
        domain::Create::new("a.ch", SECRET).into_request().expecting(),
        domain::Create::new("a.ch", eppcom::ExtAuthInfo::new(token)).into_request().expecting(),
        check().with_extension(login_sec::LoginSec::new().with_pw(SECRET)),
        check().with_extension(allocation_token::AllocationToken::new(SECRET)),
        check().with_extension(launch::Create::new(launch::PhaseKind::Sunrise).with_marks(code)),
    ] {
        let encoded = request.encode(&Encoder::new(), None).unwrap();
        assert_has(&encoded.xml, SECRET);
        assert_hidden(format!("{request:?} {encoded:?} {}", mask(&encoded.xml)));
    }
}

#[test]
fn a_refused_secret_is_named_by_its_path_only() {
    for password in [SECRET.repeat(3), format!("{SECRET}\0"), format!(" {SECRET}")] {
        let error = login(&password).encode(&Encoder::new(), None).unwrap_err();
        assert_has(&error, "/epp/command/login/newPW: ");
        assert_hidden(format!("{error} {error:?}"));
    }
}

#[test]
fn replies_hide_secrets_wherever_they_stand() {
    let auth_info =
        |content: &str| info_frame(&format!("<domain:authInfo>{content}</domain:authInfo>"));
    let failure = |content: &str| response(&format!(r#"<result code="2202">{content}</result>"#));
    for frame in [
        auth_info("<domain:pw>~</domain:pw>"),
        auth_info("~"),
        auth_info("<domain:pw>a</domain:pw><domain:pw>~</domain:pw>"),
        auth_info("<domain:pw>a</domain:pw><domain:key>~</domain:key>"),
        auth_info("<domain:pw>a<b>~</b></domain:pw>"),
        auth_info("<domain:ext><token xmlns='urn:x'>~</token></domain:ext>"),
        auth_info("<domain:pw>a&~;</domain:pw>"),
        auth_info("<domain:pw>a<~></domain:pw>"),
        auth_info("<domain:pw>a</~></domain:pw>"),
        info_frame("<domain:pw>~</domain:pw>"),
        info_frame("<domain:host password='~'>h</domain:host>"),
        failure("<msg>No</msg><value><pw xmlns='domain'>~</pw></value>"),
        failure("<msg>No</msg><value pw='~'><a><domain:pw><![CDATA[~]]></domain:pw></a></value>"),
        failure("<msg>Wrong: <domain:pw>~</domain:pw></msg>"),
        failure("<msg>Wrong: <a><domain:pw>~</domain:pw></a></msg>"),
        response(&format!(
            "{OK}<extension><x xmlns='urn:x'><authCode>~</authCode></x></extension>"
        )),
        response(&format!("{OK}<msgQ count='1' id='1'><msg>New: <pw>~</pw></msg></msgQ>")),
    ] {
        let frame = frame.replace('~', SECRET);
        let reply = Reply::<domain::InfData>::decode(&Decoder::new(), frame.as_str()).unwrap();
        let poll_text =
            reply.msg_q().and_then(|queue| Some(queue.msg.as_ref()?.content.to_string()));
        assert_hidden(format!("{reply:?} {:?} {poll_text:?}", reply.data()));
        assert_hidden(format!(
            "{:?}",
            Frame::decode(&frame).map(|frame| frame.with_broken_rules())
        ));
        assert_hidden(mask(&frame));
    }
}

#[test]
fn a_secret_keeps_its_spaces_but_not_its_layout() {
    for (written, read) in [(" a b ", " a b "), ("\n  ab\n  ", "ab")] {
        let reply =
            info(&format!("<domain:authInfo><domain:pw>{written}</domain:pw></domain:authInfo>"));
        let code = reply.data().unwrap().auth_info.as_ref().and_then(domain::AuthInfo::as_pw);
        assert_eq!(code.unwrap().value.expose(), read);
    }
}

#[test]
fn mask_hides_secrets_and_nothing_else() {
    for (frame, masked) in [
        (
            "<a><p:pw roid='R-1'>x</p:pw><b>y</b></a>",
            "<a><p:pw roid='R-1'>********</p:pw><b>y</b></a>",
        ),
        ("<authInfo> <pw>x</pw> </authInfo>", "<authInfo> <pw>********</pw> </authInfo>"),
        ("<pw/><b>y</b><pw></pw>", "<pw/><b>y</b><pw></pw>"),
        ("<pw><![CDATA[</pw>x]]></pw>y", "<pw>********</pw>y"),
        ("<!-- <newPW>x</newPW> -->", "<!-- <newPW>********</newPW> -->"),
        ("<a b='1' pw=\"x\"/>", "<a b='1' pw=\"********\"/>"),
        ("<pw>cut sho", "<pw>********"),
    ] {
        assert_eq!(mask(frame), masked);
    }
    let utf16: Vec<_> = "<pw>x</pw>".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(mask(utf16), "<pw>********</pw>");
}
