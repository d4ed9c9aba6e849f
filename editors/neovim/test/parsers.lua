-- In order: the first tests see Neovim before the parsers are built.
local editor = require('editor')

local function captures_at(pattern)
  editor.go_to(pattern)
  vim.treesitter.get_parser():parse(true)
  return table.concat(vim.treesitter.get_captures_at_cursor(), ' ')
end

return function(test)
  test('data has colours before the parsers are built', function()
    editor.edit('weekday.dat')
    editor.contains(vim.fn.synIDattr(vim.fn.synID(1, 1, 1), 'name'), 'ampl')
    editor.contains(editor.health(), 'Run :AmplBuildParsers')
  end)

  test('a failing compiler is reported', function()
    local compiler = vim.env.CC
    vim.env.CC = 'false'
    vim.cmd.AmplBuildParsers()
    vim.env.CC = compiler
    editor.contains(editor.notices[1], 'were not built')
  end)

  test(':AmplBuildParsers colours the open model', function()
    editor.edit('bakery.mod')
    vim.cmd.AmplBuildParsers()
    editor.same(editor.notices, { 'The AMPL parsers are built.' })
    editor.contains(captures_at('minimize'), 'keyword')
    editor.contains(captures_at('Cents'), 'comment')
  end)

  test('data opened later is read by the data parser', function()
    editor.edit('weekday.dat')
    editor.contains(captures_at('param'), 'keyword')
    local parser = vim.treesitter.get_parser()
    editor.same({ parser:lang(), parser:parse()[1]:root():has_error() }, { 'ampl_data', false })
  end)

  test('every query fits both parsers', function()
    for _, language in ipairs({ 'ampl', 'ampl_data' }) do
      for _, name in ipairs({ 'highlights', 'locals', 'folds', 'indents' }) do
        assert(#vim.treesitter.query.get(language, name).captures > 0, name)
      end
    end
  end)

  test(':checkhealth is content', function()
    local report = editor.health()
    editor.contains(report, 'OK ampl_data: ')
    editor.same(report:match('WARNING.*') or report:match('ERROR.*'), nil)
  end)
end
