use proptest::test_runner::{Config, RngSeed};
use spatial_pp_spec::{Contact, Label, Protocol, Query, Rational, Rule, Vector};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

pub fn point(coordinates: &[i64]) -> Vector {
    Vector::from_integers(coordinates)
}

pub fn label(coordinates: &[i64]) -> Label {
    point(coordinates).into()
}

pub fn roots(signed_squares: &[i64]) -> Label {
    Label::from_signed_squares(&point(signed_squares))
}

pub fn contact(label: Label, squared_distance: i64) -> Contact {
    Contact { label, squared_distance: squared_distance.into() }
}

/// Plays a schedule on `states`, and gives the rule of each interaction.
pub fn play<P: Protocol>(
    protocol: &P,
    positions: &[Vector],
    states: &mut [P::State],
    schedule: &[[usize; 2]],
) -> Vec<Option<Rule>> {
    let step = |&[u, v]: &[usize; 2]| {
        let [initiator, responder] = states.get_disjoint_mut([u, v]).unwrap();
        protocol.interact(initiator, responder, Query::between(&positions[u], &positions[v], None))
    };
    schedule.iter().map(step).collect()
}
