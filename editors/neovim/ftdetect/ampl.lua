local function detector(name)
  return function(path, buffer)
    return require('ampl.filetype')[name](path, buffer)
  end
end

-- Patterns, not extensions: when one answers nil, Neovim's own rule for the extension still runs.
vim.filetype.add({
  extension = { ampl = 'ampl', gmpl = 'ampl' },
  pattern = {
    ['.*%.[mM][oO][dD]'] = detector('of_mod'),
    ['.*%.[dD][aA][tT]'] = detector('of_dat'),
    ['.*%.run'] = detector('of_run'),
  },
})
