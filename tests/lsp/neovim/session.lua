-- One sitting with a script that has a weak store: every step goes through Neovim's own client.

local function await(what, condition)
  assert(vim.wait(120000, condition, 20), "never happened: " .. what)
end

local function text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, true), "\n")
end

local function go_to(part)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V" .. part, "cW") > 0, "no " .. part)
end

local function is_shown(part)
  return vim.iter(vim.api.nvim_list_wins()):any(function(window)
    return window ~= vim.api.nvim_get_current_win() and text(vim.api.nvim_win_get_buf(window)):find(part, 1, true)
  end)
end

local ended = 0
vim.api.nvim_create_autocmd("LspProgress", { pattern = "end", callback = function() ended = ended + 1 end })
vim.cmd("filetype plugin on | syntax on | runtime! ftdetect/palisade.lua")
vim.cmd.edit("a.pal")
assert(vim.bo.filetype == "palisade")
await("an error for the weak store", function() return #vim.diagnostic.get(0) > 0 and ended > 0 end)

go_to("flag)")
await("semantic tokens", function() return ((vim.lsp.semantic_tokens.get_at_pos() or {})[1] or {}).type == "parameter" end)

go_to("auto")
vim.lsp.buf.hover()
await("a hover with the goal", function() return is_shown("Before:") end)
vim.cmd("fclose!")
vim.cmd.PalisadeGoal()
await("the goal panel", function() return is_shown("sends: refused") end)

go_to("store(flag")
vim.lsp.buf.code_action({ apply = true })
await("the quick fix", function() return text():find("store(flag, 1, rel)", 1, true) end)
await("no more errors", function() return #vim.diagnostic.get(0) == 0 end)

go_to("auto")
vim.api.nvim_exec_autocmds("CursorMoved", { buffer = 0 })
await("the panel to follow", function() return is_shown("sends: proved") end)

go_to("Full)")
vim.lsp.buf.definition()
await("the jump to the state", function() return vim.api.nvim_get_current_line():find("state Full") end)

vim.lsp.buf.rename("Raised")
await("the renaming", function() return not text():find("Full") end)

vim.lsp.buf.format()
assert(text():find("fn send(data, flag) {", 1, true), text())

go_to("rel)")
local position = vim.lsp.util.make_position_params(0, "utf-16")
local _, response = next(vim.lsp.buf_request_sync(0, "textDocument/completion", position, 120000))
assert(vim.deep_equal(vim.tbl_map(function(item) return item.label end, response.result), { "na", "rlx", "rel", "sc" }))

vim.cmd.write()
