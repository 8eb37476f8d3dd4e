-- LPeg under its own name.
return vim.lpeg
