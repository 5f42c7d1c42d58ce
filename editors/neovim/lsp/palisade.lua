return { cmd = { "palisade", "lsp" }, filetypes = { "palisade" }, root_markers = { ".git" } }
