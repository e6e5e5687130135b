//! A reply takes at most 20 times its size and a constant, whatever its shape.

use std::process::{Command, Stdio};

use super::scripted::{message, reply, serve};

const CONSTANT: usize = 40 << 20;

/// Replies of about `size` bytes that are made to multiply.
fn shapes(size: usize) -> Vec<(&'static str, Vec<u8>)> {
    let many = |item: &str| item.repeat(size / item.len());
    let numbered =
        |len: usize, item: fn(usize) -> String| (0..size / len).map(item).collect::<String>();
    let long = format!("xmlns:a='urn:{}' xmlns:b='u'", "x".repeat(1000));
    let data = |content: &str| reply(1000, &format!("<resData {long}>{content}</resData>"));
    let domain = |name: &str, content: &str| {
        data(&format!("<{name} xmlns='urn:ietf:params:xml:ns:domain-1.0'>{content}</{name}>"))
    };
    let details =
        |code, content: &str| reply(code, "").replace("</msg>", &format!("</msg>{content}"));
    let code = "<authInfo><pw>a</pw></authInfo>";
    let shapes = [
        ("empty elements", data(&many("<b:a/>"))),
        ("long URIs", data(&many("<a:a/>"))),
        ("one element of many", data(&format!("<b:a>{}</b:a>", many("<a:a/> ")))),
        (
            "typed payloads",
            data(&many("<d:infData/>"))
                .replace("xmlns:b='u'", "xmlns:d='urn:ietf:params:xml:ns:contact-1.0'"),
        ),
        ("typed rows", domain("infData", &(many("<host>a</host>") + code))),
        (
            "rows with lists",
            domain(
                "infData",
                &format!("<ns>{}</ns>{code}", many("<hostAttr><hostAddr/></hostAttr>")),
            ),
        ),
        ("deviations", domain("infData", &many("<a:a/>"))),
        (
            "attributes",
            details(2306, &format!("<value {long}{}/>", numbered(13, |n| format!(" a:n{n}=''")))),
        ),
        ("declarations", data(&format!("<b:a{}/>", numbered(18, |n| format!(" xmlns:p{n}='u'"))))),
        ("values", details(2306, &many("<value/>"))),
        (
            "a quoted element",
            details(2306, &format!("<value {long}><c>{}</c></value>", many("<a:a/>"))),
        ),
        (
            "reasons",
            reply(
                2306,
                &format!("<extension><x xmlns='u'>{}</x></extension>", many("<msg>a</msg>")),
            ),
        ),
        ("secrets", data(&format!("<b:a>{}</b:a>", many("<pw>a</pw>")))),
        ("mixed content", message(&many("a<b/>"))),
        (
            "bad bytes",
            domain("infData", &format!("<name>{}</name>{code}", many("\u{1}\u{7F}\u{1}\u{1}"))),
        ),
    ];
    shapes.into_iter().map(|(name, xml)| (name, xml.into_bytes())).collect()
}

/// The status of the command, where the kernel refuses it more than `limit` bytes of data.
fn status_within(limit: usize, line: &str, reply: &[u8]) -> Option<i32> {
    let (desk, _) = serve(&[reply]);
    let epp = desk.command(&format!("{line} --timeout 600"));
    let mut shell = Command::new("/bin/sh");
    shell.arg("-c").arg(format!(r#"ulimit -c 0 && ulimit -d {} && exec "$0" "$@""#, limit >> 10));
    shell.arg(epp.get_program()).args(epp.get_args()).current_dir(desk.path(""));
    shell.env_clear().envs(epp.get_envs().filter_map(|(name, value)| Some((name, value?))));
    shell.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap().code()
}

/// `EPP_REPLY_MIB` sets the replies' size, and has each tried with every kind of output.
#[test]
fn no_reply_takes_more_than_twenty_times_its_size() {
    let asked =
        std::env::var("EPP_REPLY_MIB").ok().map(|size| size.parse::<usize>().unwrap() << 20);
    let outputs = ["", "--json -v", "--json", "-v --show-secrets"];
    let mut failed = Vec::new();
    for (number, (shape, reply)) in shapes(asked.unwrap_or(1 << 19)).into_iter().enumerate() {
        let outputs = if asked.is_some() { &outputs[..] } else { &outputs[number % 2..][..1] };
        let is_refusal = reply.windows(6).take(99).any(|code| code == br#""2306""#);
        for output in outputs {
            let verb =
                if shape == "mixed content" { "poll" } else { "domain delete a.example --yes" };
            let limit = 20 * reply.len() + CONSTANT;
            let status = status_within(limit, &format!("{verb} {output}"), &reply);
            if status != Some(is_refusal.into()) {
                failed.push(format!("{shape} {output}: {status:?}"));
            }
        }
    }
    assert!(failed.is_empty(), "{failed:#?}");
}

#[test]
fn the_limit_on_memory_is_in_force() {
    let text = reply(1000, "").replace("Text", &"a".repeat(16 << 20));
    assert_eq!(status_within(16 << 20, "domain delete a.example --yes", text.as_bytes()), None);
}
