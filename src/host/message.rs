//! Each thread's last error, kept without Rust's thread-locals: in a library that was loaded at run
//! time, their first use on a thread allocates, and aborts the host if that fails.

use super::system::{create_key, delete_key, key_value, set_key_value, thread_number};
use libc::c_char;
use std::cell::UnsafeCell;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// A C string, cut off to fit.
pub(crate) type Message = [u8; 256];

/// How many threads can get their first message while no memory is left.
const SPARE_COUNT: usize = 16;

#[repr(C)]
struct Spare {
    /// A thread's number, or 0. A later thread that is given the same number inherits the message.
    owner: AtomicUsize,
    message: UnsafeCell<Message>,
}

// SAFETY: only the owner touches the message.
unsafe impl Sync for Spare {}

#[repr(C)]
struct Messages {
    /// One more than the key under which each thread keeps a block from `malloc`, or 0 for none yet.
    key_plus_one: AtomicUsize,
    spares: [Spare; SPARE_COUNT],
    /// Whether some thread found neither memory nor a spare.
    some_are_lost: AtomicBool,
}

/// Exported so that two copies of the core in one program use the same messages. That fixes its layout.
#[unsafe(export_name = "knotwork_private_messages")]
static MESSAGES: Messages = Messages {
    key_plus_one: AtomicUsize::new(0),
    spares: [const { Spare { owner: AtomicUsize::new(0), message: UnsafeCell::new([0; _]) } }; _],
    some_are_lost: AtomicBool::new(false),
};

fn key() -> Option<usize> {
    MESSAGES.key_plus_one.load(Acquire).checked_sub(1)
}

fn new_key() -> Option<usize> {
    let created = create_key()?;
    if MESSAGES.key_plus_one.compare_exchange(0, created + 1, AcqRel, Acquire).is_err() {
        // SAFETY: just created, and never shared.
        unsafe { delete_key(created) };
    }
    key()
}

fn own_place() -> Option<*mut Message> {
    // SAFETY: a published key is never deleted.
    let block = key().map(|key| unsafe { key_value(key) }).filter(|block| !block.is_null());
    let spare = || MESSAGES.spares.iter().find(|spare| spare.owner.load(Relaxed) == thread_number());
    block.map(|block| block.cast()).or_else(|| Some(spare()?.message.get()))
}

fn allocate_place() -> Option<*mut Message> {
    let key = key().or_else(new_key)?;
    // SAFETY: the key is live, and frees the block when the thread ends.
    unsafe {
        let block = libc::malloc(size_of::<Message>());
        if !block.is_null() && set_key_value(key, block) {
            return Some(block.cast());
        }
        libc::free(block);
    }
    None
}

fn claim_spare() -> Option<*mut Message> {
    let claim = |spare: &&Spare| spare.owner.compare_exchange(0, thread_number(), Relaxed, Relaxed).is_ok();
    MESSAGES.spares.iter().find(claim).map(|spare| spare.message.get())
}

pub(crate) fn set_last_message(message: Message) {
    match own_place().or_else(allocate_place).or_else(claim_spare) {
        // SAFETY: the place has this size, and belongs to this thread alone.
        Some(place) => unsafe { place.write(message) },
        None => MESSAGES.some_are_lost.store(true, Relaxed),
    }
}

/// Never NULL. It stays valid until this thread ends.
pub(crate) fn last_message() -> *const c_char {
    match own_place() {
        Some(place) => place.cast_const().cast(),
        None if MESSAGES.some_are_lost.load(Relaxed) => c"out of memory, even for a message".as_ptr(),
        None => c"".as_ptr(),
    }
}
