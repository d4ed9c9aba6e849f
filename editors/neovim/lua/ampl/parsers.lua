-- Builds the tree-sitter parsers from grammar/. The queries are installed in the same step, so that
-- an update of the clone cannot leave new queries with old parsers.
local M = {}

M.LANGUAGES = { 'ampl', 'ampl_data' }

local this_file = assert(vim.uv.fs_realpath(debug.getinfo(1, 'S').source:sub(2)))
local GRAMMAR = vim.fs.normalize(vim.fs.joinpath(vim.fs.dirname(this_file), '../../../../grammar'))
local INSTALLED = vim.fs.joinpath(vim.fn.stdpath('data'), 'ampl-lsp')
local STAMP = vim.fs.joinpath(INSTALLED, 'sources.sha256')

local function grammar_files(pattern)
  return vim.fn.globpath(vim.fn.escape(GRAMMAR, ','), pattern, true, true)
end

local function fingerprint()
  local hashes = {}
  for _, pattern in ipairs({ '*/src/*.c', 'common/*.h', 'queries/*.scm' }) do
    for _, file in ipairs(grammar_files(pattern)) do
      table.insert(hashes, vim.fn.sha256(table.concat(vim.fn.readfile(file), '\n')))
    end
  end
  return vim.fn.sha256(table.concat(hashes))
end

--- @return string[]? command
function M.compiler()
  for _, candidate in ipairs({ vim.env.CC or '', 'cc', 'gcc', 'clang' }) do
    local words = vim.split(candidate, '%s+', { trimempty = true })
    if words[1] and vim.fn.executable(words[1]) == 1 then
      return words
    end
  end
end

function M.is_built()
  return vim.uv.fs_stat(STAMP) ~= nil
end

function M.is_current()
  return M.is_built() and vim.fn.readfile(STAMP)[1] == fingerprint()
end

--- @return string? problem
local function compile(language)
  local sources, compiler = grammar_files(language .. '/src/*.c'), M.compiler()
  if #sources == 0 then
    return ('%s is missing. Use the plugin from a whole clone of ampl-lsp.'):format(GRAMMAR)
  elseif not compiler then
    return 'There is no C compiler. Install one, or name it in $CC.'
  end
  local library = vim.fs.joinpath(INSTALLED, 'parser', language .. '.so')
  vim.fn.mkdir(vim.fs.dirname(library), 'p')
  -- Writing over a library crashes each Neovim that has it loaded; renaming does not.
  local draft = vim.fs.joinpath(INSTALLED, language .. '.draft')
  local flags = { '-O2', '-std=c11', '-shared', '-fPIC', '-o', draft }
  local result = vim.system(vim.iter({ compiler, flags, sources }):flatten():totable()):wait()
  if result.code ~= 0 then
    return ('The compiler failed on %s:\n%s'):format(language, result.stderr)
  end
  return select(2, vim.uv.fs_rename(draft, library))
end

local function install_queries(language)
  local folder = vim.fs.joinpath(INSTALLED, 'queries', language)
  vim.fn.delete(folder, 'rf')
  vim.fn.mkdir(folder, 'p')
  for _, query in ipairs(grammar_files('queries/*.scm')) do
    assert(vim.uv.fs_copyfile(query, vim.fs.joinpath(folder, vim.fs.basename(query))))
  end
end

--- Makes the built parsers and queries visible to Neovim, and says whether there are any.
function M.load()
  if M.is_built() and not vim.list_contains(vim.opt.runtimepath:get(), INSTALLED) then
    vim.opt.runtimepath:append(INSTALLED)
  end
  return M.is_built()
end

function M.highlight(buffer)
  if M.load() then
    vim.treesitter.start(buffer)
  end
end

function M.build()
  local is_in_use = vim.list_contains(vim.opt.runtimepath:get(), INSTALLED)
  for _, language in ipairs(M.LANGUAGES) do
    local problem = compile(language)
    if problem then
      return vim.notify('The AMPL parsers were not built. ' .. problem, vim.log.levels.ERROR)
    end
    install_queries(language)
  end
  vim.fn.writefile({ fingerprint() }, STAMP)
  if is_in_use then
    return vim.notify('The AMPL parsers are built. Restart Neovim to use them.')
  end
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.list_contains(M.LANGUAGES, vim.bo[buffer].filetype) then
      M.highlight(buffer)
    end
  end
  vim.notify('The AMPL parsers are built.')
end

return M
