//! A registry's reply, for people and for scripts.

use epp_client::epp::{Epp, Response, ResultCode, ResultDetail};
use epp_client::xml::{Decoder, Deviation, Encoder};
use epp_client::{Frame, Reply, Secret};
use serde::Serialize;

use super::{GOOD, NOTABLE, Output, harmless, harmless_lines, outline, paint, warn};
use crate::failure::Result;
use crate::input::marked_as_utf8;

/// What the library puts in place of a secret.
pub(crate) const MASK: &str = "********";

/// A reply as it may be printed: masked, unless secrets are asked for.
#[derive(Serialize)]
pub(crate) struct Shown {
    code: u16,
    message: String,
    #[serde(flatten)]
    response: Option<Response>,
    deviations: Vec<Deviation>,
    #[serde(skip)]
    pub(crate) xml: String,
}

impl Shown {
    pub(crate) fn new(reply: &Reply, output: Output) -> Self {
        let xml = output.frame_text(&whole_frame(reply));
        let response = match output.show_secrets {
            true => Some(reply.response().clone()),
            false => read_back(&xml),
        };
        let (message, deviations) = (reply.message().to_owned(), reply.deviations().to_vec());
        Self { code: reply.code().0, message, response, deviations, xml }
    }

    /// Also masks a code that stands where masking doesn't look.
    pub(crate) fn hide(&mut self, code: &Secret, output: Output) {
        if !output.show_secrets && !code.expose().is_empty() {
            // As it stands in CDATA, and in text with the fewest or with the usual escapes.
            let least = code.expose().replace('&', "&amp;").replace('<', "&lt;");
            let usual = least.replace('>', "&gt;");
            for spelling in [&usual, &least, code.expose()] {
                self.xml = self.xml.replace(spelling, MASK);
            }
            self.response = read_back(&self.xml);
        }
    }

    /// A poll message's words.
    pub(crate) fn queued_text(&self) -> String {
        let msg = self.response.as_ref().and_then(|it| it.msg_q.as_ref()?.msg.as_ref());
        msg.map(|msg| msg.content.to_string()).unwrap_or_default()
    }

    /// The data and extensions, a line for each field. Of broken XML, the frame itself.
    pub(crate) fn data_lines(&self) -> Vec<String> {
        let is_whole = |_: &&Response| Frame::decode(marked_as_utf8(&self.xml)).is_ok();
        let Some(response) = self.response.as_ref().filter(is_whole) else {
            return vec![harmless_lines(&self.xml)];
        };
        let mut lines = outline(
            &[&response.res_data, &response.extension].into_iter().flatten().collect::<Vec<_>>(),
        );
        for detail in response.result.iter().flat_map(|result| &result.details) {
            match detail {
                ResultDetail::ExtValue(moved)
                    if moved.value.content.elements().next().is_some() =>
                {
                    lines.extend(moved.value.content.elements().flat_map(outline));
                    lines.push(harmless(&moved.reason.value));
                }
                other => lines.extend(outline(other)),
            }
        }
        lines
    }

    pub(crate) fn warn_of_deviations(&self) {
        self.deviations.iter().for_each(|deviation| warn(format!("in the reply, {deviation}")));
    }
}

/// Reading the masked text hides the secrets in untyped XML too.
fn read_back(xml: &str) -> Option<Response> {
    Reply::<()>::decode(&Decoder::new(), marked_as_utf8(xml)).ok().map(Reply::into_response)
}

/// The frame as it came, or written anew if the reply was joined from several.
fn whole_frame(reply: &Reply) -> Vec<u8> {
    let first = Reply::<()>::decode(&Decoder::new(), reply.frame());
    if first.is_ok_and(|first| first.response() != reply.response()) {
        let mut joined = Frame::new(Epp::Response(reply.response().clone()));
        joined.dialect = reply.dialect().clone();
        if let Ok(xml) = joined.encode_with(&Encoder::new().with_checks(false)) {
            return xml.into();
        }
    }
    reply.frame().into()
}

impl Output {
    /// Prints a reply's data. The result itself is shown if `heading` names what it is about.
    pub(crate) fn reply(self, heading: Option<&str>, reply: &Reply) -> Result {
        let shown = Shown::new(reply, self);
        if self.json {
            return self.json_line(&shown);
        }
        shown.warn_of_deviations();
        let mut lines = shown.data_lines();
        if heading.is_some() || lines.is_empty() {
            let style = if reply.code() == ResultCode::ACTION_PENDING { NOTABLE } else { GOOD };
            let result = paint(style, format!("{} {}", shown.code, shown.message));
            let about = heading.map(|heading| format!("{}: ", harmless(heading)));
            lines.insert(0, format!("{}{result}", about.unwrap_or_default()));
        }
        self.line(lines.join("\n"))
    }

    /// Prints a reply as XML.
    pub(crate) fn reply_frame(self, reply: &Reply) -> Result {
        let shown = Shown::new(reply, self);
        match self.json {
            true => self.json_line(&shown),
            false => self.line(harmless_lines(super::laid_out(shown.xml).trim_end())),
        }
    }
}

/// A change that was carried out is done, even if that can't be printed.
pub(crate) fn after_change(printed: Result) -> Result {
    if let Err(failure) = printed
        && !failure.message.is_empty()
    {
        warn(format!("the command succeeded, but {}", failure.message));
    }
    Ok(())
}
