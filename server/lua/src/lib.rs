//! LuaJIT and the native half of the vim module.
