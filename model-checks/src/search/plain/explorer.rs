//! Stateright's Explorer over the plain model, with states that can be read.
//!
//! The protocol's type is erased here, so that the Explorer's server is compiled only once.

use std::any::Any;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;
use spatial_pp_spec::Rule;
use stateright::{Model, Path, Property};

use super::model::PlainModel;
use crate::search::{Limits, Watch};
use crate::{Fault, Instance, Pair, Problem};

/// Draws a configuration, the pair that has just met and what is wrong. The Explorer inserts the
/// result as raw HTML, so all text in it must be escaped.
type Painter<S> = Box<dyn Fn(&[S], Option<Pair>, Option<&Fault>) -> String + Send + Sync>;

/// Serves Stateright's Explorer on the loopback interface only, since it has no authentication. This
/// never returns. `painter` draws a configuration as SVG, given the pair that has just met and what is wrong.
///
/// # Panics
/// If the port is taken.
pub fn serve_explorer<P: Problem>(instance: &Arc<Instance<P>>, port: u16, painter: Painter<P::State>) {
    // No limits: the Explorer would show a search that was cut as one in which everything holds.
    let model = PlainModel { instance: Arc::clone(instance), watch: Watch::new(&Limits::default()) };
    serve(Box::new(Painted { model, painter }), port);
}

fn serve(model: Box<dyn Explorable>, port: u16) {
    Explorer(model).checker().serve(SocketAddr::from((Ipv4Addr::LOCALHOST, port)));
}

/// A configuration of some protocol, and the words that the Explorer shows for it.
#[derive(Clone)]
struct Readable {
    states: Arc<dyn Any + Send + Sync>,
    fingerprint: u64,
    text: String,
}

impl PartialEq for Readable {
    fn eq(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint
    }
}

impl Hash for Readable {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.fingerprint.hash(hasher);
    }
}

impl fmt::Debug for Readable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

trait Explorable: Send + Sync {
    fn starts(&self) -> Vec<Readable>;
    /// The interactions that change something.
    fn steps(&self, here: &Readable) -> Vec<(Pair, Option<Rule>)>;
    fn after(&self, here: &Readable, pair: Pair) -> Option<Readable>;
    /// The properties' names, with `None` for those of whole runs, which Stateright cannot judge.
    fn invariants(&self) -> Vec<Option<&'static str>>;
    fn rules(&self) -> &'static [Rule];
    fn holds(&self, place: usize, here: &Readable) -> bool;
    fn fires(&self, place: usize, here: &Readable) -> bool;
    fn picture(&self, here: &Readable, pair: Option<Pair>) -> String;
}

struct Painted<P: Problem> {
    model: PlainModel<P>,
    painter: Painter<P::State>,
}

impl<P: Problem> Painted<P> {
    fn readable(&self, states: Vec<P::State>) -> Readable {
        let Instance { problem, world, .. } = &*self.model.instance;
        let line =
            |(agent, state)| format!("agent {}: {}\n", world.name(agent), problem.describe(state).join(", "));
        let text: String = states.iter().enumerate().map(line).collect();
        // The text helps where the state's own hash leaves something out.
        Readable { fingerprint: FxBuildHasher.hash_one((&states, &text)), states: Arc::new(states), text }
    }

    fn states(here: &Readable) -> &Vec<P::State> {
        here.states.downcast_ref().expect("an Explorer serves one protocol")
    }
}

impl<P: Problem> Explorable for Painted<P> {
    fn starts(&self) -> Vec<Readable> {
        self.model.init_states().into_iter().map(|start| self.readable(start)).collect()
    }

    fn steps(&self, here: &Readable) -> Vec<(Pair, Option<Rule>)> {
        let meetings =
            self.model.instance.pairs().map(|pair| self.model.instance.meeting(Self::states(here), pair));
        meetings
            .filter(|meeting| meeting.changes_anything())
            .map(|meeting| (meeting.pair, meeting.rule))
            .collect()
    }

    fn after(&self, here: &Readable, pair: Pair) -> Option<Readable> {
        self.model.next_state(Self::states(here), pair).map(|next| self.readable(next))
    }

    fn invariants(&self) -> Vec<Option<&'static str>> {
        let properties = self.model.instance.properties.iter();
        properties.map(|property| property.kind.is_local().then_some(property.name)).collect()
    }

    fn rules(&self) -> &'static [Rule] {
        P::RULES
    }

    fn holds(&self, place: usize, here: &Readable) -> bool {
        self.model.holds(place, Self::states(here))
    }

    fn fires(&self, place: usize, here: &Readable) -> bool {
        self.model.fires(place, Self::states(here))
    }

    fn picture(&self, here: &Readable, pair: Option<Pair>) -> String {
        let (instance, states) = (&self.model.instance, Self::states(here));
        let mut local = instance.properties.iter().filter(|property| property.kind.is_local());
        let fault = local.find_map(|property| instance.judge_configuration(property, states).err());
        (self.painter)(states, pair, fault.as_ref())
    }
}

struct Explorer(Box<dyn Explorable>);

impl std::ops::Deref for Explorer {
    type Target = dyn Explorable;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}

impl Model for Explorer {
    type State = Readable;
    type Action = (Pair, Option<Rule>);

    fn init_states(&self) -> Vec<Readable> {
        self.starts()
    }

    fn actions(&self, here: &Readable, actions: &mut Vec<Self::Action>) {
        actions.extend(self.steps(here));
    }

    fn next_state(&self, here: &Readable, (pair, _): Self::Action) -> Option<Readable> {
        self.after(here, pair)
    }

    fn format_action(&self, ([u, v], rule): &Self::Action) -> String {
        format!("{u}-{v} {}", rule.unwrap_or("(unnamed rule)"))
    }

    fn as_svg(&self, path: Path<Readable, Self::Action>) -> Option<String> {
        let here = path.last_state().clone();
        Some(self.picture(&here, path.into_actions().last().map(|&(pair, _)| pair)))
    }

    fn properties(&self) -> Vec<Property<Self>> {
        let invariants = self.invariants().into_iter().zip(for_each_place!(holds));
        let rules = self.rules().iter().zip(for_each_place!(fires));
        invariants
            .filter_map(|(name, holds)| Some(Property::always(name?, holds)))
            .chain(rules.map(|(rule, fires)| Property::sometimes(rule, fires)))
            .collect()
    }
}
