//! What the help of `spp` says about the paper's protocols.

use super::help::EXIT_CODES;

const OVERVIEW: &str = "Examples:
  spp verify                                           test every claim of the paper
  spp check leader --variant printed -n 3 -k 2         find a counterexample
  spp prove majority.rules                             prove your own protocol for every n
  spp run leader --positions motes.csv --labels out.csv
  spp time greenish -k 1 -n 1e3,1e4,1e5 --trials 50    measure how time grows";

fn examples(command: &str) -> Option<&'static str> {
    Some(match command {
        "check" => {
            "Examples:
  spp check leader -n 2,3,4,5,6 -k 2
  spp check leader -n 4 -k 2 --grid 3
  spp check leader --variant printed --points '0 3 -5' --trace wrong.itf.json
  spp check --from-trace wrong.itf.json --step 2
  spp check self-stabilising -n 3 -k 1"
        }
        "run" => {
            "Examples:
  spp run leader -n 1e5 -k 3
  spp run self-stabilising --positions motes.csv --start two-frames --labels labels.csv --plot end.svg
  spp run springs --positions motes.csv --noise 0.1 --max-time 600 --plot error.svg
  spp run election -n 1e8 --counts counts.csv --plot counts.svg
  spp run leader --variant printed --points '0 3 -5' --schedule '0-1 0-2 0-2'
  spp run --from-trace wrong.itf.json --step 2 --schedule 1-2"
        }
        "expect" => {
            "Examples:
  spp expect leader -n 5 -k 2
  spp expect epidemic -n 6 -k 1 --graph ring
  spp expect vector -n 3 -k 1 --until correct
  spp expect epidemic -n 6 -k 2 --tail 5 --plot time.svg
  spp expect leader -n 4 -k 2 --grid 3
  spp expect election -n 5        also gives the exact probability of a unique leader"
        }
        "export" => {
            "Examples:
  spp export leader -n 3 -k 2 --format dot | dot -Tsvg > graph.svg
  spp export self-stabilising -n 2 -k 1 --format drn --out chain.drn"
        }
        "explore" => {
            "Examples:
  spp explore wrong.itf.json --step 2                   pick who meets next, and save the result
  spp explore leader --variant printed -n 3 -k 2        Stateright's Explorer"
        }
        "time" => {
            "Examples:
  spp time leader -k 2 -n 1e3,1e4,1e5 --trials 100 --plot leader.svg
  spp time leader -k 1 -n 1e2,1e3,1e4,1e5 --trials 200 --at-most 'n^(1/2)'
  spp time epidemic -k 1 -n 100,900,1e4 --graph torus --at-most 'sqrt(n)'
  spp time greenish -k 1 -n 1e2,1e3 --versus leader
  spp time epidemic -k 2 -n 200 --tail 44
  spp time vector -n 1e6 --trials 300 --seed 7 --shard 2/3 --out shard-2.json"
        }
        "slowest" => "Example:\n  spp slowest leader -n 200 -k 2 --trace slow.itf.json",
        "prove" => "Example:\n  spp prove majority.rules --trace wrong.itf.json --emit queries",
        "merge" => "Example:\n  spp merge shard-*.json --csv times.csv",
        "completions" => "Example:\n  spp completions bash > ~/.local/share/bash-completion/completions/spp",
        _ => return None,
    })
}

pub fn described(program: clap::Command) -> clap::Command {
    let described = |command: clap::Command| {
        let is_explore = command.get_name() == "explore";
        let describe = |argument: clap::Arg| {
            match argument.get_id().as_str() {
            "protocol" if !is_explore => argument.help("epidemic, leader, greenish, self-stabilising, vector, election or buffer; springs or averaging, which are not the paper's; or a file that ends in .rules, or in .json for Peregrine's format"),
            "k" => argument.help("The dimension; for epidemic, the number of contacts [default: 2, or the file's dimension]"),
            "variant" => argument.help("For leader, election and self-stabilising [default: repaired]"),
            "start" => argument.help(
                "For self-stabilising: arbitrary, medium or narrow (ever fewer corrupt states), fresh, two-frames, no-leader, \
                 one-wrong-label, mirrored-half or localised [default: arbitrary; fresh for expect, export and explore]. For springs: random, line or origin. For a rule file, counts such as A=7,B=5 or A=60%,B=rest",
            ),
            "trust_idle" => argument.hide(true),
            _ => argument,
        }
        };
        let remark = command.get_after_help().map(ToString::to_string);
        let parts = Vec::from_iter(remark.into_iter().chain(examples(command.get_name()).map(String::from)));
        if parts.is_empty() { command } else { command.after_help(parts.join("\n\n")).mut_args(describe) }
    };
    program.after_help(format!("{OVERVIEW}\n\n{EXIT_CODES}")).mut_subcommands(described)
}
