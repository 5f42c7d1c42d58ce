vim.filetype.add({ extension = { pal = "palisade" } })
