//! `leader` and `greenish`: one meeting keeps the invariant of `docs/proofs.md`, and makes progress.
//!
//! A label is stored in the frame that had so many axes when it was computed. Each such *width*, up to the
//! number of open axes, is a case of its own.

use super::make::Make;
use crate::geometry::{Point, Space};
use crate::path::{Domain, assume, choose, input, mark, note, require};
use crate::proof::{Case, Lemma};
use crate::protocols::greenish::RESOLVE_MIRRORS;
use crate::protocols::leader::{KEEP_CONTACT, MULTILATERATE, OPEN_AXIS, State};
use crate::{Contact, Contacts, DistanceQueries, Protocol, Query, Rule};

/// A protocol with the states of `leader`.
pub(super) trait Localiser: Protocol<State = State, Queries = DistanceQueries> {}

impl<P: Protocol<State = State, Queries = DistanceQueries>> Localiser for P {}

pub(super) fn of_leader<P: Localiser>(k: usize, protocol: impl Make<P>) -> Vec<Lemma> {
    vec![
        start(),
        blue_meets_green(k, protocol),
        greens_meet(k, protocol),
        blues_meet(k, protocol, false),
        super::labels::contacts(k),
        super::labels::meaning(k),
    ]
}

pub(super) fn of_greenish<P: Localiser>(k: usize, protocol: impl Make<P>) -> Vec<Lemma> {
    let lemmas = [
        start(),
        blue_meets_green(k, protocol),
        greens_meet(k, protocol),
        blues_meet(k, protocol, true),
        greenish_meet(k, protocol),
    ];
    lemmas.into_iter().chain([super::labels::contacts(k), super::labels::meaning(k)]).collect()
}

fn start() -> Lemma {
    let case = || {
        require(State::NEW_LEADER == State::Leader { axes: 0 }, "the leader starts with no open axis");
        require(
            State::new_follower() == State::Blue(Contacts(Vec::new())),
            "a follower starts blue, with no contact",
        );
    };
    Lemma {
        name: "start",
        statement: "the first states satisfy the invariant",
        cases: vec![Case::new("the first states", case)],
        reaches: Vec::new(),
    }
}

/// Every list of so many widths, when so many axes are open.
pub(super) fn widths(count: usize, open: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..(open + 1).pow(count as u32))
        .map(move |code| (0..count as u32).map(|place| code / (open + 1).pow(place) % (open + 1)).collect())
}

/// An agent that satisfies the invariant.
struct Agent {
    state: State,
    place: Point,
    /// Where the agents are that it has contacts with.
    contacts: Vec<Point>,
}

impl Agent {
    /// The leader, or if `width` is given any other green agent.
    fn green(space: &Space, name: &str, width: Option<usize>, base: Option<&Point>) -> Self {
        let place = space.point(name, width.unwrap_or(0), base, Domain::Rational);
        let state = width
            .map_or(State::Leader { axes: space.open() }, |width| State::Green(space.label(&place, width)));
        Self { state, place, contacts: Vec::new() }
    }

    /// A blue agent anywhere, with true and independent contacts of these widths.
    fn blue(space: &Space, k: usize, name: &str, widths: &[usize]) -> Self {
        let mut contacts: Vec<Point> = Vec::new();
        for (number, &width) in widths.iter().enumerate() {
            contacts.push(space.point(
                &format!("{name}_contact{number}"),
                width,
                contacts.first(),
                Domain::Rational,
            ));
            assume(space.are_independent(&contacts));
        }
        let place = space.point(name, k, contacts.first(), Domain::Real);
        let contact = |(point, &width)| Contact {
            label: space.label(point, width),
            squared_distance: space.squared_distance(point, &place),
        };
        Self {
            state: State::Blue(Contacts(contacts.iter().zip(widths).map(contact).collect())),
            place,
            contacts,
        }
    }
}

/// Lets the two meet, with either as the initiator. Gives the rule and their new states.
fn meet(protocol: &impl Localiser, space: &Space, agents: [&Agent; 2]) -> (Option<Rule>, [State; 2]) {
    let ([initiator, responder], mut states) =
        (choose([[0, 1], [1, 0]]), agents.map(|agent| agent.state.clone()));
    for (role, agent) in [("initiator", agents[initiator]), ("responder", agents[responder])] {
        note(|| format!("the {role} is at {} in the state {:?}", space.shown(&agent.place), agent.state));
    }
    let positions = agents.map(|agent| space.position(&agent.place));
    let [u, v] = states.get_disjoint_mut([initiator, responder]).expect("the roles differ");
    let rule = protocol.interact(u, v, Query::between(&positions[initiator], &positions[responder], None));
    note(|| format!("by {}, their states become {u:?} and {v:?}", rule.unwrap_or("no rule")));
    mark(rule.unwrap_or("idle"));
    (rule, states)
}

/// Whether a green agent is as it was, down to the frame in which its label is stored.
fn stays(space: &Space, green: &Agent, after: &State) -> bool {
    match (&green.state, after) {
        (State::Green(_), State::Green(label)) => space.is_label_of(label, &green.place),
        (State::Leader { axes }, State::Leader { axes: now }) => axes == now,
        _ => false,
    }
}

/// Whether a blue agent holds exactly the true contacts with the agents at these points.
fn holds(space: &Space, blue: &Agent, after: &State, points: &[Point]) -> bool {
    let State::Blue(contacts) = after else { return false };
    let is_held = |point: &Point| {
        // The likely contact is tried first, which spares splitting the path.
        let distance = space.squared_distance(point, &blue.place);
        let likely = contacts
            .iter()
            .filter(|contact| contact.squared_distance.as_fraction() == distance.as_fraction());
        likely.chain(contacts.iter()).any(|contact| space.is_contact_of(contact, point, &blue.place))
    };
    contacts.len() == points.len() && points.iter().all(is_held)
}

pub(super) fn blue_meets_green<P: Localiser>(k: usize, protocol: impl Make<P>) -> Lemma {
    let mut cases = Vec::new();
    for open in 0..=k {
        for held in (0..=k.min(open + 1)).flat_map(|count| widths(count, open)) {
            for width in [None].into_iter().chain((0..=open).map(Some)) {
                let green = width.map_or("the leader".into(), |width| format!("a label of width {width}"));
                let (name, held) =
                    (format!("{open} open axes, contacts of widths {held:?}, {green}"), held.clone());
                cases.push(Case::new(name, move || learning(&protocol(), k, open, &held, width)));
            }
        }
    }
    Lemma {
        name: "blue-meets-green",
        statement: "the invariant is kept; the blue agent turns green or keeps the contact, unless that is dependent; and the leader \
            turns it green if its contacts span the open axes",
        cases,
        reaches: vec![KEEP_CONTACT, MULTILATERATE, OPEN_AXIS, "idle"],
    }
}

fn learning(protocol: &impl Localiser, k: usize, open: usize, held: &[usize], width: Option<usize>) {
    let space = Space::new(k, open);
    let blue = Agent::blue(&space, k, "blue", held);
    // A contact shares its label's memory with the green agent, and code can tell that from an equal label.
    let known = (0..held.len()).filter(|&place| Some(held[place]) == width).map(Some);
    let green = match (choose([None].into_iter().chain(known)), &blue.state) {
        (Some(place), State::Blue(contacts)) => Agent {
            state: State::Green(contacts[place].label.clone()),
            place: blue.contacts[place].clone(),
            contacts: Vec::new(),
        },
        _ => Agent::green(&space, "green", width, blue.contacts.first()),
    };
    let (rule, [learner, teacher]) = meet(protocol, &space, [&blue, &green]);

    match (&learner, &teacher) {
        (State::Green(label), State::Leader { axes }) if width.is_none() && *axes != open => {
            require(*axes == open + 1 && open < k, "the leader opens one axis at a time, and at most k");
            require(
                space.opens_axis_at(label, &blue.place),
                "the agent that opens an axis gets its true label, with a positive height",
            );
            return require(rule == Some(OPEN_AXIS), "the rule is named open-axis");
        }
        _ => require(stays(&space, &green, &teacher), "the green agent stays as it is"),
    }
    match &learner {
        State::Leader { .. } => require(false, "no second agent becomes a leader"),
        State::Green(label) => {
            require(space.is_label_of(label, &blue.place), "the new label is the agent's true position");
            require(rule == Some(MULTILATERATE), "the rule is named multilaterate");
        }
        State::Blue(contacts) => {
            let with_new = [blue.contacts.as_slice(), std::slice::from_ref(&green.place)].concat();
            let is_independent = space.are_independent(&with_new);
            let due = if is_independent { &with_new } else { &blue.contacts };
            require(
                holds(&space, &blue, &learner, due),
                "the blue agent keeps its contacts, and the new one exactly if it is independent",
            );
            require(
                rule == is_independent.then_some(KEEP_CONTACT),
                "a rule is named exactly if a contact is kept",
            );
            require(contacts.len() <= k, "an agent with k + 1 independent contacts turns green");
            require(
                width.is_some() || contacts.len() <= open,
                "the leader turns an agent green whose contacts span the open axes",
            );
        }
    }
}

pub(super) fn greens_meet<P: Localiser>(k: usize, protocol: impl Make<P>) -> Lemma {
    let case = move |open: usize| {
        let space = Space::new(k, open);
        let first =
            Agent::green(&space, "first", choose([None].into_iter().chain((0..=open).map(Some))), None);
        let second = Agent::green(&space, "second", Some(choose(0..=open)), None);
        let (rule, after) = meet(&protocol(), &space, [&first, &second]);
        require(
            rule.is_none() && stays(&space, &first, &after[0]) && stays(&space, &second, &after[1]),
            "two green agents change nothing",
        );
    };
    Lemma {
        name: "greens-meet",
        statement: "two green agents with true labels change nothing",
        cases: (0..=k).map(|open| Case::new(format!("{open} open axes"), move || case(open))).collect(),
        reaches: vec!["idle"],
    }
}

/// The contacts here need not even be true. `spares_greenish` leaves out two agents with k contacts each.
fn blues_meet<P: Localiser>(k: usize, protocol: impl Make<P>, spares_greenish: bool) -> Lemma {
    let case = move |open: usize, counts: [usize; 2]| {
        let space = Space::new(k, open);
        let any_blue = |(name, count): (&str, usize)| {
            let contact = |number| {
                let (name, width) = (format!("{name}_contact{number}"), choose(0..=open));
                let label = space.label(&space.point(&name, width, None, Domain::Rational), width);
                Contact { label, squared_distance: input(&format!("{name}_distance"), Domain::Rational) }
            };
            let state = State::Blue(Contacts((0..count).map(contact).collect()));
            Agent { state, place: space.point(name, k, None, Domain::Real), contacts: Vec::new() }
        };
        let [first, second] = [("first", counts[0]), ("second", counts[1])].map(any_blue);
        let (rule, after) = meet(&protocol(), &space, [&first, &second]);
        require(rule.is_none() && after == [first.state, second.state], "two blue agents change nothing");
    };
    let mut cases = Vec::new();
    for open in 0..=k {
        let counts = (0..=k.min(open + 1)).flat_map(|more| (0..=more).map(move |fewer| [fewer, more]));
        for counts in counts.filter(|counts| !spares_greenish || *counts != [k, k]) {
            cases.push(Case::new(format!("{open} open axes, {counts:?} contacts"), move || {
                case(open, counts)
            }));
        }
    }
    let statement = if spares_greenish {
        "two blue agents change nothing, unless both are greenish"
    } else {
        "two blue agents change nothing"
    };
    Lemma { name: "blues-meet", statement, cases, reaches: vec!["idle"] }
}

fn greenish_meet<P: Localiser>(k: usize, protocol: impl Make<P>) -> Lemma {
    let case = move |open: usize, held: &[usize]| {
        let space = Space::new(k, open);
        let agents =
            [Agent::blue(&space, k, "first", &held[..k]), Agent::blue(&space, k, "second", &held[k..])];
        let (rule, after) = meet(&protocol(), &space, agents.each_ref());
        for (agent, state) in agents.iter().zip(&after) {
            match (rule, state) {
                (None, _) => {
                    require(holds(&space, agent, state, &agent.contacts), "without a rule, nothing changes")
                }
                (Some(RESOLVE_MIRRORS), State::Green(label)) => require(
                    space.is_label_of(label, &agent.place),
                    "each new label is its agent's true position",
                ),
                _ => require(false, "the only rule for two greenish agents turns both green"),
            }
        }
    };
    // It takes k − 1 open axes for k contacts to be independent.
    let all = (k - 1..=k).flat_map(|open| widths(2 * k, open).map(move |held| (open, held)));
    Lemma {
        name: "greenish-meet",
        statement: "two greenish agents change nothing, or both turn green with their true labels",
        cases: all
            .map(|(open, held)| {
                Case::new(format!("{open} open axes, contacts of widths {held:?}"), move || case(open, &held))
            })
            .collect(),
        reaches: vec![RESOLVE_MIRRORS, "idle"],
    }
}
