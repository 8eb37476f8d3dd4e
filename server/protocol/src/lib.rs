//! Values, keys, UI events and msgpack-RPC framing.
