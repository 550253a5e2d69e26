//! Where in a state its type has alternatives, which its JSON does not show.

use std::collections::BTreeSet;

use serde_content::{Data, Value};

/// The places of enums and of options. A place is a path in the JSON, such as `/Blue/*/label`, where `*` is any item of a list.
#[derive(Default)]
pub struct Alternatives {
    pub enums: BTreeSet<String>,
    pub options: BTreeSet<String>,
}

impl Alternatives {
    pub fn learn_from(&mut self, state: &Value<'_>) {
        self.in_value(state, "");
    }

    fn in_value(&mut self, value: &Value<'_>, place: &str) {
        match value {
            Value::Enum(inner) => {
                self.enums.insert(place.into());
                self.in_data(&inner.data, &format!("{place}/{}", inner.variant));
            }
            Value::Option(inner) => {
                self.options.insert(place.into());
                inner.iter().for_each(|inner| self.in_value(inner, place));
            }
            Value::Struct(inner) => self.in_data(&inner.data, place),
            Value::Seq(items) | Value::Tuple(items) => self.in_items(items, place),
            Value::Map(entries) => {
                for (key, field) in entries {
                    if let Value::String(key) = key {
                        self.in_value(field, &format!("{place}/{key}"));
                    }
                }
            }
            _ => {}
        }
    }

    fn in_data(&mut self, data: &Data<'_>, place: &str) {
        match data {
            Data::Unit => {}
            Data::NewType { value } => self.in_value(value, place),
            Data::Tuple { values } => self.in_items(values, place),
            Data::Struct { fields } => {
                fields.iter().for_each(|(key, field)| self.in_value(field, &format!("{place}/{key}")))
            }
        }
    }

    fn in_items(&mut self, items: &[Value<'_>], place: &str) {
        let place = format!("{place}/*");
        items.iter().for_each(|item| self.in_value(item, &place));
    }
}
