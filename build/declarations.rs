//! Reads the signatures and comments of the exported functions from their source.

use super::{files, read, watch};
use syn::{Expr, FnArg, Item, ItemFn, Lit, LitStr, Meta, Pat, ReturnType, Type, Visibility};

/// A named type, or a pointer to one.
#[derive(Clone)]
pub struct ValueType {
    pub name: String,
    pub passing: Passing,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    ByValue,
    ReadOnly,
    Writable,
}

#[derive(Clone)]
pub struct Signature {
    pub parameters: Vec<(String, ValueType)>,
    pub result: Option<ValueType>,
}

#[derive(Clone)]
pub struct Declaration {
    pub name: String,
    /// Its folder under `src/ffi/legacy`, and the module in that.
    pub folder: String,
    pub module: String,
    pub comment: Vec<String>,
    pub twin: Option<String>,
    pub common_block: Option<String>,
    pub signature: Signature,
}

/// Every `pub unsafe fn` in one folder of `src/ffi/legacy`.
pub fn legacy_routines(folder: &str) -> Vec<Declaration> {
    let mut routines = Vec::new();
    for (module, function) in functions(&format!("src/ffi/legacy/{folder}")) {
        if function.sig.unsafety.is_none() {
            continue;
        }
        let (name, mut signature) = (function.sig.ident.to_string(), signature(&function));
        let common_block = signature.parameters.pop_if(|(_, kind)| kind.name == "Common").map(|(name, _)| name);
        for (parameter, kind) in &signature.parameters {
            let is_fortran = kind.passing != Passing::ByValue && ["R", "I", "f64"].contains(&kind.name.as_str());
            assert!(is_fortran, "{name}: {parameter} is not a pointer to R, I or f64");
        }
        let (comment, twin) = documentation(&function);
        assert!(!comment.is_empty(), "{name} has no comment for the header");
        routines.push(Declaration { name, folder: folder.into(), module, comment, twin, common_block, signature });
    }
    routines
}

/// Every `pub extern "C" fn` in `src/ffi/modern`.
pub fn modern_functions() -> Vec<(String, Signature)> {
    let exported = functions("src/ffi/modern").into_iter().filter(|(_, function)| function.sig.abi.is_some());
    exported.map(|(_, function)| (function.sig.ident.to_string(), signature(&function))).collect()
}

/// The public functions of each file, with its module's name.
fn functions(folder: &str) -> Vec<(String, ItemFn)> {
    watch(folder);
    let mut found = Vec::new();
    for path in files(folder, ".rs") {
        let module = path.file_stem().expect("a file").to_string_lossy();
        let file = syn::parse_file(&read(&path)).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        found.extend(file.items.into_iter().filter_map(|item| match item {
            Item::Fn(function) if matches!(function.vis, Visibility::Public(_)) => Some((module.to_string(), function)),
            _ => None,
        }));
    }
    found
}

fn signature(function: &ItemFn) -> Signature {
    let unsupported = || -> ! { panic!("{} has a parameter or a result that C cannot take", function.sig.ident) };
    let parameters = function.sig.inputs.iter().map(|input| {
        let FnArg::Typed(typed) = input else { unsupported() };
        let Pat::Ident(name) = &*typed.pat else { unsupported() };
        (name.ident.to_string(), value_type(&typed.ty).unwrap_or_else(|| unsupported()))
    });
    let result = match &function.sig.output {
        ReturnType::Default => None,
        ReturnType::Type(_, result) => Some(value_type(result).unwrap_or_else(|| unsupported())),
    };
    Signature { parameters: parameters.collect(), result }
}

fn value_type(written: &Type) -> Option<ValueType> {
    match written {
        Type::Path(path) => {
            Some(ValueType { name: path.path.segments.last()?.ident.to_string(), passing: Passing::ByValue })
        }
        Type::Ptr(pointer) => {
            let passing = if pointer.mutability.is_some() { Passing::Writable } else { Passing::ReadOnly };
            Some(ValueType { passing, ..value_type(&pointer.elem)? })
        }
        _ => None,
    }
}

/// The lines of the comment, and the alias in lower case.
fn documentation(function: &ItemFn) -> (Vec<String>, Option<String>) {
    let (mut lines, mut alias) = (Vec::new(), None);
    for attribute in function.attrs.iter().filter(|attribute| attribute.path().is_ident("doc")) {
        match &attribute.meta {
            Meta::NameValue(syn::MetaNameValue { value: Expr::Lit(line), .. }) => {
                lines.extend(if let Lit::Str(line) = &line.lit { Some(line.value()) } else { None });
            }
            _ => attribute
                .parse_nested_meta(|entry| {
                    alias = Some(entry.value()?.parse::<LitStr>()?.value().to_lowercase());
                    Ok(())
                })
                .unwrap_or_else(|error| panic!("the twin of {}: {error}", function.sig.ident)),
        }
    }
    (lines, alias)
}
