//! Protocols that are lists of arrows, read at run time.

mod condition;
mod counts;
mod formula;
mod outcomes;
mod peregrine;
mod protocol;
mod reader;
mod symbol;
mod table;
mod tabulation;
mod text;
mod warnings;

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use spatial_pp_checks::Problem;
use spatial_pp_checks::engine::any::{AnyState, hide};
use spatial_pp_spec::NoQueries;

pub use self::condition::{Condition, Remainder, Term};
use self::counts::StartCounts;
use self::outcomes::Outcomes;
pub use self::protocol::TableProtocol;
use self::reader::LineReader;
pub use self::table::{RuleTable, Specification};
use crate::base::digest::Digest;
use crate::base::words::printable;
use crate::base::{Error, InContext, Result, ensure};

const MAX_BYTES: usize = 128 << 20;

/// A name for [`Rules::of`], and the test of the states that it stands for.
pub type StateGroup<'a, S> = (&'a str, &'a dyn Fn(&S) -> bool);

/// A protocol with finitely many states, as a rule file gives it. Every entry takes one in place of a
/// [`Problem`], and [`prove`](crate::prove()) takes only these. `docs/rules.md` describes the format, and `Display` gives the text.
///
/// ```
/// use spatial_pp::{Population, Rules, Setup, check, expect};
///
/// let rules = Rules::parse("duel", "start: L \n correct: L == 1 \n L + L -> L + F")?;
/// check(rules.clone()).on(Population::generic(20, 1))?.assert_holds();
/// let mean = expect(Setup::from(rules).start("L=5")).on(Population::generic(5, 1))?;
/// assert_eq!(mean.interactions(), Some(&16.into()));
/// # Ok::<(), spatial_pp::Error>(())
/// ```
#[derive(Clone)]
pub struct Rules {
    pub(crate) name: &'static str,
    pub(crate) source: Arc<str>,
    pub(crate) table: Arc<RuleTable>,
    outcomes: Arc<Outcomes>,
}

fn is_json(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

impl Rules {
    /// Reads the text of a rule file, or Peregrine's JSON. Results call the protocol by `name`. An error has its line and column.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        ensure!(text.len() <= MAX_BYTES, "a rule file can have at most 128 MiB");
        let text = text.trim_start_matches('\u{feff}');
        let table = if is_json(text) { peregrine::parse(text) } else { text::parse(text) }?;
        let (name, outcomes) = (symbol::lasting(&printable(name)), Arc::new(Outcomes::of(&table)?));
        Ok(Self { name, source: text.into(), table: Arc::new(table), outcomes })
    }

    /// The same from a file, whose name without its ending becomes that of the protocol.
    #[cfg(feature = "positions")]
    pub fn read(path: impl AsRef<std::path::Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let text = crate::positions::read_text(path, "rule files")?;
        Self::parse(&path.file_stem().unwrap_or_default().to_string_lossy(), &text).context(path.display())
    }

    /// Lists the states that a protocol in Rust can reach, up to 2,000, and what each two of them do.
    ///
    /// The problem gives the initial states, by its first start, and says whether it needs silence. What is correct comes from
    /// `specification` alone, and not from the problem's `is_correct`, `goal` or `admits`. It has the lines `correct:`, or
    /// `yes:` and `computes:`, and perhaps `given:`. In those, the name of a group stands for all states that pass its test.
    ///
    /// The result is that of this one value of the protocol, for every n. The initial states must not depend on n or on the
    /// agent, except that the leader may have one of its own; that is tested for up to 64 agents.
    ///
    /// ```
    /// # use spatial_pp::{NoQueries, Problem, Protocol, Query, Rule, Rules, Snapshot, World};
    /// # struct Rumour;
    /// # impl Protocol for Rumour {
    /// #     type State = bool;
    /// #     type Queries = NoQueries;
    /// #     const NAME: &'static str = "rumour";
    /// #     const RULES: &'static [Rule] = &["learn"];
    /// #     fn interact(&self, u: &mut bool, v: &mut bool, _: Query<NoQueries>) -> Option<Rule> {
    /// #         (*v && !std::mem::replace(u, true)).then_some("learn")
    /// #     }
    /// # }
    /// # impl Problem for Rumour {
    /// #     fn initial_states(&self, world: &World, agent: usize) -> Vec<bool> { vec![agent == world.leader()] }
    /// #     fn is_correct(&self, agents: Snapshot<bool>) -> bool { agents.states().all(|&knows| knows) }
    /// # }
    /// let rules = Rules::of(Rumour, &[("informed", &|&knows| knows)], "correct: informed == n")?;
    /// assert!(rules.to_string().contains("false, true -> true, true"));
    /// # Ok::<(), spatial_pp::Error>(())
    /// ```
    pub fn of<P: Problem<Queries = NoQueries>>(
        problem: P,
        groups: &[StateGroup<'_, P::State>],
        specification: &str,
    ) -> Result<Self, Error> {
        let groups = Vec::from_iter(groups.iter().map(|&(name, has)| -> tabulation::AnyGroup<'_> {
            (name, Box::new(move |state: &AnyState| has(state.typed())))
        }));
        Self::parse(P::NAME, &tabulation::text(hide(Arc::new(problem)), &groups, specification)?)
    }

    /// Sentences on what is probably a slip: a state that nothing produces, a misspelt one, or a rule that can never fire.
    pub fn warnings(&self) -> Vec<String> {
        warnings::of(&self.table)
    }

    /// Those that a proof must not be read without.
    pub(crate) fn caveats(&self) -> Vec<String> {
        warnings::of_claim(&self.table)
    }

    /// The number of agents in this start, if its counts fix that.
    pub(crate) fn size_of(&self, start: &str) -> Result<Option<usize>> {
        StartCounts::parse(&self.table, start).map(|counts| counts.size()).context("--start")
    }

    /// The protocol for n agents, from this start or else from all.
    pub(crate) fn protocol(&self, start: Option<&str>, n: usize) -> Result<TableProtocol> {
        let counts = start
            .map(|start| StartCounts::parse(&self.table, start)?.of_size(n))
            .transpose()
            .context("--start")?;
        Ok(TableProtocol::new(&self.table, &self.outcomes, counts))
    }

    /// The same from all starts.
    pub(crate) fn general_protocol(&self) -> TableProtocol {
        TableProtocol::new(&self.table, &self.outcomes, None)
    }

    /// Comments, spacing and the ends of lines do not change it.
    fn digest(&self) -> String {
        let mut digest = Digest::new();
        let mut add = |line: &str| {
            let mut reader = LineReader::new(line, 0);
            while let Some(first) = reader.rest.chars().next() {
                let token = reader.word().unwrap_or_else(|| reader.take(first.len_utf8()));
                digest.add(token.bytes().chain([b' ']));
            }
            digest.add([0]);
        };
        if is_json(&self.source) {
            add(&self.source)
        } else {
            text::lines(&self.source).for_each(|line| add(line.rest))
        }
        digest.finish()
    }
}

impl fmt::Display for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source)
    }
}

impl fmt::Debug for Rules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Rules as part of a setup's settings, which are compared and stored by their digest. A trace and a shard have the text beside them.
#[derive(Clone)]
pub struct RulesSetting {
    pub digest: String,
    pub rules: Option<Rules>,
}

impl From<Rules> for RulesSetting {
    fn from(rules: Rules) -> Self {
        Self { digest: rules.digest(), rules: Some(rules) }
    }
}

impl PartialEq for RulesSetting {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

impl Serialize for RulesSetting {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.digest.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for RulesSetting {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|digest| Self { digest, rules: None })
    }
}
