//! Positions that are not generic, and so may be slow.

use spatial_pp_checks::Random;
use spatial_pp_spec::{Rational, Vector};

/// The same point with another last coordinate.
fn at_height(point: &Vector, height: Rational) -> Vector {
    let mut point = point.clone();
    point.last_mut().into_iter().for_each(|last| *last = height.clone());
    point
}

fn height(point: &Vector) -> &Rational {
    &point[point.len() - 1]
}

/// Its projection on the hyperplane through `origin` that lies across the last axis. In the plane, that is a line.
fn flattened(point: &Vector, origin: &Vector) -> Vector {
    at_height(point, height(origin).clone())
}

fn mirrored(point: &Vector, origin: &Vector) -> Vector {
    at_height(point, height(origin) + height(origin) - height(point))
}

/// Some named layouts, made from generic points.
pub fn special(generic: &[Vector]) -> Vec<(&'static str, Vec<Vector>)> {
    let (n, k, origin) = (generic.len(), generic[0].len(), &generic[0]);
    let layout = |point: &dyn Fn(usize) -> Vector| (0..n).map(point).collect();
    let side = (1..).find(|side: &usize| side.saturating_pow(k as u32) >= n).unwrap_or(n);
    let digits = |agent: usize| (0..k as u32).map(move |axis| agent / side.saturating_pow(axis) % side);
    let but_for = |few: usize| {
        layout(&|agent| {
            if agent + few < n { flattened(&generic[agent], origin) } else { generic[agent].clone() }
        })
    };
    vec![
        ("equally spaced", layout(&|agent| digits(agent).map(|x| Rational::from(x as i64)).collect())),
        ("in √n clusters", layout(&|agent| generic[agent % n.isqrt()].clone())),
        ("in one cluster but for k", layout(&|agent| generic[if agent + k < n { 0 } else { agent }].clone())),
        ("in a hyperplane but for one", but_for(1)),
        ("in a hyperplane but for two", but_for(2)),
        ("in a hyperplane but for three", but_for(3)),
        (
            "in mirrored pairs",
            layout(&|agent| {
                if agent % 2 == 1 {
                    generic[agent].clone()
                } else {
                    mirrored(&generic[agent.saturating_sub(1)], origin)
                }
            }),
        ),
    ]
}

/// The points with some of them gathered, flattened, mirrored or put back where they are among the generic ones.
pub fn varied(points: &[Vector], generic: &[Vector], random: &mut Random) -> Vec<Vector> {
    let (mut varied, way, other) = (points.to_vec(), random.below(4), random.pick(points));
    for agent in spatial_pp_checks::engine::starts::some_agents(points.len(), random) {
        varied[agent] = match way {
            0 => other.clone(),
            1 => flattened(&points[agent], other),
            2 => mirrored(random.pick(points), other),
            _ => generic[agent].clone(),
        };
    }
    varied
}
