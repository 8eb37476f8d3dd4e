//! Attributes that declare API functions, builtins and Ex commands.
