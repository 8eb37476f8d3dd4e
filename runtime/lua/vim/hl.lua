-- Highlighting of ranges.
local M = {}
local api = vim.api

M.priorities = { syntax = 50, treesitter = 100, semantic_tokens = 125, diagnostics = 150, user = 200 }

--- A position in the form of `getpos()`, inside the buffer.
---@param buffer integer
---@param at integer[]|string
---@return integer[]
local function position(buffer, at)
  if type(at) == 'string' then
    return vim.fn.getpos(at)
  end
  local row = at[1] == -1 and math.huge or at[1] + 1
  local last_row = api.nvim_buf_line_count(buffer)
  local column = (at[2] == -1 or row > last_row) and math.huge or at[2] + 1
  row = math.min(row, last_row)
  return { buffer, row, math.min(column, #vim.fn.getline(row) + 1), 0 }
end

--- The extmark ranges, as `{ row, column, end_row, end_column }`, that cover a region of the current buffer.
---@param first integer[]
---@param last integer[]
---@param regtype string
---@param inclusive? boolean
---@return integer[][]
local function spans(first, last, regtype, inclusive)
  if first[2] > last[2] or first[2] == last[2] and first[3] > last[3] then
    first, last = last, first
  end
  if regtype == 'V' then
    return { { first[2] - 1, 0, last[2], 0 } }
  elseif regtype == 'v' then
    local line, finish = vim.fn.getline(last[2]), last[3] - 1
    if inclusive and finish >= #line then
      return { { first[2] - 1, first[3] - 1, last[2], 0 } }
    end
    finish = inclusive and finish + #vim.fn.strcharpart(line:sub(last[3]), 0, 1, true) or finish
    return { { first[2] - 1, first[3] - 1, last[2] - 1, finish } }
  end
  return vim.tbl_map(function(part)
    return { part[1][2] - 1, part[1][3] - 1, part[2][2] - 1, part[2][3] }
  end, vim.fn.getregionpos(first, last, { type = regtype, exclusive = not inclusive, eol = true }))
end

--- Highlights a range of a buffer.
---@param buffer integer
---@param namespace integer
---@param group string
---@param start integer[]|string A zero-based line and column, or an argument of `getpos()`.
---@param finish integer[]|string
---@param opts? { regtype?: string, inclusive?: boolean, priority?: integer, timeout?: integer }
---@return uv.uv_timer_t? timer
---@return function? clear
function M.range(buffer, namespace, group, start, finish, opts)
  opts = opts or {}
  buffer = vim._resolve_bufnr(buffer)
  local ids = {}
  api.nvim_buf_call(buffer, function()
    local first, last = position(buffer, start), position(buffer, finish)
    local inclusive = opts.inclusive or type(finish) == 'table' and finish[2] == -1
    for _, span in ipairs(spans(first, last, opts.regtype or 'v', inclusive)) do
      ids[#ids + 1] = api.nvim_buf_set_extmark(buffer, namespace, span[1], span[2], {
        end_row = span[3],
        end_col = span[4],
        hl_group = group,
        priority = opts.priority or M.priorities.user,
        strict = false,
      })
    end
  end)
  if (opts.timeout or -1) < 0 then
    return
  end
  local function clear()
    for _, id in ipairs(api.nvim_buf_is_valid(buffer) and ids or {}) do
      api.nvim_buf_del_extmark(buffer, namespace, id)
    end
  end
  return vim.defer_fn(clear, opts.timeout), clear
end

---@type function?
local clear_last_yank

---@class vim.hl.on_yank.Opts
---@field higroup? string
---@field timeout? integer
---@field on_macro? boolean
---@field on_visual? boolean
---@field event? table
---@field priority? integer

--- Briefly highlights the yanked text. Call it from a TextYankPost autocommand.
---@param opts? vim.hl.on_yank.Opts
function M.on_yank(opts)
  opts = opts or {}
  local event = opts.event or vim.v.event
  local unwanted = not opts.on_macro and vim.fn.reg_executing() ~= '' or opts.on_visual == false and event.visual
  if event.operator ~= 'y' or event.regtype == '' or unwanted then
    return
  end
  if clear_last_yank then
    clear_last_yank()
  end
  local namespace = api.nvim_create_namespace('nvim.hlyank')
  clear_last_yank = select(2, M.range(0, namespace, opts.higroup or 'IncSearch', "'[", "']", {
    regtype = event.regtype,
    inclusive = true,
    priority = opts.priority,
    timeout = opts.timeout or 150,
  }))
end

return M
