//! The fast paths of exact arithmetic against num-rational, above all where machine words overflow.

use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::prelude::*;
use spatial_pp_spec::{NumberError, Rational, Surd};

use crate::support::{number, seeded};

/// Small, or within a few of ±2^p for the p at which some representation ends.
fn integer() -> impl Strategy<Value = BigInt> {
    let power = prop::sample::select(vec![0_u32, 1, 3, 31, 32, 62, 63, 64, 65, 126, 127, 128, 190]);
    (power, -3..=3, any::<bool>()).prop_map(|(power, nudge, negative)| {
        let value: BigInt = (BigInt::from(1) << power) + nudge;
        if negative { -value } else { value }
    })
}

fn rational() -> impl Strategy<Value = BigRational> {
    let denominator =
        prop_oneof![Just(BigInt::from(1)), integer().prop_filter("not zero", |d| *d != 0.into())];
    (integer(), denominator).prop_map(|(numerator, denominator)| BigRational::new(numerator, denominator))
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn arithmetic_agrees_with_big_numbers(a in rational(), b in rational()) {
        let (x, y) = (Rational::from(a.clone()), Rational::from(b.clone()));
        // Equality of the representation, so this also shows that each value has only one.
        prop_assert_eq!(&x + &y, Rational::from(&a + &b));
        prop_assert_eq!(&x - &y, Rational::from(&a - &b));
        prop_assert_eq!(&x * &y, Rational::from(&a * &b));
        prop_assert_eq!(-&x, Rational::from(-&a));
        prop_assert_eq!(x.cmp(&y), a.cmp(&b));
        prop_assert_eq!(x.is_negative(), a < BigRational::default());
        prop_assert_eq!(num_traits::Zero::is_zero(&x), a == BigRational::default());
        prop_assert_eq!(x.numerator() / x.denominator(), x.clone());
        prop_assert_eq!(x.to_big().into_owned(), a.clone());
        if !y.is_zero() {
            prop_assert_eq!(&x / &y, Rational::from(&a / &b));
        }
    }

    #[test]
    fn squares_have_roots_and_their_doubles_do_not(a in rational()) {
        let x = Rational::from(a);
        prop_assert_eq!(x.squared().sqrt(), Some(x.abs()));
        prop_assert_eq!((x.squared() * Rational::integer(2)).sqrt().is_some(), x.is_zero());
        prop_assert_eq!((-x.squared()).sqrt().is_some(), x.is_zero());
    }

    #[test]
    fn integer_parts_and_squares_are_those_of_the_big_numbers(a in rational(), b in rational()) {
        let (x, y) = (Rational::from(a.clone()), Rational::from(b.clone()));
        prop_assert_eq!(x.squared(), Rational::from(&a * &a));
        if !y.is_zero() {
            prop_assert_eq!(x.truncated_div(&y), Rational::from((a / b).trunc()));
        }
        let root = x.truncated_sqrt();
        prop_assert!(root.denominator() == Rational::ONE && root.squared() <= x.abs() && x.abs() < (root + Rational::ONE).squared());
    }

    #[test]
    fn text_comes_back_as_the_same_number(a in rational()) {
        let x = Rational::from(a);
        prop_assert_eq!(x.to_string().parse(), Ok(x.clone()));
        prop_assert_eq!(serde_json::from_value::<Rational>(serde_json::to_value(&x).unwrap()).unwrap(), x);
    }

    #[test]
    fn what_is_read_as_a_decimal_is_what_floating_point_reads(text in "[-+]?[0-9]{0,5}\\.?[0-9]{0,5}([eE][-+]?[0-9]{0,2})?|[-+.eE0-9 _]{0,6}") {
        let exact = text.parse::<Rational>().map(|x| num_traits::ToPrimitive::to_f64(x.to_big().as_ref()).unwrap());
        if exact != Err(NumberError::ExponentTooLarge) {
            prop_assert_eq!(exact.ok(), text.parse::<f64>().ok());
        }
    }
}

#[test]
#[should_panic(expected = "zero")]
fn nothing_can_be_divided_by_zero() {
    drop(Rational::ONE / Rational::ZERO);
}

#[test]
fn decimals_are_the_rationals_that_they_spell() {
    assert_eq!(number("0.1") + number("0.2"), number("3/10"));
    assert_eq!(number("-1.5e-3"), Rational::fraction(-3, 2000));
    assert_eq!(number("1e1000") * number("1e-1000"), Rational::ONE);
    assert_eq!(format!("{:?}", number("1.5/2")), "3/4");
}

#[test]
fn what_is_no_number_is_refused_with_the_reason() {
    let reason = |text: &str| text.parse::<Rational>().unwrap_err().to_string();
    assert_eq!(reason("NaN"), "is not a number");
    assert_eq!(reason("1/0"), "divides by zero");
    assert_eq!(reason("1e999999999"), "has an exponent beyond ±1000");
    assert_eq!(reason("1e-1001"), "has an exponent beyond ±1000");
    assert_eq!(reason(&"1".repeat(20_001)), "has more than 20000 digits");
    assert!("1".repeat(20_000).parse::<Rational>().is_ok());
}

#[test]
fn roots_read_as_mathematics() {
    let cases = [
        ("9/5", "3√5/5"),
        ("50", "5√2"),
        ("-2", "-√2"),
        ("-1/3", "-√3/3"),
        ("6", "√6"),
        ("9/4", "3/2"),
        ("0", "0"),
        ("1018081", "1009"),
        ("5/72", "√10/12"),
    ];
    for (square, text) in cases {
        let root = Surd::from_signed_square(&number(square));
        assert_eq!((root.to_string().as_str(), root.signed_square()), (text, number(square)));
    }
}

#[test]
fn decimals_are_rounded_to_enough_significant_digits() {
    let decimal = |square, digits| Surd::from_signed_square(&number(square)).decimal(digits);
    assert_eq!(decimal("2", 20), "1.41421356237309504880");
    assert_eq!(decimal("-3", 4), "-1.7321");
    assert_eq!(decimal("2e-10", 3), "0.00001414");
    assert_eq!(decimal("1", 2), "1.00");
    assert_eq!(decimal("2e8", 2), "14142.14");
    assert_eq!(decimal("0", 2), "0.00");
}
