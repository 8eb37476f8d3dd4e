//! The tests that drive the `nerve` binary. They share one test binary, since each would be linked on its own.

mod harness;

mod recorded;
