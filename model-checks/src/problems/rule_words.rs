//! What each rule of the paper's protocols does, for a reader who has not seen the paper.

use spatial_pp_spec::Rule;
use spatial_pp_spec::protocols::{buffer, election, greenish, leader, printed_leader, self_stabilising};

/// The rules that several protocols share, or that belong to a part of the self-stabilising one.
pub(super) fn of(rule: Rule) -> Option<String> {
    let sentence = match rule {
        leader::KEEP_CONTACT => {
            "A blue agent, which has no label yet, meets a green one, which has. It notes that label and their distance as a contact."
        }
        leader::MULTILATERATE => {
            "A blue agent's contacts now leave it one place. It takes that as its label, and turns green."
        }
        leader::OPEN_AXIS => {
            "A blue agent that has met all green ones, and lies outside their span, meets the leader. It defines the next axis, \
             takes its place on the positive side, and turns green."
        }
        printed_leader::APPROVE => {
            "The leader meets a blue agent whose list of contacts is as long as the leader's own list L, which holds the agents \
             that it has approved. The agent takes a place that fits its contacts, and of two mirror images the positive one. Only \
             the lengths are compared, so it need not have met the agents in L."
        }
        greenish::RESOLVE_MIRRORS => {
            "Two greenish agents, each at one of two mirror images, find that only one pair of those places fits their distance. Both turn green."
        }
        election::PAIR_COINS => "Two agents with neutral coins take heads and tails, for others to read.",
        election::TOSS_HEADS => {
            "An electing initiator reads heads on the responder's coin, and has more tosses to make. A neutral coin gives no toss."
        }
        election::BECOME_LEADER => {
            "An electing initiator reads heads on the responder's coin in its last toss, and becomes a leader."
        }
        election::BECOME_FOLLOWER => {
            "An electing initiator reads tails on the responder's coin, and becomes a follower."
        }
        self_stabilising::LABELS_DISAGREE => {
            "Two green agents are not as far apart as their labels, so both begin a reset."
        }
        self_stabilising::CONTACTS_MISFIT => {
            "A blue agent's contacts fit no position, so both agents begin a reset."
        }
        self_stabilising::DEADLINE => {
            "An agent has counted as many meetings as the deadline allows, so both agents begin a reset."
        }
        self_stabilising::COUNT => {
            "An agent that waits for its label counts the meeting towards its deadline. As printed only blue agents count; \
             in the repaired protocol, electing agents do too."
        }
        buffer::PROGRESS => {
            "Two agents in the reset buffer, whose stages are X1, X2 and so on, both go one stage past the earlier of them."
        }
        buffer::SPREAD_RESET => {
            "A red agent, in the first half of the buffer, meets one outside it. Both go to the first stage."
        }
        buffer::DEPART_TOGETHER => "Two agents in the buffer's last stage both leave it, and start afresh.",
        buffer::FOLLOW_OUT => {
            "A white agent, in the second half of the buffer, meets one outside it. It leaves too, and starts afresh."
        }
        _ => return None,
    };
    Some(sentence.into())
}
