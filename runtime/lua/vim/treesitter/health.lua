-- `:checkhealth vim.treesitter`.

local native = require('nerve.treesitter')

local M = {}

function M.check()
  local ts, origins = vim.treesitter, {}
  vim.health.start('Parsers')
  vim.health.info(('ABI versions %d to %d are supported'):format(ts.minimum_language_version, ts.language_version))
  for _, path in ipairs(vim.api.nvim_get_runtime_file('parser/*', true)) do
    local lang = vim.fn.fnamemodify(path, ':t:r')
    origins[lang] = origins[lang] or path
  end
  for _, lang in ipairs(native.bundled_languages) do
    origins[lang] = origins[lang] or 'bundled'
  end
  for lang, origin in vim.spairs(origins) do
    local ok, failure = pcall(function()
      assert(ts.language.add(lang))
      ts.query.get(lang, 'highlights')
    end)
    if ok then
      vim.health.ok(('%s (%s)'):format(lang, origin))
    else
      vim.health.error(
        ('%s (%s): %s'):format(lang, origin, failure),
        'Install a parser and queries of the same version.'
      )
    end
  end
end

return M
