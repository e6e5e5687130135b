//! A domain's privacy, which CIRA's Fury platform keeps as a property.

use clap::builder::BoolishValueParser;
use epp_client::fury::{self, Properties, Property, Value};

#[derive(clap::Args)]
#[command(next_help_heading = "InternetNZ and CIRA")]
pub(super) struct Privacy {
    /// Whether the domain's contacts are kept out of the whois
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    privacy: Option<bool>,
}

fn property(is_private: bool) -> Properties {
    let value = if is_private { "PRIVATE" } else { "PUBLIC" };
    Properties::new([Property::new("PRIVACY", Value::new(value))])
}

impl Privacy {
    pub(super) fn on_create(&self) -> Option<fury::Create> {
        Some(fury::Create::new().with_properties(property(self.privacy?)))
    }

    /// A property is changed by removing its old value and adding the new one.
    pub(super) fn on_update(&self) -> Option<fury::Update> {
        let is_private = self.privacy?;
        let new = fury::Add::new().with_properties(property(is_private));
        let old = fury::Remove::new().with_properties(property(!is_private));
        Some(fury::Update::new().with_add(new).with_rem(old))
    }
}
