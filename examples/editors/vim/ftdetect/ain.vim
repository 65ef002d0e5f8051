autocmd BufRead,BufNewFile *.ain setfiletype ain
