//! What the tests of one `verify` share.

use std::collections::HashMap;
use std::rc::Rc;

use spatial_pp_checks::Limits;

use crate::base::Result;
use crate::library::{Check, Checked};
use crate::populations::Placements;
use crate::statistics::Sample;

#[derive(Clone)]
pub(crate) struct Observation {
    pub values: Vec<f64>,
    pub is_finished: bool,
}

/// The options of one `verify`, and the work that its claims share.
pub struct Context {
    pub seed: u64,
    pub is_deep: bool,
    pub threads: usize,
    pub limits: Limits,
    /// The options with which `spp verify` repeats a test, if it has these claims.
    pub options: Option<String>,
    /// For each statistical test.
    pub(crate) risk: f64,
    searches: HashMap<String, Rc<Checked>>,
    pub(crate) observations: HashMap<(String, [usize; 2]), Vec<Observation>>,
    /// Samples of the distributions that times are compared with, by a number of the test's choice.
    pub(crate) laws: HashMap<usize, Sample>,
}

impl Context {
    pub(crate) fn new(risk: f64, seed: u64, is_deep: bool, threads: usize, limits: Limits) -> Self {
        Self {
            seed,
            is_deep,
            threads,
            limits,
            options: None,
            risk,
            searches: HashMap::new(),
            observations: HashMap::new(),
            laws: HashMap::new(),
        }
    }

    /// A search with a name is made once, however many claims look at it.
    pub(crate) fn search(
        &mut self,
        check: &Check,
        placements: &Placements,
        name: Option<&String>,
    ) -> Result<Rc<Checked>> {
        if let Some(known) = name.and_then(|name| self.searches.get(name)) {
            return Ok(Rc::clone(known));
        }
        let check = check.clone().seed(self.seed).limits(self.limits.clone()).threads(self.threads);
        let checked = Rc::new(check.on(placements.clone())?);
        self.searches.extend(name.map(|name| (name.clone(), Rc::clone(&checked))));
        Ok(checked)
    }
}
