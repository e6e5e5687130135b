//! Elements that are plainly meant, but stand in the wrong namespace.
//!
//! Only what would otherwise be skipped is tried, so a valid document is never read differently.

use super::Reader;
use super::notes::Mark;
use crate::epp;
use crate::runtime::fault::Result;
use crate::runtime::scope::Binding;
use crate::xml::{DeviationKind, QName};

/// A reply is matched to its command by these, so they count in any namespace.
const IDS: [&str; 3] = ["trID", "clTRID", "svTRID"];

fn is_envelope(binding: &Binding<'_>) -> bool {
    binding.is(&epp::NAMESPACE)
}

impl Reader<'_> {
    /// Skips a child that has no place in its parent.
    #[cold]
    pub fn skip_unexpected(&mut self) -> Result<()> {
        let offset = self.lexer.current().offset;
        match self.second_try.take() {
            Some(SecondTry { offset: tried, notes }) if tried == offset => self.notes.rewind(notes),
            _ => {
                if let Some(binding) = self.meant_namespace() {
                    self.second_try = Some(SecondTry { offset, notes: self.notes.mark() });
                    self.read_in(binding);
                    self.put_back();
                    return Ok(());
                }
            }
        }
        if self.lexer.current().is_moved {
            self.lexer.reopen()?;
        }
        self.skip("is not expected here")
    }

    fn meant_namespace(&self) -> Option<usize> {
        let (lexer, scope) = (&self.lexer, &self.lexer.scope);
        if IDS.contains(&lexer.current().name) && !is_envelope(lexer.namespace()) {
            let mut bindings = lexer.lineage().map(|open| open.binding);
            return bindings.find(|binding| is_envelope(scope.get(*binding)));
        }
        let parent = lexer.parent().binding;
        let differs = scope.get(parent).canonical_uri() != lexer.namespace().canonical_uri();
        (self.may_have_lost_its_prefix() && differs).then_some(parent)
    }

    /// Such an element is in the frame's default namespace, which is the envelope's or none.
    fn may_have_lost_its_prefix(&self) -> bool {
        let namespace = self.lexer.namespace();
        namespace.prefix.is_empty() && (namespace.uri.is_empty() || is_envelope(namespace))
    }

    /// Takes a payload such as `<infData xmlns:domain="…">` for the element that it declares.
    #[cold]
    pub(crate) fn restore_payloads_prefix(&mut self) {
        let (open, scope) = (self.lexer.current(), &self.lexer.scope);
        let has_it = |binding: &usize| {
            scope.get(*binding).known.is_some_and(|known| known.element(open.name).is_some())
        };
        let mut declared = (open.outer_scope..scope.len()).filter(has_it);
        if let (Some(binding), None) = (declared.next(), declared.next())
            && binding != open.binding
            && self.may_have_lost_its_prefix()
        {
            self.read_in(binding);
            self.note_namespace();
        }
    }

    fn read_in(&mut self, binding: usize) {
        let written = self.lexer.current().binding;
        self.lexer.move_to(binding);
        if self.notes.only_counts() {
            return;
        }
        let name =
            |binding| QName::new(&*self.lexer.scope.get(binding).uri, self.lexer.current().name);
        let message = format!("`{}` is read as `{}`", name(written), name(binding));
        self.note(DeviationKind::Repaired, self.lexer.path(), message);
    }
}

/// A child that is offered to its parent once more, in another namespace.
#[derive(Debug)]
pub(super) struct SecondTry {
    offset: usize,
    /// What was noted before.
    notes: Mark,
}
