//! Local time through the C library, whose formats `strftime()` and `strptime()` promise.
//!
//! Each call gets pointers to live, initialized values and to NUL-terminated strings, and keeps none of them.

use std::ffi::CStr;

fn blank() -> libc::tm {
    // SAFETY: `tm` holds integers and a pointer that may be null, so all zeros are a value of it.
    unsafe { std::mem::zeroed() }
}

pub fn format(format: &CStr, seconds: i64) -> Vec<u8> {
    let (mut parts, mut text) = (blank(), vec![0u8; 256 + format.count_bytes() * 32]);
    // SAFETY: see the module's note; `strftime` writes no more than the length that it is given.
    let length = unsafe {
        if libc::localtime_r(&seconds, &mut parts).is_null() {
            return b"(Invalid)".to_vec();
        }
        libc::strftime(text.as_mut_ptr().cast(), text.len(), format.as_ptr(), &parts)
    };
    text.truncate(length);
    text
}

pub fn parse(format: &CStr, text: &CStr) -> Option<i64> {
    let mut parts = libc::tm { tm_isdst: -1, ..blank() };
    // SAFETY: see the module's note.
    let seconds = unsafe {
        (!libc::strptime(text.as_ptr(), format.as_ptr(), &mut parts).is_null()).then(|| libc::mktime(&mut parts))
    };
    seconds.filter(|&seconds| seconds != -1)
}
