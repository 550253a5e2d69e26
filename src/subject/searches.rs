//! The searches of a protocol, with its states as JSON.

use std::io::Write;
use std::sync::Arc;

use serde_json::Value;
use spatial_pp_checks::engine::any::{AnyInstance, AnyState};
use spatial_pp_checks::engine::starts::NONE_ADMITTED;
use spatial_pp_checks::engine::{Action, AnyChain, ExactInquiry, Futures, Solved, Watch, hull, solve};
use spatial_pp_checks::{Cut, Fault, Limits, Pair, Report, StartSet, World};
use spatial_pp_spec::Rational;

use super::{Arrival, Format, Request, Starts, Subject, export};
use crate::base::{Error, InContext, Result, ensure};
use crate::simulation::{Appearance, Erased, unless_breach};

/// The Explorer draws every start on its first page.
const MAX_EXPLORED_STARTS: u64 = 64;
/// Errors can add up for ever, so a search under noise stops at so many configurations unless it is told otherwise.
const MOST_UNDER_NOISE: usize = 500_000;

/// Draws the agents, the pair that has just met, and what is wrong.
pub type Draw = Box<dyn Fn(&[Appearance], Option<Pair>, Option<&Fault>) -> String + Send + Sync>;

/// Stateright's Explorer, ready to start.
pub struct Exploration {
    /// Serves for ever on the given port.
    pub serve: Box<dyn FnOnce(u16) + Send>,
    /// There are too many starts to list, so it has one that is drawn from the seed.
    pub has_one_start: bool,
}

impl Erased {
    fn all_starts(&self, subject: &Subject, seed: u64) -> Result<StartSet<AnyState>> {
        AnyInstance::admit(&subject.world, self.problem.allows_counts(&subject.world)).map_err(Error::of)?;
        Ok(subject.start().list(&subject.world, seed).map_err(Cut::Breach)?)
    }

    fn one_start(&self, subject: &Subject, seed: u64) -> Result<StartSet<AnyState>> {
        AnyInstance::admit(&subject.world, self.problem.allows_counts(&subject.world)).map_err(Error::of)?;
        Ok(StartSet::single(
            subject.start().draw_repeatably(&subject.world, seed).map_err(Cut::Breach)?.to_vec(),
        ))
    }

    fn instance(
        &self,
        subject: &Subject,
        starts: StartSet<AnyState>,
        request: &Request,
    ) -> Result<AnyInstance> {
        let requested = [&request.properties[..], &request.only].concat();
        AnyInstance::new(Arc::clone(&self.problem), Arc::clone(&subject.world), starts, &requested)
            .map(|instance| if request.only.is_empty() { instance } else { instance.only(&requested) })
            .and_then(
                |instance| {
                    if request.keeps_agents_apart { instance.without_symmetry() } else { Ok(instance) }
                },
            )
            .map(|mut instance| {
                (instance.siblings, instance.threads) = (request.siblings.max(1), request.threads.max(1));
                instance
            })
            .map_err(Error::of)
    }

    pub fn check(
        &self,
        subject: &Subject,
        seed: u64,
        request: &Request,
        limits: &Limits,
    ) -> Result<Report<Value>> {
        let instance = match &request.start {
            Some(Arrival { states, earlier, schedule }) => self
                .instance(subject, StartSet::single(self.parse_all(states)?), request)?
                .continuing(self.parse_all(earlier)?, schedule)
                .map_err(Error::of)?,
            None => self.instance(subject, self.all_starts(subject, seed)?, request)?,
        };
        let mut limits = limits.clone();
        if subject.world.noise().is_some() {
            limits.configurations.get_or_insert(MOST_UNDER_NOISE);
        }
        let report = instance.check(&request.engines, &limits);
        report.cut.clone().map(unless_breach).transpose()?;
        report.map_states(|state| self.forms.to_json(&state))
    }

    /// Here and in `export`, a limit is an error that holds the `Cut`.
    pub fn expect(
        &self,
        subject: &Subject,
        seed: u64,
        (request, inquiry, starts): (&Request, ExactInquiry, Starts),
        limits: &Limits,
    ) -> Result<Solved> {
        require_exact_queries(subject)?;
        let (watch, world) = (Watch::new(limits), &subject.world);
        let are_alike = self.problem.allows_counts(world) && !request.keeps_agents_apart;
        AnyInstance::admit(world, are_alike).map_err(Error::of)?;
        let law = match starts {
            Starts::One => Some(vec![(
                subject.start().draw_repeatably(world, seed).map_err(Cut::Breach)?.to_vec(),
                Rational::ONE,
            )]),
            Starts::Mean => Some(subject.start().law(world, are_alike, &watch).map_err(Error::of)?),
            Starts::Worst => None,
        };
        let starts = law.as_ref().map_or_else(|| self.all_starts(subject, seed), |law| Ok(hull(law)))?;
        solve(&self.instance(subject, starts, request)?, law, inquiry, &watch)?
            .with_context(|| format!("no start {NONE_ADMITTED}"))
    }

    /// The refusals of `export`, for a caller that has yet to open its output.
    pub fn admit_export(&self, subject: &Subject, on_counts: bool) -> Result<()> {
        ensure!(
            !on_counts || self.problem.allows_counts(&subject.world),
            "--counts needs a protocol without queries whose agents are alike, and no range or graph"
        );
        require_exact_queries(subject)
    }

    pub fn export(
        &self,
        subject: &Subject,
        seed: u64,
        limits: &Limits,
        (format, on_counts): (Format, bool),
        out: &mut dyn Write,
    ) -> Result<()> {
        self.admit_export(subject, on_counts)?;
        let request = Request { keeps_agents_apart: !on_counts, ..Request::default() };
        let instance = self.instance(subject, self.one_start(subject, seed)?, &request)?;
        let drawn = subject
            .start()
            .is_random(&subject.world)
            .then(|| format!(", from the start that seed {seed} draws"));
        let title = subject.title() + &drawn.unwrap_or_default() + if on_counts { ", on counts" } else { "" };
        export::write(&*self.problem, AnyChain::new(instance, limits)?, &title, format, out)
    }

    #[cfg(feature = "cli")]
    pub fn explorer(&self, subject: &Subject, seed: u64, draw: Draw) -> Result<Exploration> {
        let all = self.all_starts(subject, seed)?;
        let has_one_start = all.count() > MAX_EXPLORED_STARTS;
        let starts = if has_one_start { self.one_start(subject, seed)? } else { all };
        let (instance, forms) = (self.instance(subject, starts, &Request::apart())?, Arc::clone(&self.forms));
        let painter = move |states: &[AnyState], pair, fault: Option<&Fault>| {
            draw(&states.iter().map(|state| forms.appearance(state)).collect::<Vec<_>>(), pair, fault)
        };
        let serve = move |port| instance.serve_explorer(port, Box::new(painter));
        Ok(Exploration { serve: Box::new(serve), has_one_start })
    }

    pub fn confirm(
        &self,
        world: &Arc<World>,
        property: &str,
        start: &[Value],
        schedule: &[Action],
        limits: &Limits,
    ) -> Result<Option<Fault>> {
        let start = self.parse_all(start)?;
        self.instance_from(world, &start, &[])?.confirm(property, &start, schedule, limits).map_err(Error::of)
    }

    /// For runs from this start, which fail if they do not stabilise, or if they violate this further property.
    pub fn futures(&self, world: &Arc<World>, start: &[AnyState], property: Option<&str>) -> Result<Futures> {
        let names = ["stabilises"]
            .into_iter()
            .chain(self.problem.needs_silence().then_some("silent"))
            .chain(property);
        let names = Vec::from_iter(names.map(String::from));
        Ok(Futures::new(self.instance_from(world, start, &names)?.only(&names)))
    }

    fn instance_from(
        &self,
        world: &Arc<World>,
        start: &[AnyState],
        requested: &[String],
    ) -> Result<AnyInstance> {
        let starts = StartSet::single(start.to_vec());
        AnyInstance::new(Arc::clone(&self.problem), Arc::clone(world), starts, requested).map_err(Error::of)
    }
}

fn require_exact_queries(subject: &Subject) -> Result<()> {
    ensure!(
        subject.world.noise().is_none(),
        "a search tries only a few of the errors that a run draws, so its chain would not be that of the runs; use check, run or time"
    );
    Ok(())
}
