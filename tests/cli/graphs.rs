//! `--graph`, with families and with files.

use crate::support::{Desk, property};

const EPIDEMIC: &str = "epidemic -k 1";

#[test]
fn the_epidemic_has_its_closed_form_on_each_family() {
    // A step takes the number of edges, divided by the number of those that lead to a new agent.
    for (family, mean) in [("path", "16"), ("ring", "10"), ("directed-ring", "10"), ("star", "25/3")] {
        assert_eq!(
            Desk::new().json(0, &format!("expect {EPIDEMIC} -n 5 --graph {family}"))["interactions"],
            mean
        );
    }
    Desk::new().refuses("run vector -n 10 --graph torus", "such as 9 or 16");
    Desk::new().refuses("run vector -n 10 --graph rign", "ring");
}

#[test]
fn an_edge_list_is_read_as_people_write_it() {
    let desk = Desk::new();
    for text in [
        "a b 3\nb c 1\n",
        "\u{feff}source,target,weight\r\na,b,1.5\r\n\r\nb, c, 0.5\r\n",
        "# Written by NetworkX\na b {'color': '#f00', 'weight': np.int64(3)}\nb c {}",
    ] {
        desk.write("g.edges", text);
        assert_eq!(
            desk.json(0, &format!("expect {EPIDEMIC} --graph g.edges"))["interactions"],
            "16/3",
            "{text}"
        );
    }
    assert_eq!(
        desk.json(0, &format!("expect {EPIDEMIC} --graph g.edges --leader b"))["interactions"],
        "13/3"
    );
    // Only an initiator learns in `vector`, so nobody hears of the largest offset if the first agent has it.
    desk.run(0, "check vector -k 1 --graph g.edges");
    desk.run(1, "check vector -k 1 --graph g.edges --directed --trace t.json");
    std::fs::remove_file(desk.path("g.edges")).unwrap();
    desk.run(0, "trace replay t.json");
}

#[test]
fn a_mistake_in_an_edge_list_is_named_with_its_line() {
    let desk = Desk::new();
    desk.write("p.csv", "id,x\na,0\nb,1\nc,5\n");
    for (line, reason) in [
        ("b", "line 2: an edge is `u v` or `u v weight`"),
        ("b c heavy", "line 2: the weight \"heavy\""),
        ("b c 0", "line 2: a weight must be above 0"),
        ("b\tc\t0,5", "line 2: fields are separated by white space or by commas"),
        ("b c 0,5", "line 2: fields are separated"),
        ("b b", "line 2: \"b\" has an edge to itself"),
        ("a b", "line 2 repeats the edge of line 1"),
        ("b a", "line 2 reverses the edge of line 1"),
        ("b d", "line 2: none of the 3 agents has the id \"d\""),
    ] {
        desk.write("g.edges", format!("a b\n{line}\n"));
        desk.refuses("run vector --positions p.csv --graph g.edges", reason);
    }
    for (header, reason) in
        [("node1,node2", "line 1 looks like a header"), ("source,target,id", "the column \"id\"")]
    {
        desk.write("g.edges", format!("{header}\na,b\n"));
        desk.refuses("run vector --graph g.edges", reason);
    }
    desk.write("g.edges", "a b\n");
    let apart = desk.json(1, "check vector --positions p.csv --graph g.edges");
    assert_eq!(property(&apart, "network-connected")["verdict"], "violated");
    desk.run(1, "check vector --positions p.csv --graph g.edges --only silent");
}

#[test]
fn a_graph_switches_counts_off_and_shards_of_other_graphs_do_not_join() {
    let desk = Desk::new();
    assert!(desk.json(0, "check buffer -n 4 --graph ring").get("classes").is_none());
    desk.refuses("run buffer -n 9 --graph ring --scheduler batch", "graph");
    for (shard, weight) in [(1, 1), (2, 2)] {
        desk.write("g.edges", format!("a b\nb c {weight}\n"));
        desk.run(0, &format!("time {EPIDEMIC} --graph g.edges --shard {shard}/2 --out {shard}.json"));
    }
    desk.refuses("merge 1.json 2.json", "graph");
}
