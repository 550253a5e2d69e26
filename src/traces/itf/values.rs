//! JSON as ITF has it: every variable of one type, numbers in words, and no null.
//!
//! A protocol's states are whatever serde makes of them, so their type is inferred from those in the trace. An enum or an
//! option becomes a variant, `{"tag": …, "value": …}`, and so do other values where several shapes meet. An enum gives
//! its own tags. Any other value gets one that names its shape and ends in an underscore, such as `Null_`.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value, json};

use crate::subject::Alternatives;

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

/// Rewrites the values at this place of the states so that they have one type, and gives that type in Apalache's notation.
pub fn unify(mut values: Vec<&mut Value>, place: &str, known: &Alternatives) -> String {
    let (is_enum, is_option) = (known.enums.contains(place), known.options.contains(place));
    let shapes: BTreeSet<_> =
        values.iter().map(|value| Shape::of(value)).chain(is_option.then_some(Shape::Null)).collect();
    // A record that looks like a variant is wrapped too, so that it is not mistaken for one.
    let is_plain = shapes.len() <= 1 && !values.iter().any(|value| value.as_object().is_some_and(is_variant));
    if is_plain && !is_enum && !is_option || values.is_empty() {
        return of_one_shape(values, place, known);
    }
    // A bare null under a tag means that the variant carries nothing, so no other value may be written so.
    let is_free = |name: &str, inner: Option<&Value>| match inner {
        Some(inner) => !inner.is_null() || known.options.contains(&format!("{place}/{name}")),
        None => {
            !shapes.contains(&Shape::Record([name.into()].into()))
                && !known.options.contains(&format!("{place}/{name}"))
                && !known.enums.contains(&format!("{place}/{name}"))
        }
    };
    let mut by_tag = BTreeMap::<_, Vec<_>>::new();
    for value in values.drain(..) {
        let (tag, inner) = match as_enum(value).filter(|&(name, inner)| is_enum && is_free(name, inner)) {
            Some((name, inner)) => (name.to_owned(), inner.cloned().unwrap_or_default()),
            None => (shape_tag(value, &shapes), value.take()),
        };
        *value = json!({ "tag": tag, "value": inner });
        by_tag.entry(tag).or_default().push(&mut value["value"]);
    }
    let option = |(tag, inner): (String, _)| match tag.ends_with('_') {
        true => format!("{tag}({})", of_one_shape(inner, place, known)),
        false => format!("{tag}({})", unify(inner, &format!("{place}/{tag}"), known)),
    };
    by_tag.into_iter().map(option).collect::<Vec<_>>().join(" | ")
}

fn of_one_shape(values: Vec<&mut Value>, place: &str, known: &Alternatives) -> String {
    match values.first().map(|value| Shape::of(value)) {
        Some(Shape::Null) => "UNIT".into(),
        Some(Shape::Bool) => "Bool".into(),
        Some(Shape::Int) => "Int".into(),
        // The items of lists that are all empty can have any type.
        Some(Shape::Str) | None => "Str".into(),
        Some(Shape::Seq) => {
            let items = values.into_iter().filter_map(Value::as_array_mut).flatten();
            format!("Seq({})", unify(items.collect(), &format!("{place}/*"), known))
        }
        Some(Shape::Record(_)) => {
            let mut by_key = BTreeMap::<_, Vec<_>>::new();
            for (key, field) in values.into_iter().filter_map(Value::as_object_mut).flatten() {
                by_key.entry(key).or_default().push(field);
            }
            let typed = |(key, fields)| format!("{key}: {}", unify(fields, &format!("{place}/{key}"), known));
            format!("{{ {} }}", by_key.into_iter().map(typed).collect::<Vec<_>>().join(", "))
        }
    }
}

fn is_variant(fields: &Map<String, Value>) -> bool {
    fields.len() == 2 && fields.contains_key("value") && fields.get("tag").is_some_and(Value::is_string)
}

/// The name of the enum's variant and what it carries, if the value has that form and the name can be a tag.
fn as_enum(value: &Value) -> Option<(&str, Option<&Value>)> {
    let (name, inner) = match value {
        Value::String(name) => (name, None),
        Value::Object(fields) if fields.len() == 1 => {
            fields.iter().map(|(name, inner)| (name, Some(inner))).next()?
        }
        _ => return None,
    };
    let is_identifier =
        name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    (is_identifier && !name.ends_with('_')).then_some((name, inner))
}

fn shape_tag(value: &Value, shapes: &BTreeSet<Shape>) -> String {
    match Shape::of(value) {
        Shape::Null => "Null_".into(),
        Shape::Bool => "Bool_".into(),
        Shape::Int => "Int_".into(),
        Shape::Str => "Str_".into(),
        Shape::Seq => "Seq_".into(),
        record => format!("Record{}_", shapes.range(..record).count()),
    }
}

/// Undoes [`unify`]. Before format 3, a variant could not carry a null, so one that seems to carries nothing.
pub fn untagged(value: Value, can_carry_null: bool) -> Value {
    let again = |value| untagged(value, can_carry_null);
    let within = |value| match value {
        Value::Array(items) => items.into_iter().map(again).collect(),
        Value::Object(fields) => fields.into_iter().map(|(key, field)| (key, again(field))).collect(),
        plain => plain,
    };
    match value {
        Value::Object(mut fields) if is_variant(&fields) => {
            match (fields["tag"].take(), fields["value"].take()) {
                (Value::String(tag), inner) if tag.ends_with('_') => within(inner),
                (Value::String(tag), inner) if !inner.is_null() => match again(inner) {
                    Value::Null if !can_carry_null => tag.into(),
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

    #[derive(serde::Serialize)]
    enum State {
        Idle,
        Blue(Vec<u8>),
        Lead { axes: u8, coin: Option<bool> },
        Wait(Option<u8>),
    }

    fn written(states: &[State]) -> (String, Vec<Value>) {
        let (mut known, mut values) =
            (Alternatives::default(), Vec::from_iter(states.iter().map(|state| json!(state))));
        states
            .iter()
            .for_each(|state| known.learn_from(&serde_content::Serializer::new().serialize(state).unwrap()));
        (unify(values.iter_mut().collect(), "", &known), values)
    }

    #[test]
    fn a_state_is_written_alike_whichever_others_the_trace_has() {
        let [unset, set] = [None, Some(true)].map(|coin| State::Lead { axes: 0, coin });
        let states = [State::Idle, State::Blue(vec![1]), unset, set, State::Wait(None), State::Wait(Some(2))];
        let (kind, together) = written(&states);
        assert_eq!(
            kind,
            "Blue(Seq(Int)) | Idle(UNIT) | Lead({ axes: Int, coin: Bool_(Bool) | Null_(UNIT) }) | Wait(Int_(Int) | Null_(UNIT))"
        );
        assert_eq!(together[1], json!({ "tag": "Blue", "value": [1] }));
        for (alone, value) in states.chunks(1).zip(together) {
            assert_eq!(written(alone).1[0], value);
            assert_eq!(untagged(value, true), json!(alone[0]));
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 3000, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn any_states_come_back_whole(
            states in prop::collection::vec(any_json(), 1..5),
            [enums, options] in prop::array::uniform2(prop::sample::subsequence(vec!["", "/*", "/Blue", "/Green", "/Blue/Blue", "/tag"], 0..5)),
        ) {
            let [enums, options] = [enums, options].map(|places| places.into_iter().map(String::from).collect());
            let mut unified = states.clone();
            unify(unified.iter_mut().collect(), "", &Alternatives { enums, options });
            let back: Vec<_> = unified.into_iter().map(|state| untagged(decode(encode(state)), true)).collect();
            prop_assert_eq!(back, states);
        }
    }
}
