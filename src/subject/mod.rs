//! From what a user asks for to a protocol in a world.

mod alternatives;
mod catalog;
mod conditions;
mod definition;
mod erased;
mod export;
mod parameter;
mod prediction;
pub mod released;
mod request;
mod searches;
mod settings;
mod setup;

use std::sync::Arc;

use serde_json::Value;
use spatial_pp_checks::engine::any::AnySnapshot;
use spatial_pp_checks::engine::starts::ChosenStart;
use spatial_pp_checks::engine::{spelling, starts};
use spatial_pp_checks::{Goal, World};
use spatial_pp_spec::QueryKind;

pub use alternatives::Alternatives;
pub use catalog::Catalog;
pub use conditions::Conditions;
pub use definition::Definition;
pub use export::Format;
pub use parameter::{Parameter, Values};
pub use prediction::{Growth, Prediction};
pub use request::{Arrival, Request, Starts};
pub use settings::{Purpose, Settings, Variant, as_whole};
pub use setup::Setup;

use crate::base::{Error, InContext, Result, ensure};
use crate::populations::GraphSetting;
use crate::simulation::Erased;

/// A protocol in a world, ready to be checked or run.
pub struct Subject {
    /// With every default filled in, so that a stored copy outlives a change of defaults.
    pub settings: Settings,
    pub world: Arc<World>,
    pub protocol: Erased,
}

impl Subject {
    pub fn new(
        catalog: &Catalog,
        mut settings: Settings,
        mut world: World,
        purpose: Purpose,
    ) -> Result<Self> {
        settings.validate()?;
        let protocol = match &settings.rules {
            Some(_) => of_rules(&settings, world.size())?,
            None => catalog.find(settings.name())?.open(&mut settings, &world, purpose)?,
        };
        let (name, starts) =
            (settings.name().to_owned(), starts::names(&*protocol.problem).map_err(Error::Contract)?);
        let find = |start: &str| {
            ensure!(!starts.is_empty(), "{name} has no named starts, so --start does not apply");
            spelling::find(start, &starts).map(String::from).with_context(|| {
                format!(
                    "{name} has no start {start:?}{}; it has {}",
                    spelling::suggestion(start, &starts),
                    starts.join(", ")
                )
            })
        };
        if settings.rules.is_none() {
            settings.start = settings.start.as_deref().map(find).transpose()?;
        }
        if let Some(radius) = &settings.range {
            world = world.with_range(radius.clone()).map_err(Error::Input)?;
        }
        if let Some(GraphSetting(graph)) = &mut settings.graph {
            world = graph.connect(world)?;
        }
        let world = settings.conditions.impose(world, settings.noise.as_ref(), &*protocol.problem)?;
        let subject = Self { settings, world: Arc::new(world), protocol };
        ensure!(
            subject.world.speed().is_none() || subject.has_geometry(),
            "{name} measures nothing, so --speed matters to it only with --range or --near"
        );
        Ok(subject)
    }

    /// The same for runs whose start has this goal, wherever they then begin.
    pub fn with_goal(&self, goal: Goal) -> Arc<Self> {
        let world = Arc::new(World::clone(&self.world).with_goal(goal));
        Arc::new(Self { settings: self.settings.clone(), world, protocol: self.protocol.clone() })
    }

    /// The same with the goal of this start, unless it has one.
    pub fn aimed_at(&self, start: &[Value]) -> Result<Arc<Self>> {
        let start = start.iter().map(|state| self.protocol.parse(state)).collect::<Result<Vec<_>>>()?;
        let world = self.protocol.problem.aimed(AnySnapshot::new(&self.world, &start));
        Ok(self.with_goal(world.goal().cloned().unwrap_or_default()))
    }

    pub fn start(&self) -> ChosenStart<'_> {
        ChosenStart { problem: &*self.protocol.problem, name: self.settings.start.as_deref() }
    }

    /// Whether the agents' positions matter to a run.
    pub fn has_geometry(&self) -> bool {
        self.protocol.queries() != QueryKind::Nothing || self.settings.meets_by_distance()
    }

    /// A search tests these itself.
    pub fn shortcuts_in_searches(&self) -> Vec<&'static str> {
        Vec::from_iter(self.protocol.problem.is_unguarded().then_some("unguarded"))
    }

    /// The dimension, unless the protocol gives `-k` another meaning.
    pub fn k(&self) -> usize {
        self.settings.k.unwrap_or(self.world.dimension())
    }

    /// `leader (printed), n = 3, k = 2`
    pub fn title(&self) -> String {
        self.settings.title(Some(self.world.size()))
    }
}

fn of_rules(settings: &Settings, n: usize) -> Result<Erased> {
    let (name, rules) = (settings.name(), settings.rules().context("the rules of the protocol are missing")?);
    ensure!(
        settings.parameters.is_empty() && settings.variant != Some(Variant::Printed),
        "{name} is a rule file, and so has neither parameters nor variants"
    );
    Ok(Erased::of(Arc::new(rules.protocol(settings.start.as_deref(), n)?)))
}
