//! Under version 2.1, a command is valid by NASK's schemas or is refused before sending.

use epp_client::epp::Action;
use epp_client::{Client, Frame, Request, registry};
use epp_tests::{Example, Xmllint, assert_valid, files_under, reference_folder};

use crate::cases::{Cases, send_dry};
use crate::examples::parse;

const PREFIXES: &str = "xmlns='urn:ietf:params:xml:ns:epp-1.0' \
    xmlns:d='urn:ietf:params:xml:ns:domain-1.0' xmlns:c='urn:ietf:params:xml:ns:contact-1.0' \
    xmlns:h='urn:ietf:params:xml:ns:host-1.0' xmlns:s='urn:ietf:params:xml:ns:secDNS-1.1' \
    xmlns:f='http://www.dns.pl/NASK-EPP/future-1.0' xmlns:r='urn:ietf:params:xml:ns:extreport-1.0' \
    xmlns:xd='http://www.dns.pl/NASK-EPP/extdom-1.0' xmlns:xc='http://www.dns.pl/NASK-EPP/extcon-1.0'";

/// A rule, a command that passes, and its nearest neighbour that the rule refuses.
#[rustfmt::skip]
fn cases() -> Vec<(&'static str, Request, Request)> {
    let command = |verb: &str, p: &str, content: &str, extension: &str| {
        let op = if verb == "transfer" { " op='query'" } else { "" };
        let extension = if extension.is_empty() { String::new() } else { format!("<extension>{extension}</extension>") };
        format!("<command><{verb}{op}><{p}:{verb}>{content}</{p}:{verb}></{verb}>{extension}</command>")
    };
    let code = |p: &str| format!("<{p}:authInfo><{p}:pw>code</{p}:pw></{p}:authInfo>");
    let postal = "<c:postalInfo type='loc'><c:name>N</c:name><c:org>O</c:org><c:addr><c:street>S</c:street>\
                  <c:street>T</c:street><c:city>C</c:city><c:sp>P</c:sp><c:pc>1</c:pc><c:cc>PL</c:cc></c:addr></c:postalInfo>";
    let ds = "<s:dsData><s:keyTag>1</s:keyTag><s:alg>13</s:alg><s:digestType>2</s:digestType><s:digest>AB</s:digest></s:dsData>";
    let key = "<s:keyData><s:flags>257</s:flags><s:protocol>3</s:protocol><s:alg>13</s:alg><s:pubKey>AQID</s:pubKey></s:keyData>";
    let person = command("create", "c", &format!("<c:id>abc</c:id>{postal}<c:voice>+48.1</c:voice><c:fax>+48.2</c:fax><c:email>a@b.pl</c:email>{}", code("c")), "<xc:create><xc:individual>1</xc:individual></xc:create>");
    let moved = command("update", "c", &format!("<c:id>abc</c:id><c:add><c:status s='clientTransferProhibited'/></c:add><c:chg>{postal}{}</c:chg>", code("c")), "<xc:update></xc:update>");
    let shown = command("info", "c", "<c:id>abc</c:id>", "");
    let create = command("create", "d", &format!("<d:name>a.pl</d:name><d:registrant>abc</d:registrant><d:contact type='tech'>def</d:contact>{}", code("d")), &format!("<xd:create><xd:book/></xd:create><s:create>{ds}</s:create>"));
    let change = |part: &str| command("update", "d", &format!("<d:name>a.pl</d:name><d:{part}><d:contact type='tech'>def</d:contact><d:status s='clientHold'/></d:{part}><d:chg><d:registrant>abc</d:registrant>{}</d:chg>", code("d")), &format!("<s:update><s:{part}>{ds}</s:{part}></s:update>"));
    let (add, rem) = (change("add"), change("rem"));
    let query = command("transfer", "d", &format!("<d:name>a.pl</d:name>{}", code("d")), "");
    let host = command("update", "h", "<h:name>ns.a.pl</h:name><h:add><h:status s='clientUpdateProhibited'/></h:add>", "");
    let future = command("create", "f", &format!("<f:name>a.pl</f:name><f:period unit='m'>99</f:period><f:registrant>abc</f:registrant>{}", code("f")), "");
    let report = |content: &str| format!("<extension><r:report>{content}</r:report></extension>");
    let domains = report("<r:domain><r:state>STATE_BLOCKED</r:state><r:statuses><r:status>serverHold</r:status></r:statuses></r:domain><r:offset>0</r:offset><r:limit>50</r:limit>");
    let contacts = report("<r:contact><r:conId>abc</r:conId></r:contact>");
    let [payments, funds] = ["payment", "paymentFunds"].map(|kind| report(&format!("<r:prepaid><r:{kind}><r:accountType>ENUM</r:accountType></r:{kind}></r:prepaid>")));
    let [get, cancel] = ["getData", "cancel"].map(|kind| report(&format!("<r:{kind}><r:extreportId>58ab3bd1-fcce-4c03-b159-8af5f1adb447</r:extreportId></r:{kind}>")));
    let (long_id, long_line) = (format!(">{}<", "a".repeat(17)), format!(">{}<", "a".repeat(129)));
    let consent = "<xc:consentForPublishing>1</xc:consentForPublishing>";
    let restore = "</s:update><update xmlns='urn:ietf:params:xml:ns:rgp-1.0'><restore op='request'/></update>";

    // A rule, the commands to edit, a text in each, and its replacement.
    let edits: &[(_, &[&String], &str, &str)] = &[
        ("operations", &[&shown], &shown, &command("transfer", "c", "<c:id>abc</c:id>", "")),
        ("extensions", &[&add], "</s:update>", restore),
        ("tasting", &[&create], "<xd:book/>", "<xd:taste/>"),
        ("tasting", &[&domains], "STATE_BLOCKED", "STATE_TASTED"),
        ("tasting", &[&domains], "STATE_BLOCKED", "STATE_TASTED_BLOCKED"),
        ("create-reason", &[&create], "<xd:book/>", "<xd:reason>mine</xd:reason>"),
        ("consent", &[&person], "</xc:create>", &format!("{consent}</xc:create>")),
        ("consent", &[&moved], "</xc:update>", &format!("{consent}</xc:update>")),
        ("consent", &[&person, &moved], "</c:authInfo>", "</c:authInfo><c:disclose flag='0'><c:email/></c:disclose>"),
        ("contact-id", &[&person, &moved, &shown, &create, &future, &contacts], ">abc<", &long_id),
        ("contact-id", &[&person, &create, &add], ">abc<", ">ab<"),
        ("contact-id", &[&add], ">abc<", "><"),
        ("contact-id", &[&create, &add, &rem], ">def<", &long_id),
        ("contact-roles", &[&create, &add, &rem], " type='tech'", ""),
        ("whole-postal-data", &[&moved], "<c:name>N</c:name>", ""),
        ("whole-postal-data", &[&moved], postal, "<c:postalInfo type='loc'><c:name>N</c:name></c:postalInfo>"),
        ("address", &[&person, &moved], "<c:street>S</c:street><c:street>T</c:street>", ""),
        ("address", &[&person, &moved], "<c:pc>1</c:pc>", ""),
        ("address", &[&person, &moved], ">C<", &long_line),
        ("address", &[&person, &moved], ">P<", &long_line),
        ("empty-values", &[&person, &moved], ">O<", "><"),
        ("empty-values", &[&person, &moved], ">T<", "><"),
        ("empty-values", &[&person, &moved], ">P<", "><"),
        ("empty-values", &[&person], ">+48.1<", "><"),
        ("empty-values", &[&person], ">+48.2<", "><"),
        ("email", &[&person], "a@b.pl", &format!("{}@b.pl", "a".repeat(251))),
        ("info-code", &[&shown], "</c:id>", &format!("</c:id>{}", code("c"))),
        ("transfer-needs-code", &[&query], &code("d"), ""),
        ("new-code", &[&person, &moved, &create, &add, &future], ":pw>code", ":pw roid='1-NASK'>code"),
        ("new-code", &[&add], "<d:pw>code</d:pw>", "<d:null/>"),
        ("statuses", &[&add, &rem], "clientHold", "pendingRenew"),
        ("statuses", &[&moved], "clientTransfer", "serverTransfer"),
        ("statuses", &[&host], "clientUpdateProhibited", "linked"),
        ("dnssec", &[&create, &add, &rem], "keyTag>1<", "keyTag>0<"),
        ("dnssec", &[&create, &add, &rem], ds, key),
        ("dnssec", &[&create, &add, &rem], "</s:digest>", &format!("</s:digest>{key}")),
        ("dnssec", &[&create, &add], "<s:dsData>", "<s:maxSigLife>60</s:maxSigLife><s:dsData>"),
        ("dnssec", &[&add], "</s:add>", "</s:add><s:chg/>"),
        ("dnssec", &[&add], "<s:update>", "<s:update urgent='0'>"),
        ("future-period", &[&future], ">99<", ">100<"),
        ("report-filter", &[&domains], "serverHold", "pendingDelete"),
        ("report-filter", &[&domains], "<r:status>serverHold</r:status>", ""),
        ("report-filter", &[&domains], ">0<", ">2147483648<"),
        ("report-filter", &[&domains], ">50<", ">2147483648<"),
        ("report-filter", &[&payments, &funds], "ENUM", "other"),
        ("report-id", &[&get, &cancel], "-fcce-4c03", "f-cce-4c03"),
        ("report-id", &[&get, &cancel], "fcce", "fccg"),
        ("report-id", &[&get, &cancel], "b447", "b44"),
    ];
    let request = |xml: &str| parse(&format!("<epp {PREFIXES}>{xml}</epp>"));
    let mut all = Vec::new();
    for (rule, commands, old, new) in edits {
        for xml in *commands {
            assert!(xml.contains(old), "{xml} has no {old}");
            all.push((*rule, request(xml), request(&xml.replacen(old, new, 1))));
        }
    }
    all
}

/// Each rule refuses in version 2.1, and in no older one.
pub(super) fn rules(run: &mut Cases) {
    for (rule, good, bad) in cases() {
        if run.profile.name == "nask" {
            run.rule(rule, "NASK's 2.1 schemas", good, bad);
        } else {
            let older = run.profile.clone().without_rule("report-kinds").unwrap();
            send_dry(&older, bad).expect(rule);
            run.need_a_session(&[rule]);
        }
    }
}

fn schemas() -> Xmllint {
    Xmllint::default().with_schema(reference_folder().join("platforms/nask/xsd/all.xsd"))
}

#[test]
#[ignore = "needs EPP_REFERENCE and xmllint"]
fn nasks_schemas_agree_with_each_case() {
    let (mut good, mut bad) = (Vec::new(), Vec::new());
    for (rule, passing, refused) in cases() {
        good.push(send_dry(&registry::nask(), passing).unwrap());
        bad.push(send_dry(&registry::nask().without_rule(rule).unwrap(), refused).unwrap());
    }
    assert_valid(&schemas(), &good);
    let invalid = schemas().errors(&bad);
    let valid = bad.iter().enumerate().filter(|(position, _)| !invalid.contains_key(position));
    assert_eq!(valid.map(|(_, xml)| xml).collect::<Vec<_>>(), [""; 0], "needlessly refused");
}

#[test]
#[ignore = "needs EPP_REFERENCE and xmllint"]
fn any_registrys_command_is_valid_or_refused() {
    let files = files_under(&reference_folder().join("frames"), "xml").into_iter();
    let published = files.map(|file| std::fs::read(file).unwrap());
    let manuals = Example::all().into_iter().map(|example| example.xml().into_bytes());
    let (client, mut sent, mut refused) = (Client::builder(registry::nask()), Vec::new(), 0);
    for xml in published.chain(manuals) {
        let epp = Frame::decode(&xml).ok().and_then(|frame| frame.value.epp().cloned());
        let Some(request) = epp.and_then(|epp| Request::try_from(epp).ok()) else { continue };
        if !matches!(request.action(), Some(Action::Login(_) | Action::Logout)) {
            match client.dry_run(request) {
                Ok(frames) => sent.extend(frames.into_iter().map(|frame| frame.xml)),
                Err(_) => refused += 1,
            }
        }
    }
    println!("{} sent, {refused} refused", sent.len());
    assert!(sent.len() > 100 && refused > 100, "{} and {refused}", sent.len());
    assert_valid(&schemas(), &sent);
}
