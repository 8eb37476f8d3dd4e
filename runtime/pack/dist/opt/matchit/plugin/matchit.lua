-- `%` on the words of `b:match_words` is built in. This package switches it on for the current buffer, for scripts
-- that set that variable outside a filetype plugin.
require('vim._match_words').attach()
