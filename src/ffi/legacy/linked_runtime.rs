//! Finds the program's Fortran runtime for cargo's own libraries, which are built without a C compiler.

use super::fortran_unit::Runtime;

#[cfg(target_os = "linux")]
pub(super) extern "C" fn find(found: &mut Runtime) {
    /// The last is a routine that came with gfortran 9.
    #[repr(C)]
    #[derive(Clone, Copy)]
    struct WeakReferences(Runtime, usize);
    unsafe extern "C" {
        static knotwork_weak_references: WeakReferences;
    }
    // SAFETY: defined below with this layout, and never written once the program is loaded.
    let WeakReferences(runtime, recent_routine) = unsafe { knotwork_weak_references };
    *found = runtime;
    if recent_routine == 0 {
        found.begin_write = None;
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) extern "C" fn find(_: &mut Runtime) {}

// Stable Rust can make a weak reference only in assembly.
#[cfg(target_os = "linux")]
std::arch::global_asm!(
    ".pushsection .data.rel.ro.knotwork_weak_references, \"aw\"",
    ".p2align 3",
    ".globl knotwork_weak_references",
    ".hidden knotwork_weak_references",
    "knotwork_weak_references:",
    ".irp name, knotwork_tg03_write, _gfortran_st_write, _gfortran_st_write_done, _gfortran_fnum_i4, \
        _gfortran_fputc_i4_sub, _gfortran_st_wait_async",
    ".weak \\name",
    ".dc.a \\name",
    ".endr",
    ".popsection",
);
