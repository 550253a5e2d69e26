//! Traces as files in the Informal Trace Format. `docs/traces.md` describes the layout.

mod values;

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use spatial_pp_checks::World;
use spatial_pp_checks::engine::Network;
use spatial_pp_spec::Vector;

use self::values::{decode, encode, unify, untagged};
use super::{Cursor, Outcome, Trace};
use crate::base::values::check_point;
use crate::base::words::printable;
use crate::base::{Error, InContext, Result, bail, ensure, files, stored};
use crate::populations::GraphSetting;
use crate::rules::Rules;
use crate::simulation::{Ending, Recording, Step};
use crate::subject::{Alternatives, Catalog, Purpose, Settings, Subject};

const VERSION: u64 = 5;
/// Up to so many agents times states, every state lists every agent. That is about 20 MB.
const MOST_COMPLETE: usize = 50_000;
const MAX_BYTES: u64 = 256 << 20;
pub const MAX_AGENTS: usize = 100_000;

/// ITF's readers take only strings here, but for `varTypes`.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Meta {
    format: String,
    description: String,
    spp_trace_version: String,
    #[serde(default)]
    spp_states: Listing,
    #[serde(default, rename = "varTypes", skip_deserializing)]
    var_types: Value,
    /// The text of a rule file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rules: Option<String>,
    /// JSON within the string.
    settings: String,
    /// The same, for a graph that is given as a list: each edge's two agents and its weight.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    edges: Option<String>,
    /// The same. A trace that opens in mid-run does not have the start from which the goal follows.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    goal: Option<String>,
    leader: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    seed: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    violates: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ending: Option<Ending>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    searched_from: Option<String>,
}

/// Which agents the states after the first list.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Listing {
    Complete,
    /// Only those concerned, as in every trace of version 1.
    #[default]
    Compact,
}

/// One ITF state, in plain JSON.
#[derive(Serialize, Deserialize)]
struct ItfState {
    interaction: u64,
    pair: Vec<usize>,
    #[serde(default)]
    coins: String,
    rule: String,
    error: Vector,
    states: Vec<(usize, Value)>,
    positions: Vec<(usize, Vector)>,
    ids: Vec<(usize, String)>,
}

const MAPS: [&str; 3] = ["states", "positions", "ids"];

impl Trace {
    pub fn save(&self, path: &Path) -> Result<()> {
        let text = self.to_itf()?;
        ensure!(
            text.len() as u64 <= MAX_BYTES,
            "the trace would be too large to read back; use a smaller --trace-window"
        );
        files::write_text(path, &text)
    }

    pub fn load(path: &Path, catalog: &Catalog) -> Result<Self> {
        let bytes = stored::read(path, MAX_BYTES, "traces")?;
        Self::from_itf(&bytes, catalog).with_context(|| path.display().to_string())
    }

    /// One state to a line, so that the file can be read, edited and compared.
    pub fn to_itf(&self) -> Result<String> {
        let (mut cursor, recording) = (self.start()?, &self.recording);
        let is_small = cursor.states.len() * (recording.steps.len() + 1) <= MOST_COMPLETE;
        let listing = if is_small { Listing::Complete } else { Listing::Compact };
        let mut entries = vec![ItfState::complete(recording.opens_at, &cursor)];
        for step in &recording.steps {
            cursor.apply(step)?;
            entries.push(ItfState::after(step, &cursor, listing));
        }
        let mut alternatives = Alternatives::default();
        let changed = recording.steps.iter().flat_map(|step| &step.states).map(|(_, state)| state);
        for state in recording.start.iter().chain(changed) {
            self.subject.protocol.find_alternatives(state, &mut alternatives)?;
        }
        let listed = entries.iter_mut().flat_map(|entry| &mut entry.states).map(|(_, state)| state);
        let state_type = unify(listed.collect(), "", &alternatives);
        let var_types = json!({
            "interaction": "Int",
            "pair": "Seq(Int)",
            "coins": "Str",
            "rule": "Str",
            "error": "Seq(Str)",
            "states": format!("Int -> ({state_type})"),
            "positions": "Int -> Seq(Str)",
            "ids": "Int -> Str",
        });
        let variables: Vec<_> =
            var_types.as_object().into_iter().flatten().map(|(name, _)| name.clone()).collect();
        let (violates, searched_from, ending) = match &self.outcome {
            Outcome::Violation { property, searched_from, .. } => {
                (Some(property.clone()), *searched_from, None)
            }
            Outcome::Run(ending) => (None, None, Some(*ending)),
        };
        let caution =
            if is_small { "" } else { ". Compact: after state 0, each map has only the agents concerned" };
        let meta = Meta {
            format: "ITF".into(),
            description: self.subject.title() + caution,
            spp_trace_version: VERSION.to_string(),
            spp_states: listing,
            var_types,
            rules: self.subject.settings.rules().map(Rules::to_string),
            settings: serde_json::to_string(&self.subject.settings).map_err(Error::input)?,
            edges: cursor.world.network().filter(|_| self.subject.settings.has_edge_list()).map(edges_text),
            goal: self.goal().map(|goal| json!(goal).to_string()),
            leader: cursor.world.leader().to_string(),
            seed: self.seed.map(|seed| seed.to_string()),
            violates,
            ending,
            searched_from: searched_from.map(|step| step.to_string()),
        };
        let line = |(index, entry): (usize, ItfState)| {
            let mut state = encode(serde_json::to_value(entry).map_err(Error::input)?);
            for map in MAPS {
                state[map] = json!({ "#map": state[map].take() });
            }
            state["#meta"] = json!({ "index": index });
            Ok::<_, Error>(format!("    {state}"))
        };
        let states = entries.into_iter().enumerate().map(line).collect::<Result<Vec<_>>>()?;
        let lasso = self.cycle_from().map_or(String::new(), |from| format!("  \"loop\": {from},\n"));
        Ok(format!(
            "{{\n  \"#meta\": {},\n  \"vars\": {},\n{lasso}  \"states\": [\n{}\n  ]\n}}\n",
            json!(meta),
            json!(variables),
            states.join(",\n")
        ))
    }

    pub fn from_itf(bytes: &[u8], catalog: &Catalog) -> Result<Self> {
        let mut file = stored::parse(bytes, "trace")?;
        let version = file["#meta"]["spp-trace-version"].as_str().and_then(|version| version.parse().ok());
        stored::check_version(version, VERSION, "trace")?;
        let meta = Meta::deserialize(&file["#meta"]).context("the trace's #meta is damaged")?;
        let Value::Array(states) = file["states"].take() else { bail!("the trace has no list of states") };
        let entry = |(index, state)| {
            let mut entry =
                ItfState::deserialize(decode(state)).with_context(|| format!("state {index} is damaged"))?;
            if version > Some(1) {
                entry
                    .states
                    .iter_mut()
                    .for_each(|(_, state)| *state = untagged(state.take(), version > Some(2)));
            }
            Ok::<_, Error>(entry)
        };
        let mut entries = states.into_iter().enumerate().map(entry);

        let first = entries.next().context("the trace has no states")??;
        let mut before =
            Everybody::in_state(first.states, first.positions, first.ids).context("state 0 is damaged")?;
        let Everybody { states: start, positions, ids } = before.clone();
        let n = positions.len();
        ensure!(n <= MAX_AGENTS, "the trace has {n} agents, and the limit is {MAX_AGENTS}");
        positions.iter().try_for_each(check_point)?;
        let leader = meta.leader.parse().context("the trace's leader is not an agent's number")?;
        let world = World::new(positions).and_then(|world| {
            world.with_ids(ids.iter().map(|id| printable(id)).collect()).with_leader(leader)
        });
        let world = world.map_err(Error::Input)?;
        let mut settings: Settings =
            serde_json::from_str(&meta.settings).context("the trace's settings are damaged")?;
        if let Some(text) = &meta.rules {
            let rules = Some(Rules::parse(settings.name(), text).context("the trace's rules")?.into());
            ensure!(
                rules == settings.rules,
                "the trace's rules have been altered, since they no longer have their digest"
            );
            settings.rules = rules;
            settings.protocol = settings.rules().map(|rules| rules.name.into());
        }
        if let (Some(GraphSetting(graph)), Some(edges)) = (&mut settings.graph, &meta.edges) {
            let edges = serde_json::from_str(edges).context("the trace's edges are damaged")?;
            *graph = graph.clone().with_edges(&world, edges);
        }
        let subject = Subject::new(catalog, settings, world, Purpose::Simulate)?;
        let goal = serde_json::from_str(meta.goal.as_deref().unwrap_or("null"))
            .context("the trace's goal is damaged")?;
        // A start that is not the protocol's is left for replay to report.
        let of_start = (first.interaction == 0).then(|| subject.aimed_at(&start).ok()).flatten();
        let subject = of_start.unwrap_or_else(|| subject.with_goal(goal));

        let step = |(entry, index): (Result<ItfState>, usize)| {
            let entry = entry?;
            let changes = if meta.spp_states == Listing::Complete {
                entry.changes_since(&mut before)
            } else {
                Ok(entry)
            };
            changes
                .and_then(|changes| changes.into_step(n))
                .with_context(|| format!("state {index} is damaged"))
        };
        let steps = entries.zip(1..).map(step).collect::<Result<Vec<_>>>()?;
        let cycle_from =
            Option::<usize>::deserialize(&file["loop"]).context("the trace's loop is damaged")?;
        ensure!(
            cycle_from.is_none_or(|from| from < steps.len()),
            "the trace's loop begins after its last step"
        );
        let outcome = match (meta.violates, meta.ending) {
            (Some(property), None) => {
                let searched_from = meta.searched_from.map(|step| step.parse()).transpose().ok();
                let searched_from = searched_from
                    .filter(|&step| step <= Some(cycle_from.unwrap_or(steps.len())))
                    .context("the trace's searched-from is not one of its steps")?;
                ensure!(
                    steps[searched_from.unwrap_or(0)..].iter().all(|step| step.pair.is_some()),
                    "a counterexample cannot contain a fault"
                );
                Outcome::Violation { property: printable(&property), cycle_from, searched_from }
            }
            (None, Some(ending)) => Outcome::Run(ending),
            _ => bail!("the trace's #meta needs either `violates` or `ending`"),
        };
        Ok(Self {
            subject,
            recording: Recording { opens_at: first.interaction, moved_before: Vec::new(), start, steps },
            outcome,
            seed: meta
                .seed
                .map(|seed| seed.parse())
                .transpose()
                .context("the trace's seed is not a number")?,
        })
    }
}

fn edges_text(network: &Network) -> String {
    let pairs = network.links().iter().map(|link| link.map(|agent| agent as usize));
    json!(Vec::from_iter(pairs.map(|pair| (pair, network.weight(pair))))).to_string()
}

/// What a complete state says of each agent.
#[derive(Clone)]
struct Everybody {
    states: Vec<Value>,
    positions: Vec<Vector>,
    ids: Vec<String>,
}

impl Everybody {
    fn in_state(
        states: Vec<(usize, Value)>,
        positions: Vec<(usize, Vector)>,
        ids: Vec<(usize, String)>,
    ) -> Result<Self> {
        let all = Self { states: in_order(states)?, positions: in_order(positions)?, ids: in_order(ids)? };
        ensure!(
            all.states.len() == all.positions.len() && all.states.len() == all.ids.len(),
            "it must give every agent a position, an id and a state"
        );
        Ok(all)
    }
}

impl ItfState {
    fn complete(interaction: u64, Cursor { world, states }: &Cursor) -> Self {
        Self {
            interaction,
            pair: Vec::new(),
            coins: String::new(),
            rule: String::new(),
            error: Vector::default(),
            states: states.iter().cloned().enumerate().collect(),
            positions: world.positions().iter().cloned().enumerate().collect(),
            ids: (0..world.size()).map(|agent| (agent, world.id(agent))).collect(),
        }
    }

    /// `cursor` is the population after the step.
    fn after(step: &Step, cursor: &Cursor, listing: Listing) -> Self {
        let Step { interaction, pair, coins, rule, error, states, moves } = step.clone();
        let compact = Self {
            interaction,
            pair: pair.map_or(Vec::new(), Vec::from),
            coins: coins.to_string(),
            rule: rule.unwrap_or_default(),
            error: error.unwrap_or_default(),
            states,
            positions: moves,
            ids: Vec::new(),
        };
        if listing == Listing::Compact {
            return compact;
        }
        let Self { states, positions, ids, .. } = Self::complete(interaction, cursor);
        Self { states, positions, ids, ..compact }
    }

    /// The compact form of a complete state: the pair, and whoever else differs from `before`, which it replaces.
    fn changes_since(self, before: &mut Everybody) -> Result<Self> {
        let now = Everybody::in_state(self.states, self.positions, self.ids)?;
        ensure!(now.ids == before.ids, "it must have the agents and ids of state 0");
        let agents = 0..now.ids.len();
        let others = agents
            .clone()
            .filter(|agent| now.states[*agent] != before.states[*agent] && !self.pair.contains(agent));
        let concerned = self.pair.iter().copied().chain(others);
        let moved = agents.filter(|&agent| now.positions[agent] != before.positions[agent]);
        let changes = Self {
            states: concerned.filter_map(|agent| Some((agent, now.states.get(agent)?.clone()))).collect(),
            positions: moved.map(|agent| (agent, now.positions[agent].clone())).collect(),
            ids: Vec::new(),
            ..self
        };
        *before = now;
        Ok(changes)
    }

    fn into_step(self, n: usize) -> Result<Step> {
        let mut agents = self
            .states
            .iter()
            .map(|(agent, _)| agent)
            .chain(self.positions.iter().map(|(agent, _)| agent))
            .chain(&self.pair);
        if let Some(agent) = agents.find(|&&agent| agent >= n) {
            bail!("there is no agent {agent}");
        }
        self.positions.iter().try_for_each(|(_, position)| check_point(position))?;
        let pair = match *self.pair.as_slice() {
            [] => None,
            [u, v] => Some([u, v]),
            _ => bail!("a pair has two agents"),
        };
        let (rule, error) = (
            Some(printable(&self.rule)).filter(|rule| !rule.is_empty()),
            Some(self.error).filter(|error| !error.is_empty()),
        );
        Ok(Step {
            interaction: self.interaction,
            pair,
            coins: self.coins.parse().map_err(Error::Input)?,
            rule,
            error,
            states: self.states,
            moves: self.positions,
        })
    }
}

/// The values of a map whose keys are 0, 1, 2, …
fn in_order<T>(mut map: Vec<(usize, T)>) -> Result<Vec<T>> {
    map.sort_by_key(|(agent, _)| *agent);
    ensure!(
        map.iter().enumerate().all(|(place, (agent, _))| place == *agent),
        "it must list each agent once"
    );
    Ok(map.into_iter().map(|(_, value)| value).collect())
}
