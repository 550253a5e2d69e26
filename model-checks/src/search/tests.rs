//! The engines are independent: a defect in the fast one makes them disagree.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use spatial_pp_spec::protocols::epidemic::{Epidemic, State, Token};
use spatial_pp_spec::protocols::printed_leader::PrintedLeader;
use spatial_pp_spec::{NoQueries, Protocol, Query, Rule, Vector};

use super::fast::planted::{Defect, PLANTED};
use super::findings::Findings;
use super::{Cut, Engine, Limits, Verdict, Watch};
use crate::{Instance, Problem, Random, Snapshot, StartSet, World, check_with, generate_positions};

/// Two agents whose tokens count up together from 0 to 2, and then go on to `last`. They are green
/// throughout, so the only fault is to go round for ever.
fn counting(last: u32) -> Arc<Instance<Epidemic>> {
    let (world, start) = (World::new(generate_positions(2, 1, 1)).unwrap(), vec![State::Green(Token(0)); 2]);
    let mut instance =
        Instance::new(Arc::new(Epidemic { contacts: 1 }), Arc::new(world), StartSet::single(start), &[])
            .unwrap();
    instance.any.properties.retain(|property| property.name == "silent");
    Arc::new(instance.altered(move |_, u, v, _| {
        let State::Green(Token(count)) = *u else { return None };
        let next = Some(if count < 2 { count + 1 } else { last }).filter(|&next| next != count)?;
        (*u, *v) = (State::Green(Token(next)), State::Green(Token(next)));
        Some("turn-green")
    }))
}

/// Algorithm 1 as printed gives a wrong label in a meeting of two agents that have both met before.
fn printed() -> Arc<Instance<PrintedLeader>> {
    let (problem, points) = (PrintedLeader { dimension: 1 }, [0, 3, -5].map(|x| Vector::from_integers(&[x])));
    let world = World::new(points.into()).unwrap();
    let starts = problem.start_set(None, &world, &mut Random::new(1, &[]));
    let mut instance = Instance::new(Arc::new(problem), Arc::new(world), starts, &[]).unwrap();
    instance.any.properties.retain(|property| property.name == "consistent");
    Arc::new(instance)
}

fn assert_false_pass_is_caught<P: Problem>(instance: &Arc<Instance<P>>, defect: Defect) {
    let search = |engines: &[Engine]| check_with(instance, engines, &Limits::default());
    assert_eq!((search(&[]).verdict(), search(&[]).cut), (Verdict::Violated, None));
    PLANTED.set(Some(defect));
    assert_eq!(search(&[Engine::Graph]).verdict(), Verdict::Holds);
    assert_eq!(search(&[Engine::Stateright]).verdict(), Verdict::Violated);
    let both = search(&[]);
    assert!(matches!((both.verdict(), both.cut), (Verdict::Inconclusive, Some(Cut::Disagreement(_)))));
}

#[test]
fn a_false_pass_from_the_memory_of_meetings_is_caught_by_the_plain_model() {
    assert_false_pass_is_caught(&printed(), Defect::Memory);
}

#[test]
fn a_false_pass_from_the_components_is_caught_by_the_plain_model() {
    assert_false_pass_is_caught(&counting(1), Defect::Components);
}

#[test]
fn a_false_violation_of_the_graph_is_caught_by_the_plain_model() {
    let search = |engines: &[Engine]| check_with(&counting(2), engines, &Limits::default());
    assert_eq!(search(&[]).verdict(), Verdict::Holds);
    PLANTED.set(Some(Defect::Packing));
    assert_eq!(search(&[Engine::Graph]).configurations, 2);
    let both = search(&[]);
    assert_eq!(both.verdict(), Verdict::Inconclusive);
    assert_eq!(
        both.cut.unwrap().to_string(),
        "Stateright and the graph disagree on the number of configurations (3; 2)"
    );
}

#[test]
fn engines_that_differ_only_on_vacuity_disagree() {
    let instance = counting(2);
    let [mut one, other] = [(); 2].map(|()| Findings::nothing(&instance.any));
    assert_eq!(one.difference(&other, &instance.any), None);
    one.vacuous[0] = true;
    assert_eq!(
        one.difference(&other, &instance.any).unwrap(),
        "the property silent (holds vacuously; holds)"
    );
}

#[test]
fn a_tight_loop_hears_of_a_limit() {
    let watch = Watch::new(&Limits { cancel: Some(Arc::new(AtomicBool::new(true))), ..Limits::default() });
    assert_eq!((0..5000).try_for_each(|_| watch.count("")), Err(Cut::Cancelled));
}

#[test]
fn each_method_of_limits_sets_its_own_and_keeps_the_others() {
    let limits = Limits::default().max_configurations(5).timeout(Duration::from_secs(6)).max_memory(7);
    assert_eq!(
        (limits.configurations, limits.time, limits.memory),
        (Some(5), Some(Duration::from_secs(6)), Some(7))
    );
}

/// A state whose hash says nothing.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
struct Blurred(bool);

impl std::hash::Hash for Blurred {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

struct Blur;

impl Protocol for Blur {
    type State = Blurred;
    type Queries = NoQueries;
    const NAME: &'static str = "blur";
    const RULES: &'static [Rule] = &["set"];

    fn interact(&self, u: &mut Blurred, _: &mut Blurred, _: Query<'_, NoQueries>) -> Option<Rule> {
        (!std::mem::replace(&mut u.0, true)).then_some("set")
    }
}

impl Problem for Blur {
    fn initial_states(&self, _: &World, _: usize) -> Vec<Blurred> {
        vec![Blurred(false)]
    }

    fn is_correct(&self, _: Snapshot<'_, Blurred>) -> bool {
        true
    }
}

#[test]
fn stateright_gives_no_verdict_on_states_that_it_cannot_tell_apart() {
    let (world, starts) =
        (World::new(generate_positions(2, 1, 1)).unwrap(), StartSet::single(vec![Blurred(false); 2]));
    let instance = Arc::new(Instance::new(Arc::new(Blur), Arc::new(world), starts, &[]).unwrap());
    let answers = |engines: &[Engine]| {
        let report = check_with(&instance, engines, &Limits::default());
        (report.verdict(), report.cut, report.engines)
    };
    assert_eq!(answers(&[Engine::Stateright]), (Verdict::Inconclusive, Some(Cut::WeakHash), vec![]));
    assert_eq!(
        answers(&[Engine::Stateright, Engine::Graph]),
        (Verdict::Inconclusive, Some(Cut::WeakHash), vec![Engine::Graph])
    );
    assert_eq!(answers(&[]), (Verdict::Holds, None, vec![Engine::Graph]));
}
