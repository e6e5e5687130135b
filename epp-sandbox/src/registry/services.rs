//! The namespaces that a session named at login, and what follows from leaving one out.

use std::sync::Arc;

use epp_types::epp::{ErrorValue, ExtValue, LoginServices, ResultCode as Code};
use epp_types::xml::{AnyElement, Namespace};
use epp_types::{Request, domain, login_sec, rgp, sec_dns};

use super::{Answer, Refusal, Rules, UNHANDLED_NAMESPACES, ensure};
use crate::Verb;

/// Each is a schema's own URI, whichever alias the login used.
#[derive(Clone)]
pub(crate) struct Services(Arc<[&'static str]>);

impl Services {
    pub(crate) fn all(rules: &Rules) -> Self {
        Self([&rules.objects[..], &rules.extensions, &rules.unannounced].concat().into())
    }

    pub(crate) fn negotiate(asked: &LoginServices, rules: &Rules) -> Result<Self, Refusal> {
        let offered = Self::all(rules);
        let objects = asked.obj_uri.iter().map(|uri| (uri, Code::UNIMPLEMENTED_OBJECT_SERVICE));
        let extensions = asked.svc_extension.iter().flat_map(|uris| &uris.ext_uri);
        let mut named = rules.unannounced.clone();
        for (uri, code) in objects.chain(extensions.map(|uri| (uri, Code::UNIMPLEMENTED_EXTENSION)))
        {
            let service = offered.0.iter().find(|service| rules.spoken(service) == uri);
            let refusal = || Refusal::new(code, format!("this registry doesn't serve {uri}"));
            named.push(service.ok_or_else(refusal)?);
        }
        Ok(Self(named.into()))
    }

    pub(crate) fn has(&self, namespace: &Namespace) -> bool {
        self.has_uri(namespace.uri())
    }

    pub(crate) fn has_uri(&self, uri: &str) -> bool {
        self.0.contains(&uri)
    }

    fn covers(&self, element: &AnyElement) -> bool {
        let uri = element.known_namespace().map_or(element.namespace(), |known| known.uri());
        self.0.contains(&uri)
    }

    /// Refuses a command with a part that the login didn't name, or that doesn't belong there.
    pub(crate) fn admit(&self, request: &Request, rules: &Rules) -> Result<(), Refusal> {
        let named = |element: &AnyElement, code| {
            let uri = rules.spoken(element.namespace());
            ensure!(self.covers(element), code, "{uri} isn't among the login's services");
            Ok(())
        };
        let verb = Verb::of(request);
        let verb_name = format!("{verb:?}").to_lowercase();
        match request.payload() {
            Some(payload) if verb == Verb::Extension => {
                named(payload, Code::UNIMPLEMENTED_EXTENSION)?
            }
            Some(payload) => {
                named(payload, Code::UNIMPLEMENTED_OBJECT_SERVICE)?;
                let name = payload.local_name();
                ensure!(name == verb_name, Code::COMMAND_SYNTAX_ERROR, "<{name}> in <{verb_name}>");
            }
            None => {}
        }
        let object = request.payload().and_then(AnyElement::known_namespace);
        for extension in request.extensions() {
            named(extension, Code::UNIMPLEMENTED_EXTENSION)?;
            let (namespace, name) = (extension.known_namespace(), extension.local_name());
            let fits = if [Some(&sec_dns::NAMESPACE), Some(&rgp::NAMESPACE)].contains(&namespace) {
                object == Some(&domain::NAMESPACE) && name == verb_name
            } else if namespace == Some(&login_sec::NAMESPACE) {
                verb == Verb::Login && extension.is::<login_sec::LoginSec>()
            } else if verb == Verb::Login {
                rules.extends_login
            } else {
                name == verb_name || !["create", "update", "renew", "transfer"].contains(&name)
            };
            let name = extension.name();
            ensure!(fits, Code::UNIMPLEMENTED_EXTENSION, "{name} doesn't extend this command");
        }
        Ok(())
    }

    /// RFC 9038: data in a namespace that the login didn't name moves into an `<extValue>`. Outside
    /// poll messages that needs the client's consent, and without it an extension is left out.
    pub(crate) fn withhold_unnamed(&self, answer: &mut Answer) {
        let moves = answer.code == Code::ACK_TO_DEQUEUE || self.0.contains(&UNHANDLED_NAMESPACES);
        for part in [&mut answer.data, &mut answer.extensions] {
            for element in part.extract_if(.., |element| !self.covers(element)).filter(|_| moves) {
                let reason = format!("{} not in login services", element.namespace());
                answer.details.push(ExtValue::new(ErrorValue::new(element), reason).into());
            }
        }
    }
}
