-- The name under which scripts outside the editor know `vim.uv`. Those often list it, so all of it is loaded.
local uv = require('vim.uv')
local _ = uv.every_part
return uv
