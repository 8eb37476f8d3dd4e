-- Makes a buffer indent as its text does, where nothing has said how it should.

local M = {}

local SAMPLE_LINES = 500

--- The spaces of one level, or nil if `lines` are indented with tabs or not at all.
---@param lines string[]
---@return integer?
local function detect(lines)
  local steps, tabbed, spaced, previous = {}, 0, 0, 0
  for _, line in ipairs(lines) do
    -- The stars of a block comment are aligned, not indented.
    local indent = line:match('^(%s*)[^%s*]')
    if indent and indent:find('\t') then
      tabbed = tabbed + 1
    elseif indent then
      local step = #indent - previous
      steps[step], spaced, previous = (steps[step] or 0) + 1, spaced + math.min(#indent, 1), #indent
    end
  end
  local best
  for width = 2, spaced > tabbed and 8 or 0 do
    best = (steps[width] or 0) > (steps[best] or 0) and width or best
  end
  return best
end

---@param bufnr integer
function M.attach(bufnr)
  local options, editorconfig = vim.bo[bufnr], vim.b[bufnr].editorconfig
  local is_free = not options.expandtab
    and options.shiftwidth == 8
    and options.tabstop == 8
    and options.softtabstop == 0
    and options.filetype ~= 'make'
    and not (type(editorconfig) == 'table' and editorconfig.indent_style)
  local width = is_free and detect(vim.api.nvim_buf_get_lines(bufnr, 0, SAMPLE_LINES, false))
  if width then
    options.expandtab, options.shiftwidth = true, width
  end
end

return M
