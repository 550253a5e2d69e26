//! What traces and shards share: a size limit, JSON, and a version.

use std::path::Path;

use serde_json::Value;

use super::files;
use super::{Result, bail, ensure};

/// Parsed JSON takes up to this many times the size of its text.
const MEMORY_FACTOR: u64 = 32;

pub fn read(path: &Path, limit: u64, kind: &'static str) -> Result<Vec<u8>> {
    files::read_file(path, files::Allowance { bytes: limit, memory_factor: MEMORY_FACTOR, kind })
}

pub fn parse(bytes: &[u8], kind: &str) -> Result<Value> {
    // An editor may have added a byte-order mark.
    match serde_json::from_slice::<Value>(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)) {
        Ok(value) if value.is_object() => Ok(value),
        Ok(_) => bail!("this is not a {kind}"),
        Err(error) if error.is_eof() => {
            bail!("the {kind} is truncated: it ends at line {} in the middle of its JSON", error.line())
        }
        Err(error) => bail!("this is not a {kind}, since it is not JSON: {error}"),
    }
}

pub fn check_version(found: Option<u64>, known: u64, kind: &str) -> Result<()> {
    let Some(found @ 1..) = found else {
        bail!("this is not a {kind} written by spp: it has no format version")
    };
    ensure!(
        found <= known,
        "the {kind} has format version {found}, and this release reads up to {known}; upgrade spatial-pp"
    );
    Ok(())
}
