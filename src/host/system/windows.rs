//! Threads and their keys, from Windows. Each function has the contract of its namesake in `posix`.

use libc::c_void;
use std::ptr::{from_ref, null, null_mut};

pub(in crate::host) type Thread = *mut c_void;

const INFINITE: u32 = u32::MAX;
const FLS_OUT_OF_INDEXES: u32 = u32::MAX;

#[link(name = "kernel32")]
unsafe extern "system" {
    fn CreateThread(
        security: *const c_void,
        stack_size: usize,
        run: extern "system" fn(*const c_void) -> u32,
        argument: *const c_void,
        flags: u32,
        id: *mut u32,
    ) -> Thread;
    fn WaitForSingleObject(thread: Thread, milliseconds: u32) -> u32;
    fn CloseHandle(thread: Thread) -> i32;
    safe fn GetCurrentThreadId() -> u32;
    fn FlsAlloc(destructor: Option<unsafe extern "system" fn(*mut c_void)>) -> u32;
    fn FlsFree(key: u32) -> i32;
    fn FlsGetValue(key: u32) -> *mut c_void;
    fn FlsSetValue(key: u32, value: *mut c_void) -> i32;
    fn GetModuleHandleExW(flags: u32, address: *const c_void, module: *mut *mut c_void) -> i32;
}

pub(in crate::host) unsafe fn start_thread(task: &super::Task) -> Option<Thread> {
    extern "system" fn run(task: *const c_void) -> u32 {
        // SAFETY: the task below, which is still alive.
        unsafe { (*task.cast::<super::Task>())() };
        0
    }
    // SAFETY: the task is `Sync`, and the other arguments ask for the defaults.
    let thread = unsafe { CreateThread(null(), 0, run, from_ref(task).cast(), 0, null_mut()) };
    (!thread.is_null()).then_some(thread)
}

pub(in crate::host) unsafe fn join_thread(thread: Thread) {
    // SAFETY: the handle is open, and is closed once.
    unsafe {
        WaitForSingleObject(thread, INFINITE);
        CloseHandle(thread);
    }
}

pub(in crate::host) fn thread_number() -> usize {
    GetCurrentThreadId() as usize
}

pub(in crate::host) fn create_key() -> Option<usize> {
    const PIN_BY_ADDRESS: u32 = 0x1 | 0x4;
    unsafe extern "system" fn release(block: *mut c_void) {
        // SAFETY: the key's values come from `malloc`.
        unsafe { libc::free(block) };
    }
    // SAFETY: `release` is in this module, which once pinned is never unloaded.
    let key = unsafe {
        (GetModuleHandleExW(PIN_BY_ADDRESS, release as *const c_void, &mut null_mut()) != 0)
            .then(|| FlsAlloc(Some(release)))?
    };
    (key != FLS_OUT_OF_INDEXES).then_some(key as usize)
}

pub(in crate::host) unsafe fn delete_key(key: usize) {
    // SAFETY: the key is live, and is not used again.
    unsafe { FlsFree(key as u32) };
}

pub(in crate::host) unsafe fn key_value(key: usize) -> *mut c_void {
    // SAFETY: the key is live.
    unsafe { FlsGetValue(key as u32) }
}

pub(in crate::host) unsafe fn set_key_value(key: usize, block: *mut c_void) -> bool {
    // SAFETY: the key is live, and its destructor may free the block.
    unsafe { FlsSetValue(key as u32, block) != 0 }
}
