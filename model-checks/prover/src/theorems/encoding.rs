//! The states of `spec/` as values of the lemmas' types, and back. No pattern here or in `geometry` leaves a field out, so the prover
//! does not compile once a state holds something that the lemmas do not know of.

use crate::geometry::stored::{Axis, axes_of, coordinates_of, label_with};
use crate::language::value::Value;
use crate::number::count::Count;
use crate::path::unsupported;
use crate::protocols::election::Coin;
use crate::protocols::{epidemic, leader, self_stabilising};
use crate::{Contact, Contacts, Label, Rational, Vector};

pub trait Encoded {
    fn encode(&self) -> Value;
    fn decode(value: &Value) -> Self;
}

/// Reads a value as whatever its place asks for.
pub fn get<T: Encoded>(value: &Value) -> T {
    T::decode(value)
}

fn mismatch() -> ! {
    unsupported("a value of another type")
}

impl Encoded for Rational {
    fn encode(&self) -> Value {
        Value::Number(self.clone())
    }

    fn decode(value: &Value) -> Self {
        value.number()
    }
}

impl Encoded for Count {
    fn encode(&self) -> Value {
        self.value().encode()
    }

    fn decode(value: &Value) -> Self {
        Self::holding(value.number())
    }
}

impl Encoded for usize {
    fn encode(&self) -> Value {
        Rational::integer(*self as i128).encode()
    }

    fn decode(value: &Value) -> Self {
        value.size()
    }
}

impl<T: Encoded> Encoded for Vec<T> {
    fn encode(&self) -> Value {
        self.iter().rfold(Value::node("Nil", []), |rest, item| Value::node("Cons", [item.encode(), rest]))
    }

    fn decode(value: &Value) -> Self {
        value.items().iter().map(get).collect()
    }
}

/// Implements both directions from one list of constructors, each with its pattern and the names of its fields.
macro_rules! by_constructor {
    ($kind:ty: $($name:literal [$($field:ident),*] = ($($form:tt)*)),+ $(,)?) => {
        impl Encoded for $kind {
            fn encode(&self) -> Value {
                match self {
                    $($($form)* => Value::node($name, [$($field.encode()),*]),)+
                }
            }

            fn decode(value: &Value) -> Self {
                let (name, fields) = value.constructor();
                match (name, &*fields) {
                    $(($name, [$($field),*]) => {
                        $(let $field = get($field);)*
                        $($form)*
                    })+
                    _ => mismatch(),
                }
            }
        }
    };
}

/// Implements both directions for a type that only wraps another.
macro_rules! as_another {
    ($kind:ty: $inner:ty, $unwrap:expr, $wrap:expr) => {
        impl Encoded for $kind {
            fn encode(&self) -> Value {
                let unwrap: fn(&Self) -> $inner = $unwrap;
                unwrap(self).encode()
            }

            fn decode(value: &Value) -> Self {
                let wrap: fn($inner) -> Self = $wrap;
                wrap(get(value))
            }
        }
    };
}

type Met = smallvec::SmallVec<[epidemic::Token; 4]>;

as_another!(Vector: Vec<Rational>, coordinates_of, Vector::from_iter);
as_another!(Label: Vec<Axis>, axes_of, label_with);
as_another!(Contacts: Vec<Contact>, |contacts| contacts.as_stored(), Contacts::in_order);
as_another!(epidemic::Token: Count, |&epidemic::Token(token)| token, epidemic::Token);
as_another!(Met: Vec<epidemic::Token>, |met| met.to_vec(), Met::from_vec);

by_constructor!(Axis: "Axis" [unit, x] = ((unit, x)));
by_constructor!(Option<Vec<Rational>>: "None" [] = (None), "Some" [squares] = (Some(squares)));
by_constructor!(Contact: "Contact" [label, squared_distance] = (Contact { label, squared_distance }));
by_constructor!(Coin: "Neutral" [] = (Coin::Neutral), "Heads" [] = (Coin::Heads), "Tails" [] = (Coin::Tails));
by_constructor!(epidemic::State:
    "Reached" [token] = (Self::Green(token)),
    "Unreached" [token, met] = (Self::Blue { token, met }),
);
by_constructor!(leader::State:
    "Leader" [axes] = (Self::Leader { axes }),
    "Green" [label] = (Self::Green(label)),
    "Blue" [contacts] = (Self::Blue(contacts)),
);
by_constructor!(self_stabilising::State:
    "Buffering" [stage] = (Self::Buffering(stage)),
    "Electing" [coin, toss, waited] = (Self::Electing { coin, toss, waited }),
    "Localising" [coin, waited, agent] = (Self::Localising { coin, waited, agent }),
);
