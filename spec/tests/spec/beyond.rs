//! Single meetings of the two protocols that are not the paper's.

use spatial_pp_spec::beyond::{Averaging, Springs};
use spatial_pp_spec::{Protocol, Query, Rational, Vector};

/// The states after agents at (0, 0) and (6, 8) have met, with coins that all fall so.
fn meet<P: Protocol<State = Vector>>(protocol: &P, states: [&[i64]; 2], heads: bool) -> [String; 2] {
    let [from, to] = [[0, 0], [6, 8]].map(|place| Vector::from_integers(&place));
    let [mut u, mut v] = states.map(Vector::from_integers);
    let rule = protocol.interact(&mut u, &mut v, Query::between(&from, &to, None).with_coins(&|_| heads));
    assert_eq!(rule.is_some(), u != Vector::from_integers(states[0]));
    [u, v].map(|state| state.to_string())
}

#[test]
fn springs_moves_both_labels_along_their_line_until_they_fit() {
    let mut springs = Springs::new(2, Rational::fraction(1, 10));
    assert_eq!(meet(&springs, [&[0, 0], &[12, -16]], true), ["(-24, 32)", "(36, -48)"]);
    assert_eq!(meet(&springs, [&[0, 0], &[100, 0]], true), ["(0, 0)", "(100, 0)"]);
    assert_eq!(meet(&springs, [&[1, 1], &[1, 1]], true), ["(51, 1)", "(-49, 1)"]);
    assert_eq!(meet(&springs, [&[1, 1], &[1, 1]], false), ["(1, 51)", "(1, -49)"]);
    // The distance is right already, so only the extra axis changes.
    assert_eq!(meet(&springs, [&[0, 0, 0], &[60, 0, 80]], true), ["(0, 0, 3)", "(60, 0, 77)"]);
    springs.step = Rational::fraction(1, 2);
    assert_eq!(meet(&springs, [&[0, 0], &[300, 0]], true), ["(50, 0)", "(250, 0)"]);
}

#[test]
fn averaging_removes_its_share_of_the_error_and_keeps_the_sum() {
    let averaging = Averaging::new(Rational::fraction(1, 10));
    assert_eq!(meet(&averaging, [&[0, 0], &[100, 0]], true), ["(10, -20)", "(90, 20)"]);
    assert_eq!(meet(&averaging, [&[0, 0], &[61, 79]], true), ["(0, 0)", "(61, 79)"]);
}
