//! The C files that give each installed library its public names, each of which jumps to the core.
//!
//! | In a library's folder | |
//! |---|---|
//! | `routines/` | A file for each plain name, since one that is alone in its object file gives way to a program's own. One more has the prefixed names |
//! | `block-users/` | The same, for the routines that have a COMMON block |
//! | `blocks.txt` | Each block: its symbol, the symbol of its `Caller`, and the C type of INTEGER |
//! | `modern.c` | The modern functions, for a shared library that does not contain the core |
//! | `exports.txt` | Every public symbol |
//!
//! The folder `core` has the private names of the modern functions, and lists the core's symbols.

use super::declarations::{Passing, Signature, ValueType, modern_functions};
use super::libraries::{Library, MODERN_PREFIX, PRIVATE_PREFIX, Routine};
use super::write;
use std::collections::BTreeSet;
use std::path::Path;

const PROLOGUE: &str = "#include <stddef.h>\n#include <stdint.h>\n";
/// All that a family other than the main one offers of the modern interface.
pub const LAST_ERROR: &str = "knotwork_last_error";

type Modern = [(String, Signature)];

pub fn write_all(libraries: &[Library], out: &Path) {
    super::remove(out);
    let modern = modern_functions();
    let to_public = modern.iter().map(|(name, signature)| Jump::to(name, signature).named(&private_name(name)));
    write(&out.join("core/modern.c"), &c_file(to_public));
    write(&out.join("core/modern.txt"), &lines(modern.iter().map(|(name, _)| name.clone())));
    let entries = libraries.iter().flat_map(|library| &library.routines).map(|routine| routine.entry.clone());
    write(&out.join("core/entries.txt"), &lines(entries));
    for library in libraries {
        write_library(library, &modern, &out.join(&library.name));
    }
}

fn write_library(library: &Library, modern: &Modern, out: &Path) {
    let (block_users, others): (Vec<_>, Vec<_>) =
        library.routines.iter().partition(|routine| routine.common_block.is_some());
    // A program may use a block without calling its routine, so any routine brings in the default values.
    let callers = block_users.iter().filter_map(|routine| caller_name(routine));
    let keep_blocks: String = callers
        .map(|caller| {
            format!("extern char {caller}[];\n__attribute__((used)) static void *const keep_{caller} = {caller};\n")
        })
        .collect();
    for (folder, routines) in [("routines", &others), ("block-users", &block_users)] {
        let mut prefixed = vec![keep_blocks.clone()];
        for routine in routines {
            let replaced = routine.carrier().zip(caller_name(routine));
            let jump = Jump {
                replaced,
                widens_result: library.widens_results(),
                ..Jump::to(&routine.entry, &routine.signature)
            };
            let named = |symbol: &String| jump.named(symbol);
            let plain = [keep_blocks.clone(), named(&library.spell(&routine.name))];
            write(&out.join(folder).join(format!("{}.c", routine.name)), &c_file(plain));
            prefixed.extend(prefixed_symbols(library, routine, modern).iter().map(named));
        }
        if !routines.is_empty() {
            write(&out.join(folder).join(format!("prefixed-{folder}.c")), &c_file(prefixed));
        }
    }
    let blocks = block_users.iter().filter_map(|routine| {
        let symbol = library.spell(routine.common_block.as_ref()?);
        Some(format!("{symbol} {} {}", caller_name(routine)?, c_scalar(library.integer)))
    });
    write(&out.join("blocks.txt"), &lines(blocks));
    let to_private =
        offered(library, modern).map(|(name, signature)| Jump::to(&private_name(name), signature).named(name));
    write(&out.join("modern.c"), &c_file(to_private));
    write(&out.join("exports.txt"), &export_list(library, modern));
}

/// Every public symbol, one on a line.
pub fn export_list(library: &Library, modern: &Modern) -> String {
    let legacy = library.routines.iter().flat_map(|routine| {
        let plain = std::iter::once(&routine.name).chain(&routine.common_block).map(|name| library.spell(name));
        plain.chain(prefixed_symbols(library, routine, modern))
    });
    lines(legacy.chain(offered(library, modern).map(|(name, _)| name.clone())))
}

fn offered<'a>(library: &Library, modern: &'a Modern) -> impl Iterator<Item = &'a (String, Signature)> {
    modern.iter().filter(|(name, _)| library.prefix == MODERN_PREFIX || name == LAST_ERROR)
}

/// As C and as Fortran spell it.
fn prefixed_symbols(library: &Library, routine: &Routine, modern: &Modern) -> BTreeSet<String> {
    let from_fortran = library.spell(&format!("{}{}", library.prefix, routine.name));
    // Without its underscore, SMOOTH's prefixed name would be that of the modern function.
    let is_free = |symbol: &String| modern.iter().all(|(name, _)| name != symbol);
    [library.prefixed(routine), from_fortran].into_iter().filter(is_free).collect()
}

fn private_name(modern_name: &str) -> String {
    modern_name.replacen(MODERN_PREFIX, PRIVATE_PREFIX, 1)
}

fn caller_name(routine: &Routine) -> Option<String> {
    routine.common_block.as_ref().map(|block| format!("{PRIVATE_PREFIX}{block}"))
}

fn c_file(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().fold(PROLOGUE.into(), |file, part| file + &part)
}

fn lines(items: impl Iterator<Item = String>) -> String {
    items.collect::<BTreeSet<_>>().into_iter().map(|item| item + "\n").collect()
}

/// A C function that only calls another.
struct Jump<'a> {
    target: &'a str,
    signature: &'a Signature,
    /// An argument, and the symbol whose address goes in its place.
    replaced: Option<(&'a str, String)>,
    widens_result: bool,
}

impl<'a> Jump<'a> {
    fn to(target: &'a str, signature: &'a Signature) -> Self {
        Self { target, signature, replaced: None, widens_result: false }
    }

    fn named(&self, symbol: &str) -> String {
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        for (index, (name, kind)) in self.signature.parameters.iter().enumerate() {
            let replacement = self.replaced.clone().filter(|(replaced, _)| replaced == name).map(|(_, symbol)| symbol);
            let unused = if replacement.is_some() { " __attribute__((unused))" } else { "" };
            parameters.push(format!("{} argument{index}{unused}", c_type(kind)));
            arguments.push(replacement.unwrap_or_else(|| format!("argument{index}")));
        }
        let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
        let (result, give) = self.signature.result.as_ref().map_or(("void", ""), |kind| (c_type(kind), "return "));
        let own_result = if self.widens_result && result == "float" { "double" } else { result };
        let (target, arguments) = (self.target, arguments.join(", "));
        format!(
            "{result} {target}({parameters});\n{own_result} {symbol}({parameters}) {{ {give}{target}({arguments}); }}\n"
        )
    }
}

/// What a pointer points to does not matter to a function that only passes it on.
fn c_type(kind: &ValueType) -> &'static str {
    if kind.passing == Passing::ByValue { c_scalar(&kind.name) } else { "void *" }
}

fn c_scalar(rust_type: &str) -> &'static str {
    match rust_type {
        "f32" => "float",
        "f64" => "double",
        "i32" => "int32_t",
        "i64" => "int64_t",
        "usize" => "size_t",
        "c_int" | "knotwork_status" => "int",
        other => panic!("build/names.rs knows no C type for {other}"),
    }
}
