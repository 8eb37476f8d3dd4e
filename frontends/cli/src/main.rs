//! The `nerve` binary: arguments and wiring.

fn main() {}
