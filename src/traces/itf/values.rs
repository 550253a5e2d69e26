//! JSON as ITF has it: every variable of one type, numbers in words, and no null.
//!
//! A protocol's states are whatever serde makes of them, so their type is inferred from those in the trace. Where values
//! of several shapes meet, each becomes a variant, `{"tag": …, "value": …}`. A Rust enum gives its own tags. Any other
//! value gets one that names its shape and ends in an underscore, such as `Null_`.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value, json};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    Null,
    Bool,
    Int,
    Str,
    Seq,
    Record(BTreeSet<String>),
}

impl Shape {
    fn of(value: &Value) -> Self {
        match value {
            Value::Null => Self::Null,
            Value::Bool(_) => Self::Bool,
            Value::Number(_) => Self::Int,
            Value::String(_) => Self::Str,
            Value::Array(_) => Self::Seq,
            Value::Object(fields) => Self::Record(fields.keys().cloned().collect()),
        }
    }
}

/// Rewrites the values so that they have one type, and gives that type in Apalache's notation.
pub fn unify(mut values: Vec<&mut Value>) -> String {
    let shapes: BTreeSet<_> = values.iter().map(|value| Shape::of(value)).collect();
    // A record that looks like a variant is wrapped too, so that it is not mistaken for one.
    if shapes.len() <= 1 && !values.iter().any(|value| value.as_object().is_some_and(is_variant)) {
        return of_one_shape(values);
    }
    let mut by_tag = BTreeMap::<_, Vec<_>>::new();
    for value in values.drain(..) {
        let (tag, inner) = tagged(value.take(), &shapes);
        *value = json!({ "tag": tag, "value": inner });
        by_tag.entry(tag).or_default().push(&mut value["value"]);
    }
    let option = |(tag, inner): (String, _)| {
        format!("{tag}({})", if tag.ends_with('_') { of_one_shape(inner) } else { unify(inner) })
    };
    by_tag.into_iter().map(option).collect::<Vec<_>>().join(" | ")
}

fn of_one_shape(values: Vec<&mut Value>) -> String {
    match values.first().map(|value| Shape::of(value)) {
        Some(Shape::Null) => "UNIT".into(),
        Some(Shape::Bool) => "Bool".into(),
        Some(Shape::Int) => "Int".into(),
        // The items of lists that are all empty can have any type.
        Some(Shape::Str) | None => "Str".into(),
        Some(Shape::Seq) => {
            format!("Seq({})", unify(values.into_iter().filter_map(Value::as_array_mut).flatten().collect()))
        }
        Some(Shape::Record(_)) => {
            let mut by_key = BTreeMap::<_, Vec<_>>::new();
            for (key, field) in values.into_iter().filter_map(Value::as_object_mut).flatten() {
                by_key.entry(key).or_default().push(field);
            }
            let fields: Vec<_> =
                by_key.into_iter().map(|(key, fields)| format!("{key}: {}", unify(fields))).collect();
            format!("{{ {} }}", fields.join(", "))
        }
    }
}

fn is_variant(fields: &Map<String, Value>) -> bool {
    fields.len() == 2 && fields.contains_key("value") && fields.get("tag").is_some_and(Value::is_string)
}

fn tagged(value: Value, shapes: &BTreeSet<Shape>) -> (String, Value) {
    let is_tag =
        |name: &str| name.starts_with(char::is_uppercase) && name.chars().all(|c| c.is_ascii_alphanumeric());
    let own = match &value {
        Value::String(name) => Some((name, &Value::Null)),
        Value::Object(fields) => {
            fields.iter().next().filter(|(_, inner)| fields.len() == 1 && !inner.is_null())
        }
        _ => None,
    };
    if let Some((name, inner)) = own.filter(|(name, _)| is_tag(name)) {
        return (name.clone(), inner.clone());
    }
    let tag = match Shape::of(&value) {
        Shape::Null => "Null_".into(),
        Shape::Bool => "Bool_".into(),
        Shape::Int => "Int_".into(),
        Shape::Str => "Str_".into(),
        Shape::Seq => "Seq_".into(),
        record => format!("Record{}_", shapes.range(..record).count()),
    };
    (tag, value)
}

/// Undoes [`unify`].
pub fn untagged(value: Value) -> Value {
    fn within(value: Value) -> Value {
        match value {
            Value::Array(items) => items.into_iter().map(untagged).collect(),
            Value::Object(fields) => fields.into_iter().map(|(key, field)| (key, untagged(field))).collect(),
            plain => plain,
        }
    }
    match value {
        Value::Object(mut fields) if is_variant(&fields) => {
            match (fields["tag"].take(), fields["value"].take()) {
                (Value::String(tag), inner) if tag.ends_with('_') => within(inner),
                (Value::String(tag), inner) => match untagged(inner) {
                    Value::Null => tag.into(),
                    inner => json!({ tag: inner }),
                },
                (tag, _) => tag,
            }
        }
        other => within(other),
    }
}

/// Apalache's value for a variant that carries nothing. Version 1 had the empty tuple, which some readers refuse.
const UNIT: &str = "U_OF_UNIT";

/// ITF has neither JSON's numbers nor its null.
pub fn encode(value: Value) -> Value {
    match value {
        Value::Null => UNIT.into(),
        Value::Number(number) => json!({ "#bigint": number.to_string() }),
        Value::Array(items) => items.into_iter().map(encode).collect(),
        Value::Object(fields) => fields.into_iter().map(|(key, field)| (key, encode(field))).collect(),
        plain => plain,
    }
}

pub fn decode(value: Value) -> Value {
    match value {
        Value::String(text) if text == UNIT => Value::Null,
        Value::Array(items) => items.into_iter().map(decode).collect(),
        Value::Object(mut fields) => {
            let number = fields.get("#bigint").and_then(Value::as_str).and_then(|digits| digits.parse().ok());
            match (number, fields.remove("#map")) {
                (Some(number), _) => Value::Number(number),
                (_, Some(entries)) => decode(entries),
                _ if fields.contains_key("#tup") => Value::Null,
                _ => fields.into_iter().map(|(key, field)| (key, decode(field))).collect(),
            }
        }
        plain => plain,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn any_json() -> impl Strategy<Value = Value> {
        let word = || prop::sample::select(vec!["Blue", "Green", "tag", "value", "Null_", "-7/2"]);
        let leaf = prop_oneof![
            Just(json!(null)),
            any::<bool>().prop_map(Value::from),
            (0..3).prop_map(Value::from),
            word().prop_map(Value::from)
        ];
        leaf.prop_recursive(4, 24, 3, move |inner| {
            prop_oneof![
                prop::collection::vec(inner.clone(), 0..3).prop_map(Value::from),
                prop::collection::vec((word(), inner), 0..3).prop_map(Value::from_iter),
            ]
        })
    }

    #[test]
    fn an_enum_keeps_its_own_tags() {
        let mut states = [
            json!("Idle"),
            json!({ "Blue": [1] }),
            json!({ "Lead": { "axes": 0, "coin": null } }),
            json!({ "Lead": { "axes": 1, "coin": true } }),
        ];
        assert_eq!(
            unify(states.iter_mut().collect()),
            "Blue(Seq(Int)) | Idle(UNIT) | Lead({ axes: Int, coin: Bool_(Bool) | Null_(UNIT) })"
        );
        assert_eq!(states[1], json!({ "tag": "Blue", "value": [1] }));
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 3000, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn any_states_come_back_whole(states in prop::collection::vec(any_json(), 1..5)) {
            let mut unified = states.clone();
            unify(unified.iter_mut().collect());
            let back: Vec<_> = unified.into_iter().map(|state| untagged(decode(encode(state)))).collect();
            prop_assert_eq!(back, states);
        }
    }
}
