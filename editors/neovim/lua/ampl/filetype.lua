-- Other languages use .mod, .dat and .run too, so the first statement decides.
local M = {}

local LINES_READ = 500
local MODEL_OPENING = [[\v\C^%(%(set|param|var|arc|node|minimize|maximize|subj%(ect)?\s+to|suffix|function]]
  .. [[|table|problem|options?|model|data|include|reset|check|let|for|printf?|display|load)>|s\.t\.)]]
local DATA_OPENING = [[\v\C^%(%(set|param|var|data|include|let|reset|update|defaultsym)>)]]

--- The first line with more than comments, from its first word on.
local function opening(buffer)
  local in_comment = false
  for _, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, LINES_READ, false)) do
    while line ~= '' do
      if in_comment then
        local rest = line:match('%*/(.*)')
        in_comment, line = rest == nil, rest or ''
      else
        line = line:gsub('^%s+', '')
        if vim.startswith(line, '/*') then
          in_comment, line = true, line:sub(3)
        elseif line == '' or vim.startswith(line, '#') then
          break
        else
          return line
        end
      end
    end
  end
end

local function matches(line, pattern)
  return vim.regex(pattern):match_str(line) ~= nil
end

local function has_model_beside(path)
  for name in vim.fs.dir(vim.fs.dirname(path)) do
    if vim.endswith(name, '.mod') and name ~= 'go.mod' then
      return true
    end
  end
  return false
end

function M.of_mod(path, buffer)
  if not buffer or vim.g.filetype_mod or vim.fs.basename(path) == 'go.mod' then
    return nil
  end
  local line = opening(buffer)
  return (not line or matches(line, MODEL_OPENING)) and 'ampl' or nil
end

function M.of_dat(path, buffer)
  if not buffer or vim.g.filetype_dat then
    return nil
  end
  local line = opening(buffer)
  if line then
    return matches(line, DATA_OPENING) and 'ampl_data' or nil
  end
  return has_model_beside(path) and 'ampl_data' or nil
end

--- Neovim takes every .run for AMPL, shell installers included.
function M.of_run(_, buffer)
  local first = buffer and vim.api.nvim_buf_get_lines(buffer, 0, 1, false)[1] or ''
  return matches(first, [[\v^#!.*[/ ]%(ba|da|k|z)?sh>]]) and 'sh' or nil
end

return M
