//! Asks Linux for huge pages behind large arrays. Faulting them in 4 KB at a time costs more than most passes over them.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

const LEAST_BYTES: usize = 8 << 20;
const HUGE_PAGE: usize = 2 << 20;

struct Advised;

#[global_allocator]
static ALLOCATOR: Advised = Advised;

fn advised(start: *mut u8, bytes: usize) -> *mut u8 {
    if bytes >= LEAST_BYTES && !start.is_null() {
        let skipped = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
        // SAFETY: the range lies within the allocation, and this advice changes no contents. A failure is harmless.
        unsafe {
            libc::madvise(start.add(skipped).cast(), (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, libc::MADV_HUGEPAGE)
        };
    }
    start
}

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Advised {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps `GlobalAlloc`'s contract.
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps `GlobalAlloc`'s contract.
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, start: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        // SAFETY: the caller keeps `GlobalAlloc`'s contract.
        unsafe { System.realloc(start, layout, bytes) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps `GlobalAlloc`'s contract.
        unsafe { System.dealloc(start, layout) }
    }
}
