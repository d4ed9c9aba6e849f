-- What a user does and sees, in a fresh copy of editors/fixtures.
local M = { notices = {} }

local PLUGIN = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(arg[0])))
local FIXTURES = vim.fs.joinpath(vim.fs.dirname(PLUGIN), 'fixtures')
local GIVE_UP_MILLISECONDS = 60000

vim.o.report = 1000
vim.o.showmode = false
vim.opt.shortmess:append('cF')
vim.notify = function(message)
  table.insert(M.notices, message)
end

function M.same(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(('expected %s, got %s'):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

function M.contains(text, part)
  if not text:find(part, 1, true) then
    error(('expected %q in:\n%s'):format(part, text), 2)
  end
end

--- Waits until `observe` gives `expected`.
function M.eventually(observe, expected)
  vim.wait(GIVE_UP_MILLISECONDS, function()
    return vim.deep_equal(observe(), expected)
  end, 10)
  M.same(observe(), expected)
end

--- Waits until `observe` gives anything, and returns that.
function M.await(observe)
  M.eventually(function()
    return observe() ~= nil
  end, true)
  return observe()
end

function M.open_project()
  local project = vim.fn.tempname()
  vim.fn.mkdir(project)
  for name in vim.fs.dir(FIXTURES) do
    assert(vim.uv.fs_copyfile(vim.fs.joinpath(FIXTURES, name), vim.fs.joinpath(project, name)))
  end
  vim.fn.chdir(project)
  M.notices = {}
end

function M.close_project()
  vim.cmd('silent! %bwipeout!')
  vim.lsp.stop_client(vim.lsp.get_clients({ _uninitialized = true }), true)
  M.eventually(function()
    return #vim.lsp.get_clients({ _uninitialized = true })
  end, 0)
  vim.diagnostic.reset()
end

--- Runs `body` with these keys laid over the server's configuration.
function M.with_config(changes, body)
  vim.lsp.config('ampl_lsp', changes)
  local is_ok, problem = pcall(body)
  vim.lsp.config.ampl_lsp = {}
  assert(is_ok, problem)
end

function M.write(name, text)
  vim.fn.writefile(vim.split(text, '\n'), name)
end

function M.edit(name)
  vim.cmd('silent edit ' .. name)
  return vim.api.nvim_get_current_buf()
end

--- Opens a file and waits for the server.
function M.open(name)
  local buffer = M.edit(name)
  M.await(function()
    return vim.lsp.get_clients({ bufnr = buffer })[1]
  end)
  return buffer
end

function M.go_to(pattern)
  vim.cmd('normal! gg')
  assert(vim.fn.search(pattern, 'c') > 0, pattern .. ' is not in the buffer')
end

function M.press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), 'mtx', false)
end

function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, false), '\n')
end

--- Gives a function that lists the buffer's errors, each as its code and the marked text.
function M.errors(buffer)
  return function()
    return vim.tbl_map(function(found)
      local marked = vim.api.nvim_buf_get_text(buffer, found.lnum, found.col, found.end_lnum, found.end_col, {})
      return found.code .. ' ' .. table.concat(marked, '\n')
    end, vim.diagnostic.get(buffer, { severity = vim.diagnostic.severity.ERROR }))
  end
end

--- Presses K and returns the text of the window that opens.
function M.hover()
  M.press('K')
  local window = M.await(function()
    return vim.b.lsp_floating_preview
  end)
  local text = M.text(vim.api.nvim_win_get_buf(window))
  vim.api.nvim_win_close(window, true)
  vim.b.lsp_floating_preview = nil
  return text
end

--- Runs `action`, picks the entry that contains `wanted` from the menu, and returns all entries.
function M.pick(wanted, action)
  local menu
  vim.ui.select = function(items, options, on_choice)
    menu = { items = items, labels = vim.tbl_map(options.format_item, items), on_choice = on_choice }
  end
  action()
  M.await(function()
    return menu
  end)
  for position, label in ipairs(menu.labels) do
    if label:find(wanted, 1, true) then
      menu.on_choice(menu.items[position], position)
      return menu.labels
    end
  end
  error(('%q is not among %s'):format(wanted, vim.inspect(menu.labels)), 2)
end

--- A script cannot stay in Insert mode, so `body` gets a second Neovim to type in, and its API.
function M.in_second_neovim(body)
  local command = { vim.v.progpath, '--clean', '--embed', '--headless', '-n', '--cmd', 'set rtp^=' .. vim.fn.fnameescape(PLUGIN) }
  local channel = vim.fn.jobstart(command, { rpc = true })
  local is_ok, problem = pcall(body, function(...)
    return vim.rpcrequest(channel, ...)
  end)
  vim.fn.jobstop(channel)
  assert(is_ok, problem)
end

function M.health()
  vim.cmd('silent checkhealth ampl')
  return M.text()
end

return M
