//! Arithmetic, bits and random numbers.

use std::hash::BuildHasher;

use nerve_editor::{Editor, List, Result, Value, bail, builtin};

macro_rules! float_functions {
    ($($(#[doc = $help:tt])* $name:ident($($argument:ident),*) = $result:expr;)*) => {
        $($(#[doc = $help])*
        #[builtin(fast)]
        fn $name(_: &mut Editor, $($argument: f64),*) -> Result<f64> {
            Ok($result)
        })*
    };
}

float_functions! {
    /// The arc cosine of {x}, in radians.
    acos(x) = x.acos();
    /// The arc sine of {x}, in radians.
    asin(x) = x.asin();
    /// The arc tangent of {x}, in radians.
    atan(x) = x.atan();
    /// The arc tangent of {y} over {x}, in radians.
    atan2(y, x) = y.atan2(x);
    /// {x} rounded up.
    ceil(x) = x.ceil();
    /// The cosine of {x}.
    cos(x) = x.cos();
    /// The hyperbolic cosine of {x}.
    cosh(x) = x.cosh();
    /// The exponential of {x}.
    exp(x) = x.exp();
    /// {x} rounded down.
    floor(x) = x.floor();
    /// The remainder of {x} over {y}, with the sign of {x}.
    fmod(x, y) = x % y;
    /// The natural logarithm of {x}.
    log(x) = x.ln();
    /// The decimal logarithm of {x}.
    log10(x) = x.log10();
    /// {x} to the power of {y}.
    pow(x, y) = x.powf(y);
    /// {x} rounded to the nearest whole number, and halves away from zero.
    round(x) = x.round();
    /// The sine of {x}.
    sin(x) = x.sin();
    /// The hyperbolic sine of {x}.
    sinh(x) = x.sinh();
    /// The square root of {x}.
    sqrt(x) = x.sqrt();
    /// The tangent of {x}.
    tan(x) = x.tan();
    /// The hyperbolic tangent of {x}.
    tanh(x) = x.tanh();
    /// {x} rounded towards zero.
    trunc(x) = x.trunc();
}

/// The absolute value of a number or float.
#[builtin(fast)]
fn abs(_: &mut Editor, number: Value) -> Result<Value> {
    Ok(if let Value::Float(number) = number { number.abs().into() } else { number.to_number()?.wrapping_abs().into() })
}

/// {x} as a number, rounded towards zero.
#[builtin(fast)]
fn float2nr(_: &mut Editor, x: f64) -> Result<i64> {
    Ok(if x.is_nan() { i64::MIN } else { (x as i64).max(-i64::MAX) })
}

/// 1 for positive infinity, -1 for negative infinity, and else 0.
#[builtin(fast)]
fn isinf(_: &mut Editor, value: Value) -> Result<i64> {
    Ok(match value {
        Value::Float(number) if number.is_infinite() => number.signum() as i64,
        _ => 0,
    })
}

/// Whether {value} is the float that is not a number.
#[builtin(fast)]
fn isnan(_: &mut Editor, value: Value) -> Result<bool> {
    Ok(matches!(value, Value::Float(number) if number.is_nan()))
}

/// The bits that are set in both numbers.
#[builtin(fast)]
fn and(_: &mut Editor, left: i64, right: i64) -> Result<i64> {
    Ok(left & right)
}

/// The bits that are set in either number.
#[builtin(fast)]
fn or(_: &mut Editor, left: i64, right: i64) -> Result<i64> {
    Ok(left | right)
}

/// The bits that are set in just one of the numbers.
#[builtin(fast)]
fn xor(_: &mut Editor, left: i64, right: i64) -> Result<i64> {
    Ok(left ^ right)
}

/// {number} with every bit flipped.
#[builtin(fast)]
fn invert(_: &mut Editor, number: i64) -> Result<i64> {
    Ok(!number)
}

/// The state of xoshiro128**, the generator that `:help rand()` names.
struct Random([u32; 4]);

impl Default for Random {
    fn default() -> Self {
        Self::seeded(std::hash::RandomState::new().hash_one(0) as u32)
    }
}

impl Random {
    /// Spreads a seed over the state with SplitMix32.
    fn seeded(mut seed: u32) -> Self {
        Self([(); 4].map(|()| {
            seed = seed.wrapping_add(0x9e37_79b9);
            let mixed = (seed ^ seed >> 16).wrapping_mul(0x85eb_ca6b);
            let mixed = (mixed ^ mixed >> 13).wrapping_mul(0xc2b2_ae35);
            mixed ^ mixed >> 16
        }))
    }

    fn next(&mut self) -> u32 {
        let [a, b, c, d] = self.0;
        self.0 = [a ^ d ^ b, b ^ c ^ a, c ^ a ^ b << 9, (d ^ b).rotate_left(11)];
        b.wrapping_mul(5).rotate_left(7).wrapping_mul(9)
    }
}

/// A state for `rand()`, the same for each {seed}.
#[builtin]
fn srand(_: &mut Editor, seed: Option<i64>) -> Result<[u32; 4]> {
    Ok(seed.map_or_else(Random::default, |seed| Random::seeded(seed as u32)).0)
}

/// A pseudo-random number of 32 bits. A {state} from `srand()` is used and advanced.
#[builtin]
fn rand(editor: &mut Editor, state: Option<Value>) -> Result<u32> {
    let Some(state) = state else { return Ok(editor.state::<Random>().next()) };
    let words = state
        .as_list()
        .and_then(|list| list.borrow().iter().map(|word| Some(word.as_int()? as u32)).collect::<Option<Vec<_>>>());
    let (Some(list), Some(Ok(words))) = (state.as_list(), words.map(<[u32; 4]>::try_from)) else {
        bail!("E475: Invalid argument")
    };
    let mut random = Random(words);
    let number = random.next();
    *list.borrow_mut() = List::from_iter(random.0).into_inner();
    Ok(number)
}
