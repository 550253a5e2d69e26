//! Traces as files in the Informal Trace Format. `docs/traces.md` describes the layout.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use spatial_pp_checks::World;
use spatial_pp_spec::Vector;

use super::{Outcome, Trace};
use crate::base::words::printable;
use crate::base::{files, stored, values};
use crate::simulation::{Ending, Recording, Step};
use crate::subject::{Catalog, Purpose, Settings, Subject};

const VERSION: u64 = 1;
const MAX_BYTES: u64 = 256 << 20;
pub const MAX_AGENTS: usize = 100_000;

/// ITF's readers take only strings here.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Meta {
    format: String,
    description: String,
    spp_trace_version: String,
    /// JSON within the string.
    settings: String,
    leader: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    seed: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    violates: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ending: Option<Ending>,
}

/// One ITF state, in plain JSON. The first lists every agent, and the others those that changed.
#[derive(Serialize, Deserialize)]
struct ItfState {
    interaction: u64,
    pair: Vec<usize>,
    rule: String,
    error: Vector,
    states: Vec<(usize, Value)>,
    positions: Vec<(usize, Vector)>,
    ids: Vec<(usize, String)>,
}

const VARIABLES: [&str; 7] = ["interaction", "pair", "rule", "error", "states", "positions", "ids"];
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

    pub fn load(path: &Path, catalog: &dyn Catalog) -> Result<Self> {
        let bytes = stored::read(path, MAX_BYTES, "traces")?;
        Self::from_itf(&bytes, catalog).with_context(|| path.display().to_string())
    }

    /// One state to a line, so that the file can be read, edited and compared.
    pub fn to_itf(&self) -> Result<String> {
        let (world, recording) = (self.start()?.world, &self.recording);
        let (violates, ending) = match &self.outcome {
            Outcome::Violation { property, .. } => (Some(property.clone()), None),
            Outcome::Run(ending) => (None, Some(*ending)),
        };
        let meta = Meta {
            format: "ITF".into(),
            description: self.subject.title(),
            spp_trace_version: VERSION.to_string(),
            settings: serde_json::to_string(&self.subject.settings)?,
            leader: world.leader().to_string(),
            seed: self.seed.map(|seed| seed.to_string()),
            violates,
            ending,
        };
        let first = ItfState {
            interaction: recording.opens_at,
            pair: Vec::new(),
            rule: String::new(),
            error: Vector::default(),
            states: recording.start.iter().cloned().enumerate().collect(),
            positions: world.positions().iter().cloned().enumerate().collect(),
            ids: (0..world.size()).map(|agent| (agent, world.id(agent))).collect(),
        };
        let later = recording.steps.iter().cloned().map(|step| ItfState {
            interaction: step.interaction,
            pair: step.pair.map_or(Vec::new(), Vec::from),
            rule: step.rule.unwrap_or_default(),
            error: step.error.unwrap_or_default(),
            states: step.states,
            positions: step.moves,
            ids: Vec::new(),
        });
        let line = |(index, entry): (usize, ItfState)| {
            let mut state = encode(serde_json::to_value(entry)?);
            for map in MAPS {
                state[map] = json!({ "#map": state[map].take() });
            }
            state["#meta"] = json!({ "index": index });
            anyhow::Ok(format!("    {state}"))
        };
        let states = [first].into_iter().chain(later).enumerate().map(line).collect::<Result<Vec<_>>>()?;
        let lasso = self.cycle_from().map_or(String::new(), |from| format!("  \"loop\": {from},\n"));
        Ok(format!(
            "{{\n  \"#meta\": {},\n  \"vars\": {},\n{lasso}  \"states\": [\n{}\n  ]\n}}\n",
            json!(meta),
            json!(VARIABLES),
            states.join(",\n")
        ))
    }

    pub fn from_itf(bytes: &[u8], catalog: &dyn Catalog) -> Result<Self> {
        let mut file = stored::parse(bytes, "trace")?;
        let version = file["#meta"]["spp-trace-version"].as_str().and_then(|version| version.parse().ok());
        stored::check_version(version, VERSION, "trace")?;
        let meta = Meta::deserialize(&file["#meta"]).context("the trace's #meta is damaged")?;
        let Value::Array(states) = file["states"].take() else { bail!("the trace has no list of states") };
        let entry = |(index, state)| {
            ItfState::deserialize(decode(state)).with_context(|| format!("state {index} is damaged"))
        };
        let mut entries = states.into_iter().enumerate().map(entry);

        let first = entries.next().context("the trace has no states")??;
        let (positions, ids, start) =
            (in_order(first.positions)?, in_order(first.ids)?, in_order(first.states)?);
        let n = positions.len();
        ensure!(n <= MAX_AGENTS, "the trace has {n} agents, and the limit is {MAX_AGENTS}");
        ensure!(
            ids.len() == n && start.len() == n,
            "state 0 must give every agent a position, an id and a state"
        );
        positions.iter().try_for_each(values::check_point)?;
        let leader = meta.leader.parse().context("the trace's leader is not an agent's number")?;
        let world = World::new(positions).and_then(|world| {
            world.with_ids(ids.iter().map(|id| printable(id)).collect()).with_leader(leader)
        });
        let settings: Settings =
            serde_json::from_str(&meta.settings).context("the trace's settings are damaged")?;
        let subject = Subject::new(catalog, settings, world.map_err(anyhow::Error::msg)?, Purpose::Simulate)?;

        let step = |(entry, index): (Result<ItfState>, usize)| {
            entry?.into_step(n).with_context(|| format!("state {index} is damaged"))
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
                ensure!(
                    steps.iter().all(|step| step.pair.is_some()),
                    "a counterexample cannot contain a fault"
                );
                Outcome::Violation { property: printable(&property), cycle_from }
            }
            (None, Some(ending)) => Outcome::Run(ending),
            _ => bail!("the trace's #meta needs either `violates` or `ending`"),
        };
        Ok(Self {
            subject: Arc::new(subject),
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

impl ItfState {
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
        self.positions.iter().try_for_each(|(_, position)| values::check_point(position))?;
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
        "state 0 must list each agent once"
    );
    Ok(map.into_iter().map(|(_, value)| value).collect())
}

/// ITF has neither JSON's numbers nor its null.
fn encode(value: Value) -> Value {
    match value {
        Value::Null => json!({ "#tup": [] }),
        Value::Number(number) => json!({ "#bigint": number.to_string() }),
        Value::Array(items) => items.into_iter().map(encode).collect(),
        Value::Object(fields) => fields.into_iter().map(|(key, field)| (key, encode(field))).collect(),
        plain => plain,
    }
}

fn decode(value: Value) -> Value {
    match value {
        Value::Array(items) => items.into_iter().map(decode).collect(),
        Value::Object(mut fields) => {
            let number = fields.get("#bigint").and_then(Value::as_str).and_then(|digits| digits.parse().ok());
            match (number, fields.remove("#map")) {
                (Some(number), _) => Value::Number(number),
                (_, Some(entries)) => decode(entries),
                _ if fields.contains_key("#tup") => Value::Null,
                _ => fields.into_iter().map(|(key, field)| (key, decode(field))).collect(),
            }
        }
        plain => plain,
    }
}
