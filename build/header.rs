//! Fills in a header's template by running cbindgen on the exports.
//!
//! | A line of the template | Becomes |
//! |---|---|
//! | `@MODERN@` | The modern interface |
//! | `@OPTIONS_INIT@` | The macro with the default options |
//! | `@LAST_ERROR@` | The one modern function that every family has |
//! | `@PLAIN library@` | That library's COMMON blocks and routines, with their comments |
//! | `@PREFIXED library@` | Its prefixed names |
//!
//! Each library's plain prototypes are also left in `prototypes/library`, for the test of its Fortran module.

use super::exports::{blocks, public_function};
use super::libraries::Library;
use super::names::LAST_ERROR;
use super::{files, read, remove, watch, write};
use std::path::{Path, PathBuf};

const LINE_LENGTH: usize = 104;
const CONFIGURATION: &str = "cbindgen.toml";
const BLOCK_TYPE: &str = "src/ffi/legacy/common_block.rs";

/// Each header's path, and its text.
pub fn generate_all(libraries: &[Library], out: &Path) -> Vec<(PathBuf, String)> {
    watch("include");
    remove(&out.join("prototypes"));
    let templates = files("include", ".h.in");
    templates.iter().map(|template| (template.with_extension(""), generate(template, libraries, out))).collect()
}

fn generate(template: &Path, libraries: &[Library], scratch: &Path) -> String {
    watch(CONFIGURATION);
    watch(BLOCK_TYPE);
    let modern = || declarations(&["src/ffi/modern/mod.rs".into()]);
    let named =
        |name| libraries.iter().find(|library| library.name == name).unwrap_or_else(|| panic!("no library {name}"));
    let legacy = |code: String, types: Option<&str>| {
        write(&scratch.join("header.rs"), &code);
        declarations(&types.map(PathBuf::from).into_iter().chain([scratch.join("header.rs")]).collect::<Vec<_>>())
    };
    let mut header = String::new();
    for line in read(template).lines() {
        let placeholder = line.strip_prefix('@').and_then(|rest| rest.strip_suffix('@')).unwrap_or_default();
        header += &match placeholder.split_whitespace().collect::<Vec<_>>()[..] {
            [] => line.into(),
            ["MODERN"] => modern(),
            ["OPTIONS_INIT"] => options_init(&modern()),
            ["LAST_ERROR"] => {
                let declares = |paragraph: &&str| paragraph.ends_with(&format!("{LAST_ERROR}(void);"));
                modern().split("\n\n").find(declares).expect("it is in the modern interface").into()
            }
            ["PLAIN", name] => {
                let library = named(name);
                let functions =
                    library.routines.iter().map(|routine| public_function(&library.spell(&routine.name), routine));
                let text = legacy(blocks(&library.routines) + &functions.collect::<String>(), Some(BLOCK_TYPE));
                write(&scratch.join("prototypes").join(name), &text);
                text
            }
            ["PREFIXED", name] => {
                let library = named(name);
                let functions =
                    library.routines.iter().map(|routine| public_function(&library.prefixed(routine), routine));
                let commented = legacy(functions.collect(), None);
                commented
                    .lines()
                    .filter(|line| !line.is_empty() && !line.starts_with("//"))
                    .collect::<Vec<_>>()
                    .join("\n")
            }
            _ => panic!("{}: what is {line}?", template.display()),
        };
        header.push('\n');
    }
    header
}

fn declarations(sources: &[PathBuf]) -> String {
    let config = cbindgen::Config::from_file(CONFIGURATION).expect("the configuration is valid");
    let builder = sources.iter().fold(cbindgen::Builder::new().with_config(config), cbindgen::Builder::with_src);
    let mut text = Vec::new();
    builder.generate().expect("cbindgen parses the exports").write(&mut text);
    let text = String::from_utf8(text).expect("the header is UTF-8");
    text.trim().lines().map(|line| wrap(line, "\n")).collect::<Vec<_>>().join("\n")
}

/// Gives every field a value, since compilers warn of one that is left out.
fn options_init(modern: &str) -> String {
    let (_, rest) = modern.split_once("typedef struct knotwork_options {").expect("the struct is in the header");
    let fields = rest.lines().map(str::trim).take_while(|line| !line.starts_with('}'));
    let values = fields.filter(|line| !line.is_empty() && !line.starts_with("//")).map(|field| match field {
        "size_t size;" => "sizeof(knotwork_options)",
        _ if field.contains('*') => "NULL",
        _ if field.contains('[') => "{0}",
        _ if field.starts_with("double ") => "0.0",
        _ => "0",
    });
    wrap(&format!("#define KNOTWORK_OPTIONS_INIT {{{}}}", values.collect::<Vec<_>>().join(", ")), " \\\n")
}

/// Breaks a long line of code after its commas.
fn wrap(line: &str, line_break: &str) -> String {
    let mut lines = vec![String::new()];
    for part in line.split_inclusive(", ") {
        if !line.trim_start().starts_with("//") && lines[lines.len() - 1].len() + part.len() > LINE_LENGTH {
            lines.push("    ".into());
        }
        lines.last_mut().expect("never empty").push_str(part);
    }
    lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join(line_break)
}
