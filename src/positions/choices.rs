//! What the user says about a file that can be read in several ways.

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[cfg_attr(feature = "cli", command(next_help_heading = "Position file"))]
pub struct ReadingChoices {
    /// The coordinates: columns by name or by number from 1, or paths into a record, such as pose.x,pose.y
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "A,B", value_delimiter = ',', requires = "positions")
    )]
    pub columns: Vec<String>,

    /// Where the agents are in JSON or YAML, such as swarm.robots. Several paths are joined, * is any key, and !KEY leaves one out
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "PATH", value_delimiter = ',', requires = "positions")
    )]
    pub records: Vec<String>,

    /// Whether 1,234 in the file is a fraction (comma) or a thousand (point)
    #[cfg_attr(feature = "cli", arg(long, value_name = "MARK", requires = "positions"))]
    pub decimal: Option<DecimalMark>,

    /// The unit of each coordinate, such as m,m,cm. If they differ, all become metres
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "A,B", value_delimiter = ',', requires = "positions")
    )]
    pub units: Vec<String>,

    /// What a first row of numbers is, such as 0,1 or a count
    #[cfg_attr(feature = "cli", arg(long, value_name = "KIND", requires = "positions"))]
    pub first_row: Option<FirstRow>,

    /// What rows such as #a,1,2 are
    #[cfg_attr(feature = "cli", arg(long, value_name = "KIND", requires = "positions"))]
    pub hash_rows: Option<HashRows>,

    /// Where an agent has several rows, take the first of each, or let all rows be agents
    #[cfg_attr(feature = "cli", arg(long, value_name = "ROWS", requires = "positions"))]
    pub repeated_ids: Option<RepeatedIds>,

    /// Leave out the agents that have a blank coordinate
    #[cfg_attr(feature = "cli", arg(long, requires = "positions"))]
    pub skip_blank: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum DecimalMark {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum FirstRow {
    Header,
    Agent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum HashRows {
    Agents,
    Comments,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum RepeatedIds {
    First,
    All,
}

/// A refusal that lists each option with the reading that it gives.
#[derive(Debug)]
pub(super) struct Ambiguity {
    reason: String,
    pub readings: Vec<(String, String)>,
}

impl std::fmt::Display for Ambiguity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        const SHOWN: usize = 8;
        let Self { reason, readings } = self;
        let shown = &readings[..readings.len().min(SHOWN)];
        let width = shown.iter().map(|(option, _)| option.chars().count()).max().unwrap_or(0);
        let lines: String =
            shown.iter().map(|(option, reading)| format!("\n  {option:width$}   {reading}")).collect();
        let more = (readings.len() > SHOWN).then(|| format!("\n  and {} more", readings.len() - SHOWN));
        write!(f, "{reason}. Say how to read it:{lines}{}", more.unwrap_or_default())
    }
}

pub(super) fn choose_among(reason: &str, readings: &[(String, String)]) -> anyhow::Error {
    anyhow::Error::msg(Ambiguity { reason: reason.into(), readings: readings.into() })
}

pub(super) fn option(flag: &str, value: &str) -> String {
    format!("{flag} {}", crate::base::words::quoted(value))
}
