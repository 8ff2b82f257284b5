//! The fuzzers' checks on a few thousand seeded inputs, quick enough for every test run.

use std::cell::Cell;

use cba_fuzz_checks::{cookies, import, path, templates};
use proptest::{
    collection::vec,
    prelude::*,
    sample::select,
    test_runner::{Config, RngSeed, TestRunner},
};

const CASES: u32 = 4000;

/// Runs `check` on inputs made of `pieces`, with a stray byte here and there.
fn holds(check: fn(&[u8]) -> bool, start: &'static str, pieces: &'static str) {
    let pieces: Vec<_> = pieces.split('|').map(|piece| piece.as_bytes().to_vec()).collect();
    let inputs = vec(prop_oneof![30 => select(pieces), 1 => vec(any::<u8>(), 1)], 0..16);
    let config = Config { cases: CASES, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let accepted = Cell::new(0);
    let outcome = TestRunner::new(config).run(&inputs, |input| {
        accepted.set(accepted.get() + u32::from(check(&[start.as_bytes(), &input.concat()].concat())));
        Ok(())
    });
    outcome.unwrap();
    // Inputs that are all refused, or all accepted, would show little.
    assert!((CASES / 20..CASES * 99 / 100).contains(&accepted.get()), "{} inputs were accepted", accepted.get());
}

#[test]
fn a_canonical_path_has_one_reading() {
    holds(path::check, "", "/|/|//|.|..|%2e|%2F|%25|%41|%c4%8d|č|a|B| |:|;");
}

#[test]
fn the_most_specific_template_wins() {
    holds(templates::check, "a", "\n/|\n/a|\n/{x}|\n/{*rest}|/a|/b|/B|/{y}|/{z}|/{*more}");
}

#[test]
fn no_cookie_crosses_between_firms() {
    holds(
        cookies::check,
        "",
        "=|=1|=1|=2; |; | |id|id=1|n=|cba_|CBA_|cba_firm|cba_f1_|cba_f10_|cba_r_|__Host-|; HttpOnly|; Path=/a|; Max-Age=0",
    );
}

#[test]
fn any_import_file_is_read_or_refused() {
    holds(import::check, "Email,Username,GroupId", "\n|\n|\r\n|\r|,|;|\t|\"|a@b.c,a,1|Phone|7.0|č|\u{feff}|sep=;\n");
}
