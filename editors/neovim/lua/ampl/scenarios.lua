local M = {}

local function choices(links)
  local items, is_any_chosen = {}, false
  for position, link in ipairs(links) do
    is_any_chosen = is_any_chosen or link.isChosen
    table.insert(items, {
      label = ('%s (%s)'):format(link.title, link.why),
      index = position - 1,
      is_current = link.isChosen or #links == 1,
    })
  end
  if #links > 1 then
    table.insert(items, { label = 'All scenarios', index = vim.NIL, is_current = not is_any_chosen })
  end
  return items
end

local function label(item)
  return item.label .. (item.is_current and ' [current]' or '')
end

--- Asks which of the buffer's scenarios the server should check.
function M.choose(buffer)
  local client = vim.lsp.get_clients({ bufnr = buffer, name = 'ampl_lsp' })[1]
  if not client then
    return vim.notify('ampl-lsp is not running for this buffer. See :checkhealth ampl', vim.log.levels.WARN)
  end

  local function ask(method, params, on_links)
    params.textDocument = vim.lsp.util.make_text_document_params(buffer)
    client:request(method, params, function(failure, result)
      if failure then
        vim.notify('ampl-lsp: ' .. failure.message, vim.log.levels.ERROR)
      else
        on_links(result.links)
      end
    end, buffer)
  end

  ask('ampl/links', {}, function(links)
    if not (links[1] and links[1].hasModel) then
      local advice = "Name one in a first line such as '# ampl-lsp: model=plan.mod'."
      return vim.notify('No model is linked to this file. ' .. advice, vim.log.levels.WARN)
    end
    vim.ui.select(choices(links), { prompt = 'AMPL scenario', format_item = label }, function(item)
      if item then
        ask('ampl/chooseLink', { index = item.index }, function()
          vim.notify('Checking: ' .. item.label)
        end)
      end
    end)
  end)
end

return M
