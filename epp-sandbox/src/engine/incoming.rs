//! Reads a frame as strictly as a server that validates against the schemas.

use epp_types::Request;
use epp_types::epp::{self, Action, Epp, ResultCode as Code};
use epp_types::xml::{DecodeErrorKind, Decoded, Decoder, Dialect, Encoder};

use crate::Verb;
use crate::registry::{Refusal, Rules, ensure, object_of, refuse};

const NS_AS_TEXT: &str = "ns-as-text";

pub(super) struct IncomingFrame {
    pub(super) verb: Verb,
    pub(super) object: Option<String>,
    pub(super) cl_trid: Option<String>,
    /// The account that a login names.
    pub(super) named_account: Option<String>,
    /// `None` for a hello.
    pub(super) request: Result<Option<Request>, Refusal>,
}

impl IncomingFrame {
    pub(super) fn read(xml: &[u8], rules: &Rules, decoder: &Decoder, checker: &Encoder) -> Self {
        let text = String::from_utf8_lossy(xml);
        let bare = |verb, request| {
            let cl_trid = find_cl_trid(&text);
            Self { verb, object: None, cl_trid, named_account: None, request }
        };
        let decoded = match decoder.decode::<Epp>(xml) {
            Ok(decoded) => decoded,
            Err(error) => {
                let unknown =
                    error.kind() == DecodeErrorKind::Content && error.path() == "/epp/command";
                let code = if unknown { Code::UNKNOWN_COMMAND } else { Code::COMMAND_SYNTAX_ERROR };
                return bare(Verb::Unreadable, refuse(code, error.to_string()));
            }
        };
        let valid = validate(&decoded, &text, rules, checker);
        let request = match Request::try_from(decoded.value) {
            Ok(request) => request,
            // A hello may hold anything.
            Err(Epp::Hello(_)) => {
                return bare(
                    Verb::Hello,
                    check_root(&decoded.dialect, &rules.dialect).map(|()| None),
                );
            }
            Err(_) => {
                let reason = "only a server sends greetings and responses";
                return bare(Verb::Unreadable, refuse(Code::COMMAND_SYNTAX_ERROR, reason));
            }
        };
        let cl_trid = match request.epp() {
            Epp::Command(command) => command.cl_trid.clone().filter(|id| is_trid(id)),
            _ => find_cl_trid(&text),
        };
        let (mut object, mut named_account) = (request.payload().and_then(object_of), None);
        match request.action() {
            Some(Action::Login(login)) => named_account = Some(login.cl_id.clone()),
            Some(Action::Poll(poll)) => object.clone_from(&poll.msg_id),
            _ => {}
        }
        let verb = Verb::of(&request);
        Self { verb, object, cl_trid, named_account, request: valid.map(|()| Some(request)) }
    }
}

fn validate(
    decoded: &Decoded<Epp>,
    text: &str,
    rules: &Rules,
    checker: &Encoder,
) -> Result<(), Refusal> {
    let dialect = &rules.dialect;
    let invalid = |reason: String| Refusal::new(Code::COMMAND_SYNTAX_ERROR, reason);
    check_root(&decoded.dialect, dialect)?;
    if let Some(deviation) = decoded.deviations.first() {
        return Err(invalid(deviation.to_string()));
    }
    let (action, extensions) = match &decoded.value {
        Epp::Command(command) => (Some(&command.action), command.extension.as_ref()),
        frame => (None, frame.as_extension()),
    };
    if let Some(Action::Login(login)) = action
        && let epp::Version::Other(version) = &login.options.version
    {
        return refuse(
            Code::UNIMPLEMENTED_VERSION,
            format!("this registry speaks EPP 1.0, not {version}"),
        );
    }
    let payload =
        action.and_then(Action::payload).map(|it| (it, Code::UNIMPLEMENTED_OBJECT_SERVICE));
    let extensions = extensions.iter().flat_map(|elements| &elements.items);
    for (element, code) in extensions.map(|it| (it, Code::UNIMPLEMENTED_EXTENSION)).chain(payload) {
        if let Some(namespace) = element.known_namespace() {
            let (used, spoken) = (decoded.dialect.uri_of(namespace), dialect.uri_of(namespace));
            ensure!(used == spoken, code, "this registry speaks {spoken}, not {used}");
        }
    }

    let rewritten = checker.encode(&decoded.value).map_err(|error| invalid(error.to_string()))?;
    let (mut sent, mut proper) = (element_names(text), element_names(&rewritten));
    if dialect.contains(NS_AS_TEXT) && sent.iter().any(|it| ["hostObj", "hostAttr"].contains(it)) {
        return Err(invalid("this registry takes each name server as the text of an <ns>".into()));
    }
    if decoded.dialect.contains(NS_AS_TEXT) && !dialect.contains(NS_AS_TEXT) {
        return Err(invalid("<ns> must hold <hostObj> or <hostAttr> elements".into()));
    }
    // The decoder takes siblings in any order, and the encoder writes the schema's.
    if let Some((&found, &expected)) = sent.iter().zip(&proper).find(|(left, right)| left != right)
    {
        sent.sort_unstable();
        proper.sort_unstable();
        if sent == proper && rules.strict_order {
            return Err(invalid(format!("<{expected}> must come before <{found}>")));
        }
    }
    Ok(())
}

fn check_root(used: &Dialect, spoken: &Dialect) -> Result<(), Refusal> {
    let (used, spoken) = (used.uri_of(&epp::NAMESPACE), spoken.uri_of(&epp::NAMESPACE));
    ensure!(
        used == spoken,
        Code::COMMAND_SYNTAX_ERROR,
        "this registry speaks {spoken}, not {used}"
    );
    Ok(())
}

/// The local name of each start tag, in order.
fn element_names(xml: &str) -> Vec<&str> {
    let tags = xml.split('<').skip(1).filter(|tag| !tag.starts_with(['/', '?', '!']));
    let names = tags.filter_map(|tag| tag.split([' ', '>', '/', '\n', '\r', '\t']).next());
    names.map(|name| name.split_once(':').map_or(name, |(_, local)| local)).collect()
}

/// Finds the transaction id where the types can't: in a broken frame or a protocol extension.
fn find_cl_trid(xml: &str) -> Option<String> {
    let id = xml.split_once("clTRID>")?.1.split_once('<')?.0.trim();
    let entities =
        [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];
    let id = entities.iter().fold(id.to_owned(), |id, (entity, text)| id.replace(entity, text));
    is_trid(&id).then_some(id)
}

fn is_trid(id: &str) -> bool {
    (3..=64).contains(&id.chars().count()) && id.chars().all(|c| (' '..'\u{fffd}').contains(&c))
}
