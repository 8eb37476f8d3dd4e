-- Turns the protocol's documentation into lines of Markdown.

local M = {}

---@param text string
---@return string[]
local function lines_of(text)
  return vim.split(text:gsub('\r\n?', '\n'), '\n', { plain = true, trimempty = true })
end

--- The lines of any form of documentation.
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

--- The lines that show the active signature.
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
  -- An argument beyond the last parameter is one of a variable number.
  index = math.min(index, #(signature.parameters or {}))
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
    if not in_code and line:find('^ ? ? ?[-_*][-_*][-_*]+%s*$') then
      lines[previous == '' and #lines or #lines + 1] = rule
    elseif in_code or line:find('%S') then
      lines[#lines + 1] = line
    elseif previous ~= '' and previous ~= rule then
      lines[#lines + 1] = ''
    end
  end
  return lines
end

local ENTITIES = { amp = '&', apos = "'", emsp = ' ', ensp = ' ', gt = '>', lt = '<', nbsp = ' ', quot = '"' }

--- Highlights a buffer that holds Markdown without its fences.
---@param bufnr integer
---@param text string The Markdown with its fences.
---@param rows table<integer, integer> By zero-based row of `text`, the row of the buffer.
local function highlight(bufnr, text, rows)
  local namespace = vim.api.nvim_create_namespace('nerve.lsp.markdown')
  vim.api.nvim_buf_clear_namespace(bufnr, namespace, 0, -1)
  local parser = vim.treesitter.get_string_parser(text, 'markdown')
  parser:parse(true)
  parser:for_each_tree(function(tree, owner)
    local query = vim.F.npcall(vim.treesitter.query.get, owner:lang(), 'highlights')
    for id, node, metadata in query and query:iter_captures(tree:root(), text) or function() end do
      local top, left, bottom, right = vim.treesitter.get_node_range((metadata[id] or {}).range or node)
      for row = top, query.captures[id]:find('^_') and -1 or bottom do
        if rows[row] then
          vim.api.nvim_buf_set_extmark(bufnr, namespace, rows[row], row == top and left or 0, {
            end_col = row == bottom and right or #text,
            hl_group = ('@%s.%s'):format(query.captures[id], owner:lang()),
            conceal = metadata.conceal or (metadata[id] or {}).conceal,
            priority = tonumber(metadata.priority) or vim.hl.priorities.treesitter,
            strict = false,
          })
        end
      end
    end
  end)
end

--- Fills a buffer with highlighted Markdown. The fences of code blocks are left out.
---@param bufnr integer
---@param contents string[]
---@param opts? vim.lsp.util.open_floating_preview.Opts
---@return string[] lines
function M.stylize(bufnr, contents, opts)
  local source, lines, rows, in_code = M.normalize(contents, { width = 1 }), {}, {}, false
  for index, line in ipairs(source) do
    if line:find('^%s*```') then
      in_code = not in_code
    else
      source[index] = in_code and line or line:gsub('&(%l+);', ENTITIES)
      rows[index - 1], lines[#lines + 1] = #lines, source[index]
    end
  end
  local rule = ('─'):rep((require('vim.lsp._float').size(lines, opts)))
  lines = vim.tbl_map(function(line)
    return line == '─' and rule or line
  end, lines)
  vim.api.nvim_buf_set_lines(bufnr, 0, -1, false, lines)
  highlight(bufnr, table.concat(source, '\n') .. '\n', rows)
  return lines
end

return M
