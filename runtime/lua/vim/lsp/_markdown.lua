-- Turns the protocol's documentation into lines of Markdown.

local M = {}

---@param text string
---@return string[]
local function lines_of(text)
  return vim.split(text:gsub('\r\n?', '\n'), '\n', { plain = true, trimempty = true })
end

---@param input lsp.MarkedString|lsp.MarkedString[]|lsp.MarkupContent
---@param lines? string[] Extended in place.
---@return string[]
function M.from_input(input, lines)
  lines = lines or {}
  if type(input) == 'string' then
    vim.list_extend(lines, lines_of(input))
  elseif input.language then
    lines[#lines + 1] = '```' .. input.language
    vim.list_extend(lines, lines_of(input.value or ''))
    lines[#lines + 1] = '```'
  elseif input.kind then
    vim.list_extend(lines, lines_of(input.value or ''))
  else
    for _, part in ipairs(input) do
      M.from_input(part, lines)
    end
  end
  return lines
end

--- The byte offsets of parameter `index` in the label of `signature`.
---@param signature lsp.SignatureInformation
---@param index integer
---@param triggers? string[]
---@return integer?, integer?
local function parameter_offsets(signature, index, triggers)
  local label, own = signature.label, signature.parameters[index].label
  if type(own) == 'table' then
    return vim.str_byteindex(label, 'utf-16', own[1], false), vim.str_byteindex(label, 'utf-16', own[2], false)
  end
  -- The search starts after the name of the function, which may contain that of a parameter.
  local first, last = nil, math.huge
  for _, trigger in ipairs(triggers or { '(' }) do
    last = math.min(last, label:find(trigger, 1, true) or math.huge)
  end
  last = last == math.huge and 0 or last
  for _, parameter in ipairs(vim.list_slice(signature.parameters, 1, index)) do
    first, last = label:find(tostring(parameter.label), (last or 0) + 1, true)
  end
  return first and first - 1, last
end

---@param help lsp.SignatureHelp
---@param filetype? string The language of the code block around the label.
---@param triggers? string[]
---@return string[]? lines
---@return [integer, integer, integer, integer]? active_parameter Its range in those lines.
function M.from_signature_help(help, filetype, triggers)
  local signatures = help.signatures or {}
  local signature = signatures[(help.activeSignature or 0) + 1] or signatures[1]
  if not signature then
    return nil
  end
  local lines = lines_of(filetype and ('```%s\n%s\n```'):format(filetype, signature.label) or signature.label)
  local documentation = signature.documentation and M.from_input(signature.documentation) or {}
  vim.list_extend(vim.list_extend(lines, { documentation[1] and '---' }), documentation)
  local index = (signature.activeParameter or help.activeParameter or 0) + 1
  -- The protocol says that an index out of range means the first.
  index = index > #(signature.parameters or {}) and 1 or index
  local parameter = (signature.parameters or {})[index]
  if not parameter then
    return lines
  end
  M.from_input(parameter.documentation or '', lines)
  local function place(offset)
    local before = signature.label:sub(1, offset)
    return select(2, before:gsub('\n', '')) + (filetype and 1 or 0), #before:match('[^\n]*$')
  end
  local first, last = parameter_offsets(signature, index, triggers)
  return lines, first and vim.list_extend({ place(first) }, { place(last) })
end

--- `lines` without the empty ones at either end.
---@param lines string[]
---@return string[]
function M.trim(lines)
  return vim.split(table.concat(lines, '\n'), '\n', { plain = true, trimempty = true })
end

--- Tidies Markdown for a window: one blank line at most, and rules that are drawn across `opts.width`.
---@param contents string[]
---@param opts? { width?: integer }
---@return string[]
function M.normalize(contents, opts)
  local rule, lines, in_code = ('─'):rep(opts and opts.width or 80), {}, false
  for _, line in ipairs(lines_of(table.concat(contents, '\n'))) do
    in_code = in_code ~= (line:find('^%s*```') ~= nil)
    local previous = lines[#lines]
    if
      not in_code and line:find('^ ? ? ?([-_*])%1%1+%s*$')
      or not in_code and line:find('^ ? ? ?[-_*][-_*][-_*]+%s*$')
    then
      lines[previous == '' and #lines or #lines + 1] = rule
    elseif in_code or line:find('%S') then
      lines[#lines + 1] = line
    elseif previous ~= '' and previous ~= rule then
      lines[#lines + 1] = ''
    end
  end
  return lines
end

--- Fills a buffer with highlighted Markdown.
---@param bufnr integer
---@param contents string[]
---@param opts? vim.lsp.util.open_floating_preview.Opts
---@return string[] lines
function M.stylize(bufnr, contents, opts)
  local lines = M.normalize(contents, { width = require('vim.lsp._float').size(contents, opts) })
  vim.api.nvim_buf_set_lines(bufnr, 0, -1, false, lines)
  vim.treesitter.start(bufnr, 'markdown')
  return lines
end

return M
