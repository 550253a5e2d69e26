mod broken;
mod engines;
mod environment;
mod exact;
mod holds;
mod search;
mod support;
mod table;
