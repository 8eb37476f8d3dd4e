//! mimalloc as the allocator. The system's grows a thread's heap by one page and one system call at a time, and the
//! editor is a thread.

use libmimalloc_sys as mi;
use std::alloc::{GlobalAlloc, Layout};

/// A plain block is aligned to its size, up to this many bytes, as C's `malloc` must be.
const PLAIN_ALIGNMENT: usize = 16;

struct Mimalloc;

#[global_allocator]
static ALLOCATOR: Mimalloc = Mimalloc;

// SAFETY: each method is mimalloc's function of the same meaning. The plain ones, which are quicker, are asked for at
// least as many bytes as the alignment, and so give that alignment.
unsafe impl GlobalAlloc for Mimalloc {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: any size and any power of two are valid.
        unsafe {
            match layout.align() {
                alignment @ ..=PLAIN_ALIGNMENT => mi::mi_malloc(layout.size().max(alignment)),
                alignment => mi::mi_malloc_aligned(layout.size(), alignment),
            }
        }
        .cast()
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        unsafe { mi::mi_zalloc_aligned(layout.size(), layout.align()) }.cast()
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the caller gives a block of this allocator.
        unsafe { mi::mi_free(block.cast()) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller gives a block of this allocator.
        unsafe {
            match layout.align() {
                alignment @ ..=PLAIN_ALIGNMENT => mi::mi_realloc(block.cast(), size.max(alignment)),
                alignment => mi::mi_realloc_aligned(block.cast(), size, alignment),
            }
        }
        .cast()
    }
}

/// The first allocation, which comes before `main`, would set up the books of a 1 GiB arena. A small arena ahead of
/// that one serves start-up for 35 fewer page faults.
#[cfg(target_os = "linux")]
#[used]
#[unsafe(link_section = ".init_array")]
static RESERVE_FIRST_ARENA: extern "C" fn() = {
    unsafe extern "C" {
        fn mi_reserve_os_memory(bytes: usize, commits: bool, allows_large_pages: bool) -> std::ffi::c_int;
    }
    extern "C" fn reserve() {
        // SAFETY: mimalloc may be called from a constructor. If this fails, it reserves an arena when it needs one.
        unsafe { mi_reserve_os_memory(32 << 20, true, false) };
    }
    reserve
};
