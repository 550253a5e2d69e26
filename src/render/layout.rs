//! Where things are in a picture, in floating point: labels carried onto the true positions by a
//! rigid motion, and everything projected onto the page.

use nalgebra::{DMatrix, DVector};
use spatial_pp_checks::judge::{approximate, approximate_root};
use spatial_pp_spec::{Contact, Label, QueryKind};

use super::scene::Scene;

type Point = DVector<f64>;
pub(super) type Flat = [f64; 2];
/// A place on the page, and its depth behind the page, by which a viewer turns the picture.
pub(super) type Spot = [f64; 3];

/// How far space is seen from above, in radians.
pub(super) const TILT: f64 = 0.45;

/// Up to this size every agent's contacts are drawn, and beyond it those of the meeting pair.
const ALL_CIRCLES_UP_TO: usize = 4;

#[derive(Default)]
pub(super) struct Layout {
    pub positions: Vec<Spot>,
    /// Otherwise they are only places to draw the agents at.
    pub has_true_positions: bool,
    /// In three dimensions, the point of the floor under each agent, and the floor's corners.
    pub feet: Vec<Spot>,
    pub floor: Vec<Spot>,
    pub labels: Vec<Option<Spot>>,
    pub circles: Vec<(Spot, f64)>,
    pub candidates: Vec<Spot>,
    /// How far apart the labels of a faulty pair are.
    pub faulty_distance: Option<f64>,
    pub blame: Option<Blame>,
}

/// The one agent of a faulty pair whose label disagrees with most others.
pub(super) struct Blame {
    pub agent: usize,
    /// Those others.
    pub witnesses: Vec<usize>,
    /// A label that would agree with theirs.
    pub fitting: Vec<f64>,
}

impl Layout {
    pub fn of(scene: &Scene<'_>) -> Self {
        if let Some(places) = &scene.backdrop.places {
            let positions = places.iter().map(|&[x, y]| [x, y, 0.0]).collect();
            return Self { positions, labels: vec![None; places.len()], ..Self::default() };
        }
        let k = scene.world.dimension();
        let origin = &scene.world.positions()[0];
        let truth: Vec<Point> = scene
            .world
            .positions()
            .iter()
            .map(|p| Point::from_iterator(k, (p - origin).iter().map(approximate)))
            .collect();
        let point = |label: &Label| Point::from_fn(k, |axis, _| approximate_root(&label.coordinate(axis)));
        let labels: Vec<_> = scene.agents.iter().map(|agent| agent.label.as_ref().map(point)).collect();

        let mut pairs: Vec<_> = labels
            .iter()
            .zip(&truth)
            .enumerate()
            .filter_map(|(agent, (label, truth))| Some((agent, label.as_ref()?, truth)))
            .collect();
        // The labels that were there first set the frame.
        let is_new = |agent: usize| {
            let before = scene.pair.into_iter().flatten().zip(scene.before.into_iter().flatten());
            before.into_iter().any(|(own, before)| own == agent && before.label != scene.agents[agent].label)
        };
        pairs.sort_by_key(|&(agent, ..)| {
            (!scene.agents[agent].is_leader, is_new(agent) && scene.fault.is_some())
        });
        let (turn, shift, mut witnesses) = best_motion(&pairs, k, scene.queries == QueryKind::Vector);
        witnesses.sort_unstable();
        let place = |label: &Point| flatten(&(&turn * label + &shift));

        let (mut circles, mut candidates) = (Vec::new(), Vec::new());
        for contacts in remembered(scene) {
            let spheres: Vec<_> = contacts
                .iter()
                .map(|contact| (point(&contact.label), approximate(&contact.squared_distance)))
                .collect();
            // An agent that is stuck may collect every green one, and that many circles would hide the labels.
            circles.extend(
                spheres.iter().take(k + 2).map(|(centre, square)| (place(centre), square.abs().sqrt())),
            );
            candidates.extend(mirror_images(&spheres, k).iter().flatten().map(place));
        }
        let (feet, floor) = if k >= 3 { floor_under(&truth) } else { Default::default() };
        let faulty = scene.fault.and_then(|fault| match *fault.agents.as_slice() {
            [u, v] => Some((labels[u].as_ref()? - labels[v].as_ref()?).norm()),
            _ => None,
        });
        let blame = scene.fault.filter(|_| faulty.is_some() && scene.world.is_ideal()).and_then(|fault| {
            let mut outsiders = fault.agents.iter().filter(|agent| !witnesses.contains(agent));
            let (&agent, None) = (outsiders.next()?, outsiders.next()) else { return None };
            Some(Blame {
                agent,
                fitting: (turn.transpose() * (&truth[agent] - &shift)).as_slice().into(),
                witnesses,
            })
        });
        Self {
            blame,
            positions: truth.iter().map(flatten).collect(),
            labels: labels.iter().map(|label| label.as_ref().map(place)).collect(),
            faulty_distance: faulty,
            has_true_positions: true,
            feet,
            floor,
            circles,
            candidates,
        }
    }
}

/// The sets of contacts worth drawing. For an agent that has just met a green one, that is all it
/// knew at that moment, even if it has now chosen a label and forgotten the rest.
fn remembered(scene: &Scene<'_>) -> Vec<Vec<Contact>> {
    let is_small = scene.agents.len() <= ALL_CIRCLES_UP_TO;
    let knowledge = |agent: usize| {
        let role = scene.pair.and_then(|pair| pair.iter().position(|&own| own == agent));
        let (Some(role), Some(before), Some(pair), QueryKind::Distance) =
            (role, scene.before, scene.pair, scene.queries)
        else {
            return (is_small || role.is_some()).then(|| scene.agents[agent].contacts.clone());
        };
        let mut contacts = before[role].contacts.clone();
        let measured = before[1 - role]
            .label
            .clone()
            .map(|label| Contact { label, squared_distance: scene.world.squared_distance(pair) });
        contacts.extend(measured.filter(|contact| !before[role].contacts.contains(contact)));
        let is_localising = scene.agents[agent].label.is_some() || !scene.agents[agent].contacts.is_empty();
        (before[role].label.is_none() && is_localising).then_some(contacts)
    };
    (0..scene.agents.len()).filter_map(knowledge).collect()
}

/// The least-squares rigid motion (Kabsch's, with reflection) from labels to positions. If most
/// labels agree with one another it fits those alone, so that a wrong label stands out and does
/// not drag the right ones along. Agents that share their axes get no rotation.
/// The last result has the agents that were fitted.
fn best_motion(
    pairs: &[(usize, &Point, &Point)],
    k: usize,
    shares_axes: bool,
) -> (DMatrix<f64>, Point, Vec<usize>) {
    let mut agreeing = Vec::new();
    for &(agent, label, truth) in pairs {
        let agrees = |(_, other_label, other_truth): &(usize, &Point, &Point)| {
            let (claimed, real) = (label - *other_label, truth - *other_truth);
            (if shares_axes { (&claimed - &real).norm() } else { (claimed.norm() - real.norm()).abs() })
                <= 1e-7 * real.norm()
        };
        if agreeing.iter().take(k + 1).chain(agreeing.last()).all(agrees) {
            agreeing.push((agent, label, truth));
        }
    }
    let fitted = if 2 * agreeing.len() >= pairs.len() { &agreeing } else { pairs };
    let count = fitted.len().max(1) as f64;
    let (from, to) =
        fitted.iter().fold((Point::zeros(k), Point::zeros(k)), |(from, to), (_, label, truth)| {
            (from + *label / count, to + *truth / count)
        });
    let covariance = fitted.iter().fold(DMatrix::zeros(k, k), |sum, (_, label, truth)| {
        sum + (*truth - &to) * (*label - &from).transpose()
    });
    // Where the labels leave the turn open, the small term chooses the least.
    let scaled = Some(&covariance / covariance.amax() + DMatrix::identity(k, k) * 1e-12)
        .filter(|scaled| !shares_axes && scaled.iter().all(|x| x.is_finite()));
    let turn = scaled
        .and_then(|scaled| scaled.try_svd(true, true, f64::EPSILON, 1000))
        .and_then(|svd| Some(svd.u? * svd.v_t?));
    let turn = turn.unwrap_or_else(|| DMatrix::identity(k, k));
    let shift = to - &turn * from;
    (turn, shift, fitted.iter().map(|(agent, ..)| *agent).collect())
}

/// Where k spheres in k dimensions meet, if that is in two points.
fn mirror_images(spheres: &[(Point, f64)], k: usize) -> Option<[Point; 2]> {
    let ((base, square), others) = spheres.split_first().filter(|_| spheres.len() == k)?;
    let edges = DMatrix::from_fn(k, k - 1, |axis, i| others[i].0[axis] - base[axis]);
    let cosines = Point::from_fn(k - 1, |i, _| (square + edges.column(i).norm_squared() - others[i].1) / 2.0);
    let dual = &edges * (edges.transpose() * &edges).try_inverse()?;
    let (offset, across) = (&dual * cosines, DMatrix::identity(k, k) - dual * edges.transpose());
    let normal = across.column_iter().max_by(|a, b| a.norm().total_cmp(&b.norm()))?.normalize()
        * (square - offset.norm_squared()).sqrt();
    normal.iter().all(|x| x.is_finite()).then(|| [base + &offset + &normal, base + offset - normal])
}

/// Lines and planes as they are; more dimensions by their first three, from above and aside.
/// The projection is orthogonal, so a sphere's outline is a circle of the same radius.
fn flatten(point: &Point) -> Spot {
    let ((sin_turn, cos_turn), (sin_tilt, cos_tilt)) = (0.5_f64.sin_cos(), TILT.sin_cos());
    match *point.as_slice() {
        [x, y, z, ..] => {
            let away = x * sin_turn + y * cos_turn;
            [x * cos_turn - y * sin_turn, away * sin_tilt + z * cos_tilt, away * cos_tilt - z * sin_tilt]
        }
        [x, y] => [x, y, 0.0],
        _ => [point[0], 0.0, 0.0],
    }
}

fn floor_under(truth: &[Point]) -> (Vec<Spot>, Vec<Spot>) {
    let (low, high) =
        truth.iter().fold((truth[0].clone(), truth[0].clone()), |(low, high), p| (low.inf(p), high.sup(p)));
    let on_floor = |x: f64, y: f64| flatten(&Point::from_vec(vec![x, y, low[2]]));
    let corners = [(low[0], low[1]), (high[0], low[1]), (high[0], high[1]), (low[0], high[1])];
    (truth.iter().map(|p| on_floor(p[0], p[1])).collect(), corners.map(|(x, y)| on_floor(x, y)).into())
}
