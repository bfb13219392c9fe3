//! macOS, linked by Zig. Nothing here can be run.

use crate::layout::{VARIANT_ENDINGS, assert_exports_of};
use crate::*;

static INSTALLED: LazyLock<PathBuf> = LazyLock::new(|| install("aarch64-apple-darwin"));

#[test]
#[ignore = "run by `make test-macos`"]
fn each_dylib_exports_the_listed_symbols() {
    let exports = |file: &Path| {
        let trie = run(Command::new("llvm-objdump").args(["--macho", "--exports-trie"]).arg(file));
        let names =
            trie.lines().filter(|line| line.starts_with("0x")).map(|line| line.split_whitespace().nth(1).unwrap());
        // Zig's linker adds these two to every library.
        let names = names.filter(|name| !["__mh_dylib_header", "___dso_handle"].contains(name));
        names.map(|name| name.strip_prefix('_').unwrap().to_owned()).collect::<BTreeSet<_>>()
    };
    for ending in VARIANT_ENDINGS {
        let dylib = INSTALLED.join(format!("lib/libknotwork{ending}.dylib"));
        assert_exports_of(ending, &exports(&dylib));
        let name = run(Command::new("llvm-objdump").args(["--macho", "--dylib-id"]).arg(dylib));
        assert!(name.ends_with(&format!("@rpath/libknotwork{ending}.1.dylib\n")), "{name}");
    }
    family_libraries::assert_exports(|library| exports(&INSTALLED.join(format!("lib/lib{library}.dylib"))));
    // It also ignores the list of exports, which hides the core's other symbols from Apple's linker.
    let core = exports(&INSTALLED.join("lib/libknotwork-core.1.dylib"));
    let is_plain = |name: &String| name.ends_with('_') && listed_exports().contains(name);
    assert!(core.contains("knotwork_private_smooth") && !core.iter().any(is_plain), "{core:?}");
}

#[test]
#[ignore = "run by `make test-macos`"]
fn the_c_drivers_link() {
    let (shop, lib) = (workshop("macos"), INSTALLED.join("lib"));
    let compiler = r#". packaging/target.sh && find_tools && echo "${cc[@]}""#;
    let build = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let mut bash = Command::new("bash");
    bash.args(["-c", compiler])
        .current_dir(ROOT)
        .env("KNOTWORK_TARGET", "aarch64-apple-darwin")
        .env("KNOTWORK_BUILD", build);
    let compiler = run(&mut bash);
    let words: Vec<&str> = compiler.split_whitespace().collect();
    for libraries in [&["libknotwork.dylib"][..], &["libknotwork.a"], &["libknotwork-f2c.a", "libknotwork-core.a"]] {
        for driver in ["ffi-tests/modern.c", "ffi-tests/legacy.c"] {
            let mut command = shop.command(words[0]);
            command.args(&words[1..]).args([&source(driver), "-I", &source("include")]);
            run(command.args(libraries.iter().map(|library| lib.join(library))));
        }
    }
}
