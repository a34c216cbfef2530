-- Edits a file as a user would, and prints what Neovim's client has received.

local function show_diagnostics(code)
  vim.wait(60000, function()
    local first = vim.diagnostic.get(0)[1]
    return first ~= nil and first.code == code
  end)
  for _, diagnostic in ipairs(vim.diagnostic.get(0)) do
    io.stdout:write(string.format("%s %d:%d\n", diagnostic.code, diagnostic.lnum, diagnostic.col))
  end
end

local function ask(method, parameters)
  local _, answer = next(vim.lsp.buf_request_sync(0, method, parameters, 60000))
  return answer.result
end

vim.cmd("edit a.pl")
show_diagnostics("instantiation-error")

vim.cmd("normal! fY")
local position = vim.lsp.util.make_position_params(0, "utf-16")
io.stdout:write(ask("textDocument/hover", position).contents.value:match("[^\n]*"), "\n")

vim.api.nvim_buf_set_lines(0, 0, -1, true, { "main :- Y = 1, X is Y + 1, write(X).", "broken(a b)." })
show_diagnostics("syntax-error")

local range = { start = { line = 0, character = 0 }, ["end"] = { line = 1, character = 0 } }
local hints = ask("textDocument/inlayHint", { textDocument = position.textDocument, range = range })
io.stdout:write("hints: ", table.concat(vim.tbl_map(function(hint) return hint.label end, hints), "; "), "\n")
