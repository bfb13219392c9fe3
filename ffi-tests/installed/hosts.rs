//! The installed libraries inside programs that make demands of them.

use crate::*;

/// The optimiser may move or merge comparisons, so the release build has to show this too.
#[test]
fn a_host_with_traps_a_small_stack_threads_or_no_memory() {
    let shop = workshop("host");
    Link::USUAL.program(&shop, "gcc", &[&source("ffi-tests/host.c"), "-pthread"], "knotwork");
    for demand in ["traps", "stack", "threads", "memory"] {
        assert_eq!(run(shop.program().arg(demand)), "ok\n", "{demand}");
    }
}

#[test]
fn a_host_that_loads_the_library_at_run_time() {
    let shop = workshop("loaded");
    run(shop.command("gcc").args([&source("ffi-tests/loaded.c"), "-I", &source("include"), "-pthread", "-ldl"]));
    for library in ["libknotwork.so.1", "libknotwork-r8.so.1"] {
        for demand in ["memory", "reload"] {
            assert_eq!(
                run(shop.program().arg(demand).arg(PREFIX.join("lib").join(library))),
                "ok\n",
                "{demand}, {library}"
            );
        }
    }
}
