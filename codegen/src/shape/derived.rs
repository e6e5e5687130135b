//! Makes an abstract type an enum of the types derived from it.

use super::drafts::Owner;
use super::items::Planner;
use super::{Body, ItemId};
use crate::error::Result;
use crate::model::Particle;
use crate::names::{Case, without_type_suffix};

impl<'a> Planner<'a> {
    pub(super) fn fill_with_derived_types(
        &mut self,
        id: ItemId,
        owner: &mut Owner<'a>,
        choice: &Particle,
    ) -> Result<()> {
        let branches: Vec<_> = choice.leaves().into_iter().cloned().collect();
        let mut variants = self.drafts(owner, &branches)?;
        for variant in &mut variants {
            variant.names[0] = without_type_suffix(&variant.label).to_owned();
        }
        let body = Body::Choice(self.name_fields(owner, variants, Case::Pascal)?);
        let is_abstract = self.model[owner.type_id].is_abstract;
        let item = self.item_mut(id);
        item.has_plain_variant = !is_abstract;
        (item.body, item.is_content, item.is_chosen_by_type) = (body, true, true);
        Ok(())
    }
}
