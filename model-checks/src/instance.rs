//! The searches as their users see them, with the protocol's own type of state.

use std::sync::Arc;

use spatial_pp_spec::{Query, Rule};

use crate::any::{AnyInstance, AnyState, Hiding, hide};
use crate::refusal::Refusal;
use crate::schedule::joined;
use crate::{Engine, Fault, Limits, Pair, Problem, Report, StartSet, World};

/// What a search covers: a problem in a world, from a set of starts, with the properties to check.
pub struct Instance<P: Problem> {
    problem: Arc<P>,
    #[doc(hidden)]
    pub any: AnyInstance,
}

impl<P: Problem> Instance<P> {
    /// `requested` turns on properties that are checked only on request. An error says why no
    /// search can be made, such as too many agents or an agent without a start.
    pub fn new(
        problem: Arc<P>,
        world: Arc<World>,
        starts: StartSet<P::State>,
        requested: &[String],
    ) -> Result<Self, String> {
        let any = AnyInstance::new(hide(Arc::clone(&problem)), world, starts.hidden(), requested)
            .map_err(Refusal::into_text)?;
        Ok(Self { problem, any })
    }

    /// Puts another transition function under the same properties, to show that they can fail.
    pub fn altered(
        mut self,
        alteration: impl Fn(&P, &mut P::State, &mut P::State, Query<'_, P::Queries>) -> Option<Rule>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        let (problem, alteration) = (Arc::clone(&self.problem), Some(Arc::new(alteration) as _));
        self.any.problem = Arc::new(Hiding { problem, alteration });
        self
    }

    /// Whether a search that keeps every agent apart can be made in this world at all.
    pub fn admit(world: &World) -> Result<(), String> {
        AnyInstance::admit(world, false).map_err(Refusal::into_text)
    }
}

/// Searches every schedule of the instance. The graph always runs, and the plain model gives a
/// second opinion if the instance is small enough; [`Report::engines`] says whether it did.
///
/// ```
/// use std::sync::Arc;
/// use spatial_pp_checks::{Instance, Limits, StartSet, Verdict, World, check, generate_positions};
/// use spatial_pp_spec::protocols::buffer::{Buffer, State};
///
/// let world = World::new(generate_positions(3, 1, 1))?;
/// let start = StartSet::single(vec![State::Line(1), State::Old, State::Old]);
/// let instance = Instance::new(Arc::new(Buffer { half: 2 }), Arc::new(world), start, &[])?;
/// assert_eq!(check(&Arc::new(instance), &Limits::default()).verdict(), Verdict::Holds);
/// # Ok::<(), String>(())
/// ```
pub fn check<P: Problem>(instance: &Arc<Instance<P>>, limits: &Limits) -> Report<P::State> {
    check_with(instance, &[], limits)
}

/// The same with these engines, whatever the size. Nothing holds unless all of them finish and
/// agree. An empty list leaves the choice to [`check`].
pub fn check_with<P: Problem>(
    instance: &Arc<Instance<P>>,
    engines: &[Engine],
    limits: &Limits,
) -> Report<P::State> {
    let report = instance.any.clone().check(engines, limits);
    let Ok(report) =
        report.map_states(|state| Ok::<_, std::convert::Infallible>(state.typed::<P::State>().clone()));
    report
}

/// Whether `schedule`, from `start`, does break the named property, and how. Where the property
/// speaks of all continuations, those are searched; an `Err` says why that could not be done. Pairs alone
/// do not decide a meeting that tosses coins, so such a schedule is an `Err` too.
pub fn confirm<P: Problem>(
    instance: &Instance<P>,
    name: &str,
    start: &[P::State],
    schedule: &[Pair],
    limits: &Limits,
) -> Result<Option<Fault>, String> {
    instance
        .any
        .confirm(name, &AnyState::all(start.to_vec()), &joined(schedule, &[]), limits)
        .map_err(Refusal::into_text)
}

/// Serves Stateright's Explorer on the loopback interface only, since it has no authentication. This
/// never returns. `painter` draws a configuration as SVG, given the pair that has just met and what is wrong.
///
/// # Panics
/// If the port is taken.
#[cfg(feature = "explorer")]
pub fn serve_explorer<P: Problem>(
    instance: &Arc<Instance<P>>,
    port: u16,
    painter: crate::search::Painter<P::State>,
) {
    let painter = move |states: &[AnyState], pair, fault: Option<&Fault>| {
        painter(
            &states.iter().map(|state| state.typed::<P::State>().clone()).collect::<Vec<_>>(),
            pair,
            fault,
        )
    };
    instance.any.clone().serve_explorer(port, Box::new(painter));
}
