//! Traces and shards.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| spatial_pp::fuzzing::stored(bytes));
