#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    cba_fuzz_checks::cookies::check(input);
});
