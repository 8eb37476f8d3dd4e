//! The calls into the C library that scripts are promised: local time, locales and `libcall()`.
//!
//! Each call gets pointers to live, initialized values and to NUL-terminated strings, and keeps none of them.

use std::ffi::{CStr, CString, c_char, c_int, c_void};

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

/// Sets a category of the locale, or without a name only asks. Gives the name in effect; none if there is no such locale.
pub fn locale(category: c_int, name: Option<&CStr>) -> Option<String> {
    // SAFETY: see the module's note. The result is copied at once, and only the editor's thread uses locales.
    unsafe {
        let result = libc::setlocale(category, name.map_or(std::ptr::null(), CStr::as_ptr));
        (!result.is_null()).then(|| CStr::from_ptr(result).to_string_lossy().into_owned())
    }
}

/// Bytes that sort as `text` does in the locale.
pub fn collation_key(text: &[u8]) -> Vec<u8> {
    let Ok(source) = CString::new(text) else { return text.into() };
    // SAFETY: see the module's note; `strxfrm` writes no more than the length that it is given.
    unsafe {
        let mut key = vec![0u8; libc::strxfrm(std::ptr::null_mut(), source.as_ptr(), 0) + 1];
        libc::strxfrm(key.as_mut_ptr().cast(), source.as_ptr(), key.len());
        key
    }
}

/// What a function of a shared library takes or gives.
pub enum Foreign {
    Number(c_int),
    Text(CString),
}

/// Calls a function of one argument in a shared library; none if either is missing.
pub fn call(library: &CStr, name: &CStr, argument: &Foreign, gives_text: bool) -> Option<Foreign> {
    let argument = match argument {
        Foreign::Number(number) => *number as usize,
        Foreign::Text(text) => text.as_ptr().expose_provenance(),
    };
    // SAFETY: as with Lua's `ffi`, the script vouches for the function's type. A number and a pointer both travel in
    // one register. The result is copied before the library is closed.
    unsafe {
        let handle = std::ptr::NonNull::new(libc::dlopen(library.as_ptr(), libc::RTLD_LAZY))?.as_ptr();
        let symbol = libc::dlsym(handle, name.as_ptr());
        let function = std::mem::transmute::<*mut c_void, Option<extern "C" fn(usize) -> *const c_char>>(symbol);
        let result = function.map(|function| match function(argument) {
            result if !gives_text => Foreign::Number(result.addr() as c_int),
            result if result.is_null() => Foreign::Text(CString::default()),
            result => Foreign::Text(CStr::from_ptr(result).into()),
        });
        libc::dlclose(handle);
        result
    }
}
