-- `:checkhealth vim.deprecated`: the deprecated names that scripts have used, and from where.
local M = {}

---@type table<string, { version: string, alternative?: string, places: table<string, true> }>
local used = {}

---@param name string
---@param version string The release that removes it.
---@param place string A stack trace.
---@param alternative? string
function M.add(name, version, place, alternative)
  used[name] = used[name] or { version = version, alternative = alternative, places = {} }
  used[name].places[place] = true
end

function M.check()
  vim.health.start('Deprecated functions')
  if not next(used) then
    vim.health.ok('None was used')
  end
  for name, use in vim.spairs(used) do
    local advice = vim.tbl_keys(use.places)
    if use.alternative then
      table.insert(advice, 1, ('Use %s instead.'):format(use.alternative))
    end
    vim.health.warn(('%s goes away in Neovim %s'):format(name, use.version), advice)
  end
end

return M
