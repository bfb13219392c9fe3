//! The libraries in `packaging/libraries.txt`, and the form that each routine takes in them.

use super::declarations::{Declaration, Signature, ValueType, legacy_routines};
use std::path::Path;

/// The prefix of the modern interface. The libraries that share it offer all of that interface.
pub const MODERN_PREFIX: &str = "knotwork_";
/// The prefix of the symbols by which the libraries reach the core.
pub const PRIVATE_PREFIX: &str = "knotwork_private_";

/// How a Fortran compiler spells its symbols and returns a REAL.
#[derive(Clone, Copy, PartialEq)]
enum Convention {
    Plain,
    F2c,
    NoUnderscore,
    UpperCase,
}

pub struct Library {
    pub name: String,
    pub prefix: String,
    /// The Rust type of INTEGER.
    pub integer: &'static str,
    convention: Convention,
    pub routines: Vec<Routine>,
}

/// A declaration, or its twin, with one library's types filled in.
pub struct Routine {
    pub name: String,
    pub comment: Vec<String>,
    pub common_block: Option<String>,
    pub signature: Signature,
    /// The path of the generic function, from `src/ffi/legacy`.
    pub body: String,
    /// The core's symbol for it. Libraries share one wherever the code is the same.
    pub entry: String,
}

impl Library {
    pub fn read_all() -> Vec<Self> {
        let table = super::read(Path::new("packaging/libraries.txt"));
        table.lines().filter(|line| !line.starts_with('#')).map(Self::parse).collect()
    }

    fn parse(line: &str) -> Self {
        let bad = || -> ! { panic!("packaging/libraries.txt has a bad line: {line}") };
        let fields: Vec<&str> = line.split_whitespace().collect();
        let [name, folders, prefix, integer, real, convention, _, ..] = fields[..] else { bad() };
        let by_size = |bytes, narrow, wide| match bytes {
            "4" => narrow,
            "8" => wide,
            _ => bad(),
        };
        let (integer, real) = (by_size(integer, "i32", "i64"), by_size(real, "f32", "f64"));
        let convention = match convention {
            "plain" => Convention::Plain,
            "f2c" => Convention::F2c,
            "nounderscore" => Convention::NoUnderscore,
            "uppercase" => Convention::UpperCase,
            _ => bad(),
        };
        let mut library = Self { name: name.into(), prefix: prefix.into(), integer, convention, routines: Vec::new() };
        for declaration in folders.split(',').flat_map(legacy_routines) {
            library.add(library.instance(&declaration, &declaration.name, real));
            if let Some(twin) = &declaration.twin {
                library.add(library.instance(&declaration, twin, "f64"));
            }
        }
        library
    }

    fn add(&mut self, routine: Routine) {
        self.routines.retain(|earlier| earlier.name != routine.name);
        self.routines.push(routine);
    }

    fn instance(&self, declaration: &Declaration, name: &str, real: &str) -> Routine {
        let filled = |kind: &ValueType| {
            let name = match kind.name.as_str() {
                "R" => real,
                "I" => self.integer,
                other => other,
            };
            ValueType { name: name.into(), ..*kind }
        };
        let Signature { parameters, result } = &declaration.signature;
        let result = result.as_ref().map(filled);

        // A twin's block ends as its name does: TG03AD has TG03BD.
        let ending = name.strip_prefix(&declaration.name).unwrap_or_default();
        let common_block = declaration.common_block.as_ref().map(|block| format!("{block}{ending}"));
        let mut comment = declaration.comment.clone();
        if name != declaration.name {
            let (twin, original) = (name.to_uppercase(), &declaration.name);
            comment = vec![format!(" {twin}: {original}_ in double precision, with the same arguments.")];
        }
        if let Some(block) = &common_block {
            comment[0] += &format!(" Sets IFAIL in {block}_.");
        }

        let entry = [
            Some(declaration.folder.replace('/', "_").as_str()),
            // Only a routine with a block tells its own name from its twin's.
            Some(if common_block.is_some() { name } else { &declaration.name }),
            parameters.iter().any(|(_, kind)| kind.name == "R").then_some(real),
            Some(self.integer),
        ]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join("_");
        let parameters = parameters.iter().map(|(name, kind)| (name.clone(), filled(kind))).collect();
        let module = if declaration.module == "mod" { String::new() } else { format!("{}::", declaration.module) };
        Routine {
            name: name.into(),
            comment,
            common_block,
            signature: Signature { parameters, result },
            body: format!("{}::{module}{}", declaration.folder.replace('/', "::"), declaration.name),
            entry: format!("{PRIVATE_PREFIX}{entry}"),
        }
    }

    /// The symbol that this library's callers make of a Fortran name.
    pub fn spell(&self, name: &str) -> String {
        match self.convention {
            Convention::F2c if name.contains('_') => format!("{name}__"),
            Convention::Plain | Convention::F2c => format!("{name}_"),
            Convention::NoUnderscore => name.into(),
            Convention::UpperCase => name.to_uppercase(),
        }
    }

    /// Whether its callers expect a REAL function to return a double.
    pub fn widens_results(&self) -> bool {
        self.convention == Convention::F2c
    }

    /// The prefixed name that the header gives a routine, whatever the convention.
    pub fn prefixed(&self, routine: &Routine) -> String {
        format!("{}{}_", self.prefix, routine.name)
    }
}

impl Routine {
    /// The argument in whose place the core's entry takes the address of the COMMON block's `Caller`.
    /// An extra argument would cost each call a copy of those on the stack.
    pub fn carrier(&self) -> Option<&str> {
        self.common_block.as_ref()?;
        let unused = self.signature.parameters.iter().find(|(name, _)| name.starts_with('_'));
        Some(&unused.unwrap_or_else(|| panic!("{} has a COMMON block but no unused argument", self.name)).0)
    }
}
