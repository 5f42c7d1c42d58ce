-- A window that shows the goals at the cursor, and follows it.

local M = {}

---@class palisade.Goal
---@field theorem string
---@field status string
---@field before string
---@field after string|vim.NIL

---@type integer? The buffer of the panel.
local panel

---@type integer How many requests have been sent. Only the answer to the last is shown.
local sent = 0

---@return boolean
local function is_open()
  return panel ~= nil and vim.fn.bufwinid(panel) ~= -1
end

---@param goal palisade.Goal?
---@return string[]
local function lines(goal)
  if not goal then
    return { "// Put the cursor in a proof, or on a statement that one passes." }
  end
  local text = ("// %s: %s\n\n// Before\n%s"):format(goal.theorem, goal.status, goal.before)
  if type(goal.after) == "string" then
    text = text .. "\n\n// After\n" .. goal.after
  end
  return vim.split(text, "\n")
end

local function refresh()
  local client = vim.lsp.get_clients({ bufnr = 0, name = "palisade" })[1]
  if not (client and is_open()) then
    return
  end
  sent = sent + 1
  local own, position = sent, vim.lsp.util.make_position_params(0, client.offset_encoding)
  client:request("palisade/goal", position, function(failure, goal)
    if not failure and own == sent and panel and is_open() then
      vim.api.nvim_buf_set_lines(panel, 0, -1, true, lines(goal))
    end
  end, 0)
end

function M.open_goal_panel()
  if not is_open() then
    panel = vim.api.nvim_create_buf(false, true)
    vim.bo[panel].bufhidden = "wipe"
    vim.bo[panel].syntax = "palisade"
    vim.api.nvim_open_win(panel, false, { split = "right", style = "minimal" })
  end
  local group = vim.api.nvim_create_augroup("palisade.goal", {})
  local events = { "CursorMoved", "CursorMovedI", "DiagnosticChanged" }
  vim.api.nvim_create_autocmd(events, { group = group, pattern = "*.pal", callback = refresh })
  refresh()
end

return M
