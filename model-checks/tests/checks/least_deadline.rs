//! The theorem on the self-stabilising protocol asks for a deadline of log n + 2, and no less will do.

use spatial_pp_spec::protocols::buffer::Buffer;
use spatial_pp_spec::protocols::election::Election;
use spatial_pp_spec::protocols::self_stabilising::SelfStabilising;

use crate::support::{from_one_start, generated, search, stabilising, violated};

#[test]
fn with_a_deadline_of_one_less_no_schedule_localises_two_agents() {
    for log_n in 1..=4 {
        let usual = stabilising(1);
        let fails = |deadline| {
            let (election, buffer) = (Election { log_n, ..usual.election }, Buffer { half: 1 });
            let protocol = SelfStabilising { election, buffer, deadline, ..usual };
            violated(&search(from_one_start(protocol, generated(2, 1)))).contains(&"stabilises")
        };
        assert!(fails(log_n + 1) && !fails(log_n + 2));
    }
}
