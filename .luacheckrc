std = "lua54"
max_line_length = 100
max_comment_line_length = 110 -- an annotation cannot be wrapped
exclude_files = { "build*/" }
