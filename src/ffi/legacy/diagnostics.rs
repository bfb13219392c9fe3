//! Writes a line to a Fortran unit, without depending on any Fortran runtime.

use libc::{c_char, c_int};
use std::ffi::CStr;
use std::sync::{Mutex, PoisonError};

/// Weak references: each is None unless the program happens to contain it.
#[repr(C)]
#[derive(Clone, Copy)]
struct Hooks {
    /// Defined by `fortran/knotwork_tg03_write.f90`.
    write_line: Option<unsafe extern "C" fn(unit: c_int, text: *const c_char, len: c_int) -> c_int>,
    /// gfortran's FPUTC, which leaves a unit that is not open alone and sets `status`.
    put_character: Option<unsafe extern "C" fn(unit: *const c_int, text: *const u8, status: *mut c_int, len: usize)>,
}

// Stable Rust can make a weak reference only in assembly.
#[cfg(target_os = "linux")]
std::arch::global_asm!(
    ".weak knotwork_tg03_write",
    ".weak _gfortran_fputc_i4_sub",
    ".pushsection .data.rel.ro.knotwork_hooks, \"aw\"",
    ".p2align 3",
    ".globl knotwork_hooks",
    ".hidden knotwork_hooks",
    "knotwork_hooks:",
    ".dc.a knotwork_tg03_write, _gfortran_fputc_i4_sub",
    ".popsection",
);

fn hooks() -> Hooks {
    #[cfg(target_os = "linux")]
    {
        unsafe extern "C" {
            static knotwork_hooks: Hooks;
        }
        // SAFETY: defined above with this layout, and never written once the program is loaded.
        unsafe { knotwork_hooks }
    }
    #[cfg(not(target_os = "linux"))]
    Hooks { write_line: None, put_character: None }
}

/// Falls back on standard output for unit 6, and on standard error for the others.
#[cold]
pub(super) fn write_line(unit: i64, text: &CStr) {
    // gfortran takes a character at a time, so the lines of several threads would mix.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let (unit, bytes) = (c_int::try_from(unit).unwrap_or(c_int::MAX), text.to_bytes());
    let Hooks { write_line, put_character } = hooks();

    // SAFETY: each hook is called with the arguments that its definition declares.
    let reached_unit = unsafe {
        write_line.is_some_and(|write| write(unit, text.as_ptr(), bytes.len() as c_int) == 0)
            || put_character.is_some_and(|put| {
                bytes.iter().chain(b"\n").all(|character| {
                    let mut status = 0;
                    put(&unit, character, &mut status, 1);
                    status == 0
                })
            })
    };
    if reached_unit {
        return;
    }
    // SAFETY: `text` is a C string of `bytes.len()` characters.
    unsafe {
        if unit == 6 {
            // Through the C library's buffer, to stay in order with a C program's own output.
            libc::puts(text.as_ptr());
        } else {
            libc::write(libc::STDERR_FILENO, bytes.as_ptr().cast(), bytes.len() as _);
            libc::write(libc::STDERR_FILENO, c"\n".as_ptr().cast(), 1);
        }
    }
}
