//! Writes a line to a Fortran unit, without depending on any Fortran runtime.

use crate::host::Message;
use libc::{c_char, c_int, c_void};
use std::ffi::CStr;
use std::io::Write;
use std::sync::{Mutex, PoisonError};

const STANDARD_OUTPUT_UNIT: c_int = 6;
const STANDARD_ERROR_DESCRIPTOR: c_int = 2;

/// Routines that the program may happen to contain. `packaging/common_caller.h` has the same layout.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub(super) struct Runtime {
    /// Defined by `fortran/knotwork_tg03_write.f90`.
    write_line: Option<unsafe extern "C" fn(unit: c_int, text: *const c_char, len: c_int) -> c_int>,
    /// The two halves of gfortran's WRITE statement, only if it takes a [`WriteStatement`].
    pub begin_write: Option<unsafe extern "C" fn(*mut WriteStatement)>,
    end_write: Option<unsafe extern "C" fn(*mut WriteStatement)>,
    /// gfortran's FNUM, which is negative for a unit that is not open.
    descriptor_of: Option<unsafe extern "C" fn(unit: *const c_int) -> c_int>,
    /// gfortran's FPUTC, which leaves a unit that is not open alone and sets `status`.
    put_character: Option<unsafe extern "C" fn(unit: *const c_int, text: *const u8, status: *mut c_int, len: usize)>,
}

/// Fills in what it can find.
pub(super) type FindRuntime = extern "C" fn(&mut Runtime);

/// What gfortran hands to its runtime for a WRITE, since version 8.
#[repr(C)]
pub(super) struct WriteStatement {
    present: c_int,
    unit: c_int,
    source_file: *const c_char,
    source_line: c_int,
    iomsg: [usize; 2],
    iostat: *mut c_int,
    record: i64,
    other_specifiers: [*mut c_void; 3],
    format: *const u8,
    format_len: usize,
    /// Further specifiers and the runtime's own state, with room to spare.
    rest: [u64; 128],
}

impl WriteStatement {
    const HAS_IOSTAT: c_int = 1 << 5;
    const HAS_FORMAT: c_int = 1 << 12;
}

impl Runtime {
    /// Returns whether the line reached the unit.
    fn write(self, unit: c_int, line: &[u8]) -> bool {
        // SAFETY: called with the arguments that its definition declares.
        if self.write_line.is_some_and(|write| unsafe { write(unit, line.as_ptr().cast(), line.len() as c_int) } == 0) {
            return true;
        }
        self.write_record(unit, line).unwrap_or_else(|| self.put_characters(unit, line))
    }

    /// Does `WRITE (unit, '("line")', IOSTAT=status)`, or returns None if the runtime cannot.
    fn write_record(self, unit: c_int, line: &[u8]) -> Option<bool> {
        let (begin, end) = self.begin_write.zip(self.end_write)?;
        // SAFETY: FNUM only reads the unit's number.
        if self.descriptor_of.is_some_and(|descriptor_of| unsafe { descriptor_of(&unit) } < 0) {
            return Some(false);
        }
        let mut format = std::io::Cursor::new([0; 2 * size_of::<Message>()]);
        [b"(\"", line, b"\")"].into_iter().try_for_each(|part| format.write_all(part)).ok()?;
        let mut status = 0;
        // SAFETY: all zeros is a statement without specifiers, and those that are set outlive it. With
        // IOSTAT, the runtime reports a unit that cannot be written rather than stop the program.
        unsafe {
            let mut statement = WriteStatement {
                present: WriteStatement::HAS_IOSTAT | WriteStatement::HAS_FORMAT,
                unit,
                iostat: &raw mut status,
                format: format.get_ref().as_ptr(),
                format_len: format.position() as usize,
                ..std::mem::zeroed()
            };
            let statement = &raw mut statement;
            begin(statement);
            end(statement);
        }
        Some(status == 0)
    }

    /// The last resort, since it goes behind the back of the unit's records.
    fn put_characters(self, unit: c_int, line: &[u8]) -> bool {
        let Some(put) = self.put_character else { return false };
        line.iter().chain(b"\n").all(|character| {
            let mut status = 0;
            // SAFETY: called with the arguments that its definition declares.
            unsafe { put(&unit, character, &mut status, 1) };
            status == 0
        })
    }
}

/// Falls back on standard output for unit 6, and on standard error for the others.
#[cold]
pub(super) fn write_line(find_runtime: FindRuntime, unit: i64, line: &CStr) {
    // Some ways take several calls for a line, so the lines of several threads would mix.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let (unit, bytes, mut runtime) = (c_int::try_from(unit).unwrap_or(c_int::MAX), line.to_bytes(), Runtime::default());
    find_runtime(&mut runtime);
    if runtime.write(unit, bytes) {
        return;
    }
    // SAFETY: `line` is a C string of `bytes.len()` characters.
    unsafe {
        if unit == STANDARD_OUTPUT_UNIT {
            // Through the C library's buffer, to stay in order with a C program's own output.
            libc::puts(line.as_ptr());
        } else {
            libc::write(STANDARD_ERROR_DESCRIPTOR, bytes.as_ptr().cast(), bytes.len() as _);
            libc::write(STANDARD_ERROR_DESCRIPTOR, c"\n".as_ptr().cast(), 1);
        }
    }
}
