//! Seeded random protocols with coins, for the comparison with Storm. `--set table=N` chooses one.

#[allow(dead_code)]
#[path = "../../model-checks/tests/checks/table.rs"]
mod table;

use spatial_pp::{Parameter, Setup};

fn main() -> std::process::ExitCode {
    let parameters = [
        Parameter::whole("table", "the seed of the protocol", 0..=u32::MAX, |_, _| 0),
        Parameter::whole("alike", "1 to declare the agents alike", 0..=1, |_, _| 0),
    ];
    spatial_pp::main(Setup::with_parameters(parameters, |values| table::Table {
        are_alike: values.whole("alike") == 1,
        ..table::Table::tossing(values.whole("table").into(), values.n())
    }))
}
