//! What is typed on the command line: points, schedules, numbers and formulas.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| spatial_pp::fuzzing::typed(bytes));
