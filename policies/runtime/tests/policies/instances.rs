//! When an instance is kept, and when it is freed.

use std::sync::{Arc, mpsc};
use std::thread;

use cba_policy_runtime::{MAX_MEMORY_BYTES, Policy};

use crate::modules::{ORDINARY, TRIGGER, compile, guest};

const PAGE: usize = 65536;
const GROW: &str = "(drop (memory.grow (i32.const 1)))";

fn pages(policy: &Policy, input: &[u8]) -> usize {
    policy.measure(input).unwrap().1.memory_bytes / PAGE
}

#[test]
fn each_thread_keeps_an_instance_of_its_own() {
    let policy = compile(&guest(GROW, "")).unwrap();
    assert_eq!([pages(&policy, TRIGGER), pages(&policy, TRIGGER)], [9, 10]);
    assert_eq!(thread::scope(|scope| scope.spawn(|| pages(&policy, ORDINARY)).join().unwrap()), 8);
    assert_eq!(pages(&policy, ORDINARY), 10);
}

#[test]
fn an_instance_is_dropped_after_a_failure() {
    for failure in ["unreachable", "(return (i64.const 0))"] {
        let policy = compile(&guest(&format!("{GROW} {failure}"), "")).unwrap();
        policy.decide(TRIGGER).unwrap_err();
        assert_eq!(pages(&policy, ORDINARY), 8);
    }
}

#[test]
fn a_guest_that_leaks_is_replaced_before_it_fails() {
    let policy = compile(&guest(GROW, "")).unwrap();
    let most = (0..2000).map(|_| pages(&policy, TRIGGER)).max().unwrap();
    assert!((200..MAX_MEMORY_BYTES / PAGE).contains(&most), "{most}");
}

/// Counts the live instances of a guest with this many pages, by the size of their mappings.
#[cfg(target_os = "linux")]
fn live_instances(pages: usize) -> usize {
    let size = |line: &str| {
        let (start, end) = line.split_once(" rw-p")?.0.split_once('-')?;
        Some(usize::from_str_radix(end, 16).ok()? - usize::from_str_radix(start, 16).ok()?)
    };
    std::fs::read_to_string("/proc/self/maps").unwrap().lines().filter(|line| size(line) == Some(pages * PAGE)).count()
}

#[cfg(target_os = "linux")]
fn policy_with(pages: usize) -> Policy {
    compile(&guest("", "").replace("\"memory\") 8", &format!("\"memory\") {pages}"))).unwrap()
}

#[cfg(target_os = "linux")]
#[test]
fn dropping_a_policy_frees_its_instances_on_threads_that_live_on() {
    let policy = Arc::new(policy_with(401));
    let (decided, all_decided) = mpsc::channel();
    let mut releases = Vec::new();
    for _ in 0..4 {
        let (policy, decided, (release, released)) = (policy.clone(), decided.clone(), mpsc::channel::<()>());
        releases.push(release);
        thread::spawn(move || {
            let allow = policy.decide(ORDINARY).unwrap().allow;
            drop(policy);
            decided.send(allow).unwrap();
            released.recv().ok();
        });
    }
    drop(decided);
    assert_eq!(all_decided.iter().take(4).collect::<Vec<_>>(), [true; 4]);
    assert_eq!(live_instances(401), 4);
    drop(policy);
    assert_eq!(live_instances(401), 0);
}

#[cfg(target_os = "linux")]
#[test]
fn threads_that_end_do_not_pile_up_instances() {
    let policy = policy_with(403);
    for _ in 0..300 {
        thread::scope(|scope| scope.spawn(|| policy.decide(ORDINARY).unwrap()).join().unwrap());
    }
    // Other tests' threads come and go meanwhile, and so change which slot is free.
    assert!((1..50).contains(&live_instances(403)));
}
