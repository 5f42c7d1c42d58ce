vim.bo.commentstring = "// %s"
vim.bo.expandtab = true
vim.bo.shiftwidth = 4

vim.api.nvim_buf_create_user_command(0, "PalisadeGoal", function()
  require("palisade").open_goal_panel()
end, { desc = "Show the goals at the cursor in a window beside the script" })
