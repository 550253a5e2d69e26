//! Position files of every format, under every option.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| spatial_pp::fuzzing::positions(bytes));
