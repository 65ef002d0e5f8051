autocmd BufRead,BufNewFile *.ain,Ainfile setfiletype ain
