//! Stateright's Explorer over the plain model, with states that can be read.

use std::fmt;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;

use spatial_pp_spec::Rule;
use stateright::{Model, Path, Property};

use super::model::PlainModel;
use crate::any::{AnyInstance, AnyState};
use crate::schedule::Action;
use crate::search::{Limits, Watch};
use crate::{Fault, Goal, Meeting, Pair};

/// Draws a configuration, the pair that has just met and what is wrong. The Explorer inserts the
/// result as raw HTML, so all text in it must be escaped.
pub(crate) type Painter<S> = Box<dyn Fn(&[S], Option<Pair>, Option<&Fault>) -> String + Send + Sync>;

impl AnyInstance {
    /// See [`serve_explorer`](crate::serve_explorer).
    pub fn serve_explorer(self, port: u16, painter: Painter<AnyState>) {
        // No limits: the Explorer would show a search that was cut as one in which everything holds.
        let (watch, mut models, mut starts) = (Watch::new(&Limits::default()), Vec::new(), Vec::new());
        for instance in self.by_goal() {
            let model = PlainModel { instance, watch: Arc::clone(&watch) };
            starts.extend(model.init_states().into_iter().map(|start| (models.len(), start)));
            models.push(model);
        }
        Explorer { models, starts, painter }.checker().serve(SocketAddr::from((Ipv4Addr::LOCALHOST, port)));
    }
}

/// A configuration, and the words that the Explorer shows for it. Those help where the state's own hash leaves something out.
#[derive(Clone, PartialEq, Hash)]
struct Readable {
    /// The place of its goal's model.
    model: usize,
    states: Vec<AnyState>,
    text: String,
}

impl fmt::Debug for Readable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

struct Explorer {
    /// One for each goal.
    models: Vec<PlainModel>,
    starts: Vec<(usize, Vec<AnyState>)>,
    painter: Painter<AnyState>,
}

impl Explorer {
    fn readable(&self, model: usize, states: Vec<AnyState>) -> Readable {
        let AnyInstance { problem, world, .. } = &*self.models[model].instance;
        let line =
            |(agent, state)| format!("agent {}: {}\n", world.name(agent), problem.describe(state).join(", "));
        let goal = world.goal().filter(|&goal| *goal != Goal::None).map(|goal| format!("goal: {goal}\n"));
        Readable { model, text: states.iter().enumerate().map(line).chain(goal).collect(), states }
    }

    fn holds(&self, place: usize, here: &Readable) -> bool {
        self.models[here.model].holds(place, &here.states)
    }

    fn fires(&self, place: usize, here: &Readable) -> bool {
        self.models[here.model].fires(place, &here.states)
    }
}

impl Model for Explorer {
    type State = Readable;
    type Action = (Action, Option<Rule>);

    fn init_states(&self) -> Vec<Readable> {
        self.starts.iter().map(|(model, start)| self.readable(*model, start.clone())).collect()
    }

    /// The interactions that change something.
    fn actions(&self, here: &Readable, actions: &mut Vec<Self::Action>) {
        let meetings =
            self.models[here.model].instance.meetings(&here.states).filter(Meeting::changes_anything);
        actions.extend(meetings.map(|meeting| (meeting.action(), meeting.rule)));
    }

    fn next_state(&self, here: &Readable, (action, _): Self::Action) -> Option<Readable> {
        self.models[here.model].next_state(&here.states, action).map(|next| self.readable(here.model, next))
    }

    fn format_action(&self, (action, rule): &Self::Action) -> String {
        format!("{action} {}", rule.unwrap_or("(unnamed rule)"))
    }

    fn as_svg(&self, path: Path<Readable, Self::Action>) -> Option<String> {
        let (instance, states) =
            (&self.models[path.last_state().model].instance, path.last_state().states.clone());
        let mut local = instance.properties.iter().filter(|property| property.kind.is_local());
        let fault = local.find_map(|property| instance.judge_configuration(property, &states).err());
        Some((self.painter)(
            &states,
            path.into_actions().last().map(|(action, _)| action.pair),
            fault.as_ref(),
        ))
    }

    /// Stateright cannot judge the properties of whole runs.
    fn properties(&self) -> Vec<Property<Self>> {
        let invariants = self.models[0].instance.properties.iter().zip(for_each_place!(holds));
        let rules = self.models[0].instance.problem.rules().iter().zip(for_each_place!(fires));
        invariants
            .filter(|(property, _)| property.kind.is_local())
            .map(|(property, holds)| Property::always(property.name, holds))
            .chain(rules.map(|(rule, fires)| Property::sometimes(rule, fires)))
            .collect()
    }
}
