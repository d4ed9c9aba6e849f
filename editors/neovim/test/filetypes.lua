local editor = require('editor')

local CASES = {
  { 'plan.mod', '# A plan.\n\nset CROP;', 'ampl' },
  { 'boxed.mod', '/* Two\n   lines. */ var Sow;', 'ampl' },
  { 'limits.mod', 's.t. Land: Sow <= 4;', 'ampl' },
  { 'SHOUT.MOD', 'param n;', 'ampl' },
  { 'new.mod', '', 'ampl' },
  { 'solve.run', 'model plan.mod;', 'ampl' },
  { 'plan.dat', 'data;\nset CROP := rye;', 'ampl_data' },
  { 'new.dat', '', 'ampl_data' },
  { 'go.mod', 'module example/plan', 'gomod' },
  { 'queue.mod', 'IMPLEMENTATION MODULE Queue;', 'modula2' },
  { 'readings.dat', '0.1 0.2\n0.3 0.4', '' },
  { 'settings.dat', 'setting=1', '' },
  { 'setup.run', '#!/bin/sh\nset -e', 'sh' },
}

return function(test)
  for _, case in ipairs(CASES) do
    local name, text, filetype = unpack(case)
    test(('%s is %q'):format(name, filetype), function()
      editor.write(name, text)
      editor.same(vim.bo[editor.edit(name)].filetype, filetype)
    end)
  end

  test('an empty go.mod is not AMPL', function()
    editor.same(vim.bo[editor.edit('go.mod')].filetype, 'gomod')
  end)

  test('gcc comments a line of a model or of data', function()
    for _, name in ipairs({ 'bakery.mod', 'weekday.dat' }) do
      editor.edit(name)
      editor.go_to('set OVEN')
      editor.press('gcc')
      editor.contains(vim.api.nvim_get_current_line(), '# set OVEN')
    end
  end)

  test('the help file has its tags', function()
    vim.fn.mkdir('doc')
    assert(vim.uv.fs_copyfile(vim.api.nvim_get_runtime_file('doc/ampl.txt', false)[1], 'doc/ampl.txt'))
    vim.cmd.helptags('doc')
    local tags = table.concat(vim.fn.readfile('doc/tags'), '\n')
    for _, command in ipairs(vim.fn.getcompletion('Ampl', 'command')) do
      editor.contains(tags, ':' .. command .. '\t')
    end
    editor.contains(tags, 'ampl-settings\t')
  end)
end
