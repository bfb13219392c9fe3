//! The typed `extern "C"` functions, in Rust, that stand between a symbol and a routine's generic body.

use super::declarations::Passing;
use super::libraries::{Library, Routine};
use std::collections::BTreeMap;

/// The one library whose plain names cargo's own libraries have too.
pub const MAIN_LIBRARY: &str = "knotwork";

/// For cargo's own libraries.
pub fn for_cargo(libraries: &[Library]) -> String {
    let mut code = blocks(&libraries.iter().find(|library| library.name == MAIN_LIBRARY).expect("listed").routines);
    for (symbol, routine) in cargo_symbols(libraries) {
        code += &public_function(&symbol, routine);
    }
    code
}

/// The main library's plain names, and the prefixed ones of the first library with each prefix.
pub fn cargo_symbols(libraries: &[Library]) -> BTreeMap<String, &Routine> {
    let mut symbols = BTreeMap::new();
    for library in libraries {
        for routine in &library.routines {
            symbols.entry(library.prefixed(routine)).or_insert(routine);
            if library.name == MAIN_LIBRARY {
                symbols.insert(library.spell(&routine.name), routine);
            }
        }
    }
    symbols
}

/// For the core of the installed libraries, which `names` then gives their public names.
pub fn for_packaging(libraries: &[Library]) -> String {
    let routines = libraries.iter().flat_map(|library| &library.routines);
    let entries: BTreeMap<&str, &Routine> = routines.map(|routine| (routine.entry.as_str(), routine)).collect();
    let caller = |routine: &Routine| routine.carrier().map(|carrier| format!("{}.cast()", public_name(carrier)));
    entries.into_iter().map(|(symbol, routine)| function(symbol, routine, caller(routine))).collect()
}

/// The definitions of the routines' COMMON blocks.
pub fn blocks(routines: &[Routine]) -> String {
    let define = |routine: &Routine| {
        let block = routine.common_block.as_ref()?;
        let (fortran_name, user) = (block.to_uppercase(), routine.name.to_uppercase());
        // gfortran wants a block aligned to as much as 64 bytes. Aligning the type would change its size.
        Some(format!(
            r#"
#[cfg(target_os = "linux")]
std::arch::global_asm!(".pushsection .data.{block}_, \"aw\"; .p2align 6; .popsection");

/// COMMON /{fortran_name}/ LP, IFAIL, for {user}.
#[unsafe(no_mangle)]
#[cfg_attr(target_os = "linux", unsafe(link_section = ".data.{block}_"))]
pub static mut {block}_: super::common_block::knotwork_tg03_common =
    super::common_block::knotwork_tg03_common {{ lp: 6, ifail: 0 }};
"#
        ))
    };
    routines.iter().filter_map(define).collect()
}

/// An export that uses the block which `blocks` defines.
pub fn public_function(symbol: &str, routine: &Routine) -> String {
    let caller = routine.common_block.as_ref().map(|block| {
        let fields = format!("block: (&raw mut {block}_).cast(), find_runtime: super::linked_runtime::find");
        format!("&super::common_block::Caller {{ {fields} }}")
    });
    function(symbol, routine, caller)
}

fn function(symbol: &str, routine: &Routine, caller: Option<String>) -> String {
    let comment: String = routine.comment.iter().map(|line| format!("///{line}\n")).collect();
    let name = routine.name.to_uppercase();
    let marker =
        format!("struct This;\n    impl super::common_block::Export for This {{ const NAME: &str = {name:?}; }}\n    ");
    let (marker, common) =
        caller.map(|caller| (marker, format!("super::common_block::Common({caller}, This)"))).unzip();
    let names = routine.signature.parameters.iter().map(|(name, _)| public_name(name).to_owned());
    let arguments = names.chain(common).collect::<Vec<_>>().join(", ");
    let (body, marker) = (&routine.body, marker.unwrap_or_default());
    format!(
        "
{comment}#[unsafe(no_mangle)]
pub unsafe extern \"C\" fn {symbol}{} {{
    {marker}// SAFETY: the caller keeps the documented contract.
    unsafe {{ super::{body}({arguments}) }}
}}
",
        rust_signature(routine)
    )
}

/// Without the underscore that tells Rust that it is not used.
fn public_name(parameter: &str) -> &str {
    parameter.trim_start_matches('_')
}

/// What follows the function's name.
pub fn rust_signature(routine: &Routine) -> String {
    let parameters = routine.signature.parameters.iter().map(|(name, kind)| {
        let access = if kind.passing == Passing::Writable { "mut" } else { "const" };
        format!("{}: *{access} {}", public_name(name), kind.name)
    });
    let result = routine.signature.result.as_ref().map(|kind| format!(" -> {}", kind.name));
    format!("({}){}", parameters.collect::<Vec<_>>().join(", "), result.unwrap_or_default())
}
