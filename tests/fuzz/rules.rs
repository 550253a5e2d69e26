//! Rule files, and the JSON of Peregrine.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| spatial_pp::fuzzing::rules(bytes));
