//! File name patterns, as in autocommands and 'wildignore'.

use crate::Error;

/// The pattern that matches what the file pattern `glob` does.
pub fn glob_to_pattern(glob: &[u8]) -> Result<Vec<u8>, Error> {
    let mut pattern = Vec::new();
    let mut rest = glob;
    if rest.starts_with(b"*") {
        while let [b'*', after @ ..] = rest
            && !after.is_empty()
        {
            rest = after;
        }
    } else {
        pattern.push(b'^');
    }
    let open_ended = rest.ends_with(b"*") && !rest.ends_with(b"\\*");
    while open_ended && rest.len() > 1 && rest.ends_with(b"*") {
        rest = &rest[..rest.len() - 1];
    }
    let mut depth = 0usize;
    while !rest.is_empty() {
        let (translation, length): (&[u8], usize) = match rest {
            [b'*', ..] => (b".*", rest.iter().take_while(|&&byte| byte == b'*').count()),
            [b'?', ..] => (b".", 1),
            [b'.', ..] => (b"\\.", 1),
            [b'~', ..] => (b"\\~", 1),
            [b'\\', b'\\', b'\\', b'{', ..] => (b"\\{", 4),
            [b'\\', b'?' | b',' | b'%' | b'#' | b' ' | b'\t' | b'{' | b'}', ..] => (&rest[1..2], 2),
            [b'\\', _, ..] => (&rest[..2], 2),
            [b'{', ..] => {
                depth += 1;
                (b"\\(", 1)
            }
            [b'}', ..] => {
                depth = depth.checked_sub(1).ok_or_else(|| Error::Invalid("E219: Missing {.".into()))?;
                (b"\\)", 1)
            }
            [b',', ..] if depth > 0 => (b"\\|", 1),
            _ => (&rest[..1], 1),
        };
        pattern.extend_from_slice(translation);
        rest = &rest[length..];
    }
    if depth > 0 {
        return Err(Error::Invalid("E220: Missing }.".into()));
    }
    if !open_ended {
        pattern.push(b'$');
    }
    Ok(pattern)
}
