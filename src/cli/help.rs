//! The help of a user's program, which follows from the protocols that it has.

use super::{hints, released};
use crate::subject::Catalog;

pub const EXIT_CODES: &str =
    "Exit codes: 0 holds or stabilised; 1 violated, stuck or wrong; 2 bad usage or input; 3 inconclusive.";

/// Hides the options that none of these protocols has.
pub fn for_own_protocols(program: clap::Command, catalog: &Catalog) -> clap::Command {
    let names = catalog.names();
    let (are_several, has_variants) =
        (names.len() > 1, catalog.definitions().any(|each| each.printed.is_some()));
    let lines = catalog.definitions().flat_map(|definition| {
        let owner = if are_several { format!("for {}, ", definition.name) } else { String::new() };
        definition.parameters.iter().map(move |parameter| format!("\n{owner}{}", parameter.help()))
    });
    let parameters: String = lines.collect();
    let fitted = |command: clap::Command| {
        let (is_foreign, is_explore) =
            (["verify", "prove"].contains(&command.get_name()), command.get_name() == "explore");
        let fit = |argument: clap::Arg| match argument.get_id().as_str() {
            "set" => argument
                .hide(parameters.is_empty())
                .help(format!("Set a parameter. For `time`, a list such as c=2,4,8 is a sweep.{parameters}")),
            "protocol" if are_several && !is_explore => argument.help(names.join(", ")),
            "protocol" if are_several => argument,
            "protocol" if !is_explore => argument.hide(true),
            "protocol" => {
                argument.value_name("TRACE").help("A trace file; without one, Stateright's Explorer")
            }
            "variant" => argument.hide(!has_variants),
            "versus" => argument.hide(!are_several && !has_variants),
            id if released::IDS.contains(&id) => argument.hide(true),
            _ => argument,
        };
        command.hide(is_foreign).mut_args(fit)
    };
    let (first, plural) = (names[0], if are_several { "s" } else { "" });
    let about = format!("Check, run and time the population protocol{plural} {}", names.join(", "));
    let example = if are_several {
        format!("{} check {first} -n 4", hints::program())
    } else {
        format!("{first} check -n 4")
    };
    program
        .name(first)
        .about(about)
        .after_help(format!("Example:\n  {example}\n\n{EXIT_CODES}"))
        .mut_subcommands(fitted)
}
