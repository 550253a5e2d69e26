//! `examples/slurm-array.sh`, with a stand-in for `sbatch` that runs each job at once.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::{Desk, source};

const SBATCH: &str = r#"#!/usr/bin/env bash
while [[ $1 == --* ]]; do
    case $1 in
        --parsable) shift; continue ;;
        --array) tasks=${2/1-3/1 2 3} ;;
        --job-name) export SLURM_JOB_NAME=$2 ;;
    esac
    shift 2
done
[ -n "$tasks" ] || exec "$@"
for task in $tasks; do
    SLURM_ARRAY_TASK_ID=$task SLURM_ARRAY_TASK_COUNT=$(wc -w <<< "$tasks") "$@" > /dev/null
done
echo 1
"#;

#[test]
fn the_array_survives_a_repeated_task_and_merges_only_its_own_shards() {
    let desk = Desk::new();
    for (name, text) in [("sbatch", SBATCH), ("array.sh", &source("examples/slurm-array.sh"))] {
        desk.write(name, text);
        std::fs::set_permissions(desk.path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_spp"), desk.path("spp")).unwrap();
    let runs = "epidemic -k 1 -n 1e2,1e3,1e4 --trials 60 --seed 1 --at-most 'log(log(n))'";
    let shell = |line: String| {
        let mut shell = Command::new("sh");
        let output = shell
            .args(["-c", &format!("PATH=$PWD:$PATH; {line}")])
            .current_dir(desk.path("."))
            .output()
            .unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
    };
    let whole = (1, desk.run(1, &format!("time {runs}")).out);
    desk.write("shard-4.json", "left over");
    assert_eq!(shell(format!("array.sh 3 {runs}")), whole);

    std::fs::remove_file(desk.path("shard-2.json")).unwrap();
    shell(format!("sbatch --array 2 array.sh 3 {runs}"));
    assert_eq!(shell(format!("sbatch --job-name spp-merge array.sh 3 {runs}")), whole);
    assert_eq!(shell(format!("array.sh 3 {}", runs.replace("seed 1", "seed 2"))), (2, String::new()));
}
