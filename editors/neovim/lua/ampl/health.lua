local M = {}

local health = vim.health
local parsers = require('ampl.parsers')

local function check_executable(command)
  if vim.fn.executable(command[1]) == 0 then
    return health.error(command[1] .. ' was not found', {
      'Run `pip install .` in your clone of ampl-lsp, and put its scripts folder on PATH.',
      'Or name the executable: :help ampl-settings',
    })
  end
  local before_serve = vim.fn.index(command, 'serve')
  local program = vim.list_slice(command, 1, before_serve > 0 and before_serve or #command)
  local result = vim.system(vim.list_extend(program, { '--version' }), { text = true }):wait(30000)
  if result.code == 0 then
    health.ok(('%s at %s'):format(vim.trim(result.stdout), vim.fn.exepath(command[1])))
  else
    health.error(('%s does not run: %s'):format(command[1], result.stderr))
  end
end

local function check_server()
  health.start('Language server')
  local command = vim.lsp.config.ampl_lsp.cmd
  if type(command) == 'table' then
    check_executable(command)
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = 'ampl_lsp' })) do
    health.info('Running for ' .. (client.root_dir or 'unnamed buffers'))
  end
end

local function check_parsers()
  health.start('Tree-sitter')
  if not parsers.load() then
    local advice = parsers.compiler() and 'Run' or 'Install a C compiler, then run'
    return health.warn('The parsers are not built, so colours are basic', advice .. ' :AmplBuildParsers')
  end
  if not parsers.is_current() then
    health.warn('The grammar has changed since the parsers were built', 'Run :AmplBuildParsers')
  end
  for _, language in ipairs(parsers.LANGUAGES) do
    local is_loaded, query = pcall(vim.treesitter.query.get, language, 'highlights')
    if is_loaded and query then
      health.ok(language .. ': the parser and its highlights load')
    else
      health.error(('%s: %s'):format(language, query or 'no highlights'), 'Run :AmplBuildParsers')
    end
  end
end

function M.check()
  if vim.fn.has('nvim-0.11') == 0 then
    return health.error('The AMPL plugin needs Neovim 0.11 or later')
  end
  check_server()
  check_parsers()
end

return M
