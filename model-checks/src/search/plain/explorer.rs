//! Stateright's Explorer, over the same model as a check but with states that can be read.

use std::fmt;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;

use stateright::{Model, Path, Property};

use super::model::{Expands, PopulationModel, stateright_properties};
use crate::property::Kind;
use crate::search::fast::system::{Configuration, Move};
use crate::search::{Limits, Watch};
use crate::{Fault, Instance, Pair, Problem};

/// Draws a configuration, the pair that has just met and what is wrong. The Explorer inserts the
/// result as raw HTML, so all text in it must be escaped.
type Painter<S> = Box<dyn Fn(&[S], Option<Pair>, Option<&Fault>) -> String + Send + Sync>;

struct Explorer<P: Problem> {
    model: PopulationModel<P>,
    instance: Arc<Instance<P>>,
    painter: Painter<P::State>,
}

#[derive(Clone, PartialEq, Hash)]
struct Readable {
    configuration: Configuration,
    text: String,
}

impl fmt::Debug for Readable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Serves on the loopback interface only, since the Explorer has no authentication. Never returns.
///
/// # Panics
/// If the port is taken.
pub fn serve_explorer<P: Problem>(instance: &Arc<Instance<P>>, port: u16, painter: Painter<P::State>) {
    // No limits: the Explorer would show a search that was cut as one in which everything holds.
    let model = PopulationModel::new(instance, &Watch::new(&Limits::default()));
    Explorer { model, instance: Arc::clone(instance), painter }
        .checker()
        .serve(SocketAddr::from((Ipv4Addr::LOCALHOST, port)));
}

impl<P: Problem> Explorer<P> {
    fn readable(&self, configuration: Configuration) -> Readable {
        let Instance { problem, world, .. } = &*self.instance;
        let line =
            |(agent, state)| format!("agent {}: {}\n", world.name(agent), problem.describe(state).join(", "));
        Readable {
            text: self.model.states(&configuration).iter().enumerate().map(line).collect(),
            configuration,
        }
    }
}

/// Stateright cannot judge the others, and must not show them as holding.
fn is_local<P: Problem>(kind: &Kind<P>) -> bool {
    !matches!(kind, Kind::InTheEnd(_) | Kind::FallsSilent | Kind::Reaches { .. } | Kind::Within { .. })
}

impl<P: Problem> Expands for Explorer<P> {
    fn bits(&self, state: &Readable) -> (u32, u32) {
        self.model.bits(&state.configuration)
    }
}

impl<P: Problem> Model for Explorer<P> {
    type State = Readable;
    type Action = Move;

    fn init_states(&self) -> Vec<Readable> {
        self.model.init_states().into_iter().map(|start| self.readable(start)).collect()
    }

    fn actions(&self, state: &Readable, actions: &mut Vec<Move>) {
        self.model.actions(&state.configuration, actions);
    }

    fn next_state(&self, state: &Readable, action: Move) -> Option<Readable> {
        self.model.next_state(&state.configuration, action).map(|next| self.readable(next))
    }

    fn format_action(&self, action: &Move) -> String {
        let [u, v] = action.pair();
        format!("{u}-{v} {}", action.rule.map_or("(unnamed rule)", |rule| P::RULES[usize::from(rule)]))
    }

    fn as_svg(&self, path: Path<Readable, Move>) -> Option<String> {
        let states = self.model.states(&path.last_state().configuration);
        let mut local = self.instance.properties.iter().filter(|property| is_local(&property.kind));
        let fault = local.find_map(|property| self.instance.judge_configuration(property, &states).err());
        Some((self.painter)(&states, path.into_actions().last().map(|action| action.pair()), fault.as_ref()))
    }

    fn properties(&self) -> Vec<Property<Self>> {
        let mut properties = stateright_properties(&self.instance, is_local);
        properties
            .push(Property::always("the search was not cut", |explorer: &Self, _| !explorer.model.is_cut()));
        properties
    }
}
